using System.Numerics;
using System.Runtime.CompilerServices;

namespace Bloch;

/// <summary>
/// Any sparse matrix, in slices of four rows whose entries are interleaved and padded to one length. The four sums of
/// a slice are independent, and there are a quarter as many loop ends to mispredict.
/// </summary>
internal sealed class SlicedMatrix<T> : PackedMatrix<T> where T : unmanaged, INumber<T>
{
    private const int Height = 4;
    private readonly int[] start, columns;
    private readonly T[] values;

    public SlicedMatrix(SparseRows matrix, bool withDiagonal = true)
    {
        start = new int[Field.Pad(matrix.RowCount) / Height + 1];
        for (int i = 0; i < matrix.RowCount; i++)
        {
            int length = matrix.ColumnsOf(i).Length - (withDiagonal ? 0 : matrix.ColumnsOf(i).Count(i));
            start[i / Height + 1] = Math.Max(start[i / Height + 1], Height * length);
        }

        for (int s = 1; s < start.Length; s++)
        {
            start[s] += start[s - 1];
        }

        (columns, values) = (new int[start[^1]], new T[start[^1]]);
        for (int i = 0; i < matrix.RowCount; i++)
        {
            for (int e = matrix.Start[i], at = start[i / Height] + i % Height; e < matrix.Start[i + 1]; e++)
            {
                if (withDiagonal || matrix.Columns[e] != i)
                {
                    (columns[at], values[at]) = (matrix.Columns[e], T.CreateTruncating(matrix.Values[e]));
                    at += Height;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override unsafe void Multiply(Field<T> x, Field<T> y, int from, int to)
    {
        fixed (T* input = &x.First, output = &y.First, entries = values)
        fixed (int* indices = columns)
        {
            for (int row = from; row < to; row += Height)
            {
                T s0 = T.Zero, s1 = T.Zero, s2 = T.Zero, s3 = T.Zero;
                T* v = entries + start[row / Height];
                for (uint* j = (uint*)indices + start[row / Height], end = (uint*)indices + start[row / Height + 1]; j < end; j += Height, v += Height)
                {
                    s0 += v[0] * input[j[0]];
                    s1 += v[1] * input[j[1]];
                    s2 += v[2] * input[j[2]];
                    s3 += v[3] * input[j[3]];
                }

                (output[row], output[row + 1], output[row + 2], output[row + 3]) = (s0, s1, s2, s3);
            }
        }
    }
}
