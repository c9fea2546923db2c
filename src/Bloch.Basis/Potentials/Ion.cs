using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// The non-local potential Σ |β_i⟩ D_ij ⟨β_j| of one atom. Atoms of one species share their projectors, but with an
/// ultrasoft or PAW pseudopotential each has a D of its own. Immutable.
/// </summary>
/// <param name="Projectors">The β.</param>
/// <param name="Strengths">D in eV, Hermitian. In a magnet it is the mean of the two spins'.</param>
internal sealed record Ion(IonProjectors Projectors, Dense Strengths)
{
    // The hats must be flat as far as a Hubbard orbital has this share of its peak.
    private const double HubbardCore = 0.1;

    /// <summary>In a magnet, what spin up has in excess of the mean D and spin down lacks, eV.</summary>
    public Dense? Exchange { get; init; }

    /// <summary>
    /// The potential of a Hubbard U, if the atom has one. It holds atomic orbitals φ, but its projectors are S φ, where
    /// S is the overlap of the whole crystal.
    /// </summary>
    public Ion? Hubbard { get; init; }

    /// <summary>How uncertain D is, if it has been fitted.</summary>
    public StrengthDoubt? Doubt { get; init; }

    /// <summary>How far from the atom no two ramps of the hats may lie, Å.</summary>
    /// <remarks>
    /// The tails of a Hubbard orbital may reach further. What the basis then misses is the product of two such tails.
    /// </remarks>
    public double Reach => Math.Max(Projectors.Reach, Hubbard?.Projectors.Extent(HubbardCore) ?? 0);

    /// <summary>The ion with the strengths of its pseudopotential's file.</summary>
    public static Ion Bare(IonProjectors projectors) => new(projectors, projectors.Strengths);

    /// <summary>The ion of a magnet, from that of each spin.</summary>
    public static Ion OfMagnet(Ion up, Ion down) => new(up.Projectors, Sum(0.5, up.Strengths, 0.5, down.Strengths))
    {
        Exchange = Sum(0.5, up.Strengths, -0.5, down.Strengths),
        Hubbard = up.Hubbard is null ? null : OfMagnet(up.Hubbard, down.Hubbard!),
    };

    /// <summary>The ion that spin up (a sign of 1) or spin down (−1) feels.</summary>
    public Ion OfSpin(int sign) => Exchange is { } exchange
        ? new(Projectors, Sum(1, Strengths, sign, exchange)) { Hubbard = Hubbard?.OfSpin(sign) }
        : this;

    /// <summary>The same with its exchange field multiplied by a factor.</summary>
    public Ion Magnetised(double factor) => Exchange is { } exchange
        ? this with { Exchange = Blas.Scaled(exchange, factor), Hubbard = Hubbard?.Magnetised(factor) }
        : this;

    /// <summary>
    /// The same with energies counted from another zero in eV. H loses zero × S, so D loses zero × q.
    /// </summary>
    public Ion CountedFrom(double zero) =>
        Projectors.Charges is { } charges ? this with { Strengths = Sum(1, Strengths, -zero, charges) } : this;

    private static Dense Sum(double firstFactor, Dense first, double secondFactor, Dense second)
    {
        var sum = Dense.Zeros(first.Rows, first.Columns, first.IsComplex || second.IsComplex);
        Blas.Combine(firstFactor, first, secondFactor, second, sum);
        return sum;
    }
}
