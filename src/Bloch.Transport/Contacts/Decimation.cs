using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// A lead off the real axis, by eliminating every second node again and again (López Sancho et al., J. Phys. F 15,
/// 851). Every mode decays there, so the remaining coupling vanishes quadratically.
/// </summary>
internal static class Decimation
{
    /// <summary>Writes −Σ.</summary>
    public static void Boundary(Lead lead, Complex energy, Dense boundary)
    {
        int n = lead.Size;
        using var scratch = Scratch.Open();
        Dense d = scratch.Complex(n, n), b = scratch.Complex(n, n), g = scratch.Complex(n, n);
        Dense bg = scratch.Complex(n, n), gb = scratch.Complex(n, n), term = scratch.Complex(n, n);
        Blas.Combine(energy, lead.S0, -1, lead.H0, d);
        Blas.Combine(energy, lead.S1, -1, lead.H1, b);
        Blas.Clear(boundary);
        double scale = Blas.Norm(b);
        for (int doubling = 0; doubling < 64; doubling++)
        {
            Blas.Copy(d, g);
            Lu.InvertSymmetric(g);
            Blas.Multiply(b, g, bg);
            Blas.MultiplySymmetric(bg, b, term, opB: Op.Transpose);
            Blas.Add(-1, term, boundary);
            Blas.Add(-1, term, d);
            Blas.Multiply(g, b, gb);
            Blas.MultiplySymmetric(b, gb, d, -1, 1, Op.Transpose);
            Blas.Multiply(bg, b, term, -1);
            (b, term) = (term, b);

            // The next term would be of the order |b|² |g|.
            double coupling = Blas.Norm(b);
            if (coupling * coupling * Blas.Norm(g) <= 1e-13 * scale)
            {
                return;
            }
        }

        throw Guard.Refusal(
            $"The contact's self-energy did not converge at {energy} eV. Move the energy onto the real axis or farther from it.");
    }
}
