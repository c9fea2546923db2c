using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>The modes of a chain at an energy in one of its gaps.</summary>
internal sealed class Decay
{
    /// <summary>
    /// The fastest decay that linear elements resolve. Their overlap alone gives every function a mode of the rate
    /// ln(2 + √3) = 1.317, and those crowd around it.
    /// </summary>
    public const double FastestRate = 1;

    private readonly Dense cell;

    public Decay(Chain chain, double energy)
    {
        (Energy, cell) = (energy, Blas.Clone(chain.H));
        Blas.Add(-energy, chain.M, cell);

        // With λ = (1 + μ)/(1 − μ), A(λ) c = 0 becomes μ² A(−1) c = A(1) c + 2μ (A_LR − A_RL) c. A(−1) is regular in
        // a gap, however singular the hopping.
        int n = chain.Size;
        Dense companion = Dense.Real(2 * n, 2 * n), edge = Dense.Real(n, n);
        Blas.SetIdentity(companion.Block(0, n, n, n));
        Chain.Fold(cell, 1, companion.Block(n, 0, n, n));
        Blas.Add(2, cell.Block(0, n, n, n), companion.Block(n, n, n, n));
        Blas.Add(-2, cell.Block(n, 0, n, n), companion.Block(n, n, n, n));
        Chain.Fold(cell, -1, edge);
        Lu.Solve(edge, companion.RowRange(n, n));
        var roots = new Complex[2 * n];
        RealSchur.Values(companion, roots);
        Ratios = [.. roots.Select(mu => (1 + mu) / (1 - mu)).OrderBy(Rate)];
    }

    /// <summary>eV.</summary>
    public double Energy { get; }

    /// <summary>The ratios of the modes that decay about as slowly as the slowest.</summary>
    public IEnumerable<Complex> Slowest =>
        Ratios.TakeWhile(ratio => Rate(ratio) <= Math.Min(1.1 * Rate(Ratios[0]), FastestRate));

    /// <summary>The ratio λ from one node to the next of each mode, the slowest first.</summary>
    public Complex[] Ratios { get; }

    /// <summary>The decay constant times the period.</summary>
    public static double Rate(Complex ratio) =>
        Complex.IsFinite(ratio) ? Math.Abs(Math.Log(ratio.Magnitude)) : double.PositiveInfinity;

    /// <summary>A step of inverse iteration: overwrites a column by the mode nearest to a ratio, normalised.</summary>
    public Dense Refine(Complex ratio, Dense column)
    {
        var matrix = Dense.Complex(column.Rows, column.Rows);
        Chain.Fold(cell, ratio * (1 + 1e-9), matrix);
        Lu.Solve(matrix, column);
        Blas.Scale(column, 1 / Blas.Norm(column));
        return column;
    }
}
