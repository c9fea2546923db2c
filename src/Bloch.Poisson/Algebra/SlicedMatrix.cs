using System.Numerics;
using System.Runtime.CompilerServices;

namespace Bloch;

/// <summary>
/// Any sparse matrix, in slices of four rows whose entries are interleaved and padded to one length. The four sums of
/// a slice are independent, and there are a quarter as many loop ends to mispredict.
/// </summary>
internal sealed class SlicedMatrix<T> where T : unmanaged, INumber<T>
{
    private const int Height = 4;
    private readonly int[] start, columns;
    private readonly T[] values;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SlicedMatrix(SparseRows matrix, bool withDiagonal = true)
    {
        start = new int[Rows.Pad(matrix.RowCount) / Height + 1];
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

    /// <summary>Sets yᵢ = Σⱼ aᵢⱼ xⱼ in some rows, or adds it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Multiply(Field<T> x, Field<T> y, Rows rows, bool add)
    {
        fixed (T* input = &x.First, output = &y.First, entries = values)
        fixed (int* indices = columns, first = start)
        {
            for (int row = rows.From; row < rows.To; row += Height)
            {
                T* sum = output + row;
                var (s0, s1, s2, s3) = add ? (sum[0], sum[1], sum[2], sum[3]) : default;
                for (nint e = first[row / Height], end = first[row / Height + 1]; e < end; e += Height)
                {
                    uint* j = (uint*)indices + e;
                    s0 += entries[e] * input[j[0]];
                    s1 += entries[e + 1] * input[j[1]];
                    s2 += entries[e + 2] * input[j[2]];
                    s3 += entries[e + 3] * input[j[3]];
                }

                (sum[0], sum[1], sum[2], sum[3]) = (s0, s1, s2, s3);
            }
        }
    }

    /// <summary>Sets yᵢ = sumsᵢ xᵢ + Σⱼ aᵢⱼ (xⱼ − xᵢ) in some rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void MultiplyDifferences(Field<T> sums, Field<T> x, Field<T> y, Rows rows)
    {
        fixed (T* input = &x.First, output = &y.First, diagonal = &sums.First, entries = values)
        fixed (int* indices = columns, first = start)
        {
            for (int row = rows.From; row < rows.To; row += Height)
            {
                var (x0, x1, x2, x3) = (input[row], input[row + 1], input[row + 2], input[row + 3]);
                var (s0, s1, s2, s3) =
                    (diagonal[row] * x0, diagonal[row + 1] * x1, diagonal[row + 2] * x2, diagonal[row + 3] * x3);
                for (nint e = first[row / Height], end = first[row / Height + 1]; e < end; e += Height)
                {
                    uint* j = (uint*)indices + e;
                    s0 += entries[e] * (input[j[0]] - x0);
                    s1 += entries[e + 1] * (input[j[1]] - x1);
                    s2 += entries[e + 2] * (input[j[2]] - x2);
                    s3 += entries[e + 3] * (input[j[3]] - x3);
                }

                (output[row], output[row + 1], output[row + 2], output[row + 3]) = (s0, s1, s2, s3);
            }
        }
    }
}
