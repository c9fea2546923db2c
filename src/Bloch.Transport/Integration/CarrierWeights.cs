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
    /// <summary>The electrons alone, as a result that users read.</summary>
    public static CarrierWeights OfElectrons => new(1, 0, Complex: true);

    /// <summary>The holes alone, likewise.</summary>
    public static CarrierWeights OfHoles => new(0, 1, Complex: true);
}
