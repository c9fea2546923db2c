using System.Numerics;
using System.Runtime.CompilerServices;

namespace Bloch.Numerics;

/// <summary>
/// A pinned Hessenberg matrix of order one on its way to Schur form, with the transpose of the accumulated orthogonal
/// matrix. If that has no columns, only the eigenvalues are kept right. Rows are padded to whole vectors.
/// </summary>
internal readonly unsafe partial struct SchurForm(double* h, nint stride, int n, double* q, nint qStride, int qColumns)
{
    private const double Epsilon = 2.220446049250313e-16;
    private const double Tiny = 1e-140;

    /// <summary>Francis's double-shift QR iteration (Golub and Van Loan, Matrix Computations, section 7.5).</summary>
    [MethodImpl(Kernels.Hot)]
    public void Iterate()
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
            else if (++sweeps > 30 * Math.Max(n, 10))
            {
                throw Guard.Refusal($"The QR iteration on a {n} x {n} matrix did not converge in {sweeps} sweeps.");
            }
            else
            {
                Sweep(first, last, Shift(first, last, sweeps));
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
        double floor = sweeps > 30 ? Epsilon : Tiny;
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
    private void Sweep(int first, int last, Complex shift)
    {
        // The first column of (H - shift)(H - conj shift) starts a bulge, which is chased off the end of the block.
        double gap = At(first, first) - shift.Real, below = At(first + 1, first);
        double scale = 1 / (Math.Abs(gap) + shift.Imaginary + Math.Abs(below));
        below *= scale;
        double x = (below * At(first, first + 1)) + (gap * scale * gap) + (shift.Imaginary * scale * shift.Imaginary);
        double y = below * (gap + At(first + 1, first + 1) - shift.Real), z = below * At(first + 2, first + 1);
        for (int k = first; k < last; k++)
        {
            bool three = k + 2 <= last;
            if (k > first)
            {
                (x, y, z) = (At(k, k - 1), At(k + 1, k - 1), three ? At(k + 2, k - 1) : 0);
            }

            double norm = Math.Sqrt((x * x) + (y * y) + (z * z)), head = -Math.CopySign(norm, x);
            if (k > first)
            {
                At(three ? k + 2 : k + 1, k - 1) = At(k + 1, k - 1) = 0;
                At(k, k - 1) = head;
            }

            if (norm > 1e-150)
            {
                Reflect(k, three, (head - x) / head, y / (x - head), z / (x - head), Math.Min(k + 3, last));
            }
        }
    }

    [MethodImpl(Kernels.Hot)]
    private void Reflect(int k, bool three, double tau, double v1, double v2, int lastRow)
    {
        Apply(h + (k * stride) + k, stride, 1, n - k);
        Apply(h + k, 1, stride, lastRow + 1);
        Apply(q + (k * qStride), qStride, 1, qColumns);

        void Apply(double* p, nint across, nint along, int count)
        {
            for (; count > 0; count--, p += along)
            {
                double sum = tau * (p[0] + (v1 * p[across]) + (three ? v2 * p[2 * across] : 0));
                p[0] -= sum;
                p[across] -= sum * v1;
                if (three)
                {
                    p[2 * across] -= sum * v2;
                }
            }
        }
    }

    /// <summary>Makes the 2 x 2 block at k triangular if its eigenvalues are real, or else its diagonal equal.</summary>
    [MethodImpl(Kernels.Hot)]
    private void Standardise(int k)
    {
        double half = 0.5 * (At(k, k) - At(k + 1, k + 1)), b = At(k, k + 1), c = At(k + 1, k);
        if (half != 0 && (half * half) + (b * c) < 0)
        {
            // tan 2t = -(a - d) / (b + c), with t the smaller angle.
            double mean = 0.5 * (b + c);
            Rotate(k, Math.Abs(mean) + double.Hypot(mean, half), mean < 0 ? half : -half, k, k + 1);
            At(k, k) = At(k + 1, k + 1) = 0.5 * (At(k, k) + At(k + 1, k + 1));
            (half, b, c) = (0, At(k, k + 1), At(k + 1, k));
        }

        double discriminant = (half * half) + (b * c);
        if (c != 0 && discriminant >= 0)
        {
            // The first axis turns onto the eigenvector (eigenvalue - d, c).
            Rotate(k, half + Math.CopySign(Math.Sqrt(discriminant), half), c, k, k + 1);
            At(k + 1, k) = 0;
        }
    }

    /// <summary>Turns axis k onto (x, y) in the plane of k and k + 1, which lies in the diagonal block first..last.</summary>
    [MethodImpl(Kernels.Hot)]
    private void Rotate(int k, double x, double y, int first, int last)
    {
        double norm = Math.Sqrt((x * x) + (y * y));
        norm = norm is > 1e-140 and < 1e140 ? norm : double.Hypot(x, y);
        if (norm < 1e-300)
        {
            return;
        }

        double cos = x / norm, sin = y / norm;
        var kernels = Kernels.Current;
        kernels.Rotate(h + (k * stride) + first, stride, n - first, cos, sin);
        kernels.Rotate(q + (k * qStride), qStride, qColumns, cos, sin);
        for (double* p = h + k, end = p + (last * stride); p <= end; p += stride)
        {
            (p[0], p[1]) = ((cos * p[0]) + (sin * p[1]), (cos * p[1]) - (sin * p[0]));
        }
    }
}
