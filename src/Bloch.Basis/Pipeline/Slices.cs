namespace Bloch;

/// <summary>
/// A stretch at each wave vector across it that has been asked for, in units of π/width. A wire has only the wave
/// vector 0. One thread uses it at a time.
/// </summary>
internal sealed class Slices(StretchPlan plan, BlochBasisOptions options, WaveSource source)
{
    // A solved wave vector keeps about this many times the memory of its waves at one k.
    private const double CopiesOfWaves = 12;

    // An interval is short once a coarse step has been halved so often.
    private const int LeastHalvings = 3;

    // A wave vector that more halvings lead to counts as one that none does.
    private const int MostHalvings = 10;

    // In steps. Wave vectors are rounded, so a point lies on a grid if it is this near.
    private const double SamePlace = 1e-5;

    private readonly Dictionary<double, Slice> solved = [];

    // The plan of each spin channel.
    private readonly StretchPlan[] bySpin = Array.ConvertAll(plan.Spins, plan.OfSpin);

    /// <summary>Whether there is a slice at every wave vector, and not just the one.</summary>
    public bool AreOfSheet { get; } = SheetSlices.IsWholeSheet(plan.LeadAt(Contact.Source));

    /// <summary>The spin channels of each slice.</summary>
    public int Channels => bySpin.Length;

    /// <summary>The wave vectors that are solved.</summary>
    public IEnumerable<double> WaveVectors => solved.Keys;

    /// <summary>The slice at a wave vector, if it is solved.</summary>
    public Slice? this[double waveVector] => solved.GetValueOrDefault(Folded(waveVector));

    /// <summary>The equivalent wave vector from 0 to 1. The bands are even about both ends of that half zone.</summary>
    public static double Folded(double waveVector) => Math.Round(Math.Abs(Math.IEEERemainder(waveVector, 2)), 10);

    /// <summary>Threads take a wave vector or a spin each. Processes work on one at a time together.</summary>
    public static T[] Each<T>(int count, RunControl control, Func<int, T> work)
    {
        var results = new T[count];
        var threads = control.Sharing is null ? control : control.Serial;
        threads.For(count, i => results[i] = work(i));
        return results;
    }

    /// <summary>Solves the leads at those of some wave vectors that are new. Returns whether there were any.</summary>
    public bool Solve(IEnumerable<double> waveVectors, RunControl control)
    {
        double[] fresh = [.. waveVectors.Select(Folded).Distinct().Where(k => !solved.ContainsKey(k))];
        if (fresh.Length == 0)
        {
            return false;
        }

        RequireMemory(solved.Count + fresh.Length);
        Solve(fresh.SelectMany(NeighboursOf), control);
        fresh = Array.FindAll(fresh, k => !solved.ContainsKey(k));

        BandLadder LadderAt(int item)
        {
            var (point, spin) = Math.DivRem(item, Channels);
            double k = fresh[point];
            BandLadder[] neighbours = [.. NeighboursOf(k).Select(near => solved[near].Ladders[spin])];
            return new(AreOfSheet ? bySpin[spin].AtTransverse(k) : bySpin[spin], options, source, neighbours, control);
        }

        BandLadder[][] ladders = [.. Each(fresh.Length * Channels, control, LadderAt).Chunk(Channels)];
        var made = Each(fresh.Length, control, i => new Slice(plan, ladders[i], control));
        foreach (var (waveVector, slice) in fresh.Zip(made))
        {
            solved[waveVector] = slice;
        }

        return true;
    }

    /// <summary>Refuses so many wave vectors if they would not fit into the memory.</summary>
    public void RequireMemory(double waveVectors)
    {
        if (!AreOfSheet)
        {
            return;
        }

        var lead = SheetSlices.At(plan.LeadAt(Contact.Source), 0.5, useMirror: false);
        var known = HamiltonianWrapper.Capability<IKnownOperator>(lead);
        double waves = known?.BytesOfWaves(BandCount.OfLead(lead, options, 0)) ?? 0;
        Guard.Fits(CopiesOfWaves * waves * waveVectors * Channels,
            InvariantText.Of($"A sheet's basis at {waveVectors:F0} transverse wave vectors"),
            "Leave SheetOptions.Temperature unset, raise SheetOptions.Tolerance, or narrow the window.");
    }

    /// <summary>The wave vectors whose waves those at another start from: one on either side, or none.</summary>
    /// <remarks>They depend on that wave vector alone, so its waves do not depend on the order of the work.</remarks>
    private double[] NeighboursOf(double waveVector)
    {
        static bool IsWhole(double steps) => Math.Abs(steps - Math.Round(steps)) < SamePlace;
        if (!AreOfSheet)
        {
            return [];
        }

        int coarseSteps = TransverseGrid.CoarseSteps(plan.LeadAt(Contact.Source).Crystal);
        double place = waveVector * coarseSteps;
        if (IsWhole(place))
        {
            return [];
        }

        // A point that halves a short interval takes its ends, which are wanted anyway. Any other takes coarse points.
        int halvings = Enumerable.Range(1, MostHalvings).FirstOrDefault(count => IsWhole(place * (1 << count)));
        double[] ends = halvings >= LeastHalvings
            ? [place - (1.0 / (1 << halvings)), place + (1.0 / (1 << halvings))]
            : [Math.Floor(place), Math.Ceiling(place)];
        static double Rounded(double end) => Math.Round(end * (1 << MostHalvings)) / (1 << MostHalvings);
        return Array.ConvertAll(ends, end => Folded(Rounded(end) / coarseSteps));
    }
}
