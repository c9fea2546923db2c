using System.Runtime.CompilerServices;

namespace Bloch;

/// <summary>
/// One step of smoothed aggregation (Vaněk, Mandel and Brezina, Computing 56, 179). The prolongator P = W⁻¹ M T is
/// constants T on groups of strongly coupled nodes, smoothed by one Jacobi step: M = W − F and W = diag F / ω. F is
/// the matrix with its weak entries moved to its diagonal, which keeps P sparse on stretched elements and lets it
/// still reproduce a constant.
/// </summary>
internal sealed class Aggregation
{
    /// <summary>In <see cref="Groups"/>, a node that is coupled to no other: one in a gate.</summary>
    public const int None = -1;

    /// <summary>
    /// A coupling is strong if it is at least <paramref name="strength"/> times the strongest in its row.
    /// </summary>
    public Aggregation(SparseRows matrix, double strength, double damping)
    {
        double[] limits = Limits(matrix, strength);
        int[] seeded = new int[matrix.RowCount];
        seeded.AsSpan().Fill(None);
        Count = Seed(matrix, limits, seeded);
        (Groups, Scales) = (Attach(matrix, seeded), new double[matrix.RowCount]);
        Smoother = Filter(matrix, limits, damping);
    }

    /// <summary>The number of groups.</summary>
    public int Count { get; }

    /// <summary>T, as the group of each node.</summary>
    public int[] Groups { get; }

    /// <summary>W⁻¹.</summary>
    public double[] Scales { get; }

    /// <summary>M, which is symmetric.</summary>
    public SparseRows Smoother { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SparseRows Prolongator()
    {
        var (start, columns, values, groups) = (Smoother.Start, Smoother.Columns, Smoother.Values, Groups);
        var result = new SparseBuilder(groups.Length, Count, 4 * groups.Length);
        for (int i = 0; i < groups.Length; i++)
        {
            for (int e = start[i]; e < start[i + 1]; e++)
            {
                result.Add(groups[columns[e]], Scales[i] * values[e]);
            }

            result.EndRow();
        }

        return result.Build();
    }

    /// <summary>
    /// For each row, the value below which an entry is strong. Couplings are negative, the diagonal is not.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Limits(SparseRows matrix, double strength)
    {
        double[] limits = new double[matrix.RowCount];
        for (int i = 0; i < limits.Length; i++)
        {
            double least = 0;
            foreach (double value in matrix.ValuesOf(i))
            {
                least = double.MinNative(least, value);
            }

            limits[i] = strength * least;
        }

        return limits;
    }

    /// <summary>Makes a group of each node whose strong neighbours are all still free.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Seed(SparseRows matrix, double[] limits, int[] group)
    {
        var (start, columns, values) = (matrix.Start, matrix.Columns, matrix.Values);
        int count = 0;
        for (int i = 0; i < group.Length; i++)
        {
            bool free = group[i] == None && limits[i] < 0;
            for (int e = start[i]; free && e < start[i + 1]; e++)
            {
                free = values[e] >= limits[i] || group[columns[e]] == None;
            }

            if (free)
            {
                for (int e = start[i]; e < start[i + 1]; e++)
                {
                    group[columns[e]] = values[e] < limits[i] ? count : group[columns[e]];
                }

                group[i] = count++;
            }
        }

        return count;
    }

    /// <summary>
    /// Puts each remaining node in the group that it is most strongly coupled to. Gate nodes stay in none.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Attach(SparseRows matrix, int[] seeded)
    {
        var (start, columns, values) = (matrix.Start, matrix.Columns, matrix.Values);
        int[] group = [.. seeded];
        for (int i = 0; i < group.Length; i++)
        {
            double strongest = 0;
            for (int e = start[i]; seeded[i] == None && e < start[i + 1]; e++)
            {
                if (values[e] < strongest && seeded[columns[e]] != None)
                {
                    (strongest, group[i]) = (values[e], seeded[columns[e]]);
                }
            }
        }

        return group;
    }

    /// <summary>Makes M and W from the entries that are strong in their row or in their column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private SparseRows Filter(SparseRows matrix, double[] limits, double damping)
    {
        int[] start = new int[limits.Length + 1], columns = GC.AllocateUninitializedArray<int>(matrix.EntryCount);
        double[] values = GC.AllocateUninitializedArray<double>(matrix.EntryCount);
        for (int i = 0, kept = 0; i < limits.Length; start[++i] = kept)
        {
            double sum = 0, strong = 0;
            for (int e = matrix.Start[i]; e < matrix.Start[i + 1] && Groups[i] != None; e++)
            {
                var (j, value) = (matrix.Columns[e], matrix.Values[e]);
                sum += value;
                if (j != i && Groups[j] != None && (value < limits[i] || value < limits[j]))
                {
                    (columns[kept], values[kept]) = (j, -value);
                    (kept, strong) = (kept + 1, strong - value);
                }
            }

            if (Groups[i] != None)
            {
                double diagonal = strong + Math.Max(sum, 0);
                (columns[kept], values[kept], Scales[i]) = (i, diagonal / damping - diagonal, damping / diagonal);
                kept++;
            }
        }

        return new SparseRows(limits.Length, start, columns, values);
    }
}
