using Bloch.Numerics;

namespace Bloch;

/// <summary>Real symmetric matrices stored as their upper triangle, row after row.</summary>
internal static class UpperTriangle
{
    /// <summary>
    /// Adds a matrix to a packed one. With <paramref name="offDiagonal"/> = 2, a plain dot product of the result with
    /// another packed matrix is the sum over all elements.
    /// </summary>
    public static void Add(Dense matrix, Span<double> packed, double offDiagonal = 1)
    {
        for (int a = 0, at = 0; a < matrix.Rows; at += matrix.Rows - a, a++)
        {
            packed[at] += matrix[a, a];
            Blas.Axpy(offDiagonal, matrix.Row(a)[(a + 1)..], packed.Slice(at + 1, matrix.Rows - a - 1));
        }
    }

    public static void Unpack(ReadOnlySpan<double> packed, Dense matrix)
    {
        for (int a = 0, at = 0; a < matrix.Rows; a++)
        {
            for (int b = a; b < matrix.Rows; b++)
            {
                matrix[a, b] = matrix[b, a] = packed[at++];
            }
        }
    }
}
