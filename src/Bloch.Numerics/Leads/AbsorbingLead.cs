using System.Numerics;

namespace Bloch.Numerics;

/// <summary>A lead in which every level has the same full width Γ, as it has under a metal.</summary>
internal static class AbsorbingLead
{
    // A null mode that keeps less of its amplitude from one node to the next carries nothing across a device.
    private const double SlowRatio = 0.55;

    /// <summary>Writes the self-energy: that of the bare lead at E + iΓ/2.</summary>
    /// <param name="lead">The lead.</param>
    /// <param name="outerOverlap">The part of the end node's overlap that lies in the lead, and so absorbs too.</param>
    /// <param name="energy">E, on or above the real axis.</param>
    /// <param name="broadening">Γ.</param>
    /// <param name="selfEnergy">Gets the result.</param>
    public static void SelfEnergy(
        PeriodicChain lead, Dense outerOverlap, Complex energy, double broadening, Dense selfEnergy)
    {
        var damping = new Complex(0, broadening / 2);
        Decimation.SelfEnergy(lead, energy + damping, selfEnergy);
        Blas.Add(-damping, outerOverlap, selfEnergy);

        // Null modes hold no charge to speak of, so they are left alone off the real axis, where only charge is asked.
        if (energy.Imaginary == 0 && !lead.IsComplex)
        {
            SpareNullModes(lead, outerOverlap, energy.Real, selfEnergy);
        }
    }

    /// <summary>Keeps the metal from exchanging carriers with the lead's slow <see cref="NullModes"/>.</summary>
    /// <remarks>
    /// They would carry a false current from one metal to the other, a millionth of a channel across 10 nm of gap. A
    /// mode N that the metal leaves alone goes on into the lead as it does without it: Σ N = −b N₁, where N₁ is the
    /// mode on the next node. With R = Σ N + b N₁, subtracting R (Nᵀ R)⁻¹ Rᵀ makes that so. It is a Schur complement,
    /// so Σ stays symmetric and only absorbs.
    /// </remarks>
    private static void SpareNullModes(PeriodicChain lead, Dense outerOverlap, double energy, Dense selfEnergy)
    {
        List<(Dense Here, Dense Next)> planes = [];
        var slow = ModePencil.Ratios(lead, energy)
            .Where(ratio => ratio.Imaginary >= 0 && ratio.Magnitude is > SlowRatio and < 1 - 1e-6);
        foreach (var (i, ratio) in slow.Index())
        {
            var mode = NullModes.Mode(lead, energy, ratio, seed: i);
            if (NullModes.IsNull(lead, outerOverlap, ratio, mode))
            {
                // A complex ratio stands for its conjugate too. The two span the mode's real and imaginary parts.
                var next = Blas.Clone(mode);
                Blas.Scale(next, ratio);
                planes.AddRange(Blas.Planes(mode).Zip(Blas.Planes(next)).Take(ratio.Imaginary == 0 ? 1 : 2));
            }
        }

        if (planes.Count == 0)
        {
            return;
        }

        using var scratch = Scratch.Open();
        Dense modes = scratch.Real(lead.Size, planes.Count), onward = scratch.Real(lead.Size, planes.Count);
        foreach (var (j, (here, next)) in planes.Index())
        {
            Blas.Copy(here, modes.ColumnRange(j, 1));
            Blas.Copy(next, onward.ColumnRange(j, 1));
        }

        var mismatch = scratch.Product(selfEnergy, modes);
        Blas.Multiply(lead.AtEnergy(energy, scratch).Hopping, onward, mismatch.RealPart, 1, 1);

        // Nᵀ R is symmetric but for the rounding in the modes.
        Dense product = scratch.Product(modes, mismatch, Op.Transpose), small = scratch.Copy(product, Op.Transpose);
        Blas.Combine(0.5, product, 0.5, small, small);
        var solved = scratch.Copy(mismatch, Op.Transpose);
        Lu.Solve(small, solved);
        Blas.Multiply(mismatch, solved, selfEnergy, -1, 1);
    }
}
