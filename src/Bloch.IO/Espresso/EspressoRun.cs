namespace Bloch.IO;

/// <summary>Reads finished runs of Quantum ESPRESSO, which need not be installed. Thread-safe.</summary>
public static class EspressoRun
{
    // An outdir is looked for so many folders deep.
    private const int DeepestOutputFolder = 2;

    /// <summary>
    /// A run of pw.x, and the potential that pp.x wrote for it with plot_num = 1, under any name. Give the folder in
    /// which they ran, their outdir, or the .save folder. Of several runs, the one that the potential belongs to is
    /// taken.
    /// </summary>
    /// <exception cref="StructureFormatException">
    /// A file is missing or broken, or the Hamiltonian is more than a local potential and norm-conserving projectors.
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
        if (pairs.Length > 1)
        {
            var names = pairs.Select(p => $"{Path.GetFileName(p.Plot.Path)} of {Path.GetFileName(p.Run.Folder)}");
            throw Error($"There are several potentials: {string.Join(", ", names)}. Keep one in a folder.");
        }

        var summary = pairs.Length == 1 ? pairs[0].Run : runs[0];
        summary.RequireSupported();
        if (pairs.Length == 1)
        {
            return summary.With(pairs[0].Plot.Potential(), folder);
        }

        string prefix = Path.GetFileNameWithoutExtension(Path.TrimEndingDirectorySeparator(summary.Folder));
        string cause = plots.MinBy(plot => plot.Quantity != 1) is not { } other ? "The potential is missing"
            : $"{Path.GetFileName(other.Path)} " + (other.Quantity != 1
                ? InvariantText.Of($"holds plot_num = {other.Quantity}, and not the whole local potential")
                : $"is from another run than {prefix}.save: they differ in their {other.DifferenceFrom(summary)}");
        throw Error(
            $"{cause}. Run pp.x in '{summary.OutputFolder}' with the input\n&inputpp\n" +
            $"  prefix = '{prefix}', outdir = '.', plot_num = 1, filplot = '{prefix}.potential'\n/");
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
