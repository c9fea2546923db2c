using System.Diagnostics;

namespace Bloch.Cli;

/// <summary>Adds up the time of each stage, from the reports of one calculation.</summary>
internal sealed class StageTimes
{
    private readonly Dictionary<Stage, double> seconds = [];
    private (Stage Stage, long Since)? running;

    public static double PeakMegabytes
    {
        get
        {
            using var process = Process.GetCurrentProcess();
            return process.PeakWorkingSet64 / 1e6;
        }
    }

    public void Begin(Stage stage)
    {
        End();
        running = (stage, Stopwatch.GetTimestamp());
    }

    /// <summary>Stops charging time to the latest stage.</summary>
    public void End()
    {
        if (running is var (stage, since))
        {
            seconds[stage] = seconds.GetValueOrDefault(stage) + Stopwatch.GetElapsedTime(since).TotalSeconds;
            running = null;
        }
    }

    /// <summary>Prints the time of each stage, the wall time and the peak memory.</summary>
    public void Print(Display display)
    {
        double wall = display.Seconds;
        display.Print("");
        foreach (var stage in Enum.GetValues<Stage>())
        {
            display.Print($"{stage,-12}{seconds.GetValueOrDefault(stage),8:F1} s");
        }

        display.Print($"{"Other",-12}{wall - seconds.Values.Sum(),8:F1} s");
        display.Print($"{"Wall time",-12}{wall,8:F1} s");
        display.Print($"{"Peak memory",-12}{PeakMegabytes,8:F0} MB");
    }
}
