using System.Diagnostics;

namespace Bloch.Benchmarks;

/// <summary>Best-of-n timing in seconds, which a busy machine disturbs least.</summary>
internal static class Timing
{
    private const double ShortestSample = 1e-3;

    /// <summary>The best of some runs. Work that takes under a millisecond is repeated within each.</summary>
    public static double Best(Action work, int runs = 5) => Enumerable.Range(0, runs).Min(_ => Sample(work));

    /// <summary>Runs two pieces of work in turn, at least three times, and gives the best time of each.</summary>
    public static (double Ours, double Theirs) Race(Action ours, Action theirs, double seconds = 0.15)
    {
        var best = (Ours: double.PositiveInfinity, Theirs: double.PositiveInfinity);
        var clock = Stopwatch.StartNew();
        for (int run = 0; run < 3 || clock.Elapsed.TotalSeconds < seconds; run++)
        {
            best = (Math.Min(best.Ours, Sample(ours)), Math.Min(best.Theirs, Sample(theirs)));
        }

        return best;
    }

    private static double Sample(Action work)
    {
        var clock = Stopwatch.StartNew();
        for (int count = 1; ; count++)
        {
            work();
            if (clock.Elapsed.TotalSeconds is var elapsed and >= ShortestSample)
            {
                return elapsed / count;
            }
        }
    }
}
