using System.Runtime.CompilerServices;

namespace Bloch;

/// <summary>
/// One step of smoothed aggregation (Vaněk, Mandel and Brezina, Computing 56, 179). The prolongator P = W⁻¹ M T is
/// T, which is constant on each aggregate of strongly connected nodes, smoothed by one Jacobi step: M = W − F and
/// W = diag F / ω. F is the matrix with its weak entries moved to its diagonal, which keeps P sparse on stretched
/// elements and lets it still reproduce a constant.
/// </summary>
internal static class Aggregation
{
    // The aggregate of a node that is connected to no other: one in a gate.
    private const int None = -1;

    /// <summary>P. A strong connection is at least <paramref name="strength"/> times its row's strongest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SparseRows Prolongator(SparseRows matrix, double strength, double damping)
    {
        double[] limits = Limits(matrix, strength);
        int[] seeded = new int[matrix.RowCount];
        seeded.AsSpan().Fill(None);
        int count = Seed(matrix, limits, seeded);
        int[] aggregates = Attach(matrix, seeded);
        var (smoother, scales) = Filter(matrix, limits, aggregates, damping);
        var (start, columns, values) = (smoother.Start, smoother.Columns, smoother.Values);
        var result = new SparseBuilder(aggregates.Length, count, 4 * aggregates.Length);
        for (int i = 0; i < aggregates.Length; i++)
        {
            for (int e = start[i]; e < start[i + 1]; e++)
            {
                result.Add(aggregates[columns[e]], scales[i] * values[e]);
            }

            result.EndRow();
        }

        return result.Build();
    }

    /// <summary>For each row, the value below which an entry is strong. Only off-diagonal ones are negative.</summary>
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

    /// <summary>Makes an aggregate of each node whose strong neighbours are all still free.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Seed(SparseRows matrix, double[] limits, int[] aggregate)
    {
        var (start, columns, values) = (matrix.Start, matrix.Columns, matrix.Values);
        int count = 0;
        for (int i = 0; i < aggregate.Length; i++)
        {
            bool free = aggregate[i] == None && limits[i] < 0;
            for (int e = start[i]; free && e < start[i + 1]; e++)
            {
                free = values[e] >= limits[i] || aggregate[columns[e]] == None;
            }

            if (free)
            {
                for (int e = start[i]; e < start[i + 1]; e++)
                {
                    aggregate[columns[e]] = values[e] < limits[i] ? count : aggregate[columns[e]];
                }

                aggregate[i] = count++;
            }
        }

        return count;
    }

    /// <summary>Puts each remaining node in its most strongly connected aggregate. Gate nodes stay in none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Attach(SparseRows matrix, int[] seeded)
    {
        var (start, columns, values) = (matrix.Start, matrix.Columns, matrix.Values);
        int[] aggregate = [.. seeded];
        for (int i = 0; i < aggregate.Length; i++)
        {
            double strongest = 0;
            for (int e = start[i]; seeded[i] == None && e < start[i + 1]; e++)
            {
                if (values[e] < strongest && seeded[columns[e]] != None)
                {
                    (strongest, aggregate[i]) = (values[e], seeded[columns[e]]);
                }
            }
        }

        return aggregate;
    }

    /// <summary>Makes M and W⁻¹ from the entries that are strong in their row or in their column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (SparseRows Smoother, double[] Scales) Filter(
        SparseRows matrix, double[] limits, int[] aggregates, double damping)
    {
        int[] start = new int[limits.Length + 1], columns = GC.AllocateUninitializedArray<int>(matrix.EntryCount);
        double[] values = GC.AllocateUninitializedArray<double>(matrix.EntryCount);
        double[] scales = new double[limits.Length];
        for (int i = 0, kept = 0; i < limits.Length; start[++i] = kept)
        {
            double sum = 0, strong = 0;
            for (int e = matrix.Start[i]; e < matrix.Start[i + 1] && aggregates[i] != None; e++)
            {
                var (j, value) = (matrix.Columns[e], matrix.Values[e]);
                sum += value;
                if (j != i && aggregates[j] != None && (value < limits[i] || value < limits[j]))
                {
                    (columns[kept], values[kept]) = (j, -value);
                    (kept, strong) = (kept + 1, strong - value);
                }
            }

            if (aggregates[i] != None)
            {
                double diagonal = strong + Math.Max(sum, 0);
                (columns[kept], values[kept], scales[i]) = (i, diagonal / damping - diagonal, damping / diagonal);
                kept++;
            }
        }

        return (new SparseRows(limits.Length, start, columns, values), scales);
    }
}
