using System.Diagnostics;
using System.Globalization;

namespace Bloch.Testing;

/// <summary>
/// Runs Quantum ESPRESSO on the decks in Espresso/, in a folder of its own. Pseudopotentials come from Debian's
/// package, and PseudoDojo's from the folder BLOCH_PSEUDO.
/// </summary>
internal sealed class Espresso : IDisposable
{
    private const string Debian = "/usr/share/espresso/pseudo";

    private readonly string root = Directory.CreateTempSubdirectory("bloch-espresso-").FullName;

    public Espresso()
    {
        Directory.CreateDirectory(this["pseudo"]);
        foreach (string file in new[] { Dojo, Debian }.Where(Directory.Exists).SelectMany(f => Directory.GetFiles(f!)))
        {
            File.CreateSymbolicLink(this[$"pseudo/{Path.GetFileName(file)}"], file);
        }
    }

    public static bool IsInstalled => Directory.Exists(Debian) && (Environment.GetEnvironmentVariable("PATH") ?? "")
        .Split(Path.PathSeparator).Any(folder => File.Exists(Path.Combine(folder, "pw.x")));

    public static bool HasDojo => IsInstalled && Directory.Exists(Dojo);

    private static string? Dojo => Environment.GetEnvironmentVariable("BLOCH_PSEUDO");

    public string this[string name] => Path.Combine(root, name);

    /// <summary>
    /// The folder of a deck after pw.x and pp.x, if need be with its input changed and under another name.
    /// </summary>
    public string Finish(string deck, Func<string, string>? change = null, string? name = null)
    {
        string folder = this[name ?? deck];
        if (!Directory.Exists(folder))
        {
            Copy(Path.Combine(AppContext.BaseDirectory, "Espresso", deck), folder);
            string input = Path.Combine(folder, "scf.in");
            File.WriteAllText(input, (change ?? (text => text))(File.ReadAllText(input)));
            Run(folder, "pw.x", "scf.in");
            foreach (string potential in Directory.GetFiles(folder, "potential*.in"))
            {
                Run(folder, "pp.x", Path.GetFileName(potential));
            }
        }

        return folder;
    }

    /// <summary>A copy of a deck's folder, as it is kept.</summary>
    public string CopyOf(string deck)
    {
        Copy(Path.Combine(AppContext.BaseDirectory, "Espresso", deck), this[deck]);
        return this[deck];
    }

    /// <summary>pwcond.x through a scatterer: the transmission of one spin, and the seconds that it took.</summary>
    /// <param name="lead">The deck of the lead.</param>
    /// <param name="scatterer">That of the scatterer.</param>
    /// <param name="input">Its input for pwcond.x, whose energies are replaced.</param>
    /// <param name="energies">In eV from the Fermi level.</param>
    /// <returns>A row for each energy at the input's first wave vector, then at its second, and so on.</returns>
    public (double[] Transmissions, double Seconds) Conduct(
        string lead, string scatterer, string input, params double[] energies)
    {
        Copy(Path.Combine(Finish(lead), $"{lead}.save"), Path.Combine(Finish(scatterer), $"{lead}.save"));

        // After the namelist come the number of wave vectors and a line for each.
        string[] lines = File.ReadAllLines(this[$"{scatterer}/{input}"]);
        int start = Array.IndexOf(lines, "/") + 1;
        int end = start + 1 + int.Parse(lines[start], CultureInfo.InvariantCulture);
        File.WriteAllLines(this[$"{scatterer}/{input}"], [.. lines[..end], $"{energies.Length}",
            .. energies.Select(energy => energy.ToString(CultureInfo.InvariantCulture))]);
        double seconds = Run(this[scatterer], "pwcond.x", input);

        // Without magnetism, it prints the sum over both spins.
        var rows = File.ReadLines(Path.ChangeExtension(this[$"{scatterer}/{input}"], ".out"))
            .Where(line => line.Contains("E-Ef(ev), T", StringComparison.Ordinal));
        static double PerSpin(string line) => double.Parse(line.Split(' ')[^1], CultureInfo.InvariantCulture)
            / (line.Contains("x2 spins", StringComparison.Ordinal) ? 2 : 1);
        return ([.. rows.Select(PerSpin)], seconds);
    }

    /// <summary>Runs a program on one thread, keeps its output beside its input, and returns its seconds.</summary>
    public static double Run(string folder, string program, string input)
    {
        var start = new ProcessStartInfo(program, ["-in", input])
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            Environment = { ["OMP_NUM_THREADS"] = "1", ["OPENBLAS_NUM_THREADS"] = "1" },
        };
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(start)!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        File.WriteAllText(Path.Combine(folder, Path.ChangeExtension(input, ".out")), output);
        return process.ExitCode == 0 ? clock.Elapsed.TotalSeconds
            : throw new InvalidOperationException($"{program} failed in {folder}:\n{output}");
    }

    public void Dispose() => Directory.Delete(root, recursive: true);

    private static void Copy(string from, string to)
    {
        Directory.CreateDirectory(to);
        Array.ForEach(
            Directory.GetFiles(from), file => File.Copy(file, Path.Combine(to, Path.GetFileName(file)), true));
        Array.ForEach(Directory.GetDirectories(from), inner => Copy(inner, Path.Combine(to, Path.GetFileName(inner))));
    }
}
