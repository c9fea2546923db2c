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

    // The first functions are the singular vectors of the states in the window, down to this share of the largest.
    private const double SmallestSingularValue = 2e-3;

    // A ghost is removed by a mix of so many directions, judged by counting levels at so many energies.
    private const int Candidates = 24;
    private const int CountingEnergies = 16;

    private readonly Subspace space = new(full.LeftSize, full.IsComplex);
    private readonly Acceptance acceptance = new(full, low, high, trials, control);
    private readonly InterfaceTrial? interfaces = isLead ? new(full, low, high) : null;
    private readonly SortedList<double, StateComparison> samples = [];
    private readonly double[] energies = [.. Enumerable.Range(0, CountingEnergies)
        .Select(i => low - Margin + ((high - low + (2 * Margin)) * i / (CountingEnergies - 1)))];

    /// <summary>Whether a chain has a band in a window or its margin.</summary>
    public static bool Reaches(CellMatrices chain, double low, double high)
    {
        bool Meets(int steps, double strays) => chain.Repeated.Bands.Ranges(steps).Any(band =>
        {
            double slack = (Margin / 2) + (strays * band.Step);
            return band.Highest + slack >= low && band.Lowest - slack <= high;
        });

        return Meets(BandGrid.Coarse, 0) || (Meets(BandGrid.Coarse, 1) && Meets(BandGrid.Fine, 0));
    }

    /// <summary>The orthonormal functions, as columns.</summary>
    public Dense Run()
    {
        CompareAt(full.Repeated.Bands.WaveVectors(BandGrid.Coarse));
        if (TrueStates(Margin).All(states => states.Columns == 0))
        {
            CompareAt(full.Repeated.Bands.WaveVectors(BandGrid.Fine));
        }

        space.Add(space.Missing([.. TrueStates(Margin), .. acceptance.DecayingStates()], SmallestSingularValue,
            full.LeftSize));
        while (space.Count > 0 && space.Count < full.LeftSize && Improve(full.Project(space.Basis)))
        {
        }

        return space.Count > 0 ? space.Basis : Blas.Identity(full.LeftSize);
    }

    private IEnumerable<Dense> TrueStates(double margin) =>
        samples.Values.Select(p => p.States(low - margin, high + margin));

    private IEnumerable<double> Countable(StateComparison sample) => energies.Where(sample.IsClear);

    private bool CompareAt(double[] waveVectors)
    {
        double[] fresh = [.. waveVectors.Where(k => !samples.ContainsKey(k))];
        var solved = new StateComparison[fresh.Length];
        control.For(fresh.Length, i => solved[i] = new StateComparison(full, fresh[i]));
        Array.ForEach(solved, sample => samples.Add(sample.K, sample));
        return fresh.Length > 0;
    }

    // Adds a function or a wave vector, or returns false if the reduced chain is accepted.
    private bool Improve(CellMatrices reduced)
    {
        control.For(samples.Count, i => samples.Values[i].Update(reduced));
        var excess = samples.Values.SelectMany(p => Countable(p).Select(e => (p.K, Levels: p.Excess(e)))).ToArray();
        int step = Array.FindIndex(excess, e => e.Levels != excess[0].Levels);
        if (step >= 0)
        {
            // A ghost that shows at no sampled k crosses the window between two of them.
            return PushGhosts(reduced) || CompareAt([(excess[step - 1].K + excess[step].K) / 2])
                || Grow(TrueStates(Margin));
        }

        int offset = excess.Length > 0 ? excess[0].Levels : samples.Values[0].Excess(low);
        if ((acceptance.WorstBand(reduced, offset, BandGrid.Coarse)
            ?? acceptance.WorstBand(reduced, offset, BandGrid.Fine)) is { } worst)
        {
            return CompareAt([worst.K]) || (worst.Error > StateComparison.SameLevel && PushGhosts(reduced))
                || Grow(TrueStates(Margin / 2));
        }

        if (acceptance.BarrierCorrections(reduced) is { Length: > 0 } states)
        {
            return Grow(states, most: 1 + (space.Count / 60));
        }

        if (acceptance.DecayCorrections(reduced, space.Basis) is { Length: > 0 } modes)
        {
            return Grow(modes);
        }

        return interfaces?.Corrections(space.Basis) is { Length: > 0 } parts && Grow(parts);
    }

    private bool PushGhosts(CellMatrices reduced)
    {
        bool[] hasGhost = [.. samples.Values.Select(p => p.HasGhost(low - Margin, high + Margin))];
        if (!hasGhost.Contains(true))
        {
            return false;
        }

        var corrections = new Dense[samples.Count];
        control.For(samples.Count, i =>
        {
            samples.Values[i].Expand(reduced, space.Basis);
            corrections[i] = samples.Values[i].Corrections(low - Margin, high + Margin, hasGhost[i] ? 1 : 0.2);
        });
        var candidates = space.Missing(corrections, 1e-5, Candidates);
        if (candidates.Columns == 0)
        {
            return false;
        }

        if (full.IsComplex)
        {
            candidates = WithImaginaryMultiples(candidates);
        }

        var points = new CountingPoints[samples.Count];
        control.For(samples.Count,
            i => points[i] = samples.Values[i].Count(candidates, [.. Countable(samples.Values[i])]));
        var onOneSide = Blas.Product(candidates, Blas.Product(full.Left(full.M), candidates), Op.Adjoint).RealPart;
        space.Add(Blas.Product(candidates, new GhostSearch(points).Best(onOneSide)));
        return true;
    }

    /// <summary>Each column followed by i times itself, so that a real mix of them is any complex mix.</summary>
    private static Dense WithImaginaryMultiples(Dense columns)
    {
        var both = Dense.Complex(columns.Rows, 2 * columns.Columns);
        for (int j = 0; j < columns.Columns; j++)
        {
            Blas.Copy(columns.ColumnRange(j, 1), both.ColumnRange(2 * j, 1));
            Blas.Add(new(0, 1), columns.ColumnRange(j, 1), both.ColumnRange((2 * j) + 1, 1));
        }

        return both;
    }

    private bool Grow(IEnumerable<Dense> vectors, int most = 1)
    {
        var direction = space.Missing(vectors, 0.3, most);
        if (direction.Columns == 0)
        {
            direction = space.Missing([Blas.Identity(full.LeftSize)], 0, 1);
        }

        space.Add(direction);
        return true;
    }
}
