using System.Runtime.CompilerServices;

namespace Bloch.Numerics;

// Neighbouring diagonal blocks are exchanged directly (Bai and Demmel, Linear Algebra Appl. 186, 73).
internal readonly unsafe partial struct SchurForm
{
    /// <summary>Moves the diagonal block of the given size at k up to row <paramref name="front"/>.</summary>
    [MethodImpl(Kernels.Hot)]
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
            Rotate(k, At(k, k + 1), b - a);
            (At(k, k), At(k + 1, k), At(k + 1, k + 1)) = (b, 0, a);
            return;
        }

        // With A X - X B = -C the columns of [X; 1] span B's invariant subspace, and z turns the first axes onto it.
        Span<double> basis = stackalloc double[8];
        if (!SolveDirectly(k, upper, lower, basis))
        {
            SolveSylvester(k, upper, lower, basis);
        }

        double* z = stackalloc double[16];
        z[0] = z[5] = z[10] = z[15] = 1;
        for (int j = 0; j < lower; j++)
        {
            double length = basis[(4 * j) + upper + j] = 1;
            for (int i = upper + j - 1; i >= j; i--)
            {
                double x = basis[(4 * j) + i], y = length;
                length = Length(x, y);
                (x, y) = (x / length, y / length);
                (basis[4 + i], basis[5 + i]) =
                    ((x * basis[4 + i]) + (y * basis[5 + i]), (x * basis[5 + i]) - (y * basis[4 + i]));
                for (double* p = z + i; p < z + 16; p += 4)
                {
                    (p[0], p[1]) = ((x * p[0]) + (y * p[1]), (x * p[1]) - (y * p[0]));
                }
            }
        }

        kernels.Turn(this, k, z);
        Separate(k, lower, upper + lower);
    }

    /// <summary>
    /// Solves Sylvester's equation A X - X B = -C in closed form, with X[i, j] at 4 j + i; false if the residual is
    /// above rounding. Shifting both blocks by B's diagonal makes B^2 a number, and then (A^2 - B^2) X = -(A C + C B).
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    private bool SolveDirectly(int k, int upper, int lower, Span<double> x)
    {
        int b = k + upper;
        bool tall = upper == 2, wide = lower == 2;
        double a = At(k, k) - At(b, b), a01 = tall ? At(k, k + 1) : 0, a10 = tall ? At(k + 1, k) : 0;
        double b01 = wide ? At(b, b + 1) : 0, b10 = wide ? At(b + 1, b) : 0;
        double c00 = At(k, b), c01 = wide ? At(k, b + 1) : 0;
        double c10 = tall ? At(k + 1, b) : 0, c11 = tall && wide ? At(k + 1, b + 1) : 0;
        var (r00, r10, r01, r11) = Bracket(c00, c10, c01, c11, a, a01, a10, b01, b10);
        double m = (a * a) + (a01 * a10) - (b01 * b10), m01 = 2 * a * a01, m10 = 2 * a * a10;
        double scale = 1 / ((m01 * m10) - (m * m));
        x[0] = scale * ((m * r00) - (m01 * r10));
        x[1] = scale * ((m * r10) - (m10 * r00));
        x[4] = scale * ((m * r01) - (m01 * r11));
        x[5] = scale * ((m * r11) - (m10 * r01));
        (r00, r10, r01, r11) = Bracket(x[0], x[1], x[4], x[5], a, a01, a10, -b01, -b10);
        double size = Sum(x[0], x[1], x[4], x[5]), residual = Sum(r00 + c00, r10 + c10, r01 + c01, r11 + c11);
        return size < 1e60 && residual <= Epsilon * size * (Math.Abs(a) + Sum(a01, a10, b01, b10));

        [MethodImpl(Kernels.Inline)]
        static double Sum(double p, double r, double s, double t) =>
            Math.Abs(p) + Math.Abs(r) + Math.Abs(s) + Math.Abs(t);

        // A Y + Y B, by columns.
        [MethodImpl(Kernels.Inline)]
        static (double, double, double, double) Bracket(
            double y00, double y10, double y01, double y11,
            double a, double a01, double a10, double b01, double b10) => (
            (a * y00) + (a01 * y10) + (y01 * b10), (a10 * y00) + (a * y10) + (y11 * b10),
            (a * y01) + (a01 * y11) + (y00 * b01), (a10 * y01) + (a * y11) + (y10 * b01));
    }

    /// <summary>Clears what rounding left below two exchanged blocks, and puts them back in standard form.</summary>
    [MethodImpl(Kernels.Hot)]
    private void Separate(int k, int leading, int size)
    {
        for (int i = leading; i < size; i++)
        {
            for (int j = 0; j < leading; j++)
            {
                // The matrix is of order one, so more than this is no rounding error: the exchange was unstable.
                if (!(Math.Abs(At(k + i, k + j)) <= 1e-11))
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

    /// <summary>Solves the same equation by elimination.</summary>
    private void SolveSylvester(int k, int upper, int lower, Span<double> x)
    {
        int count = upper * lower, b = k + upper;
        using var scratch = Scratch.Open();
        Dense system = scratch.Real(count, count), solution = scratch.Real(count, 1);

        // Equal eigenvalues make the system singular. A shift within rounding keeps X and its square finite.
        for (double shift = 0; shift < 1; shift = Math.Max(4 * shift, Epsilon * Math.Max(Blas.MaxAbs(system), 1e-40)))
        {
            for (int e = 0; e < count * count; e++)
            {
                var ((j, i), (s, r)) = (Math.DivRem(e / count, upper), Math.DivRem(e % count, upper));
                solution[e / count, 0] = -At(k + i, b + j);
                system[e / count, e % count] = (s == j ? At(k + i, k + r) : 0) - (r == i ? At(b + s, b + j) : 0)
                    + (s == j && r == i ? shift : 0);
            }

            if (double.IsFinite(Lu.Solve(system, solution).Real) && Blas.MaxAbs(solution) < 1e60)
            {
                break;
            }
        }

        for (int e = 0; e < count; e++)
        {
            x[(4 * (e / upper)) + (e % upper)] = solution[e, 0];
        }
    }
}
