using System.Numerics;
using Bloch.Numerics;
using static Bloch.EvanescentModes;

namespace Bloch;

/// <summary>Compares a reduced chain with the full one, in a window: bands, decay and tunnelling.</summary>
internal sealed class Acceptance(CellMatrices full, double low, double high, Accuracy asked, RunControl control)
{
    /// <summary>The largest error of a band in the window, eV.</summary>
    public const double EnergyTolerance = 2e-5;

    /// <summary>The largest relative error of a decay constant: 0.37% of a transmission of 1e-8.</summary>
    public const double DecayTolerance = 2e-4;

    /// <summary>Above this decay per cell a spurious mode may be the slowest, if the barrier trials pass.</summary>
    public const double HarmlessRate = 0.4;

    // eV. The ends of a narrower gap are too uncertain on the grid of k.
    private const double NarrowestGap = 0.02;

    // eV. How far inside their bands carriers are sent at the barriers.
    private static readonly double[] CarrierEnergies = [0.03, 0.2];

    // The Schottky barriers that are tried, as shares of the highest barrier.
    private static readonly double[] MetalDepths = [0, 0.35, 0.8];

    private EvanescentModes[] Gaps => field ??= SolveGaps();

    private BarrierTrial[] Trials => field ??= PrepareTrials();

    /// <summary>The slowest decaying modes in the gaps, and the states in the barriers.</summary>
    public IEnumerable<Dense> DecayingStates()
    {
        var modes = new Dense[Gaps.Length][];
        control.For(Gaps.Length, i => modes[i] = [.. Gaps[i].Slowest.Where(ratio => full.IsComplex || ratio.Imaginary >= 0)
            .Select((ratio, j) => Gaps[i].Refine(ratio, Arbitrary(full.LeftSize, j)))]);
        return modes.SelectMany(m => m).Concat(Trials.SelectMany(trial => trial.States));
    }

    /// <summary>
    /// The wave vector at which the bands are furthest off, and by how much in eV; null if all agree. Just outside the
    /// window they need only be the same bands.
    /// </summary>
    /// <param name="reduced">The reduced chain.</param>
    /// <param name="excess">The number of its bands below the window, less that of the full chain.</param>
    /// <param name="steps">The intervals between Γ and Z.</param>
    public (double K, double Error)? WorstBand(CellMatrices reduced, int excess, int steps)
    {
        (int, int) Counts(double[] levels) => (StateComparison.Below(levels, low - (WindowReduction.Margin / 2)),
            StateComparison.Below(levels, high + (WindowReduction.Margin / 2)));
        double[] waveVectors = full.Repeated.Bands.WaveVectors(steps);
        double[] errors = new double[waveVectors.Length];
        control.For(errors.Length, i =>
        {
            double k = waveVectors[i];
            double[] near = reduced.Repeated.Bands[k];

            // Errors vary smoothly between coarse points. A ghost need not, but it has to enter the window.
            if (!double.IsInteger(k * BandGrid.Coarse) && ((double[])[-0.499, 0.499]).All(side => Counts(near)
                == Counts(reduced.Repeated.Bands[Math.Round((k * BandGrid.Coarse) + side) / BandGrid.Coarse])))
            {
                return;
            }

            double[] exact = full.Repeated.Bands[k];
            for (int n = Math.Min(0, -excess) - 1; n <= Math.Max(exact.Length, near.Length - excess); n++)
            {
                double a = Level(exact, n), b = Level(near, n + excess);
                bool Meets(double margin) => Math.Max(a, b) >= low - margin && Math.Min(a, b) <= high + margin;
                double tolerance = Meets(0) ? EnergyTolerance
                    : Meets(WindowReduction.Margin / 2) ? StateComparison.SameLevel : double.PositiveInfinity;
                errors[i] = Math.Abs(a - b) > tolerance ? Math.Max(errors[i], Math.Abs(a - b)) : errors[i];
            }
        });
        double worst = errors.Max();
        return worst > 0 ? (waveVectors[Array.IndexOf(errors, worst)], worst) : null;
    }

    /// <summary>A vector that mends each of the slowest decaying modes that is off, missing or spurious.</summary>
    public Dense[] DecayCorrections(CellMatrices reduced, Dense q)
    {
        var corrections = new Dense[Gaps.Length][];
        control.For(Gaps.Length, i => corrections[i] = [.. Mend(Gaps[i], new(reduced, Gaps[i].Energy), q)]);
        return [.. corrections.SelectMany(c => c)];
    }

    /// <summary>The true states in the barriers whose transmission is off.</summary>
    public Dense[] BarrierCorrections(CellMatrices reduced)
    {
        var corrections = new Dense[Trials.Length][];
        control.For(Trials.Length, i => corrections[i] = Trials[i].Corrections(reduced));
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
    private static IEnumerable<Dense> Mend(EvanescentModes exact, EvanescentModes near, Dense q)
    {
        double floor = Math.Min(Rate(exact.Ratios[0]), HarmlessRate), slack = (DecayTolerance * floor) + 1e-6;
        Complex[] faults = [.. exact.Slowest.Where(ratio =>
            !Matches(ratio, near.Ratios.MinBy(other => (other - ratio).Magnitude))),
            .. near.Ratios.Take(1).Where(ratio => Rate(ratio) < floor - slack)];

        // A mode that decays as λ has a partner that grows as 1/λ*. In a real chain, 1/λ spans the same functions.
        return faults.Take(1).SelectMany(ratio => (Complex[])[ratio, 1 / (q.IsComplex ? Complex.Conjugate(ratio) : ratio)])
            .Select(ratio => exact.Refine(ratio, Blas.Product(q, near.Refine(ratio, Arbitrary(q.Columns, 0)))));
    }

    private static bool Matches(Complex exact, Complex near) =>
        Math.Abs(Rate(exact) - Rate(near)) <= (DecayTolerance * Rate(exact)) + 1e-6;

    // A rate of zero is a travelling mode: that gap was a crossing between two points of the grid.
    private EvanescentModes[] SolveGaps()
    {
        double[] energies = [.. Ranges().SelectMany(gap =>
            ((double[])[0.04, 0.12, 0.5, 0.88, 0.96]).Select(f => double.Lerp(gap.Start, gap.End, f)))];
        var solved = new EvanescentModes[energies.Length];
        control.For(energies.Length, i => solved[i] = new EvanescentModes(full, energies[i]));
        return [.. solved.Where(modes => Rate(modes.Ratios[0]) > 1e-6)];
    }

    private BarrierTrial[] PrepareTrials()
    {
        var sides = new List<(double Energy, double Height)>();
        foreach (var (start, end, depth) in Ranges()
            .Where(gap => Gaps.Any(modes => modes.Energy > gap.Start && modes.Energy < gap.End))
            .SelectMany(gap => CarrierEnergies.Select(e => (gap.Start, gap.End, e))))
        {
            double electron = Math.Min(end + depth, high), hole = Math.Max(start - depth, low);
            sides.AddRange(electron > end + StateComparison.SameLevel ? [(electron, electron - start)] : []);
            sides.AddRange(hole < start - StateComparison.SameLevel ? [(hole, hole - end)] : []);
        }

        sides = [.. sides.Distinct().Where(side => !Ranges().Any(g => side.Energy > g.Start && side.Energy < g.End))];
        List<Func<BarrierTrial>> makers = [];
        foreach (var (energy, height) in sides)
        {
            makers.Add(() => BarrierTrial.InWire(full, energy, height, asked.AbruptSteps));

            // A metal's Fermi level lies in the band, or at one of some depths in the gap.
            foreach (double share in asked.MetalBroadening != default ? MetalDepths : [])
            {
                double top = share * Math.Clamp(height, -BarrierTrial.HighestStep, BarrierTrial.HighestStep);
                makers.Add(() => BarrierTrial.BetweenMetals(full, energy, top, asked.MetalBroadening.ElectronVolts));
            }
        }

        var trials = new BarrierTrial[makers.Count];
        control.For(trials.Length, i => trials[i] = makers[i]());
        return trials;
    }

    // The parts of the window that hold no band.
    private IEnumerable<(double Start, double End)> Ranges()
    {
        double[][] table = full.Repeated.Bands.Grid(BandGrid.Coarse);
        return Enumerable.Range(0, full.LeftSize + 1)
            .Select(n => (Start: Math.Max(low, table.Max(row => Level(row, n - 1))),
                End: Math.Min(high, table.Min(row => Level(row, n)))))
            .Where(gap => gap.End - gap.Start > NarrowestGap);
    }
}
