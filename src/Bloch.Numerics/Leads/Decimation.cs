using System.Numerics;

namespace Bloch.Numerics;

/// <summary>
/// A lead off the real axis, by eliminating every second node again and again (López Sancho et al., J. Phys. F 15,
/// 851). Every mode decays there, so the remaining hopping vanishes quadratically.
/// </summary>
internal static class Decimation
{
    // A lead that has not converged after so many doublings is refused.
    private const int MostDoublings = 64;

    // After so many doublings, only the few modes that decay slowly still hop.
    private const int EarlyDoublings = 5;

    // Shrinking the problem to those modes pays only for a node of more functions than this.
    private const int LargeNode = 64;

    // The doublings stop when the next term is below this share of the first hopping.
    private const double NegligibleTerm = 1e-13;

    /// <summary>Writes the lead's self-energy, and if asked that of the reversed lead, which comes with it.</summary>
    /// <remarks>A rough one, of a real lead, errs by 1e-7 and costs a third as much near the real axis.</remarks>
    public static void SelfEnergy(
        PeriodicChain lead, Complex energy, Dense selfEnergy, Dense? reversed = null, bool rough = false)
    {
        int n = lead.Size;
        using var scratch = Scratch.Open();
        var onsite = scratch.Complex(n, n);
        var outward = scratch.Complex(n, n);
        var inward = scratch.Complex(n, n);
        Blas.Combine(Complex.Conjugate(energy), lead.S1, -1, lead.H1, outward);
        Blas.Copy(outward, inward, Op.Adjoint);
        Blas.Combine(energy, lead.S0, -1, lead.H0, onsite);
        Blas.Combine(energy, lead.S1, -1, lead.H1, outward);
        var behind = reversed ?? scratch.Complex(n, n);
        bool? Shrink(int doublings, Dense g, Dense hopping) =>
            doublings == EarlyDoublings ? TryShrunk(g, hopping, selfEnergy, behind) : null;
        bool shrinks = rough && !lead.IsComplex && n > LargeNode;
        Dense? back = lead.IsComplex ? inward : null;
        if (!TryDouble(onsite, outward, back, Op.Transpose, selfEnergy, behind, shrinks ? Shrink : null))
        {
            throw Guard.Refusal(
                $"A lead's self-energy did not converge at {energy} eV. " +
                $"Move the energy onto the real axis or farther from it.");
        }
    }

    /// <summary>Doubles the lead's period until no hopping is left. Returns false if that does not converge.</summary>
    /// <param name="onsite">E S − H within a node.</param>
    /// <param name="outward">The hopping to the next node. It is overwritten.</param>
    /// <param name="back">The hopping inward, which is overwritten; null if it follows from the other.</param>
    /// <param name="mirror">
    /// How it then follows: as the transpose in a real lead, or as the adjoint in any lead at a real energy.
    /// </param>
    /// <param name="selfEnergy">Gets the self-energy of the lead.</param>
    /// <param name="behind">Gets that of the reversed lead.</param>
    /// <param name="finish">
    /// Is given the number of doublings, a remaining node's g and the hopping. An answer other than null ends the
    /// doublings and is returned.
    /// </param>
    public static bool TryDouble(Dense onsite, Dense outward, Dense? back, Op mirror, Dense selfEnergy, Dense behind,
        Func<int, Dense, Dense, bool?>? finish = null)
    {
        using var scratch = Scratch.Open();
        int n = onsite.Rows;
        bool complex = onsite.IsComplex;
        bool isSymmetric = back is null && (mirror == Op.Transpose || !complex);
        var g = scratch.Take(n, n, complex);
        var left = scratch.Take(n, n, complex);
        var right = scratch.Take(n, n, complex);
        var term = scratch.Take(n, n, complex);
        Blas.Clear(selfEnergy);
        Blas.Clear(behind);
        double scale = Blas.Norm(outward);
        for (int doubling = 0; doubling < MostDoublings; doubling++)
        {
            Blas.Combine(1, onsite, -1, selfEnergy, g);
            Blas.Add(-1, behind, g);
            _ = isSymmetric ? Lu.InvertSymmetric(g) : Lu.Invert(g);
            if (finish?.Invoke(doubling, g, outward) is { } solved)
            {
                return solved;
            }

            Blas.Multiply(outward, g, left);
            if (back is { } inward)
            {
                Blas.Multiply(inward, g, right);
                Blas.Multiply(left, inward, selfEnergy, 1, 1);
                Blas.Multiply(right, outward, behind, 1, 1);
                Blas.Multiply(right, inward, term, -1);
                back = term;
                term = inward;
            }
            else
            {
                Blas.Multiply(g, outward, right);
                Blas.MultiplySymmetric(left, outward, selfEnergy, 1, 1, opB: mirror);
                Blas.MultiplySymmetric(outward, right, behind, 1, 1, mirror);
            }

            Blas.Multiply(left, outward, term, -1);
            (outward, term) = (term, outward);

            // The next term would be of the order |outward| |g| |inward|.
            if (Blas.Norm(outward) * Blas.Norm(back ?? outward) * Blas.Norm(g) <= NegligibleTerm * scale)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Goes on with the few real orthonormal functions Z that a hopping B touches. With all others eliminated, the
    /// chain has the blocks (Zᵀ g Z)⁻¹ and Zᵀ B Z.
    /// </summary>
    private static bool TryShrunk(Dense g, Dense hopping, Dense selfEnergy, Dense behind)
    {
        var gram = Dense.Real(g.Rows, g.Rows);
        foreach (var b in Blas.Planes(hopping))
        {
            Blas.MultiplySymmetric(b, b, gram, 1, 1, Op.Transpose);
            Blas.MultiplySymmetric(b, b, gram, 1, 1, opB: Op.Transpose);
        }

        var z = Blas.CanonicalOrthogonaliser(gram, 1e-14 * Blas.Norm(gram));
        Blas.NormaliseColumns(z);
        Dense Inside(Dense a) => Blas.Product(z, Blas.Product(a, z), Op.Transpose);
        var onsite = Inside(g);
        var ahead = Blas.Clone(onsite);
        var reversed = Blas.Clone(onsite);
        Lu.InvertSymmetric(onsite);
        bool converged = TryDouble(onsite, Inside(hopping), null, Op.Transpose, ahead, reversed);
        Blas.MultiplySymmetric(Blas.Product(z, ahead), z, selfEnergy, 1, 1, opB: Op.Transpose);
        Blas.MultiplySymmetric(Blas.Product(z, reversed), z, behind, 1, 1, opB: Op.Transpose);
        return converged;
    }
}
