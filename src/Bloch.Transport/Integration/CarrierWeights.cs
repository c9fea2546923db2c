namespace Bloch;

/// <summary>
/// Which density matrix to build: Electrons × n + Holes × p. With t the Fermi function of (E − local mid-gap), a state
/// filled to f holds f (1 − t) electrons and (1 − f) t holes.
/// </summary>
/// <param name="Electrons">The factor of the electrons.</param>
/// <param name="Holes">The factor of the holes.</param>
/// <param name="Complex">Whether the imaginary part, which carries current and no charge, is kept.</param>
internal readonly record struct CarrierWeights(double Electrons, double Holes, bool Complex)
{
    /// <summary>The electrons alone, with the imaginary part that a result for users needs.</summary>
    public static CarrierWeights OfElectrons => new(Electrons: 1, Holes: 0, Complex: true);

    /// <summary>The holes alone, with the imaginary part that a result for users needs.</summary>
    public static CarrierWeights OfHoles => new(Electrons: 0, Holes: 1, Complex: true);
}
