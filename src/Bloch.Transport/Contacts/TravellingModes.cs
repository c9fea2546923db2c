using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>The outgoing travelling modes of a lead, from their phase steps.</summary>
internal static class TravellingModes
{
    /// <summary>Phase steps that differ by less (radians) count as one degenerate level.</summary>
    public const double Degenerate = 1e-9;

    /// <summary>
    /// Fills the modes, each with unit flux 2 Im(φ† b λφ), and their dispersion. Returns false on a band edge, where a
    /// mode has no direction.
    /// </summary>
    public static bool TryFind(Lead lead, Dense d, Dense b, ReadOnlySpan<double> steps, ContactState contact)
    {
        for (int first = 0, count; first < steps.Length; first += count)
        {
            count = 1;
            while (first + count < steps.Length && steps[first + count] - steps[first + count - 1] < Degenerate)
            {
                count++;
            }

            double k = (steps[first] + steps[first + count - 1]) / 2;
            var modes = contact.Modes.ColumnRange(first, count);
            if (!TryNullSpace(d, b, k, first, modes)
                || !TryOrient(lead, b, k, modes, contact.Dispersion.ColumnRange(first, count)))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// Inverse iteration on the Hermitian d + b e^{ik} + bᵀ e^{−ik}, which k makes singular to rounding.
    /// </summary>
    private static bool TryNullSpace(Dense d, Dense b, double k, int seed, Dense modes)
    {
        int n = d.Rows, m = modes.Columns;
        using var scratch = Scratch.Open();
        Dense matrix = scratch.Complex(n, n), factors = scratch.Complex(n, n), gram = scratch.Complex(m, m);
        var solved = scratch.Complex(n, m);
        Lead.BlochSum(d, b, k, matrix);

        // Rounding may leave the matrix exactly singular; a shift of its own size does no harm.
        double shift = 1e-16 * (Blas.MaxAbs(d) + Blas.MaxAbs(b));
        for (int a = 0; a < n; a++)
        {
            matrix[a, a] += shift;
            for (int j = 0; j < m; j++)
            {
                modes.Set(a, j, Complex.FromPolarCoordinates(1, 2.399963 * (a + 1) * (a + 2) * (seed + j + 1)));
            }
        }

        for (int pass = 0; pass < (m == 1 ? 2 : 3); pass++)
        {
            Blas.Copy(matrix, factors);
            Blas.Copy(modes, solved);
            if (!double.IsFinite(Lu.Solve(factors, solved).Real))
            {
                return false;
            }

            Blas.MultiplySymmetric(solved, solved, gram, opA: Op.Adjoint);
            if (!Cholesky.TryFactor(gram))
            {
                return false;
            }

            Cholesky.InvertLower(gram);
            Blas.Multiply(solved, gram, modes, opB: Op.Adjoint);
        }

        return true;
    }

    /// <summary>
    /// Diagonalises the velocity among modes of equal k, and swaps each incoming one for its time reverse.
    /// </summary>
    private static bool TryOrient(Lead lead, Dense b, double k, Dense modes, Dense dispersion)
    {
        int n = modes.Rows, m = modes.Columns;
        using var scratch = Scratch.Open();
        Dense matrix = scratch.Complex(n, n), product = scratch.Complex(n, m);
        Dense flux = scratch.Complex(m, m), norm = scratch.Complex(m, m), rotation = scratch.Complex(m, m);

        // dE/dk = φ†(−dA/dk)φ / φ†M(k)φ, and −dA/dk is the Bloch sum of b at k − π/2.
        var zero = scratch.Real(n, n);
        Blas.Clear(zero);
        Lead.BlochSum(zero, b, k - (Math.PI / 2), matrix);
        Blas.Multiply(matrix, modes, product);
        Blas.MultiplySymmetric(modes, product, flux, opA: Op.Adjoint);
        Lead.BlochSum(lead.S0, lead.S1, k, matrix);
        Blas.Multiply(matrix, modes, product);
        Blas.MultiplySymmetric(modes, product, norm, opA: Op.Adjoint);
        var velocity = dispersion.Row(1);
        HermitianEigen.Solve(flux, norm, velocity, rotation);
        Blas.Multiply(modes, rotation, product);
        Blas.Copy(product, modes);
        for (int j = 0; j < m; j++)
        {
            int direction = velocity[j] > 0 ? 1 : -1;
            (dispersion[0, j], velocity[j]) = (direction * k, direction * velocity[j]);
            if (!(velocity[j] > 1e-9))
            {
                return false;
            }

            Blas.Scale(modes.ColumnRange(j, 1).RealPart, 1 / Math.Sqrt(velocity[j]));
            Blas.Scale(modes.ColumnRange(j, 1).ImaginaryPart, direction / Math.Sqrt(velocity[j]));
        }

        return true;
    }
}
