namespace Bloch.Numerics;

/// <summary>The singular value decomposition of a real or complex matrix.</summary>
internal static class Svd
{
    /// <summary>
    /// The eigenvalues of a a† give the singular values above this fraction of the largest, to 1e-13 of the largest.
    /// </summary>
    private const double Resolved = 1e-3;

    /// <summary>Each pass resolves three more decades, so five reach rounding.</summary>
    private const int Passes = 5;

    /// <summary>An m x n matrix's min(m, n) singular values, descending, and its left vectors as columns.</summary>
    public static void Left(Dense a, Span<double> singular, Dense u)
    {
        int count = Math.Min(a.Rows, a.Columns);
        Blas.RequireShape(u, Op.None, a.Rows, count);
        Blas.RequireRoom(u, a.IsComplex);
        singular = singular[..count];
        using var scratch = Scratch.Open();
        bool isTall = a.Rows > count;
        double scale = Householder.UnitScale(a);
        var wide = scratch.Copy(a, isTall ? Op.Adjoint : Op.None);
        Blas.Scale(wide, scale);
        if (!isTall)
        {
            Wide(wide, singular, u, Passes);
        }
        else if (a.IsComplex)
        {
            FromRightVectors(wide, singular, u);
        }
        else
        {
            Tall(wide, singular, u);
        }

        for (int i = 0; i < count; i++)
        {
            singular[i] = Math.Min(singular[i] / scale, i > 0 ? singular[i - 1] : double.PositiveInfinity);
        }
    }

    /// <summary>Diagonalises a a†, then treats the part of a that this leaves unresolved in the same way.</summary>
    private static void Wide(Dense a, Span<double> singular, Dense u, int passes)
    {
        int m = a.Rows, good = 0;
        using var scratch = Scratch.Open();
        var gram = scratch.Take(m, m, a.IsComplex);
        Blas.MultiplySymmetric(a, a, gram, -1, opB: Op.Adjoint);
        HermitianEigen.Solve(gram, singular, u);
        for (int i = 0; i < m; i++)
        {
            singular[i] = Math.Sqrt(Math.Max(-singular[i], 0));
            good += singular[i] > Resolved * singular[0] ? 1 : 0;
        }

        if (good > 0 && good < m && passes > 1)
        {
            var small = u.ColumnRange(good, m - good);
            var rest = scratch.Product(small, a, Op.Adjoint);
            var turn = scratch.Take(m - good, m - good, a.IsComplex);
            var turned = gram.ColumnRange(0, m - good);
            Wide(rest, singular[good..], turn, passes - 1);
            Blas.Multiply(small, turn, turned);
            Blas.Copy(turned, small);
        }
    }

    /// <summary>The left vectors as a v / σ, from the right ones v. Takes the adjoint of a.</summary>
    /// <remarks>A vector errs by rounding times the largest singular value over its own.</remarks>
    private static void FromRightVectors(Dense adjoint, Span<double> singular, Dense u)
    {
        using var scratch = Scratch.Open();
        var right = scratch.Complex(adjoint.Rows, adjoint.Rows);
        Wide(adjoint, singular, right, Passes);
        Blas.Multiply(adjoint, right, u, opA: Op.Adjoint);
        Blas.NormaliseColumns(u);
    }

    /// <summary>With a = Q R, the left vectors are Q times those of R. Takes the transpose of a.</summary>
    private static void Tall(Dense transpose, Span<double> singular, Dense u)
    {
        int n = transpose.Rows, m = transpose.Columns;
        using var scratch = Scratch.Open();
        var r = scratch.Real(n, n);
        var tau = scratch.Numbers(n);
        Blas.Clear(r);
        for (int k = 0; k < n; k++)
        {
            var v = transpose.Block(k, k, 1, m - k);
            Blas.Copy(transpose.Block(k, 0, 1, k), r.Block(0, k, k, 1), Op.Transpose);
            tau[k] = Householder.Make(v.Row(0), out r[k, k]);
            Householder.FromRight(v, tau[k], transpose.Block(k + 1, k, n - k - 1, m - k));
        }

        Blas.Clear(u);
        Wide(r, singular, u.RowRange(0, n), Passes);
        for (int k = n - 1; k >= 0; k--)
        {
            Householder.FromLeft(transpose.Block(k, k, 1, m - k), tau[k], u.RowRange(k, m - k));
        }
    }
}
