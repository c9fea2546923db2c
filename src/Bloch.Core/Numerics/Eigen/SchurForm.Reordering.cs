using System.Runtime.CompilerServices;

namespace Bloch.Numerics;

// Neighbouring diagonal blocks are exchanged directly (Bai and Demmel, Linear Algebra Appl. 186, 73).
internal readonly unsafe partial struct SchurForm
{
    /// <summary>Moves the diagonal block of the given size at k up to row <paramref name="front"/>.</summary>
    public void MoveUp(int k, int size, int front)
    {
        while (k > front)
        {
            int above = k - 2 >= front && At(k - 1, k - 2) != 0 ? 2 : 1;
            k -= above;
            Exchange(k, above, size);
        }
    }

    /// <summary>Exchanges the blocks A and B of [A C; 0 B], which starts at k.</summary>
    [MethodImpl(Kernels.Hot)]
    private void Exchange(int k, int upper, int lower)
    {
        if (upper + lower == 2)
        {
            double a = At(k, k), b = At(k + 1, k + 1);
            Rotate(k, At(k, k + 1), b - a, k, k + 1);
            (At(k, k), At(k + 1, k), At(k + 1, k + 1)) = (b, 0, a);
            return;
        }

        // With A X - X B = -C the columns of [X; 1] span B's invariant subspace, and rotations take them to the front.
        int size = upper + lower;
        Span<double> basis = stackalloc double[8];
        double norm = SolveSylvester(k, upper, lower, basis);
        for (int j = 0; j < lower; j++)
        {
            basis[(4 * j) + upper + j] = 1;
        }

        for (int j = 0; j < lower; j++)
        {
            for (int i = upper + j - 1; i >= j; i--)
            {
                double x = basis[(4 * j) + i], y = basis[(4 * j) + i + 1], length = double.Hypot(x, y);
                Rotate(k + i, x, y, k, k + size - 1);
                (x, y) = (x / length, y / length);
                (basis[4 + i], basis[5 + i]) = ((x * basis[4 + i]) + (y * basis[5 + i]), (x * basis[5 + i]) - (y * basis[4 + i]));
                basis[(4 * j) + i] = length;
            }
        }

        Separate(k, lower, size, norm);
    }

    /// <summary>Clears what rounding left below two exchanged blocks, and puts them back in standard form.</summary>
    private void Separate(int k, int leading, int size, double norm)
    {
        for (int i = leading; i < size; i++)
        {
            for (int j = 0; j < leading; j++)
            {
                if (!(Math.Abs(At(k + i, k + j)) <= 1e-11 * Math.Max(norm, 1)))
                {
                    throw Guard.Refusal($"The eigenvalues at {k} of a Schur form are too close to be told apart.");
                }

                At(k + i, k + j) = 0;
            }
        }

        if (leading == 2)
        {
            Standardise(k);
        }

        if (size - leading == 2)
        {
            Standardise(k + leading);
        }
    }

    /// <summary>Puts X[i, j] at 4 j + i, by elimination with complete pivoting. Returns the system's largest element.</summary>
    [MethodImpl(Kernels.Hot)]
    private double SolveSylvester(int k, int upper, int lower, Span<double> x)
    {
        int count = upper * lower, b = k + upper;
        Span<double> system = stackalloc double[20];
        for (int e = 0; e < count; e++)
        {
            var (j, i) = Math.DivRem(e, upper);
            system[(5 * e) + 4] = -At(k + i, b + j);
            for (int u = 0; u < count; u++)
            {
                var (s, r) = Math.DivRem(u, upper);
                system[(5 * e) + u] = (s == j ? At(k + i, k + r) : 0) - (r == i ? At(b + s, b + j) : 0);
            }
        }

        Span<int> rows = stackalloc int[4], columns = stackalloc int[4];
        double norm = Triangulate(system, count, rows, columns);
        Span<double> solution = stackalloc double[4];
        for (int step = count - 1; step >= 0; step--)
        {
            var row = system.Slice(5 * rows[step], 5);
            double sum = row[4];
            for (int later = step + 1; later < count; later++)
            {
                sum -= row[columns[later]] * solution[columns[later]];
            }

            var (j, i) = Math.DivRem(columns[step], upper);
            x[(4 * j) + i] = solution[columns[step]] = sum / row[columns[step]];
        }

        return norm;
    }

    [MethodImpl(Kernels.Hot)]
    private static double Triangulate(Span<double> system, int count, Span<int> rows, Span<int> columns)
    {
        double norm = 0;
        for (int step = 0, usedRows = 0, usedColumns = 0; step < count; step++)
        {
            double most = -1;
            for (int e = 0; e < count; e++)
            {
                for (int u = 0; u < count && (usedRows & (1 << e)) == 0; u++)
                {
                    if ((usedColumns & (1 << u)) == 0 && Math.Abs(system[(5 * e) + u]) > most)
                    {
                        (most, rows[step], columns[step]) = (Math.Abs(system[(5 * e) + u]), e, u);
                    }
                }
            }

            (usedRows, usedColumns) = (usedRows | (1 << rows[step]), usedColumns | (1 << columns[step]));
            norm = Math.Max(norm, most);
            var pivotRow = system.Slice(5 * rows[step], 5);
            double least = Math.Max(Epsilon * norm, 1e-60);
            pivotRow[columns[step]] = most < least ? least : pivotRow[columns[step]];
            for (int e = 0; e < count; e++)
            {
                double factor = system[(5 * e) + columns[step]] / pivotRow[columns[step]];
                for (int u = 0; u < 5 && (usedRows & (1 << e)) == 0; u++)
                {
                    system[(5 * e) + u] -= factor * pivotRow[u];
                }
            }
        }

        return norm;
    }
}
