namespace Bloch.IO;

/// <summary>Reads finished runs of Quantum ESPRESSO, which need not be installed. Thread-safe.</summary>
public static class EspressoRun
{
    // An outdir is looked for so many folders deep.
    private const int DeepestOutputFolder = 2;

    // eV. The digits that pp.x prints give a potential to better than this.
    private const double PrintedPrecision = 1e-5;

    /// <summary>
    /// A run of pw.x, and the potential that pp.x wrote for it with plot_num = 1, under any name. Give the folder in
    /// which they ran, their outdir, or the .save folder. Of several runs, the one that the potential belongs to is
    /// taken. A magnetic run needs the potential of each spin.
    /// </summary>
    /// <remarks>
    /// A run with ultrasoft or PAW pseudopotentials or a Hubbard U also needs its waves. They are read when the run is
    /// imported, so its folder must stay as it is until then.
    /// </remarks>
    /// <exception cref="StructureFormatException">
    /// A file is missing or broken, or the Hamiltonian is more than a local potential and projectors on the atoms.
    /// </exception>
    /// <exception cref="IOException">A file cannot be opened.</exception>
    public static GroundState Read(string folder)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(folder);
        StructureFormatException Error(InvariantText cause) => new(folder, 1, cause);
        RunSummary[] runs = [.. SaveFolders(folder).Select(path => new RunSummary(path))];
        if (runs.Length == 0)
        {
            throw Error($"There is no .save folder with a {RunSummary.FileName} here. Give the outdir of a pw.x run.");
        }

        // pp.x writes into the folder in which it runs, which need not be the outdir.
        PlotFile[] plots = [.. runs.SelectMany(run => (string[])[run.OutputFolder, run.WorkingFolder])
            .Append(Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder))).Distinct()
            .SelectMany(Directory.GetFiles).Where(PlotFile.IsOne).Order(StringComparer.Ordinal)
            .Select(path => new PlotFile(path))];
        var pairs = (
            from run in runs
            from plot in plots
            where plot.Quantity == 1 && plot.DifferenceFrom(run) is null
            select (Run: run, Plot: plot)).ToArray();
        var summary = pairs.Length > 0 ? pairs[0].Run : runs[0];
        summary.RequireSupported();
        int needed = summary.IsMagnetic ? 2 : 1;
        bool areOfOneRun = pairs.All(pair => pair.Run == summary);
        double[][] potentials = areOfOneRun ? WithoutMeanOfSpins([.. pairs.Select(pair => pair.Plot.Potential())]) : [];
        if (!areOfOneRun || potentials.Length > needed || (pairs.Length > needed && !summary.IsMagnetic))
        {
            var names = pairs.Select(p => $"{Path.GetFileName(p.Plot.Path)} of {Path.GetFileName(p.Run.Folder)}");
            throw Error(
                $"There are several potentials: {string.Join(", ", names)}. Keep one in a folder, or one for each " +
                $"spin of a magnetic run.");
        }

        if (potentials.Length == needed)
        {
            return summary.With(potentials, folder);
        }

        string recipes = summary.IsMagnetic
            ? $"{summary.Recipe(Spin.Up)}\n{summary.Recipe(Spin.Down)}"
            : summary.Recipe(Spin.Both);
        string cause = pairs.Length == 0 ? WhyNoneFits(plots, summary)
            : $"The run is magnetic, and {Path.GetFileName(pairs[0].Plot.Path)} is not the potential of both its spins";
        throw Error($"{cause}. {recipes}");
    }

    private static string WhyNoneFits(PlotFile[] plots, RunSummary run)
    {
        if (plots.MinBy(plot => plot.Quantity != 1) is not { } nearest)
        {
            return "The potential is missing";
        }

        string name = Path.GetFileName(nearest.Path);
        return nearest.Quantity != 1
            ? InvariantText.Of($"{name} holds plot_num = {nearest.Quantity}, and not the whole local potential")
            : $"{name} is from another run than {run.Prefix}.save: they differ in their {nearest.DifferenceFrom(run)}";
    }

    /// <summary>
    /// Without spin_component, pp.x writes the mean of the two spins' potentials. Beside those two it is left out.
    /// </summary>
    private static double[][] WithoutMeanOfSpins(double[][] potentials)
    {
        for (int mean = 0; mean < potentials.Length && potentials.Length == 3; mean++)
        {
            double[][] others = [.. potentials.Where((_, place) => place != mean)];
            double[] halfway = [.. others[0].Zip(others[1], (first, second) => (first + second) / 2)];
            if (Numerics.Blas.Distance(halfway, potentials[mean]) < PrintedPrecision)
            {
                return others;
            }
        }

        return potentials;
    }

    /// <summary>
    /// The .save folders that are nearest: the folder itself, those in it, or those in an outdir in it.
    /// </summary>
    private static string[] SaveFolders(string folder)
    {
        static bool IsSaved(string path) => File.Exists(Path.Combine(path, RunSummary.FileName));
        if (IsSaved(folder))
        {
            return [folder];
        }

        var within = new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = DeepestOutputFolder };
        return Directory.GetDirectories(folder, "*.save", within).Where(IsSaved).Order(StringComparer.Ordinal)
            .GroupBy(path => path.Count(Path.DirectorySeparatorChar)).MinBy(level => level.Key)?.ToArray() ?? [];
    }
}
