using System.Diagnostics;

namespace Bloch.Samples;

/// <summary>
/// The console: results on standard output; progress, warnings and errors on standard error. In a terminal progress is
/// one line that rewrites itself; in a log it is a line every few seconds.
/// </summary>
/// <param name="quiet">Whether to print nothing, as every MPI rank but the first does.</param>
internal sealed class Display(bool quiet)
{
    private readonly TextWriter results = quiet ? TextWriter.Null : Console.Out;
    private readonly TextWriter notes = quiet ? TextWriter.Null : Console.Error;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly bool live = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
    private readonly SortedDictionary<Stage, double> seconds = [];
    private readonly HashSet<string> warned = [];
    private (Stage Stage, double Since)? running;
    private double shown = double.NegativeInfinity;
    private int width;

    public void Show(ProgressReport report)
    {
        EndStage();
        double now = clock.Elapsed.TotalSeconds;
        running = (report.Stage, now);
        if (now - shown < (live ? 0.1 : 5))
        {
            return;
        }

        shown = now;
        string line = $"[{now,6:F1} s] {report.Stage}: {report.Message}";
        if (live)
        {
            int columns = Console.WindowWidth > 1 ? Console.WindowWidth - 1 : 79;
            line = line[..Math.Min(line.Length, columns)];
            notes.Write($"\r{line.PadRight(Math.Min(width, columns))}");
            width = line.Length;
        }
        else
        {
            notes.WriteLine(line);
        }
    }

    public void Print(string line)
    {
        Clear();
        results.WriteLine(line);
    }

    /// <summary>Prints each warning, unless it has been printed before.</summary>
    public void Warn(IEnumerable<string> warnings, string? where = null)
    {
        foreach (string warning in warnings.Where(warned.Add))
        {
            Clear();
            notes.WriteLine(where is null ? $"warning: {warning}" : $"warning ({where}): {warning}");
        }
    }

    public void Fail(string line)
    {
        Clear();
        notes.WriteLine(line);
    }

    /// <summary>Stops charging time to the stage of the latest report.</summary>
    public void EndStage()
    {
        if (running is var (stage, since))
        {
            seconds[stage] = seconds.GetValueOrDefault(stage) + clock.Elapsed.TotalSeconds - since;
            running = null;
        }
    }

    /// <summary>Prints the time of each stage, the wall time and the peak memory.</summary>
    public void PrintCosts()
    {
        EndStage();
        double wall = clock.Elapsed.TotalSeconds;
        Print("");
        foreach (var stage in Enum.GetValues<Stage>())
        {
            Print($"{stage,-12}{seconds.GetValueOrDefault(stage),8:F1} s");
        }

        using var process = Process.GetCurrentProcess();
        Print($"{"Other",-12}{wall - seconds.Values.Sum(),8:F1} s");
        Print($"{"Wall time",-12}{wall,8:F1} s");
        Print($"{"Peak memory",-12}{process.PeakWorkingSet64 / 1e6,8:F0} MB");
    }

    /// <summary>Wipes the progress line.</summary>
    public void Clear()
    {
        if (width > 0)
        {
            notes.Write($"\r{new string(' ', width)}\r");
            width = 0;
        }
    }
}
