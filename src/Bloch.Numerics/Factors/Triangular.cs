using System.Runtime.CompilerServices;

namespace Bloch.Numerics;

/// <summary>Substitution in triangular systems, halved until small, so that products do the rest.</summary>
internal static class Triangular
{
    /// <summary>The width of the widest vector.</summary>
    private const int SmallBlock = 8;

    /// <summary>b = L^-1 b, where L has ones on its diagonal and the elements of a below it.</summary>
    [MethodImpl(Kernels.Hot)]
    public static void SolveUnitLower(Dense a, Dense b)
    {
        int n = a.Rows, half = Dense.Padded(n / 2), rest = n - half;
        if (n <= SmallBlock)
        {
            Kernels.Current.Substitute(a, b, upper: false);
            return;
        }

        SolveUnitLower(a.Block(0, 0, half, half), b.RowRange(0, half));
        Blas.Multiply(a.Block(half, 0, rest, half), b.RowRange(0, half), b.RowRange(half, rest), -1, 1);
        SolveUnitLower(a.Block(half, half, rest, rest), b.RowRange(half, rest));
    }

    /// <summary>b = U^-1 b, where U is the upper triangle of a.</summary>
    [MethodImpl(Kernels.Hot)]
    public static void SolveUpper(Dense a, Dense b)
    {
        int n = a.Rows, half = Dense.Padded(n / 2), rest = n - half;
        if (n <= SmallBlock)
        {
            Kernels.Current.Substitute(a, b, upper: true);
            return;
        }

        SolveUpper(a.Block(half, half, rest, rest), b.RowRange(half, rest));
        Blas.Multiply(a.Block(0, half, half, rest), b.RowRange(half, rest), b.RowRange(0, half), -1, 1);
        SolveUpper(a.Block(0, 0, half, half), b.RowRange(0, half));
    }
}
