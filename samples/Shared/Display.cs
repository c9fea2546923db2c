using System.Diagnostics;

namespace Bloch.Samples;

/// <summary>
/// The console: results on standard output; progress, warnings and errors on standard error. In a terminal progress is
/// one line that rewrites itself; in a log it is a line every few seconds. Thread-safe.
/// </summary>
internal sealed class Display : IDisposable
{
    private const int BarWidth = 10;
    private const double SecondsBetweenLogLines = 3;
    private static readonly TimeSpan Tick = TimeSpan.FromSeconds(0.2);

    private readonly TextWriter results;
    private readonly TextWriter notes;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly bool live = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
    private readonly SortedDictionary<Stage, double> seconds = [];
    private readonly HashSet<string> warned = [];
    private readonly Lock gate = new();
    private (Stage Stage, double Since)? running;
    private (int Done, int Total)? points;
    private string activity = "Starting";
    private bool hasEnded;
    private double lastLine;
    private int width;

    /// <param name="quiet">Whether to print nothing, as every MPI rank but the first does.</param>
    public Display(bool quiet)
    {
        results = quiet ? TextWriter.Null : Console.Out;
        notes = quiet ? TextWriter.Null : Console.Error;

        // One piece of work may take minutes, and a timer would wait for the thread pool, which that work keeps busy.
        new Thread(Heartbeat) { IsBackground = true }.Start();
    }

    public void Show(ProgressReport report)
    {
        string gateVoltage = report.Bias is { } bias ? $"gate {bias.Gate}, " : "";
        string step = report.Step > 0 ? $"step {report.Step}, " : "";
        string residual = report.Residual is { } change ? $"residual {change.ElectronVolts:0.0e+0} eV" : "";
        string place = (gateVoltage + step + residual).TrimEnd(' ', ',');
        Show(place == "" ? report.Message : $"{place}: {report.Message}");
        running = (report.Stage, clock.Elapsed.TotalSeconds);
    }

    /// <summary>Says what is being done from now on. Its time is charged to no stage.</summary>
    public void Show(string work)
    {
        EndStage();
        lock (gate)
        {
            activity = work;
        }
    }

    /// <summary>Sets the bar to so many finished points of a sweep.</summary>
    public void Count(int done, int total)
    {
        lock (gate)
        {
            points = (done, total);
        }
    }

    public void Print(string line) => Write(results, line);

    /// <summary>Prints a line that is no result.</summary>
    public void Note(string line) => Write(notes, line);

    /// <summary>Prints each warning, unless it has been printed before for the same place.</summary>
    public void Warn(IEnumerable<ResultWarning> warnings, string? where = null)
    {
        string label = where is null ? "warning" : $"warning ({where})";
        foreach (string line in warnings.Select(warning => $"{label}: {warning}").Where(warned.Add))
        {
            Note(line);
        }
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

    /// <summary>Ends the progress for good.</summary>
    public void Dispose()
    {
        lock (gate)
        {
            Wipe();
            hasEnded = true;
        }
    }

    private void Heartbeat()
    {
        while (true)
        {
            Thread.Sleep(Tick);
            lock (gate)
            {
                if (hasEnded)
                {
                    return;
                }

                Draw();
            }
        }
    }

    private void Draw()
    {
        double now = clock.Elapsed.TotalSeconds;
        string line = $"[{now,4:F0} s] {Bar()}{activity}";
        if (live)
        {
            // A line that wraps could not be rewritten.
            int columns = Console.WindowWidth > 1 ? Console.WindowWidth - 1 : 79;
            line = line[..Math.Min(line.Length, columns)];
            notes.Write($"\r{line.PadRight(Math.Min(width, columns))}");
            width = line.Length;
        }
        else if (now - lastLine >= SecondsBetweenLogLines)
        {
            Note(line);
        }
    }

    private string Bar()
    {
        if (points is not var (done, total) || done == total)
        {
            return "";
        }

        string bar = live ? new string('#', BarWidth * done / total).PadRight(BarWidth, '-') + " " : "";
        return $"{bar}point {done + 1} of {total}, ";
    }

    private void Write(TextWriter writer, string line)
    {
        lock (gate)
        {
            Wipe();
            writer.WriteLine(line);
            lastLine = clock.Elapsed.TotalSeconds;
        }
    }

    private void Wipe()
    {
        if (width > 0)
        {
            notes.Write($"\r{new string(' ', width)}\r");
            width = 0;
        }
    }
}
