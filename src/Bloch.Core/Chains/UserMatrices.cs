using System.Numerics;
using Bloch.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch;

/// <summary>Checks and copies the matrices that a user gives.</summary>
internal static class UserMatrices
{
    // Parts below this share of a matrix's norm are rounding.
    private const double Rounding = 1e-10;

    public static Dense Square(Matrix<Complex>? matrix, int size, string name)
    {
        ArgumentNullException.ThrowIfNull(matrix, name);
        if (matrix.RowCount != size || matrix.ColumnCount != size || size == 0 || !matrix.ForAll(Complex.IsFinite))
        {
            throw Guard.Bad(name,
                $"The {name} is {matrix.RowCount} x {matrix.ColumnCount}, or is not finite. " +
                $"Give finite, square matrices of one size.");
        }

        return Dense.From(matrix);
    }

    public static Dense Hermitian(Matrix<Complex>? matrix, int size, string name)
    {
        var given = Square(matrix, size, name);
        var hermitian = Blas.Clone(given, Op.Adjoint);
        Blas.Combine(0.5, given, 0.5, hermitian, hermitian);
        double allowed = Rounding * matrix!.InfinityNorm();
        foreach (var (i, j, value) in matrix.EnumerateIndexed())
        {
            if ((value - hermitian.Get(i, j)).Magnitude > allowed)
            {
                throw Guard.Bad(name,
                    $"Element ({i}, {j}) of the {name} is {value} and its mirror image {matrix[j, i]}, but the " +
                    $"matrix must be Hermitian. Make the two complex conjugates.");
            }
        }

        return hermitian;
    }

    /// <summary>The real parts of complex matrices if all of them are real, and otherwise the matrices.</summary>
    public static Dense[] RealIfPossible(params Dense[] matrices) =>
        matrices.All(a => Blas.MaxAbs(a.ImaginaryPart) <= Rounding * Blas.Norm(a))
            ? [.. matrices.Select(a => Blas.Clone(a.RealPart))]
            : matrices;

    public static void RequirePositive(Dense overlap, string name)
    {
        if (!Cholesky.TryFactor(Blas.Clone(overlap)))
        {
            throw Guard.Bad(name,
                $"The overlap of a node's {overlap.Rows} functions is not positive definite. " +
                $"Drop the dependent functions.");
        }
    }
}
