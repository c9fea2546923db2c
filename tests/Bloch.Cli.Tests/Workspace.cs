using System.Diagnostics;
using System.Globalization;
using System.Reflection;
using System.Runtime.InteropServices;

namespace Bloch.Cli.Tests;

/// <summary>What a finished program has printed.</summary>
internal sealed record Outcome(int ExitCode, string Output, string Errors)
{
    public Outcome Succeeded()
    {
        Assert.True(ExitCode == 0, $"Exit code {ExitCode}: {Errors}");
        return this;
    }

    /// <summary>It has ended with one line of error, which holds this text.</summary>
    public void Refused(string cause)
    {
        Assert.NotEqual(0, ExitCode);

        // A busy machine may have had time for a line of progress.
        string line = Assert.Single(Errors.Split('\n'), line => line != "" && !line.StartsWith('['));
        Assert.StartsWith("error: ", line);
        Assert.Contains(cause, line);
    }
}

/// <summary>A temporary folder in which the tool and the samples run as processes.</summary>
internal sealed class Workspace : IDisposable
{
    /// <summary>A transistor that converges in about a second.</summary>
    public const string Tiny = "--ribbon 3 --cutoff 8 --cells 10 --channel 4 --grid 1.5 --threads 1";

    private static readonly string Host =
        Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "..", "..", "..", "dotnet");

    private readonly string root = Directory.CreateTempSubdirectory("bloch-tool-").FullName;

    // These runs are too short to gain from the JIT's profiling.
    public Dictionary<string, string> Environment { get; } = new() { ["DOTNET_TieredPGO"] = "0" };

    public string this[string path] => Path.Combine(root, path);

    /// <summary>A path that the project file recorded at build time.</summary>
    public static string Setting(string key) =>
        typeof(Workspace).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(a => a.Key == key).Value!;

    /// <summary>Starts "command --option value" of the tool, or "Sample", through a launcher if one is given.</summary>
    public Process Start(string command, params string[] launcher)
    {
        string[] words = command.Split(' ');
        string[] program = char.IsUpper(command[0])
            ? [Setting("Samples").Replace("{0}", words[0], StringComparison.Ordinal), .. words[1..]]
            : [Setting("Tool"), .. words];
        string[] all = [.. launcher, Host, .. program];
        var start = new ProcessStartInfo(all[0], all[1..])
        {
            WorkingDirectory = root,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in Environment)
        {
            start.Environment[name] = value;
        }

        return Process.Start(start)!;
    }

    public Outcome Run(string command, params string[] launcher)
    {
        using var process = Start(command, launcher);
        return Finish(process);
    }

    public static Outcome Finish(Process process)
    {
        Task<string> output = process.StandardOutput.ReadToEndAsync(), errors = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(TimeSpan.FromMinutes(10)))
        {
            process.Kill(entireProcessTree: true);
            Assert.Fail("The program hangs.");
        }

        return new(process.ExitCode, output.Result, errors.Result);
    }

    /// <summary>Reads the progress of a run until it has finished this many points or calculations.</summary>
    public static void AwaitPoints(Process process, int points)
    {
        string? line;
        do
        {
            line = process.StandardError.ReadLine();
            Assert.NotNull(line);
        }
        while (!line.StartsWith($"Done {points} of ", StringComparison.Ordinal));
    }

    /// <summary>The launcher of two ranks.</summary>
    public static string[] Mpirun()
    {
        Assert.SkipUnless(File.Exists("/usr/bin/mpirun.openmpi"), "Open MPI is not installed (Debian: openmpi-bin).");
        return ("mpirun.openmpi -n 2 --host localhost:2 --allow-run-as-root --oversubscribe --bind-to none " +
            "--mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo").Split(' ');
    }

    public static double Number(string text) => double.Parse(text, NumberStyles.Float, CultureInfo.InvariantCulture);

    /// <summary>The rows of a table that has this header, and whose every line is whole.</summary>
    public string[][] Fields(string path, string header)
    {
        string text = File.ReadAllText(this[path]);
        Assert.StartsWith(header + "\n", text);
        Assert.EndsWith("\n", text);
        string[][] rows = [.. text.TrimEnd('\n').Split('\n').Skip(1).Select(line => line.Split(','))];
        Assert.All(rows, row => Assert.Equal(header.Split(',').Length, row.Length));
        return rows;
    }

    /// <summary>The rows of any table, each by the names of its columns.</summary>
    public Dictionary<string, string>[] Rows(string path)
    {
        using var reader = new Microsoft.VisualBasic.FileIO.TextFieldParser(this[path]) { Delimiters = [","] };
        string[] header = reader.ReadFields()!;
        List<Dictionary<string, string>> rows = [];
        while (reader.ReadFields() is { } cells)
        {
            rows.Add(header.Zip(cells).ToDictionary());
        }

        return [.. rows];
    }

    public double[][] Table(string path, string header) =>
        [.. Fields(path, header).Select(row => row.Select(Number).ToArray())];

    public double[][] Curve(string folder) =>
        [.. CurveFields(folder).Select(row => row[..^1].Select(Number).ToArray())];

    public string[][] CurveFields(string folder) =>
        Fields($"{folder}/iv.csv", "gate_V,drain_V,current_A,steps,seconds,warnings");

    public void AssertPicture(string path)
    {
        byte[] bytes = File.ReadAllBytes(this[path]);
        Assert.Equal("PNG"u8, bytes.AsSpan(1, 3));
        Assert.Equal("IEND"u8, bytes.AsSpan(^8..^4));
    }

    /// <summary>Every file under a folder, with its content.</summary>
    public string[] Snapshot(string folder) =>
    [
        .. Directory.EnumerateFiles(this[folder], "*", SearchOption.AllDirectories).Order(StringComparer.Ordinal)
            .Select(file =>
                $"{file} {Convert.ToHexString(System.Security.Cryptography.SHA256.HashData(File.ReadAllBytes(file)))}"),
    ];

    public void Dispose() => Directory.Delete(root, recursive: true);
}
