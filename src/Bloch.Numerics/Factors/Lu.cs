using System.Numerics;
using System.Runtime.CompilerServices;

namespace Bloch.Numerics;

/// <summary>
/// Inverses and linear systems by elimination with pivoting. Each method returns log det a, with the phase modulo
/// 2 pi. Its real part is minus infinity if a is exactly singular, and the result is then undefined.
/// </summary>
internal static class Lu
{
    /// <summary>
    /// Beyond this size a triangle no longer fits the cache, and the general inverse is faster despite twice the work.
    /// A real one does less work on each element, so its limit is lower.
    /// </summary>
    private const int LargestSymmetric = 256;

    /// <summary>Inverts in place, by Gauss-Jordan elimination with partial pivoting.</summary>
    [MethodImpl(Kernels.Hot)]
    public static Complex Invert(Dense a)
    {
        int n = a.Rows;
        using var scratch = Scratch.Open();
        var state = new Elimination(a, jordan: true, scratch);
        if (!state.Run())
        {
            return Determinant.LogOfZero;
        }

        // The rows of a were exchanged, so the columns of its inverse are: they are put right as rows.
        var turned = scratch.Copy(state.Matrix, Op.Transpose);
        for (int k = n - 1; k >= 0; k--)
        {
            Kernels.Current.SwapRows(turned, k, state.Pivots[k]);
        }

        Blas.Copy(turned, a, Op.Transpose);
        return state.Determinant.Log;
    }

    /// <summary>Inverts in place a matrix that equals its transpose, at about half the cost.</summary>
    public static Complex InvertSymmetric(Dense a)
    {
        Blas.RequireSquare(a);
        return a.Rows > 0 && a.Rows <= (a.IsComplex ? LargestSymmetric : LargestSymmetric / 5)
            ? Kernels.Current.InvertSymmetric(a) : Invert(a);
    }

    /// <summary>Replaces b by a^-power b, through a = P L U. The contents of a are then undefined.</summary>
    public static Complex Solve(Dense a, Dense b, int power = 1)
    {
        Blas.RequireShape(b, Op.None, a.Rows, b.Columns);
        Blas.RequireRoom(b, a.IsComplex);
        using var scratch = Scratch.Open();
        var state = new Elimination(a, jordan: false, scratch);
        if (!state.Run())
        {
            return Determinant.LogOfZero;
        }

        for (int pass = 0; pass < power; pass++)
        {
            for (int k = 0; k < a.Rows; k++)
            {
                Kernels.Current.SwapRows(b, k, state.Pivots[k]);
            }

            Triangular.SolveUnitLower(state.Matrix, b);
            Triangular.SolveUpper(state.Matrix, b);
        }

        return state.Determinant.Log;
    }
}
