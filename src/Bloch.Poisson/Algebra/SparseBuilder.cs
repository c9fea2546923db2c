using System.Runtime.CompilerServices;

namespace Bloch;

/// <summary>Builds a sparse matrix one row after another, summing what is added to the same column.</summary>
internal sealed class SparseBuilder(int rowCount, int columnCount, int capacity)
{
    private readonly int[] start = new int[rowCount + 1];
    private readonly double[] sums = new double[columnCount];

    // For each column, one more than the last row that used it.
    private readonly int[] seen = new int[columnCount];
    private readonly int[] used = new int[columnCount + 1];
    private int[] columns = GC.AllocateUninitializedArray<int>(capacity);
    private double[] values = GC.AllocateUninitializedArray<double>(capacity);
    private int row, length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int column, double value)
    {
        // Whether a column is new cannot be predicted, so there is no branch on it.
        used[length] = column;
        length += seen[column] <= row ? 1 : 0;
        seen[column] = row + 1;
        sums[column] += value;
    }

    /// <summary>Adds a combination of the rows of another matrix, which has as many columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void AddRows(ReadOnlySpan<int> rows, ReadOnlySpan<double> factors, SparseRows source)
    {
        int count = length, mark = row + 1;
        fixed (int* first = source.Start, from = source.Columns, marks = seen, list = used)
        fixed (double* entries = source.Values, sum = sums)
        {
            for (int k = 0; k < rows.Length; k++)
            {
                double factor = factors[k];
                for (nint e = first[rows[k]], end = first[rows[k] + 1]; e < end; e++)
                {
                    int column = from[e];
                    list[count] = column;
                    count += marks[column] != mark ? 1 : 0;
                    marks[column] = mark;
                    sum[column] += factor * entries[e];
                }
            }
        }

        length = count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void EndRow()
    {
        int at = start[row];
        if (at + length > columns.Length)
        {
            int size = (int)Math.Min(Array.MaxLength, 3L * (at + length) / 2);
            Array.Resize(ref columns, size);
            Array.Resize(ref values, size);
        }

        foreach (int column in used.AsSpan(0, length))
        {
            (columns[at], values[at]) = (column, sums[column]);
            sums[column] = 0;
            at++;
        }

        (start[++row], length) = (at, 0);
    }

    public SparseRows Build() => new(sums.Length, start, columns, values);
}
