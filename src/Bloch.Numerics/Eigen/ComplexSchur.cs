using System.Numerics;
using System.Runtime.CompilerServices;

namespace Bloch.Numerics;

/// <summary>
/// The complex Schur form a = q T q†, with q unitary and T upper triangular, by plane rotations: first to Hessenberg
/// form, then in QR sweeps with Wilkinson's shift (Golub and Van Loan, Matrix Computations, chapter 7).
/// </summary>
internal readonly struct ComplexSchur
{
    private const double Rounding = 2.3e-16;

    private readonly Dense t;

    // q†, whose rows turn as those of T do. Null if only the eigenvalues are wanted.
    private readonly Dense? adjoint;

    private ComplexSchur(Dense t, Dense? adjoint)
    {
        this.t = t;
        this.adjoint = adjoint;
    }

    /// <summary>Replaces a by T.</summary>
    public static void Decompose(Dense a, Dense q, Span<Complex> values)
    {
        using var scratch = Scratch.Open();
        var adjoint = scratch.Complex(a.Rows, a.Rows);
        Blas.SetIdentity(adjoint);
        new ComplexSchur(a, adjoint).Triangularise();
        ReadDiagonal(a, values);
        Blas.Copy(adjoint, q, Op.Adjoint);
    }

    /// <summary>The eigenvalues alone, at a third of the cost. It destroys a.</summary>
    public static void Values(Dense a, Span<Complex> values)
    {
        new ComplexSchur(a, adjoint: null).Triangularise();
        ReadDiagonal(a, values);
    }

    /// <summary>Moves the selected eigenvalues to the front, in their order, and returns their number.</summary>
    public static int MoveToFront(Dense t, Dense q, Span<Complex> values, ReadOnlySpan<bool> selected)
    {
        using var scratch = Scratch.Open();
        var adjoint = scratch.Copy(q, Op.Adjoint);
        var form = new ComplexSchur(t, adjoint);
        int front = 0;
        for (int k = 0; k < t.Rows; k++)
        {
            // Two neighbours change places when the eigenvector of the second is turned onto the first axis.
            for (int i = k - 1; selected[k] && i >= front; i--)
            {
                form.Rotate(i, t.Get(i, i + 1), t.Get(i + 1, i + 1) - t.Get(i, i), i, i + 2);
                t.Set(i + 1, i, 0);
            }

            front += selected[k] ? 1 : 0;
        }

        ReadDiagonal(t, values);
        Blas.Copy(adjoint, q, Op.Adjoint);
        return front;
    }

    private static double Size(Complex z) => Math.Abs(z.Real) + Math.Abs(z.Imaginary);

    /// <summary>Replaces two rows (x, y) by (c x + s y, c y − s* x), from a column on.</summary>
    [MethodImpl(Kernels.Hot)]
    private static void RotateRows(Dense a, int row, int from, double c, Complex s)
    {
        Span<double> xr = a.Row(row), xi = a.ImaginaryRow(row), yr = a.Row(row + 1), yi = a.ImaginaryRow(row + 1);
        double sr = s.Real, si = s.Imaginary;
        int j = from;
        for (; j + Vector<double>.Count <= xr.Length; j += Vector<double>.Count)
        {
            Vector<double> ar = new(xr[j..]), ai = new(xi[j..]), br = new(yr[j..]), bi = new(yi[j..]);
            ((c * ar) + (sr * br) - (si * bi)).CopyTo(xr[j..]);
            ((c * ai) + (sr * bi) + (si * br)).CopyTo(xi[j..]);
            ((c * br) - (sr * ar) - (si * ai)).CopyTo(yr[j..]);
            ((c * bi) - (sr * ai) + (si * ar)).CopyTo(yi[j..]);
        }

        for (; j < xr.Length; j++)
        {
            double ar = xr[j], ai = xi[j], br = yr[j], bi = yi[j];
            (xr[j], xi[j]) = ((c * ar) + (sr * br) - (si * bi), (c * ai) + (sr * bi) + (si * br));
            (yr[j], yi[j]) = ((c * br) - (sr * ar) - (si * ai), (c * bi) - (sr * ai) + (si * ar));
        }
    }

    private static void ReadDiagonal(Dense t, Span<Complex> values)
    {
        for (int k = 0; k < t.Rows; k++)
        {
            values[k] = t.Get(k, k);
        }
    }

    private void Triangularise()
    {
        Blas.RequireSquare(t);
        int n = t.Rows;
        double scale = Householder.UnitScale(t);
        Blas.Scale(t, scale);
        for (int column = 0; column < n - 2; column++)
        {
            for (int row = n - 2; row > column; row--)
            {
                Rotate(row, t.Get(row, column), t.Get(row + 1, column), column, n);
                t.Set(row + 1, column, 0);
            }
        }

        Iterate();
        Blas.Scale(t, 1 / scale);
    }

    private void Iterate()
    {
        for (int last = t.Rows - 1, sweeps = 0; last > 0;)
        {
            // The matrix is of order one, so a smaller element than this is lost in the rounding of the others.
            int first = last;
            while (first > 0 && Size(t.Get(first, first - 1))
                > Rounding * Math.Max(Size(t.Get(first, first)) + Size(t.Get(first - 1, first - 1)), 1e-3))
            {
                first--;
            }

            if (first > 0)
            {
                t.Set(first, first - 1, 0);
            }

            if (first == last)
            {
                last--;
                sweeps = 0;
                continue;
            }

            if (++sweeps > 300)
            {
                throw Guard.Refusal($"The QR iteration on a {t.Rows} x {t.Rows} matrix did not converge.");
            }

            var shift = Shift(last, sweeps);
            if (adjoint is null)
            {
                // No eigenvalue depends on the elements outside the block that is not yet triangular.
                int size = last - first + 1;
                new ComplexSchur(t.Block(first, first, size, size), adjoint: null).Sweep(0, size - 1, shift);
            }
            else
            {
                Sweep(first, last, shift);
            }
        }
    }

    /// <summary>The eigenvalue of the last 2 x 2 block that is nearer to its last element.</summary>
    private Complex Shift(int last, int sweeps)
    {
        Complex corner = t.Get(last, last), below = t.Get(last, last - 1);

        // Now and then another shift breaks a cycle.
        if (sweeps % 10 == 0)
        {
            return corner + (new Complex(0.75, 0.4) * Size(below));
        }

        Complex half = (t.Get(last - 1, last - 1) - corner) / 2, product = t.Get(last - 1, last) * below;
        var root = Complex.Sqrt((half * half) + product);
        var larger = Size(half + root) >= Size(half - root) ? half + root : half - root;
        return larger == 0 ? corner : corner - (product / larger);
    }

    /// <summary>Chases the bulge that the shift makes from the first row to the last.</summary>
    private void Sweep(int first, int last, Complex shift)
    {
        Rotate(first, t.Get(first, first) - shift, t.Get(first + 1, first), first, Math.Min(first + 2, last) + 1);
        for (int k = first + 1; k < last; k++)
        {
            Rotate(k, t.Get(k, k - 1), t.Get(k + 1, k - 1), k - 1, Math.Min(k + 2, last) + 1);
            t.Set(k + 1, k - 1, 0);
        }
    }

    /// <summary>
    /// Transforms T by the rotation of axes k and k + 1 that takes (x, y) to (r, 0). Those rows of T are zero before
    /// <paramref name="firstColumn"/>, and those columns from row <paramref name="rows"/> on.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    private void Rotate(int k, Complex x, Complex y, int firstColumn, int rows)
    {
        if (y == 0)
        {
            return;
        }

        double length = x.Magnitude, norm = double.Hypot(length, y.Magnitude), c = length / norm;
        var s = (length == 0 ? 1 : x / length) * Complex.Conjugate(y / norm);
        RotateRows(t, k, firstColumn, c, s);
        if (adjoint is { } vectors)
        {
            RotateRows(vectors, k, 0, c, s);
        }

        double sr = s.Real, si = s.Imaginary;
        double[] data = t.Data;
        for (int i = 0, re = t.Offset + k, im = t.ImaginaryOffset + k; i < rows; i++, re += t.Stride, im += t.Stride)
        {
            double ar = data[re], ai = data[im], br = data[re + 1], bi = data[im + 1];
            (data[re], data[im]) = ((c * ar) + (sr * br) + (si * bi), (c * ai) + (sr * bi) - (si * br));
            (data[re + 1], data[im + 1]) = ((c * br) - (sr * ar) + (si * ai), (c * bi) - (sr * ai) - (si * ar));
        }
    }
}
