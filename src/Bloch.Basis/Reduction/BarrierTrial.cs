using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// Sends the carriers of one band edge through barriers in the gap beside it. Where the gap is deep, transmission
/// depends on many decaying modes and not only on the slowest, so it is compared directly.
/// </summary>
internal sealed class BarrierTrial
{
    /// <summary>The largest relative error of a transmission.</summary>
    public const double Tolerance = 0.003;

    /// <summary>A smaller transmission has the absolute tolerance of this one.</summary>
    public const double SmallestTransmission = 1e-8;

    /// <summary>The steepest smooth barrier in eV per cell, and the highest abrupt one in eV.</summary>
    public const double SteepestSlope = 0.3, HighestStep = 1;

    // The heights fall by a ratio down to the lowest, in eV, and the lengths grow up to the longest, in cells.
    private const double LowestBarrier = 0.25;
    private const double HeightRatio = 1.7;
    private const int LongestBarrier = 24;

    // The norm of a state on a node. They are many, so each counts for less than a band's.
    private const double Weight = 0.065;

    // The cells of a wire between two metals, besides those over which its bands bend.
    private const int MetalCells = 10;

    private readonly double energy, broadening;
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
    public IEnumerable<Dense> States => broadening > 0 ? [] : cases.SelectMany(c => c.States);

    /// <summary>Barriers up to a height in eV, which is negative for holes, at an energy inside the band.</summary>
    /// <param name="full">The wire.</param>
    /// <param name="energy">In eV.</param>
    /// <param name="height">In eV.</param>
    /// <param name="abrupt">Whether rectangular barriers are tried too.</param>
    public static BarrierTrial InWire(CellMatrices full, double energy, double height, bool abrupt)
    {
        var trial = new BarrierTrial(full, energy, broadening: 0);
        int heights = 1 + (int)Math.Max(0, Math.Log(Math.Abs(height) / LowestBarrier, HeightRatio));
        for (int step = heights - 1; step >= 0; step--)
        {
            double top = height / Math.Pow(HeightRatio, step);
            int cells = Math.Max(4, (int)Math.Ceiling(Math.PI * Math.Abs(top) / SteepestSlope));
            double transmission = trial.Add(Hump(top, cells));
            if (transmission < SmallestTransmission / 100)
            {
                break;
            }

            cells += (cells + 1) / 2;
            while (transmission > 10 * SmallestTransmission && cells <= LongestBarrier)
            {
                transmission = trial.Add(Hump(top, cells));
                cells += (cells + 1) / 2;
            }
        }

        for (int step = 0; abrupt && step < 3; step++)
        {
            double top = Math.Clamp(height, -HighestStep, HighestStep) / Math.Pow(HeightRatio, step);
            double transmission = 1;
            for (int cells = 1; cells <= 8 && transmission > 10 * SmallestTransmission; cells *= 2)
            {
                transmission = trial.Add([.. Enumerable.Repeat(top, cells)]);
            }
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
            trial.Add(Hump(-height, MetalCells + (int)Math.Ceiling(Math.PI * Math.Abs(height) / SteepestSlope)));
        }

        return trial;
    }

    /// <summary>Those of the barriers that a reduced chain gets wrong.</summary>
    public Dense[] Corrections(CellMatrices reduced)
    {
        var near = new OpenWire(reduced, energy, broadening);
        return [.. cases.Where(c => !(Math.Abs(Scatter(near, c.Barrier).Transmission - c.Transmission)
            <= Tolerance * Math.Max(c.Transmission, SmallestTransmission))).SelectMany(c => c.States)];
    }

    /// <summary>The potential in each cell of a sin² barrier.</summary>
    private static double[] Hump(double top, int cells) =>
        [.. Enumerable.Range(0, cells).Select(i => top * Math.Pow(double.SinPi((i + 0.5) / cells), 2))];

    /// <summary>Adds a barrier, and returns its true transmission.</summary>
    private double Add(double[] barrier)
    {
        var (transmission, states) = Scatter(exact, barrier);
        foreach (var state in states)
        {
            Blas.Scale(state, Weight / Math.Max(Blas.Norm(state), 1e-100));
        }

        cases.Add((barrier, transmission, states));
        return transmission;
    }

    private static (double Transmission, Dense[] States) Scatter(OpenWire wire, double[] barrier) => wire.Scatter(
        new([.. barrier.Select(_ => wire.Cell)], (c, h) => Blas.Combine(barrier[c], wire.Cell.M, 0, wire.Cell.M, h),
            (wire.Cell, wire.Cell)), wire);
}
