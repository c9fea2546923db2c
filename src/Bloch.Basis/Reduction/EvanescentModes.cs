using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>The modes of a chain at an energy in one of its gaps.</summary>
internal sealed class EvanescentModes(CellMatrices cell, double energy)
{
    /// <summary>
    /// The fastest decay that linear elements resolve. Their overlap alone gives every function a mode of the rate
    /// ln(2 + √3) = 1.317, and those crowd around it.
    /// </summary>
    public const double FastestRate = 1;

    // Modes whose rate is within this factor of the least count among the slowest.
    private const double SlowestSpread = 1.1;

    /// <summary>The energy of the modes, eV.</summary>
    public double Energy => energy;

    /// <summary>The ratios of the modes that decay about as slowly as the slowest.</summary>
    public IEnumerable<Complex> Slowest =>
        Ratios.TakeWhile(ratio => Rate(ratio) <= Math.Min(SlowestSpread * Rate(Ratios[0]), FastestRate));

    /// <summary>The ratio λ from one node to the next of each mode, the slowest first.</summary>
    public Complex[] Ratios { get; } = [.. ModePencil.Ratios(cell.Repeated, energy).OrderBy(Rate)];

    /// <summary>The decay constant times the period.</summary>
    public static double Rate(Complex ratio) =>
        Complex.IsFinite(ratio) ? Math.Abs(Math.Log(ratio.Magnitude)) : double.PositiveInfinity;

    /// <summary>A step of inverse iteration: overwrites a column by the mode nearest to a ratio, normalised.</summary>
    public Dense Refine(Complex ratio, Dense column) => cell.Repeated.RefineMode(energy, ratio, column);

    /// <summary>The mode of a ratio, from a repeatable random start. Equal modes need different seeds.</summary>
    public Dense Vector(Complex ratio, int seed)
    {
        var column = Dense.Complex(cell.LeftSize, 1);
        var random = new Random(seed);
        for (int i = 0; i < column.Rows; i++)
        {
            column[i, 0] = random.NextDouble() - 0.5;
        }

        return Refine(ratio, column);
    }
}
