using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// Sends the carriers of one band edge through barriers in the gap beside it. Where the gap is deep, transmission
/// depends on many decaying modes and not only on the slowest, so it is compared directly.
/// </summary>
internal sealed class BarrierTrial
{
    /// <summary>A smaller transmission has the absolute tolerance of this one.</summary>
    public const double SmallestTransmission = 1e-8;

    /// <summary>The slope of the steepest smooth barrier, eV per cell.</summary>
    public const double SteepestSlope = 0.3;

    /// <summary>The height of the highest abrupt barrier, eV.</summary>
    public const double HighestStep = 1;

    // Each barrier's height is this many times that of the next lower one.
    private const double HeightRatio = 1.7;

    // eV. The heights of the smooth barriers go down to this.
    private const double LowestBarrier = 0.25;

    // The cells of the shortest smooth barrier.
    private const int ShortestBarrier = 4;

    // Smooth barriers are lengthened up to so many cells.
    private const int LongestBarrier = 24;

    // The number of heights of the abrupt barriers.
    private const int AbruptHeights = 3;

    // Abrupt barriers are lengthened up to so many cells.
    private const int LongestAbruptBarrier = 8;

    // A barrier is lengthened only while its transmission is above this.
    private const double WorthLengthening = 10 * SmallestTransmission;

    // Once the shortest smooth barrier of a height transmits less than this, no higher one is tried.
    private const double Opaque = SmallestTransmission / 100;

    // The norm that a state is given on each node. They are many, so each counts for less than a band's state.
    private const double Weight = 0.065;

    // Keeps a state that vanishes on a node from being divided by zero.
    private const double LeastNorm = 1e-100;

    // The cells of a wire between two metals, besides those over which its bands bend.
    private const int MetalCells = 10;

    private readonly double energy;
    private readonly double broadening;
    private readonly OpenWire exact;
    private readonly List<(double[] Barrier, double Transmission, Dense[] States)> cases = [];

    private BarrierTrial(CellMatrices full, double energy, double broadening)
    {
        this.energy = energy;
        this.broadening = broadening;
        exact = new OpenWire(full, energy, broadening);
    }

    /// <summary>The true states on each node of each barrier, for a reduction to start from.</summary>
    /// <remarks>A metal injects into every function, so its states come in only as corrections, where needed.</remarks>
    public IEnumerable<Dense> States => broadening > 0 ? [] : cases.SelectMany(tried => tried.States);

    /// <summary>Barriers up to a height in eV, which is negative for holes, at an energy inside the band.</summary>
    /// <param name="full">The wire.</param>
    /// <param name="energy">In eV.</param>
    /// <param name="height">In eV.</param>
    /// <param name="abrupt">Whether rectangular barriers are tried too.</param>
    public static BarrierTrial InWire(CellMatrices full, double energy, double height, bool abrupt)
    {
        var trial = new BarrierTrial(full, energy, broadening: 0);
        trial.AddSmoothBarriers(height);
        if (abrupt)
        {
            trial.AddAbruptBarriers(Math.Clamp(height, -HighestStep, HighestStep));
        }

        return trial;
    }

    /// <summary>A wire between two metals: flat, and bent so that carriers tunnel from them into its band.</summary>
    /// <param name="full">The wire.</param>
    /// <param name="energy">An energy inside the band, eV.</param>
    /// <param name="height">The potential under the metals, eV. It is negative for holes.</param>
    /// <param name="broadening">That of the metals, eV.</param>
    public static BarrierTrial BetweenMetals(CellMatrices full, double energy, double height, double broadening)
    {
        var trial = new BarrierTrial(full, energy - height, broadening);
        trial.Add(new double[MetalCells]);
        if (height != 0)
        {
            trial.Add(Hump(-height, MetalCells + CellsOfSteepestHump(height)));
        }

        return trial;
    }

    /// <summary>The true states in those barriers whose transmission a reduced chain misses by a share.</summary>
    public Dense[] Corrections(CellMatrices reduced, double tolerance)
    {
        var wire = new OpenWire(reduced, energy, broadening);
        List<Dense> corrections = [];
        foreach (var (barrier, transmission, states) in cases)
        {
            double error = Math.Abs(Scatter(wire, barrier).Transmission - transmission);

            // An error that is NaN fails this test too.
            bool agrees = error <= tolerance * Math.Max(transmission, SmallestTransmission);
            if (!agrees)
            {
                corrections.AddRange(states);
            }
        }

        return [.. corrections];
    }

    /// <summary>The potential in each cell of a sin² barrier.</summary>
    private static double[] Hump(double top, int cells) =>
        [.. Enumerable.Range(0, cells).Select(i => top * Math.Pow(double.SinPi((i + 0.5) / cells), 2))];

    /// <summary>The fewest cells over which a sin² barrier, of slope π |top| / cells, is not too steep.</summary>
    private static int CellsOfSteepestHump(double top) => (int)Math.Ceiling(Math.PI * Math.Abs(top) / SteepestSlope);

    private static int LongerByHalf(int cells) => cells + ((cells + 1) / 2);

    private static (double Transmission, Dense[] States) Scatter(OpenWire wire, double[] barrier)
    {
        // A potential V that is constant over a cell adds V M to its H.
        var cell = wire.Cell;
        var chain = new BlockChain(
            [.. barrier.Select(_ => cell)],
            (index, potential) => Blas.Combine(barrier[index], cell.M, 0, cell.M, potential),
            leadCells: (cell, cell));
        return wire.Scatter(chain, wire);
    }

    /// <summary>Adds sin² barriers of rising heights, each at growing lengths until it transmits too little.</summary>
    private void AddSmoothBarriers(double highest)
    {
        int lowerHeights = (int)Math.Max(0, Math.Log(Math.Abs(highest) / LowestBarrier, HeightRatio));
        for (int step = lowerHeights; step >= 0; step--)
        {
            double top = highest / Math.Pow(HeightRatio, step);
            int cells = Math.Max(ShortestBarrier, CellsOfSteepestHump(top));
            double transmission = Add(Hump(top, cells));
            if (transmission < Opaque)
            {
                return;
            }

            cells = LongerByHalf(cells);
            while (transmission > WorthLengthening && cells <= LongestBarrier)
            {
                transmission = Add(Hump(top, cells));
                cells = LongerByHalf(cells);
            }
        }
    }

    /// <summary>Adds rectangular barriers of falling heights, each at doubling lengths.</summary>
    private void AddAbruptBarriers(double highest)
    {
        for (int step = 0; step < AbruptHeights; step++)
        {
            double top = highest / Math.Pow(HeightRatio, step);
            double transmission = 1;
            for (int cells = 1; cells <= LongestAbruptBarrier && transmission > WorthLengthening; cells *= 2)
            {
                transmission = Add([.. Enumerable.Repeat(top, cells)]);
            }
        }
    }

    /// <summary>Adds a barrier, and returns its true transmission.</summary>
    private double Add(double[] barrier)
    {
        var (transmission, states) = Scatter(exact, barrier);
        foreach (var state in states)
        {
            Blas.Scale(state, Weight / Math.Max(Blas.Norm(state), LeastNorm));
        }

        cases.Add((barrier, transmission, states));
        return transmission;
    }
}
