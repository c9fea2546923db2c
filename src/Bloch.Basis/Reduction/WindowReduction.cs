using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// Finds a few functions on a node that give a chain's bands and slowest decay in a window, after Mil'nikov, Mori
/// and Kamakura, PRB 85, 035317. It starts from the states in the window and in barriers, and adds functions until no
/// ghost band is left and <see cref="Acceptance"/> passes. The full basis is the limit, so it ends.
/// The lead of a scattering region must pass the <see cref="InterfaceTrial"/> too.
/// </summary>
internal sealed class WindowReduction(
    CellMatrices full, double low, double high, bool isLead, Accuracy trials, RunControl control)
{
    /// <summary>How far beyond the window, in eV, ghosts are driven.</summary>
    public const double Margin = 0.04;

    // The states are first sampled on a grid with so many intervals between Γ and Z. The checks use finer ones, and add
    // each wave vector at which they fail.
    private const int FirstIntervals = 16;

    // Light bands have fewer states than this on that grid. A finer one then leads to a smaller basis.
    private const int FewStates = 20;

    // The first functions are the singular vectors of the states in the window, down to this share of the largest.
    private const double SmallestSingularValue = 2e-3;

    // The function that removes a ghost is a mix of at most so many candidate directions.
    private const int Candidates = 24;

    // The candidates are the singular vectors of the corrections, down to this share of the largest.
    private const double SmallestCandidate = 1e-5;

    // The weight of the corrections from a k that has no ghost. Those from a k that has one weigh 1.
    private const double WeightWithoutGhost = 0.2;

    // Ghosts are found by counting the levels below so many energies, spread evenly over the window and its margins.
    private const int CountingEnergies = 12;

    // When several functions are added at once, their singular values are at least this share of the largest.
    private const double SmallestAddition = 0.3;

    // A failed barrier trial adds one function, and may add one more for every so many that the basis has.
    private const int FunctionsPerExtraAddition = 60;

    private readonly ReductionTolerances tolerances = new(trials.RelativeError);
    private readonly Subspace space = new(full.LeftSize, full.IsComplex);
    private readonly Acceptance acceptance = new(full, low, high, trials, control);
    private readonly InterfaceTrial? interfaces = isLead ? new(full, low, high) : null;
    private readonly SortedList<double, StateComparison> samples = [];
    private readonly double[] countingEnergies = SpreadOver(low, high);

    /// <summary>Whether a chain has a band in a window or its margin.</summary>
    public static bool Reaches(CellMatrices chain, double low, double high)
    {
        // Between the points of a grid, a band may stray beyond its tabulated range by its step from point to point.
        bool Meets(int intervals, double strayingSteps) => chain.Repeated.Bands.Ranges(intervals).Any(band =>
        {
            double slack = (Margin / 2) + (strayingSteps * band.Step);
            return band.Highest + slack >= low && band.Lowest - slack <= high;
        });

        if (Meets(BandGrid.Coarse, strayingSteps: 0))
        {
            return true;
        }

        // The fine grid is costly, so it decides only where the coarse one leaves a doubt.
        return Meets(BandGrid.Coarse, strayingSteps: 1) && Meets(BandGrid.Fine, strayingSteps: 0);
    }

    /// <summary>The orthonormal functions, as columns.</summary>
    public Dense Run()
    {
        TryAddSamples(full.Repeated.Bands.WaveVectors(FirstIntervals));
        if (TrueStates(Margin).Sum(states => states.Columns) < FewStates)
        {
            TryAddSamples(full.Repeated.Bands.WaveVectors(BandGrid.Coarse));
        }

        if (TrueStates(Margin).All(states => states.Columns == 0))
        {
            TryAddSamples(full.Repeated.Bands.WaveVectors(BandGrid.Fine));
        }

        Dense[] startingStates = [.. TrueStates(Margin), .. acceptance.DecayingStates()];
        space.Add(space.Missing(startingStates, SmallestSingularValue, full.LeftSize));
        if (space.Count == 0)
        {
            return Blas.Identity(full.LeftSize);
        }

        bool isAccepted = false;
        while (!isAccepted && space.Count < full.LeftSize)
        {
            isAccepted = !TryImprove(full.Project(space.Basis));
        }

        return space.Basis;
    }

    private static double[] SpreadOver(double low, double high)
    {
        double width = high - low + (2 * Margin);
        double[] energies = new double[CountingEnergies];
        for (int i = 0; i < CountingEnergies; i++)
        {
            energies[i] = low - Margin + (width * i / (CountingEnergies - 1));
        }

        return energies;
    }

    /// <summary>Each column followed by i times itself, so that a real mix of them is any complex mix.</summary>
    private static Dense WithImaginaryMultiples(Dense columns)
    {
        var both = Dense.Complex(columns.Rows, 2 * columns.Columns);
        for (int j = 0; j < columns.Columns; j++)
        {
            Blas.Copy(columns.ColumnRange(j, 1), both.ColumnRange(2 * j, 1));
            Blas.Add(Complex.ImaginaryOne, columns.ColumnRange(j, 1), both.ColumnRange((2 * j) + 1, 1));
        }

        return both;
    }

    /// <summary>At each sampled k, the full chain's states in the window and a margin in eV.</summary>
    private IEnumerable<Dense> TrueStates(double margin) =>
        samples.Values.Select(sample => sample.States(low - margin, high + margin));

    /// <summary>The counting energies that are clear of the true levels at a sampled k.</summary>
    private double[] CountableEnergies(StateComparison sample) => Array.FindAll(countingEnergies, sample.IsClear);

    /// <summary>Samples the chains at some wave vectors too. Returns false if none of them is new.</summary>
    private bool TryAddSamples(double[] waveVectors)
    {
        double[] fresh = Array.FindAll(waveVectors, k => !samples.ContainsKey(k));
        var solved = new StateComparison[fresh.Length];
        control.For(fresh.Length, i => solved[i] = new StateComparison(full, fresh[i]));
        foreach (var sample in solved)
        {
            samples.Add(sample.K, sample);
        }

        return fresh.Length > 0;
    }

    /// <summary>
    /// Adds functions or a sampled wave vector for the first check that the reduced chain fails. Returns false if it
    /// passes all. The order matters: bands can be paired by their number only once there is no ghost.
    /// </summary>
    private bool TryImprove(CellMatrices reduced)
    {
        control.For(samples.Count, i => samples.Values[i].Update(reduced));
        var counts = CountExcessLevels();
        int jump = counts.FindIndex(count => count.Excess != counts[0].Excess);
        if (jump >= 0)
        {
            MendUnevenCount(reduced, counts[jump - 1].K, counts[jump].K);
            return true;
        }

        int excess = counts.Count > 0 ? counts[0].Excess : samples.Values[0].Excess(low);
        var worstBand = acceptance.WorstBand(reduced, excess, BandGrid.Coarse)
            ?? acceptance.WorstBand(reduced, excess, BandGrid.Fine);
        if (worstBand is { } worst)
        {
            MendBand(reduced, worst.K, worst.Error);
            return true;
        }

        // The cell that is used has its degeneracies restored, which must not spoil its bands.
        var restored = Degeneracies.Keep(full, reduced, low, high);
        if (restored != reduced
            && acceptance.WorstBand(restored, excess, BandGrid.Coarse)?.Error > tolerances.Band + Degeneracies.Equal)
        {
            Grow(TrueStates(Margin / 2));
            return true;
        }

        Dense[] barrierStates = acceptance.BarrierCorrections(reduced);
        if (barrierStates.Length > 0)
        {
            Grow(barrierStates, most: 1 + (space.Count / FunctionsPerExtraAddition));
            return true;
        }

        Dense[] decayingModes = acceptance.DecayCorrections(reduced, space.Basis);
        if (decayingModes.Length > 0)
        {
            Grow(decayingModes);
            return true;
        }

        Dense[] interfaceStates = interfaces?.Corrections(space.Basis) ?? [];
        if (interfaceStates.Length > 0)
        {
            Grow(interfaceStates);
            return true;
        }

        return false;
    }

    /// <summary><see cref="StateComparison.Excess"/> at each sampled k in turn, at each countable energy.</summary>
    private List<(double K, int Excess)> CountExcessLevels()
    {
        List<(double K, int Excess)> counts = [];
        foreach (var sample in samples.Values)
        {
            foreach (double energy in CountableEnergies(sample))
            {
                counts.Add((sample.K, sample.Excess(energy)));
            }
        }

        return counts;
    }

    /// <summary>Acts on a ghost, which makes the count of excess levels jump at or between two sampled k.</summary>
    private void MendUnevenCount(CellMatrices reduced, double kBefore, double kAfter)
    {
        if (TryPushGhosts(reduced))
        {
            return;
        }

        // A ghost that shows at no sampled k crosses the window between two of them.
        if (TryAddSamples([(kBefore + kAfter) / 2]))
        {
            return;
        }

        Grow(TrueStates(Margin));
    }

    /// <summary>Acts on a band that is off by an error in eV at some k.</summary>
    private void MendBand(CellMatrices reduced, double k, double error)
    {
        if (TryAddSamples([k]))
        {
            return;
        }

        // A level this far from the true one is no longer that level, and may be a ghost.
        if (error > StateComparison.SameLevel && TryPushGhosts(reduced))
        {
            return;
        }

        Grow(TrueStates(Margin / 2));
    }

    /// <summary>
    /// Adds the function that best drives the ghosts out of the window. Returns false if no sampled k shows a ghost,
    /// or if the basis holds all their corrections already.
    /// </summary>
    private bool TryPushGhosts(CellMatrices reduced)
    {
        bool[] hasGhost = [.. samples.Values.Select(sample => sample.HasGhost(low - Margin, high + Margin))];
        if (!hasGhost.Contains(true))
        {
            return false;
        }

        var corrections = new Dense[samples.Count];
        control.For(samples.Count, i =>
        {
            var sample = samples.Values[i];
            sample.Expand(reduced, space.Basis);
            double weight = hasGhost[i] ? 1 : WeightWithoutGhost;
            corrections[i] = sample.Corrections(low - Margin, high + Margin, weight);
        });
        var candidates = space.Missing(corrections, SmallestCandidate, Candidates);
        if (candidates.Columns == 0)
        {
            return false;
        }

        if (full.IsComplex)
        {
            candidates = WithImaginaryMultiples(candidates);
        }

        var points = new CountingPoints[samples.Count];
        control.For(samples.Count, i =>
        {
            var sample = samples.Values[i];
            points[i] = sample.Count(candidates, CountableEnergies(sample));
        });

        // The overlap on one side of the node differs between mirror images along z, and so breaks their tie.
        var overlapTimesCandidates = Blas.Product(full.Left(full.M), candidates);
        var oneSidedOverlap = Blas.Product(candidates, overlapTimesCandidates, Op.Adjoint).RealPart;
        var mix = new GhostSearch(points).Best(oneSidedOverlap);
        space.Add(Blas.Product(candidates, mix));
        return true;
    }

    /// <summary>
    /// Adds the leading directions that the basis lacks of some vectors. If it lacks none, any new direction is added,
    /// so that the search always advances.
    /// </summary>
    private void Grow(IEnumerable<Dense> vectors, int most = 1)
    {
        var directions = space.Missing(vectors, SmallestAddition, most);
        if (directions.Columns == 0)
        {
            directions = space.Missing([Blas.Identity(full.LeftSize)], fraction: 0, most: 1);
        }

        space.Add(directions);
    }
}
