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

    private readonly double energy;
    private readonly OpenWire exact;
    private readonly List<(double[] Barrier, double Transmission, Dense[] States)> cases = [];

    /// <summary>Barriers up to a height in eV, which is negative for holes, at an energy inside the band.</summary>
    public BarrierTrial(ChainCell full, double energy, double height, bool abrupt)
    {
        (this.energy, exact) = (energy, new OpenWire(full, energy));
        int heights = 1 + (int)Math.Max(0, Math.Log(Math.Abs(height) / LowestBarrier, HeightRatio));
        for (int step = heights - 1; step >= 0; step--)
        {
            double top = height / Math.Pow(HeightRatio, step);
            int cells = Math.Max(4, (int)Math.Ceiling(Math.PI * Math.Abs(top) / SteepestSlope));
            if (Add(top, cells) < SmallestTransmission / 100)
            {
                break;
            }

            while (cases[^1].Transmission > 10 * SmallestTransmission && (cells += (cells + 1) / 2) <= LongestBarrier)
            {
                Add(top, cells);
            }
        }

        for (int step = 0; abrupt && step < 3; step++)
        {
            double top = Math.Clamp(height, -HighestStep, HighestStep) / Math.Pow(HeightRatio, step);
            for (int cells = 1; cells <= 8 && Add(top, cells, power: 0) > 10 * SmallestTransmission;)
            {
                cells *= 2;
            }
        }
    }

    /// <summary>The true states on each node of each barrier.</summary>
    public IEnumerable<Dense> States => cases.SelectMany(c => c.States);

    /// <summary>Those of the barriers that a reduced chain gets wrong.</summary>
    public Dense[] Corrections(ChainCell reduced)
    {
        var near = new OpenWire(reduced, energy);
        return [.. cases.Where(c => !(Math.Abs(Scatter(near, c.Barrier).Transmission - c.Transmission)
            <= Tolerance * Math.Max(c.Transmission, SmallestTransmission))).SelectMany(c => c.States)];
    }

    private double Add(double top, int cells, int power = 2)
    {
        double[] barrier = [.. Enumerable.Range(0, cells)
            .Select(i => top * Math.Pow(double.SinPi((i + 0.5) / cells), power))];
        var (transmission, states) = Scatter(exact, barrier);
        Array.ForEach(states, state => Blas.Scale(state, Weight / Math.Max(Blas.Norm(state), 1e-100)));
        cases.Add((barrier, transmission, states));
        return transmission;
    }

    private static (double Transmission, Dense[] States) Scatter(OpenWire wire, double[] barrier) => wire.Scatter(
        new([.. barrier.Select(_ => wire.Cell)], (c, h) => Blas.Combine(barrier[c], wire.Cell.M, 0, wire.Cell.M, h),
            (wire.Cell, wire.Cell)), wire);
}
