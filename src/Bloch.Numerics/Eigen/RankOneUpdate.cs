using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Bloch.Numerics;

/// <summary>
/// The eigenproblem of diag(d) + rho z z^T, which joins two halves of a tridiagonal matrix of order one. The vectors
/// are orthogonal because z is recomputed from the roots (Gu and Eisenstat, SIAM J. Matrix Anal. Appl. 16, 172).
/// </summary>
internal static unsafe class RankOneUpdate
{
    /// <summary>The unit roundoff, 2^-53.</summary>
    private const double Epsilon = 1.1102230246251565e-16;

    // A root takes a few steps. One that takes many is left to bisection, which cannot fail.
    private const int MostFittedSteps = 40, MostSteps = 400;

    /// <summary>The halves of the columns in which a vector is not zero.</summary>
    [Flags]
    private enum Support
    {
        Left = 1,
        Right = 2,
        Both = Left | Right,
    }

    /// <summary>Replaces the halves' values and vectors, in rows, by those of the whole. Needs rho >= 0.</summary>
    [MethodImpl(Kernels.Hot)]
    public static void Join(Span<double> d, Dense rows, int half, double rho)
    {
        int n = d.Length;
        using var scratch = Scratch.Open();
        var order = TridiagonalEigen.Sort(d, scratch);
        var support = MemoryMarshal.Cast<double, Support>(scratch.Numbers(n));
        var z = scratch.Numbers(n);
        var sorted = scratch.Real(n, n);
        for (int i = 0; i < n; i++)
        {
            rows.Row(order[i]).CopyTo(sorted.Row(i));
            support[i] = order[i] < half ? Support.Left : Support.Right;
            z[i] = Math.Sqrt(rho) * (sorted[i, half - 1] + sorted[i, half]);
        }

        Deflate(d, z, sorted, support, Math.Sqrt(2 * rho));

        // Finished pairs go to the end. The others are packed to the front, and order then holds their rows.
        Span<double> poles = scratch.Numbers(n), values = scratch.Numbers(n);
        int count = 0;
        for (int i = 0, end = n; i < n; i++)
        {
            if (z[i] != 0)
            {
                (poles[count], z[count], support[count], order[count]) = (d[i], z[i], support[i], i);
                count++;
            }
            else
            {
                values[--end] = d[i];
                sorted.Row(i).CopyTo(rows.Row(end));
            }
        }

        var weights = scratch.Real(count, count);
        Solve(poles[..count], z[..count], values, weights);
        values.CopyTo(d);
        Dense left = rows.Block(0, 0, count, half), right = rows.Block(0, half, count, n - half);
        Expand(weights, sorted.ColumnRange(0, half), order, support, Support.Left, left);
        Expand(weights, sorted.ColumnRange(half, n - half), order, support, Support.Right, right);
    }

    /// <summary>Zeroes z where it is negligible, or can be rotated onto a neighbour with nearly the same d.</summary>
    [MethodImpl(Kernels.Hot)]
    private static void Deflate(Span<double> d, Span<double> z, Dense rows, Span<Support> support, double norm)
    {
        // A few roundings of the norm. The whole matrix is of order one, so a small part may be treated as 0.1.
        double tolerance = Epsilon * Math.Max(0.1, 4 * Math.Max(norm * norm, Math.Max(-d[0], d[^1])));
        for (int i = 0, before = -1; i < d.Length; i++)
        {
            if (norm * Math.Abs(z[i]) <= tolerance)
            {
                z[i] = 0;
                continue;
            }

            if (before >= 0)
            {
                double length = Math.Sqrt((z[i] * z[i]) + (z[before] * z[before])), gap = d[i] - d[before];
                double cos = z[i] / length, sin = -z[before] / length;
                if (Math.Abs(gap * cos * sin) <= tolerance)
                {
                    fixed (double* row = rows.Row(before))
                    {
                        Kernels.Current.Rotate(row, (i - before) * rows.Stride, rows.Columns, cos, sin);
                    }

                    (d[before], d[i]) = (d[before] + (gap * sin * sin), d[i] - (gap * sin * sin));
                    (z[before], z[i], support[i]) = (0, length, support[i] | support[before]);
                }
            }

            before = i;
        }
    }

    /// <summary>The eigenvalues of diag(d) + z z^T, and eigenvectors in columns, for distinct d and z ≠ 0.</summary>
    [MethodImpl(Kernels.Hot)]
    private static void Solve(Span<double> d, Span<double> z, Span<double> values, Dense vectors)
    {
        int n = d.Length;
        using var scratch = Scratch.Open();
        Span<double> origins = scratch.Numbers(n), shifts = scratch.Numbers(n), norms = scratch.Numbers(n);
        fixed (double* poles = d, weights = z)
        {
            for (int j = 0; j < n; j++)
            {
                (origins[j], shifts[j]) = n == 1 ? (d[0], z[0] * z[0]) : Root(poles, weights, n, j);
                values[j] = origins[j] + shifts[j];
            }
        }

        norms.Clear();
        for (int i = 0; i < n; i++)
        {
            var row = vectors.Row(i);
            double pole = d[i], square = 1;
            for (int j = 0; j < n; j++)
            {
                row[j] = pole - origins[j] - shifts[j];
                square *= j == i ? row[j] : row[j] / (pole - d[j]);
            }

            double weight = Math.CopySign(Math.Sqrt(Math.Abs(square)), z[i]);
            for (int j = 0; j < n; j++)
            {
                double element = row[j] = weight / row[j];
                norms[j] += element * element;
            }
        }

        foreach (ref double norm in norms)
        {
            norm = 1 / Math.Sqrt(norm);
        }

        for (int i = 0; i < n; i++)
        {
            var row = vectors.Row(i);
            for (int j = 0; j < n; j++)
            {
                row[j] *= norms[j];
            }
        }
    }

    /// <summary>
    /// Root j of f = 1 + sum of z^2 / (d - x), as a shift from its nearest pole. Each step fits f with two poles and a
    /// constant, in the two ways of Li (LAPACK working note 89), and bisects if that leaves the bracket.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    private static (double Origin, double Shift) Root(double* d, double* z, int n, int j)
    {
        var kernels = Kernels.Current;
        bool outer = j == n - 1, fixedWeight = true;
        int left = outer ? j - 1 : j, near = j;
        double low = 0, high = outer ? 2 * kernels.Dot(z, z, n) : d[j + 1] - d[j], shift = 0.5 * high, before = 0;
        for (int step = 0; step < MostSteps; step++)
        {
            var (below, belowSlope) = kernels.Poles(d, z, left + 1, d[near], shift);
            var (above, aboveSlope) = kernels.Poles(d + left + 1, z + left + 1, n - left - 1, d[near], shift);
            double f = 1 + below + above, slope = belowSlope + aboveSlope;
            if (step == 0 && !outer && f < 0)
            {
                (near, shift, high) = (j + 1, -shift, 0);
            }

            (low, high) = f < 0 ? (shift, high) : (low, shift);
            if (Math.Abs(f) <= Epsilon * ((4 * (1 - below + Math.Abs(above))) + (Math.Abs(shift) * slope))
                || high - low <= 4 * Epsilon * Math.Abs(shift))
            {
                return (d[near], shift);
            }

            // Change to the other fit when a step has neither crossed the root nor gained a digit.
            fixedWeight ^= f * before > 0 && Math.Abs(f) > 0.1 * Math.Abs(before);
            before = f;
            double p = d[left] - d[near] - shift, q = d[left + 1] - d[near] - shift, far = near == left ? q : p;
            double own = z[near] * z[near] / (shift * shift);
            double c = fixedWeight
                ? f + (shift * own) - (far * (slope - own))
                : f - (p * belowSlope) - (q * aboveSlope);
            double a = ((p + q) * f) - (p * q * slope), b = p * q * f;
            double root = Math.Sqrt(Math.Abs((a * a) - (4 * b * c))) * (outer ? -1 : 1);
            shift += a * root <= 0 ? (a - root) / (2 * c) : 2 * b / (a + root);
            shift = shift > low && shift < high && step < MostFittedSteps ? shift : 0.5 * (low + high);
        }

        throw Guard.Refusal($"Root {j} of a secular equation with {n} poles did not converge.");
    }

    /// <summary>Combines one half of the old vectors into the new, leaving out those that are zero there.</summary>
    [MethodImpl(Kernels.Hot)]
    private static void Expand(
        Dense weights, Dense old, Span<int> rows, Span<Support> support, Support half, Dense result)
    {
        using var scratch = Scratch.Open();
        Dense factors = scratch.Real(weights.Rows, weights.Columns), vectors = scratch.Real(weights.Rows, old.Columns);
        int count = 0;
        for (int i = 0; i < weights.Rows; i++)
        {
            if ((support[i] & half) != 0)
            {
                weights.Row(i).CopyTo(factors.Row(count));
                old.Row(rows[i]).CopyTo(vectors.Row(count++));
            }
        }

        Blas.Multiply(factors.RowRange(0, count), vectors.RowRange(0, count), result, opA: Op.Transpose);
    }
}
