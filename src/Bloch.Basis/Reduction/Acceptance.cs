using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>Compares a reduced chain with the full one, in the bands of a window and in its gaps.</summary>
internal sealed class Acceptance(Chain full, double low, double high, RunControl control)
{
    /// <summary>The largest error of a band in the window, eV.</summary>
    public const double EnergyTolerance = 2e-5;

    /// <summary>The largest relative error of a decay constant: 0.37% of a transmission of 1e-8.</summary>
    public const double DecayTolerance = 2e-4;

    // eV. The ends of a narrower gap are too uncertain on the grid of k.
    private const double NarrowestGap = 0.02;

    private Decay[] Gaps => field ??= SolveGaps();

    /// <summary>The slowest decaying modes in the gaps, which the reduced chain must have.</summary>
    public IEnumerable<Dense> DecayingModes()
    {
        var modes = new Dense[Gaps.Length][];
        control.For(Gaps.Length, i => modes[i] = [.. Gaps[i].Slowest.Where(ratio => ratio.Imaginary >= 0)
            .Select((ratio, j) => Gaps[i].Refine(ratio, Arbitrary(full.Size, j)))]);
        return modes.SelectMany(m => m);
    }

    /// <summary>
    /// The wave vector at which the bands are furthest off, and by how much in eV; null if all agree. Just outside the
    /// window they need only be the same bands.
    /// </summary>
    /// <param name="reduced">The reduced chain.</param>
    /// <param name="excess">The number of its bands below the window, less that of the full chain.</param>
    /// <param name="steps">The intervals between Γ and Z.</param>
    public (double K, double Error)? WorstBand(Chain reduced, int excess, int steps)
    {
        double[] errors = new double[steps + 1];
        control.For(errors.Length, i =>
        {
            double[] exact = full.Energies((double)i / steps), near = reduced.Energies((double)i / steps);
            for (int n = Math.Min(0, -excess) - 1; n <= Math.Max(exact.Length, near.Length - excess); n++)
            {
                double a = Level(exact, n), b = Level(near, n + excess);
                bool Meets(double margin) => Math.Max(a, b) >= low - margin && Math.Min(a, b) <= high + margin;
                double tolerance = Meets(0) ? EnergyTolerance : Meets(WindowReduction.Margin / 2) ? Probe.SameLevel : double.PositiveInfinity;
                errors[i] = Math.Abs(a - b) > tolerance ? Math.Max(errors[i], Math.Abs(a - b)) : errors[i];
            }
        });
        double worst = errors.Max();
        return worst > 0 ? ((double)Array.IndexOf(errors, worst) / steps, worst) : null;
    }

    /// <summary>For each of the slowest decaying modes that is off, missing or spurious, a vector that would mend it.</summary>
    public Dense[] DecayCorrections(Chain reduced, Dense q)
    {
        var corrections = new Dense[Gaps.Length][];
        control.For(Gaps.Length, i => corrections[i] = [.. Mend(Gaps[i], new Decay(reduced, Gaps[i].Energy), q)]);
        return [.. corrections.SelectMany(c => c)];
    }

    private static double Level(double[] levels, int n) => n < 0 ? -1e30 : n < levels.Length ? levels[n] : 1e30;

    private static Dense Arbitrary(int rows, int seed)
    {
        var (column, random) = (Dense.Complex(rows, 1), new Random(seed));
        for (int i = 0; i < rows; i++)
        {
            column[i, 0] = random.NextDouble() - 0.5;
        }

        return column;
    }

    // Inverse iteration in the full chain turns an inaccurate mode into the true one, and splits a spurious one.
    private static IEnumerable<Dense> Mend(Decay exact, Decay near, Dense q) => exact.Slowest.Zip(near.Ratios)
        .Select(pair => (Exact: Decay.Rate(pair.First), Near: Decay.Rate(pair.Second), Pair: pair))
        .Where(mode => Math.Abs(mode.Exact - mode.Near) > (DecayTolerance * mode.Exact) + 1e-6).Take(1)
        .Select(mode => mode.Exact < mode.Near ? mode.Pair.First : mode.Pair.Second)
        .SelectMany(ratio => (Complex[])[ratio, 1 / ratio])
        .Select(ratio => exact.Refine(ratio, Tall.Product(q, near.Refine(ratio, Arbitrary(q.Columns, 0)))));

    // A rate of zero is a travelling mode: that gap was a crossing between two points of the grid.
    private Decay[] SolveGaps()
    {
        double[] energies = [.. GapEnergies()];
        var solved = new Decay[energies.Length];
        control.For(energies.Length, i => solved[i] = new Decay(full, energies[i]));
        return [.. solved.Where(modes => Decay.Rate(modes.Ratios[0]) > 1e-6)];
    }

    private IEnumerable<double> GapEnergies()
    {
        double[][] table = [.. Enumerable.Range(0, Chain.FineSteps + 1).Select(i => full.Energies((double)i / Chain.FineSteps))];
        for (int n = 0; n <= full.Size; n++)
        {
            double start = Math.Max(low, table.Max(row => Level(row, n - 1))), end = Math.Min(high, table.Min(row => Level(row, n)));
            foreach (double fraction in end - start > NarrowestGap ? (double[])[0.15, 0.5, 0.85] : [])
            {
                yield return start + (fraction * (end - start));
            }
        }
    }
}
