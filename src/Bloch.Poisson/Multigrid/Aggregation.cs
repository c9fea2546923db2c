using System.Runtime.CompilerServices;

namespace Bloch;

/// <summary>
/// The prolongator of smoothed aggregation (Vaněk, Mandel and Brezina, Computing 56, 179): constants on groups of
/// strongly coupled nodes, smoothed by one Jacobi step.
/// </summary>
internal static class Aggregation
{
    private const int None = -1;

    /// <summary>A coupling is strong if it is at least <paramref name="strength"/> times the strongest in its row.</summary>
    public static SparseRows Prolongator(SparseRows matrix, double strength, double damping)
    {
        double[] limits = Limits(matrix, strength);
        int[] group = new int[matrix.RowCount];
        group.AsSpan().Fill(None);
        int count = Seed(matrix, limits, group);
        return Smooth(matrix, limits, Attach(matrix, group), count, damping);
    }

    /// <summary>For each row, the value below which an entry is strong. Couplings are negative, the diagonal is not.</summary>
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

    /// <summary>Puts each remaining node in the group that it is most strongly coupled to. Gate nodes stay in none.</summary>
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

    /// <summary>
    /// P = (1 − ω D⁻¹ F) T. T is 1 on each group, and F is the matrix with its weak entries moved to its diagonal D,
    /// which keeps P sparse on stretched elements and lets it still reproduce a constant.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static SparseRows Smooth(SparseRows matrix, double[] limits, int[] group, int count, double damping)
    {
        var (start, columns, values) = (matrix.Start, matrix.Columns, matrix.Values);
        var result = new SparseBuilder(group.Length, count, 4 * group.Length);
        for (int i = 0; i < group.Length; i++)
        {
            double rest = 0, strong = 0;
            for (int e = start[i]; e < start[i + 1]; e++)
            {
                rest += values[e];
                strong -= values[e] < limits[i] ? values[e] : 0;
            }

            if (group[i] != None)
            {
                double scale = -damping / (strong + Math.Max(rest, 0));
                result.Add(group[i], 1 - damping);
                for (int e = start[i]; e < start[i + 1]; e++)
                {
                    if (values[e] < limits[i] && group[columns[e]] != None)
                    {
                        result.Add(group[columns[e]], scale * values[e]);
                    }
                }
            }

            result.EndRow();
        }

        return result.Build();
    }
}
