using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// Finds a few real functions on a node that give a chain's bands and slowest decay in a window, after Mil'nikov, Mori
/// and Kamakura, PRB 85, 035317. It starts from the states in the window and adds one function at a time until no
/// ghost band is left and <see cref="Acceptance"/> passes. The full basis is the limit, so it ends.
/// </summary>
internal sealed class WindowReduction(Chain full, double low, double high, RunControl control)
{
    /// <summary>How far beyond the window, in eV, ghosts are driven.</summary>
    public const double Margin = 0.04;

    private const double SmallestSingularValue = 2e-3;
    private const int Candidates = 24;
    private const int CountingEnergies = 16;

    private readonly Subspace space = new(full.Size);
    private readonly Acceptance acceptance = new(full, low, high, control);
    private readonly SortedList<double, Probe> probes = [];
    private readonly double[] energies = [.. Enumerable.Range(0, CountingEnergies)
        .Select(i => low - Margin + ((high - low + (2 * Margin)) * i / (CountingEnergies - 1)))];

    /// <summary>Whether a chain has a band in a window or its margin.</summary>
    public static bool Reaches(Chain chain, double low, double high)
    {
        // Between two points of the coarse grid a band strays by less than its largest step.
        bool Meets(int steps, double strays)
        {
            double[][] table = [.. Enumerable.Range(0, steps + 1).Select(i => chain.Energies((double)i / steps))];
            return Enumerable.Range(0, chain.Size).Select(n => Array.ConvertAll(table, row => row[n])).Any(band =>
            {
                double slack = (Margin / 2) + (strays * band.Zip(band.Skip(1), (a, b) => Math.Abs(a - b)).Max());
                return band.Max() + slack >= low && band.Min() - slack <= high;
            });
        }

        return Meets(Chain.CoarseSteps, 0) || (Meets(Chain.CoarseSteps, 1) && Meets(Chain.FineSteps, 0));
    }

    /// <summary>The orthonormal functions, as columns.</summary>
    public Dense Run()
    {
        AddProbes([.. Enumerable.Range(0, Chain.CoarseSteps + 1).Select(i => (double)i / Chain.CoarseSteps)]);
        if (TrueStates(Margin).All(states => states.Columns == 0))
        {
            AddProbes([.. Enumerable.Range(0, Chain.FineSteps).Select(i => (double)i / Chain.FineSteps)]);
        }

        space.Add(space.Missing([.. TrueStates(Margin), .. acceptance.DecayingModes()], SmallestSingularValue,
            full.Size));
        while (space.Count > 0 && space.Count < full.Size && Improve(full.Project(space.Basis)))
        {
        }

        var whole = Dense.Real(full.Size, full.Size);
        Blas.SetIdentity(whole);
        return space.Count > 0 ? space.Basis : whole;
    }

    private IEnumerable<Dense> TrueStates(double margin) =>
        probes.Values.Select(p => p.States(low - margin, high + margin));

    private IEnumerable<double> Countable(Probe probe) => energies.Where(probe.IsClear);

    private bool AddProbes(double[] waveVectors)
    {
        double[] fresh = [.. waveVectors.Where(k => !probes.ContainsKey(k))];
        var solved = new Probe[fresh.Length];
        control.For(fresh.Length, i => solved[i] = new Probe(full, fresh[i]));
        Array.ForEach(solved, probe => probes.Add(probe.K, probe));
        return fresh.Length > 0;
    }

    // Adds a function or a probe, or returns false if the reduced chain is accepted.
    private bool Improve(Chain reduced)
    {
        control.For(probes.Count, i => probes.Values[i].Update(reduced, space.Basis));
        var excess = probes.Values.SelectMany(p => Countable(p).Select(e => (p.K, Levels: p.Excess(e)))).ToArray();
        int step = Array.FindIndex(excess, e => e.Levels != excess[0].Levels);
        if (step >= 0)
        {
            // A ghost that shows at no probe crosses the window between two of them.
            return PushGhosts() || AddProbes([(excess[step - 1].K + excess[step].K) / 2]) || Grow(TrueStates(Margin));
        }

        int offset = excess.Length > 0 ? excess[0].Levels : probes.Values[0].Excess(low);
        if ((acceptance.WorstBand(reduced, offset, Chain.CoarseSteps)
            ?? acceptance.WorstBand(reduced, offset, Chain.FineSteps)) is { } worst)
        {
            return AddProbes([worst.K]) || (worst.Error > Probe.SameLevel && PushGhosts())
                || Grow(TrueStates(Margin / 2));
        }

        if (acceptance.DecayCorrections(reduced, space.Basis) is { Length: > 0 } modes)
        {
            return Grow(modes);
        }

        return acceptance.BarrierCorrections(reduced) is { Length: > 0 } states
            && Grow(states, most: 1 + (space.Count / 12));
    }

    private bool PushGhosts()
    {
        bool[] haunted = [.. probes.Values.Select(p => p.HasGhost(low - Margin, high + Margin))];
        if (!haunted.Contains(true))
        {
            return false;
        }

        var corrections = new Dense[probes.Count];
        control.For(probes.Count,
            i => corrections[i] = probes.Values[i].Corrections(low - Margin, high + Margin, haunted[i] ? 1 : 0.2));
        var candidates = space.Missing(corrections, 1e-5, Candidates);
        if (candidates.Columns == 0)
        {
            return false;
        }

        var points = new CountingPoint[probes.Count][];
        control.For(probes.Count,
            i => points[i] = [.. probes.Values[i].Count(candidates, [.. Countable(probes.Values[i])])]);
        space.Add(Tall.Product(candidates, new GhostSearch([.. points.SelectMany(p => p)]).Best()));
        return true;
    }

    private bool Grow(IEnumerable<Dense> vectors, int most = 1)
    {
        var direction = space.Missing(vectors, 0.3, most);
        if (direction.Columns == 0)
        {
            var everything = Dense.Real(full.Size, full.Size);
            Blas.SetIdentity(everything);
            direction = space.Missing([everything], 0, 1);
        }

        space.Add(direction);
        return true;
    }
}
