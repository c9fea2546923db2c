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
        if (energy.Imaginary == 0)
        {
            SpareNullModes(lead, outerOverlap, energy.Real, selfEnergy);
        }
    }

    /// <summary>Keeps the metal from exchanging carriers with the lead's slow <see cref="NullModes"/>.</summary>
    /// <remarks>
    /// They would carry a false current from one metal to the other, a millionth of a channel across 10 nm of gap. A
    /// mode N that the metal leaves alone goes on into the lead as it does without it: Σ N = −b N₁, where N₁ is the
    /// mode on the next node. With R = Σ N + b N₁ and L = N† Σ + (b N₁)†, subtracting R (N† R)⁻¹ L makes that so. It
    /// is a Schur complement, so Σ still only absorbs, and that of a real lead stays symmetric.
    /// </remarks>
    private static void SpareNullModes(PeriodicChain lead, Dense outerOverlap, double energy, Dense selfEnergy)
    {
        var slow = SlowNullModes(lead, outerOverlap, energy);
        if (slow.Count == 0)
        {
            return;
        }

        using var scratch = Scratch.Open();
        var modes = scratch.Take(lead.Size, slow.Count, lead.IsComplex);
        var onNextNode = scratch.Take(lead.Size, slow.Count, lead.IsComplex);
        foreach (var (column, (here, next)) in slow.Index())
        {
            Blas.Copy(here, modes.ColumnRange(column, 1));
            Blas.Copy(next, onNextNode.ColumnRange(column, 1));
        }

        var onward = scratch.Product(lead.AtEnergy(energy, scratch).Hopping, onNextNode);
        var right = scratch.Product(selfEnergy, modes);
        Blas.Add(1, onward, right);
        var left = scratch.Product(modes, selfEnergy, Op.Adjoint);
        Blas.Add(1, onward, left, Op.Adjoint);

        // N† R and L N are equal but for the rounding in the modes.
        var small = scratch.Product(modes, right, Op.Adjoint);
        Blas.Multiply(left, modes, small, 0.5, 0.5);
        Lu.Solve(small, left);
        Blas.Multiply(right, left, selfEnergy, -1, 1);
    }

    /// <summary>Columns that span the slow null modes, on the end node and the next. A real lead's are real.</summary>
    private static List<(Dense Here, Dense Next)> SlowNullModes(PeriodicChain lead, Dense outerOverlap, double energy)
    {
        List<(Dense Here, Dense Next)> columns = [];
        static bool DecaysSlowly(Complex ratio) => ratio.Magnitude is > SlowRatio and < 1 - 1e-6;
        bool IsListed(Complex ratio) => lead.IsComplex || ratio.Imaginary >= 0;
        var slow = ModePencil.Ratios(lead, energy).Where(ratio => IsListed(ratio) && DecaysSlowly(ratio));
        foreach (var (seed, ratio) in slow.Index())
        {
            var mode = NullModes.Mode(lead, energy, ratio, seed);
            if (!NullModes.IsNull(lead, outerOverlap, ratio, mode))
            {
                continue;
            }

            var next = Blas.Clone(mode);
            Blas.Scale(next, ratio);
            columns.Add(lead.IsComplex ? (mode, next) : (mode.RealPart, next.RealPart));
            if (!lead.IsComplex && ratio.Imaginary != 0)
            {
                // In a real lead, a complex ratio stands for its conjugate too.
                columns.Add((mode.ImaginaryPart, next.ImaginaryPart));
            }
        }

        return columns;
    }
}
