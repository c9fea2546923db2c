using System.Numerics;

namespace Bloch.Numerics;

/// <summary>
/// Inverses and linear systems by elimination with pivoting. Each method returns log det a, with the phase modulo
/// 2 pi. Its real part is minus infinity if a is exactly singular, and the result is then undefined.
/// </summary>
internal static class Lu
{
    public static Complex Invert(Dense a)
    {
        using var scratch = Scratch.Open();
        var copy = scratch.Take(a.Rows, a.Columns, a.IsComplex);
        Blas.Copy(a, copy);
        Blas.SetIdentity(a);
        return Solve(copy, a);
    }

    public static Complex InvertSymmetric(Dense a) => Invert(a);

    /// <summary>Replaces b by a^-1 b, and destroys a.</summary>
    public static Complex Solve(Dense a, Dense b)
    {
        Blas.RequireSquare(a);
        int n = a.Rows;
        using var scratch = Scratch.Open();
        var both = scratch.Take(n + 1, n + b.Columns, b.IsComplex);
        Blas.Copy(a, both.Block(0, 0, n, n));
        Blas.Copy(b, both.Block(0, n, n, b.Columns));
        var determinant = new Determinant();
        for (int k = 0; k < n; k++)
        {
            var rest = both.ColumnRange(k, both.Columns - k);
            int best = k;
            for (int i = k + 1; i < n; i++)
            {
                best = rest.Get(i, 0).Magnitude > rest.Get(best, 0).Magnitude ? i : best;
            }

            Complex pivot = rest.Get(best, 0);
            if (pivot == Complex.Zero)
            {
                return Determinant.LogOfZero;
            }

            determinant.Times(best == k ? pivot : -pivot);
            Blas.Copy(rest.RowRange(best, 1), rest.RowRange(n, 1));
            Blas.Copy(rest.RowRange(k, 1), rest.RowRange(best, 1));
            Blas.Scale(rest.RowRange(n, 1), 1 / pivot);
            Blas.Multiply(rest.Block(0, 0, n, 1), both.Block(n, k + 1, 1, rest.Columns - 1), both.Block(0, k + 1, n, rest.Columns - 1), -1, 1);
            Blas.Copy(rest.RowRange(n, 1), rest.RowRange(k, 1));
        }

        Blas.Copy(both.Block(0, n, n, b.Columns), b);
        return determinant.Log;
    }
}
