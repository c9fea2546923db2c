using System.Collections.Concurrent;

namespace Bloch.Numerics;

/// <summary>A periodic chain's bands, solved once at each k, in units of π per cell. Thread-safe.</summary>
/// <param name="solve">The eigenvalues at k, ascending.</param>
/// <param name="even">Whether they are the same at −k, so that half the zone is enough.</param>
internal sealed class BandTable(Func<double, double[]> solve, bool even)
{
    private readonly ConcurrentDictionary<double, double[]> rows = new(concurrencyLevel: 1, capacity: 37);

    /// <summary>The eigenvalues at k. The array is shared, and must not be written to.</summary>
    public double[] this[double k]
    {
        get => rows.GetOrAdd(k, solve);
        set => rows[k] = value;
    }

    /// <summary>Evenly spaced wave vectors over the zone, or its half, with so many intervals from 0 to 1.</summary>
    public double[] WaveVectors(int intervals)
    {
        int first = even ? 0 : -intervals;
        return [.. Enumerable.Range(first, intervals - first + 1).Select(i => (double)i / intervals)];
    }

    /// <summary>The eigenvalues at each of <see cref="WaveVectors"/>.</summary>
    public double[][] Grid(int intervals) => Array.ConvertAll(WaveVectors(intervals), k => this[k]);

    /// <summary>
    /// For each band, its range on a grid, and its largest step there. Between two points it strays by less than that.
    /// </summary>
    public (double Lowest, double Highest, double Step)[] Ranges(int intervals)
    {
        double[][] grid = Grid(intervals);
        var ranges = new (double Lowest, double Highest, double Step)[grid[0].Length];
        for (int band = 0; band < ranges.Length; band++)
        {
            double lowest = grid[0][band];
            double highest = lowest;
            double step = 0;
            for (int i = 1; i < grid.Length; i++)
            {
                lowest = Math.Min(lowest, grid[i][band]);
                highest = Math.Max(highest, grid[i][band]);
                step = Math.Max(step, Math.Abs(grid[i][band] - grid[i - 1][band]));
            }

            ranges[band] = (lowest, highest, step);
        }

        return ranges;
    }

    /// <summary>The dips of sign × band on a grid: the value there, its rise to a neighbour, and the minimum.</summary>
    /// <param name="band">The band, from 0.</param>
    /// <param name="sign">1 for its minima, −1 for minus its maxima.</param>
    /// <param name="intervals">The grid.</param>
    /// <param name="tolerance">How exactly, in k and in value: see <see cref="GoldenSection"/>.</param>
    public IEnumerable<(double OnGrid, double Rise, Lazy<double> Least)> Dips(
        int band, int sign, int intervals, (double Width, double Height) tolerance)
    {
        double Value(double k) => sign * solve(k)[band];
        (double K, double Value) Point(int i)
        {
            double k = (double)i / intervals;
            double folded = Math.IEEERemainder(i, 2 * intervals) / intervals;
            return (k, sign * this[even ? Math.Abs(folded) : folded][band]);
        }

        int first = even ? 0 : 1 - intervals;
        for (int i = first; i <= intervals; i++)
        {
            var before = Point(i - 1);
            var here = Point(i);
            var after = Point(i + 1);
            double rise = Math.Max(before.Value, after.Value) - here.Value;
            if (here.Value > Math.Min(before.Value, after.Value))
            {
                continue;
            }

            bool atEnd = even && (i == 0 || i == intervals);
            double Least()
            {
                // An even band that rises from Γ or Z has its minimum there. If it falls, a camel's back lies beside.
                if (rise == 0 || (atEnd && Value(here.K + (0.02 / intervals)) >= here.Value))
                {
                    return here.Value;
                }

                return GoldenSection.Minimum(Value, atEnd ? here : before, after, tolerance.Width, tolerance.Height);
            }

            yield return (here.Value, rise, new(Least));
        }
    }
}
