using System.Numerics;
using Bloch.Numerics;
using static Bloch.EvanescentModes;

namespace Bloch;

/// <summary>Compares a reduced chain with the full one, in a window: bands, decay and tunnelling.</summary>
internal sealed class Acceptance(CellMatrices full, double low, double high, Accuracy asked, RunControl control)
{
    /// <summary>Above this decay per cell a spurious mode may be the slowest, if the barrier trials pass.</summary>
    public const double HarmlessRate = 0.4;

    // eV. The ends of a narrower gap are too uncertain on the grid of k.
    private const double NarrowestGap = 0.02;

    // A decay per cell below this is rounding. It marks a travelling mode, and is the least tolerance of a rate.
    private const double NegligibleRate = 1e-6;

    // A point of the fine grid, moved by this share of a coarse step, rounds to its coarse neighbour on that side.
    private const double NearlyHalfStep = 0.499;

    // eV. How far inside their bands carriers are sent at the barriers.
    private static readonly double[] CarrierEnergies = [0.03, 0.2];

    // The Schottky barriers that are tried, as shares of the highest barrier.
    private static readonly double[] MetalDepths = [0, 0.35, 0.8];

    // Where the decay is compared in each gap, as shares of the way from its start to its end.
    private static readonly double[] PlacesInGap = [0.04, 0.12, 0.5, 0.88, 0.96];

    private readonly ReductionTolerances tolerances = new(asked.RelativeError);

    private EvanescentModes[] GapModes => field ??= SolveGaps();

    private BarrierTrial[] Trials => field ??= PrepareTrials();

    /// <summary>The slowest decaying modes in the gaps, and the states in the barriers.</summary>
    public IEnumerable<Dense> DecayingStates()
    {
        var modes = new Dense[GapModes.Length][];
        control.For(GapModes.Length, i => modes[i] = SlowestVectors(GapModes[i]));
        var inBarriers = Trials.SelectMany(trial => trial.States);
        return modes.SelectMany(atOneEnergy => atOneEnergy).Concat(inBarriers);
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
        double[] waveVectors = full.Repeated.Bands.WaveVectors(steps);
        double[] errors = new double[waveVectors.Length];
        control.For(errors.Length, i => errors[i] = BandError(reduced, excess, waveVectors[i]));
        double worst = errors.Max();
        return worst > 0 ? (waveVectors[Array.IndexOf(errors, worst)], worst) : null;
    }

    /// <summary>A vector that mends each of the slowest decaying modes that is off, missing or spurious.</summary>
    public Dense[] DecayCorrections(CellMatrices reduced, Dense q)
    {
        var corrections = new Dense[GapModes.Length][];
        control.For(GapModes.Length, i =>
        {
            var reducedModes = new EvanescentModes(reduced, GapModes[i].Energy);
            corrections[i] = Mend(GapModes[i], reducedModes, q);
        });
        return [.. corrections.SelectMany(atOneEnergy => atOneEnergy)];
    }

    /// <summary>The true states in the barriers whose transmission is off.</summary>
    public Dense[] BarrierCorrections(CellMatrices reduced)
    {
        var corrections = new Dense[Trials.Length][];
        control.For(Trials.Length, i => corrections[i] = Trials[i].Corrections(reduced, tolerances.Transmission));
        return [.. corrections.SelectMany(ofOneTrial => ofOneTrial)];
    }

    /// <summary>The vectors that mend the first faulty mode at one energy; none if there is no such mode.</summary>
    private Dense[] Mend(EvanescentModes exact, EvanescentModes reduced, Dense q)
    {
        if (FirstFaultyRatio(exact, reduced) is not { } faulty)
        {
            return [];
        }

        // Inverse iteration in the full chain turns an inaccurate mode into the true one, and splits a spurious one.
        Dense Correction(Complex ratio)
        {
            var reducedMode = reduced.Vector(ratio, seed: 0);
            return exact.Refine(ratio, Blas.Product(q, reducedMode));
        }

        // A mode that decays as λ has a partner that grows as 1/λ*. In a real chain, 1/λ spans the same functions.
        var partner = 1 / (q.IsComplex ? Complex.Conjugate(faulty) : faulty);
        return [Correction(faulty), Correction(partner)];
    }

    /// <summary>A slow true mode that the reduced chain misses, or else a spurious one that is too slow.</summary>
    private Complex? FirstFaultyRatio(EvanescentModes exact, EvanescentModes reduced)
    {
        foreach (var ratio in exact.Slowest)
        {
            var nearest = reduced.Ratios.MinBy(other => (other - ratio).Magnitude);
            bool matches = Math.Abs(Rate(ratio) - Rate(nearest)) <= RateTolerance(Rate(ratio));
            if (!matches)
            {
                return ratio;
            }
        }

        double leastRate = Math.Min(Rate(exact.Ratios[0]), HarmlessRate);
        bool isTooSlow = reduced.Ratios.Length > 0 && Rate(reduced.Ratios[0]) < leastRate - RateTolerance(leastRate);
        return isTooSlow ? reduced.Ratios[0] : null;
    }

    private double RateTolerance(double rate) => (tolerances.Decay * rate) + NegligibleRate;

    /// <summary>The slowest modes as vectors. In a real chain, one of each conjugate pair spans both.</summary>
    private Dense[] SlowestVectors(EvanescentModes modes)
    {
        var ratios = modes.Slowest.Where(ratio => full.IsComplex || ratio.Imaginary >= 0);
        return [.. ratios.Select(modes.Vector)];
    }

    /// <summary>The largest error at k of the bands that are beyond their tolerance, eV; 0 if none is.</summary>
    private double BandError(CellMatrices reduced, int excess, double k)
    {
        // Errors vary smoothly between coarse points. A ghost need not, but it has to enter the window.
        double[] reducedLevels = reduced.Repeated.Bands[k];
        bool isCoarsePoint = double.IsInteger(k * BandGrid.Coarse);
        if (!isCoarsePoint && CountsMatchCoarseNeighbours(reduced, k, reducedLevels))
        {
            return 0;
        }

        var pairs = BandPairs.Of(full.Repeated.Bands[k], reducedLevels, excess);
        return pairs.Where(pair => pair.Error > BandTolerance(pair)).Select(pair => pair.Error).DefaultIfEmpty().Max();
    }

    /// <summary>Whether as many reduced levels lie below each end of the window at k as on either side of it.</summary>
    private bool CountsMatchCoarseNeighbours(CellMatrices reduced, double k, double[] levelsAtK)
    {
        (int BelowLow, int BelowHigh) Counts(double[] levels) => (
            StateComparison.Below(levels, low - (WindowReduction.Margin / 2)),
            StateComparison.Below(levels, high + (WindowReduction.Margin / 2)));

        double before = Math.Round((k * BandGrid.Coarse) - NearlyHalfStep) / BandGrid.Coarse;
        double after = Math.Round((k * BandGrid.Coarse) + NearlyHalfStep) / BandGrid.Coarse;
        var counts = Counts(levelsAtK);
        return counts == Counts(reduced.Repeated.Bands[before]) && counts == Counts(reduced.Repeated.Bands[after]);
    }

    /// <summary>How far two levels may differ, by how near the range between them comes to the window, eV.</summary>
    private double BandTolerance(BandPair pair)
    {
        if (pair.Meets(low, high))
        {
            return tolerances.Band;
        }

        const double Beside = WindowReduction.Margin / 2;
        return pair.Meets(low - Beside, high + Beside) ? StateComparison.SameLevel : double.PositiveInfinity;
    }

    private EvanescentModes[] SolveGaps()
    {
        List<double> energies = [];
        foreach (var (start, end) in Gaps())
        {
            energies.AddRange(PlacesInGap.Select(share => double.Lerp(start, end, share)));
        }

        var solved = new EvanescentModes[energies.Count];
        control.For(solved.Length, i => solved[i] = new EvanescentModes(full, energies[i]));

        // A rate of zero is a travelling mode: that gap was a crossing between two points of the grid.
        return Array.FindAll(solved, modes => Rate(modes.Ratios[0]) > NegligibleRate);
    }

    private BarrierTrial[] PrepareTrials()
    {
        List<Func<BarrierTrial>> makers = [];
        foreach (var (energy, height) in Carriers())
        {
            makers.Add(() => BarrierTrial.InWire(full, energy, height, asked.AbruptSteps));
            if (asked.MetalBroadening == default)
            {
                continue;
            }

            // A metal's Fermi level lies in the band, or at one of some depths in the gap.
            foreach (double share in MetalDepths)
            {
                double top = share * Math.Clamp(height, -BarrierTrial.HighestStep, BarrierTrial.HighestStep);
                makers.Add(() => BarrierTrial.BetweenMetals(full, energy, top, asked.MetalBroadening.ElectronVolts));
            }
        }

        var trials = new BarrierTrial[makers.Count];
        control.For(trials.Length, i => trials[i] = makers[i]());
        return trials;
    }

    /// <summary>
    /// The electrons above each gap and the holes below it that are sent at barriers: their energy, and the height of
    /// the barrier that takes them to the far end of the gap, both in eV.
    /// </summary>
    private IEnumerable<(double Energy, double Height)> Carriers()
    {
        var gaps = Gaps();
        List<(double Energy, double Height)> carriers = [];
        foreach (var (start, end) in gaps)
        {
            bool isTrueGap = GapModes.Any(modes => modes.Energy > start && modes.Energy < end);
            if (!isTrueGap)
            {
                continue;
            }

            foreach (double depth in CarrierEnergies)
            {
                double electron = Math.Min(end + depth, high);
                if (electron > end + StateComparison.SameLevel)
                {
                    carriers.Add((electron, electron - start));
                }

                double hole = Math.Max(start - depth, low);
                if (hole < start - StateComparison.SameLevel)
                {
                    carriers.Add((hole, hole - end));
                }
            }
        }

        // Beyond a narrow band, a carrier's energy may lie in the next gap.
        bool IsInGap(double energy) => gaps.Exists(gap => energy > gap.Start && energy < gap.End);
        return carriers.Distinct().Where(carrier => !IsInGap(carrier.Energy));
    }

    /// <summary>The parts of the window that hold no band on the coarse grid of k.</summary>
    private List<(double Start, double End)> Gaps()
    {
        double[][] table = full.Repeated.Bands.Grid(BandGrid.Coarse);
        List<(double Start, double End)> gaps = [];
        for (int bandAbove = 0; bandAbove <= full.LeftSize; bandAbove++)
        {
            double start = Math.Max(low, table.Max(levels => BandPairs.Level(levels, bandAbove - 1)));
            double end = Math.Min(high, table.Min(levels => BandPairs.Level(levels, bandAbove)));
            if (end - start > NarrowestGap)
            {
                gaps.Add((start, end));
            }
        }

        return gaps;
    }
}
