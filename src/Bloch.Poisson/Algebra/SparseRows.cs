using System.Runtime.CompilerServices;

namespace Bloch;

/// <summary>A sparse matrix in compressed rows. The entries of a row are in no particular order.</summary>
internal sealed class SparseRows(int columnCount, int[] start, int[] columns, double[] values)
{
    public int RowCount => Start.Length - 1;

    public int ColumnCount { get; } = columnCount;

    /// <summary>Row i holds the entries from Start[i] up to Start[i + 1].</summary>
    public int[] Start { get; } = start;

    public int[] Columns { get; } = columns;

    public double[] Values { get; } = values;

    public int EntryCount => Start[^1];

    public ReadOnlySpan<int> ColumnsOf(int row) => Columns.AsSpan(Start[row], Start[row + 1] - Start[row]);

    public ReadOnlySpan<double> ValuesOf(int row) => Values.AsSpan(Start[row], Start[row + 1] - Start[row]);

    /// <summary>The sum of each row's entries, or of their sizes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] RowSums(bool absolute = false)
    {
        double[] sums = new double[RowCount];
        for (int i = 0; i < sums.Length; i++)
        {
            double sum = 0;
            foreach (double value in ValuesOf(i))
            {
                sum += absolute ? Math.Abs(value) : value;
            }

            sums[i] = sum;
        }

        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SparseRows Transpose()
    {
        int[] start = new int[ColumnCount + 1], rows = GC.AllocateUninitializedArray<int>(EntryCount);
        double[] values = GC.AllocateUninitializedArray<double>(EntryCount);
        foreach (int column in Columns.AsSpan(0, EntryCount))
        {
            start[column + 1]++;
        }

        for (int j = 0; j < ColumnCount; j++)
        {
            start[j + 1] += start[j];
        }

        int[] next = start[..^1];
        for (int i = 0; i < RowCount; i++)
        {
            for (int e = Start[i]; e < Start[i + 1]; e++)
            {
                int at = next[Columns[e]]++;
                (rows[at], values[at]) = (i, Values[e]);
            }
        }

        return new SparseRows(RowCount, start, rows, values);
    }

    /// <summary>The product, row by row (Gustavson). <paramref name="capacity"/> is a guess at its entries.</summary>
    public SparseRows Times(SparseRows right, int capacity)
    {
        var product = new SparseBuilder(RowCount, right.ColumnCount, capacity);
        for (int i = 0; i < RowCount; i++)
        {
            product.AddRows(ColumnsOf(i), ValuesOf(i), right);
            product.EndRow();
        }

        return product.Build();
    }
}
