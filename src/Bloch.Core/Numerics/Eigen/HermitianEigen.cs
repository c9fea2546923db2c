using MathNet.Numerics.LinearAlgebra;

namespace Bloch.Numerics;

/// <summary>
/// Eigenvalues, in ascending order, and eigenvectors, in columns, of real symmetric and complex Hermitian matrices.
/// The inputs are left as they are.
/// </summary>
internal static class HermitianEigen
{
    public static void Solve(Dense a, Span<double> values, Dense vectors)
    {
        int n = a.Rows;
        if (n == 0)
        {
            return;
        }

        var copy = Blas.Clone(a);
        Blas.Mirror(copy, hermitian: true);
        if (a.IsComplex)
        {
            var evd = copy.ToMatrix().Evd(Symmetricity.Hermitian);
            evd.EigenValues.Select(e => e.Real).ToArray().CopyTo(values);
            Blas.Copy(Dense.From(evd.EigenVectors), vectors);
        }
        else
        {
            var evd = Matrix<double>.Build.Dense(n, n, (i, j) => copy[i, j]).Evd(Symmetricity.Symmetric);
            evd.EigenValues.Select(e => e.Real).ToArray().CopyTo(values);
            Blas.Copy(Dense.From(evd.EigenVectors.ToComplex()).RealPart, vectors);
        }
    }

    public static void Values(Dense a, Span<double> values) => Solve(a, values, Dense.Complex(a.Rows, a.Rows));

    /// <summary>Solves h x = e m x for a positive definite m. The vectors are orthonormal in m.</summary>
    public static void Solve(Dense h, Dense m, Span<double> values, Dense vectors)
    {
        using var scratch = Scratch.Open();
        var (standard, inverse) = Reduce(h, m, scratch);
        var rotated = scratch.Take(h.Rows, h.Rows, standard.IsComplex);
        Solve(standard, values, rotated);
        Blas.Multiply(inverse, rotated, vectors, opA: Op.Adjoint);
    }

    public static void Values(Dense h, Dense m, Span<double> values)
    {
        using var scratch = Scratch.Open();
        Values(Reduce(h, m, scratch).Standard, values);
    }

    /// <summary>With m = L L^H, gives L^-1 h L^-H and L^-1.</summary>
    private static (Dense Standard, Dense Inverse) Reduce(Dense h, Dense m, Scratch scratch)
    {
        int n = h.Rows;
        bool complex = h.IsComplex || m.IsComplex;
        Dense inverse = scratch.Take(n, n, m.IsComplex), half = scratch.Take(n, n, complex);
        Blas.Copy(m, inverse);
        if (!Cholesky.TryFactor(inverse))
        {
            throw Guard.Refusal(
                $"The {n} x {n} overlap matrix is not positive definite. Drop the dependent vectors from its basis.");
        }

        Cholesky.InvertLower(inverse);
        var standard = scratch.Take(n, n, complex);
        Blas.Multiply(inverse, h, half);
        Blas.MultiplySymmetric(half, inverse, standard, opB: Op.Adjoint);
        return (standard, inverse);
    }
}
