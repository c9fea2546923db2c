using System.Numerics;
using System.Runtime.CompilerServices;

namespace Bloch.Numerics;

/// <summary>
/// A pinned Hessenberg matrix of order one on its way to Schur form, with the transpose of the accumulated orthogonal
/// matrix. If that has no columns, only the eigenvalues are kept right. Both come from <see cref="Padded"/>.
/// </summary>
internal readonly unsafe partial struct SchurForm(double* h, nint stride, int n, double* q, nint qStride, int qColumns)
{
    /// <summary>The customary allowance of QR and QL sweeps for each eigenvalue. Two or three are usual.</summary>
    public const int SweepsPerValue = 30;

    // The spacing of doubles at 1, and a size whose square is still far from underflow.
    private const double Epsilon = 2.220446049250313e-16, Tiny = 1e-140;

    private readonly Kernels kernels = Kernels.Current;

    public double* H => h;

    public nint Stride => stride;

    public int Size => n;

    public double* Q => q;

    public nint QStride => qStride;

    public int QColumns => qColumns;

    /// <summary>A matrix of zeros, with the spare rows and columns that a sweep runs into.</summary>
    public static Dense Padded(int rows, int columns, Scratch scratch)
    {
        // With an odd number of cache lines to a row, the elements of a column do not evict each other.
        var whole = scratch.Real(rows + 3, Dense.Padded(columns + 3) | Dense.Alignment);
        whole.Storage.Clear();
        return whole.Block(0, 0, rows, columns);
    }

    /// <summary>Francis's double-shift QR iteration (Golub and Van Loan, Matrix Computations, section 7.5).</summary>
    [MethodImpl(Kernels.Hot)]
    public void Iterate()
    {
        using var scratch = Scratch.Open();
        fixed (double* reflections = scratch.Numbers(Bulge.Record * (n + 1)))
        {
            Iterate(reflections);
        }

        for (int i = 2; i < n; i++)
        {
            new Span<double>(h + (i * stride), i - 1).Clear();
        }
    }

    [MethodImpl(Kernels.Hot)]
    private void Iterate(double* reflections)
    {
        for (int last = n - 1, sweeps = 0; last >= 0;)
        {
            int first = ActiveStart(last, sweeps);
            if (first >= last - 1)
            {
                if (first < last)
                {
                    Standardise(first);
                }

                (last, sweeps) = (first - 1, 0);
            }
            else if (++sweeps > SweepsPerValue * Math.Max(n, 10))
            {
                throw Guard.Refusal($"The QR iteration on a {n} x {n} matrix did not converge in {sweeps} sweeps.");
            }
            else
            {
                Sweep(first, last, Shift(first, last, sweeps), reflections);
            }
        }
    }

    public void ReadValues(Span<Complex> values, double scale)
    {
        for (int k = 0; k < n; k++)
        {
            values[k] = scale * At(k, k);
            if (k + 1 < n && At(k + 1, k) != 0)
            {
                double imaginary = Math.Sqrt(Math.Abs(At(k, k + 1))) * Math.Sqrt(Math.Abs(At(k + 1, k)));
                values[k] = new(scale * At(k, k), scale * imaginary);
                values[k + 1] = Complex.Conjugate(values[k]);
                k++;
            }
        }
    }

    [MethodImpl(Kernels.Inline)]
    private ref double At(int row, int column) => ref h[(row * stride) + column];

    /// <summary>Where the unreduced block that ends at <paramref name="last"/> starts.</summary>
    [MethodImpl(Kernels.Hot)]
    private int ActiveStart(int last, int sweeps)
    {
        // A block that stalls far below the norm of the matrix may split at the rounding level of that norm.
        double floor = sweeps > SweepsPerValue ? Epsilon : Tiny;
        for (int k = last; k > 0; k--)
        {
            double below = Math.Abs(At(k, k - 1));
            if (below <= floor || below <= Epsilon * (Math.Abs(At(k, k)) + Math.Abs(At(k - 1, k - 1))))
            {
                At(k, k - 1) = 0;
                return k;
            }
        }

        return 0;
    }

    /// <summary>One of the two shifts; the other is its conjugate.</summary>
    [MethodImpl(Kernels.Hot)]
    private Complex Shift(int first, int last, int sweeps)
    {
        if (sweeps % 10 == 0)
        {
            // An exceptional shift, from each end in turn, breaks the cycles of matrices such as permutations.
            // Its factors 0.75 and 0.66 are arbitrary: they only have to be unrelated to the matrix.
            int k = sweeps % 20 == 0 ? first + 2 : last;
            double size = Math.Abs(At(k, k - 1)) + Math.Abs(At(k - 1, k - 2));
            return new((sweeps % 20 == 0 ? At(first, first) : At(last, last)) + (0.75 * size), 0.66 * size);
        }

        double d = At(last, last), half = 0.5 * (At(last - 1, last - 1) - d);
        double discriminant = (half * half) + (At(last, last - 1) * At(last - 1, last));
        double root = Math.Sqrt(Math.Abs(discriminant));
        return discriminant < 0 ? new(d + half, root) : new(d + half - Math.CopySign(root, half), 0);
    }

    [MethodImpl(Kernels.Hot)]
    private void Sweep(int first, int last, Complex shift, double* reflections)
    {
        // The first column of (H - shift)(H - conj shift) starts a bulge, which is chased off the end of the block.
        double gap = At(first, first) - shift.Real, below = At(first + 1, first);
        double scale = 1 / (Math.Abs(gap) + shift.Imaginary + Math.Abs(below));
        below *= scale;
        var bulge = new Bulge
        {
            X = (below * At(first, first + 1)) + (gap * scale * gap) + (shift.Imaginary * scale * shift.Imaginary),
            Y = below * (gap + At(first + 1, first + 1) - shift.Real),
            Z = below * At(first + 2, first + 1),
            First = first,
            Last = last,
            Top = qColumns > 0 ? 0 : first,
            End = qColumns > 0 ? n : last + 1,
        };
        kernels.Chase(h, stride, bulge, reflections);
        kernels.Reflect(q + (first * qStride), qStride, qColumns, reflections, last - first);
    }

    /// <summary>Makes the 2 x 2 block at k triangular if its eigenvalues are real, else its diagonal equal.</summary>
    [MethodImpl(Kernels.Hot)]
    private void Standardise(int k)
    {
        double half = 0.5 * (At(k, k) - At(k + 1, k + 1)), b = At(k, k + 1), c = At(k + 1, k);
        if (half != 0 && (half * half) + (b * c) < 0)
        {
            // tan 2t = -(a - d) / (b + c), with t the smaller angle.
            double mean = 0.5 * (b + c);
            Rotate(k, Math.Abs(mean) + Length(mean, half), mean < 0 ? half : -half);
            At(k, k) = At(k + 1, k + 1) = 0.5 * (At(k, k) + At(k + 1, k + 1));
            (half, b, c) = (0, At(k, k + 1), At(k + 1, k));
        }

        double discriminant = (half * half) + (b * c);
        if (c != 0 && discriminant >= 0)
        {
            // The first axis turns onto the eigenvector (eigenvalue - d, c).
            Rotate(k, half + Math.CopySign(Math.Sqrt(discriminant), half), c);
            At(k + 1, k) = 0;
        }
    }

    /// <summary>Turns axis k onto (x, y) in the plane of the diagonal block at k and k + 1.</summary>
    [MethodImpl(Kernels.Hot)]
    private void Rotate(int k, double x, double y)
    {
        double norm = Length(x, y);
        if (norm < 1e-300)
        {
            return;
        }

        // Whole cache lines are rotated. Of what lies left of the block only (k, k - 1) is read again, so it is reset.
        double cos = x / norm, sin = y / norm;
        int start = k & -Dense.Alignment;
        kernels.Rotate(h + (k * stride) + start, stride, Dense.Padded(n) - start, cos, sin);
        kernels.Rotate(q + (k * qStride), qStride, Dense.Padded(qColumns), cos, sin);
        if (k > 0)
        {
            At(k, k - 1) = 0;
        }

        nint step = stride;
        for (double* p = h + k, end = p + ((k + 1) * step); p <= end; p += step)
        {
            (p[0], p[1]) = ((cos * p[0]) + (sin * p[1]), (cos * p[1]) - (sin * p[0]));
        }
    }

    [MethodImpl(Kernels.Inline)]
    private static double Length(double x, double y) =>
        (x * x) + (y * y) is > 1e-280 and < 1e280 and var square ? Math.Sqrt(square) : double.Hypot(x, y);
}
