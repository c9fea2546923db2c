namespace Bloch.Numerics;

/// <summary>The factorisation a = L L^H of a positive definite matrix, real or complex.</summary>
internal static class Cholesky
{
    /// <summary>So many rows are updated by one matrix product before they are finished one by one.</summary>
    private const int BlockRows = 16;

    /// <summary>Replaces a by L, from its lower triangle. False, with a undefined, unless positive definite.</summary>
    public static bool TryFactor(Dense a)
    {
        Blas.RequireSquare(a);
        int n = a.Rows;
        using var scratch = Scratch.Open();

        // U = L^H is built row by row, so that every update runs along contiguous rows.
        var u = scratch.Copy(a, Op.Adjoint);
        for (int first = 0; first < n; first += BlockRows)
        {
            int end = Math.Min(n, first + BlockRows);
            Eliminate(u, 0, first, end - first);
            for (int k = first; k < end; k++)
            {
                Eliminate(u, first, k, 1);
                if (!(u[k, k] > 0 && double.IsFinite(u[k, k])))
                {
                    return false;
                }

                Blas.Scale(u.Block(k, k, 1, n - k), 1 / Math.Sqrt(u[k, k]));
                Blas.Clear(u.Block(k, 0, 1, k));
                if (u.IsComplex)
                {
                    u.ImaginaryRow(k)[k] = 0;
                }
            }
        }

        Blas.Copy(u, a, Op.Adjoint);
        return true;
    }

    /// <summary>Inverts in place a lower triangular matrix whose upper part is zero.</summary>
    public static void InvertLower(Dense l)
    {
        Blas.RequireSquare(l);

        // A large matrix is split at a multiple of 8, so that both halves start on a whole vector.
        int n = l.Rows, half = n > 16 ? n / 16 * 8 : n / 2;
        if (n == 1 && l.IsComplex)
        {
            l.Set(0, 0, 1 / l.Get(0, 0));
        }
        else if (n == 1)
        {
            l[0, 0] = 1 / l[0, 0];
        }
        else if (n > 1)
        {
            // [A 0; B C]^-1 has -C^-1 B A^-1 below its diagonal.
            Dense a = l.Block(0, 0, half, half), b = l.Block(half, 0, n - half, half);
            Dense c = l.Block(half, half, n - half, n - half);
            InvertLower(a);
            InvertLower(c);
            using var scratch = Scratch.Open();
            Blas.Multiply(c, scratch.Product(b, a), b, -1);
        }
    }

    /// <summary>Takes the finished rows, from one up to <paramref name="row"/>, off the next ones.</summary>
    private static void Eliminate(Dense u, int from, int row, int count)
    {
        var done = u.Block(from, row, row - from, u.Columns - row);
        Blas.Multiply(done.ColumnRange(0, count), done, u.Block(row, row, count, done.Columns), -1, 1, Op.Adjoint);
    }
}
