namespace Bloch;

/// <summary>The edges of the gap of a neutral wire. In a metal both are its Fermi level.</summary>
/// <param name="Valence">The top of the filled bands.</param>
/// <param name="Conduction">The bottom of the empty bands.</param>
public readonly record struct BandEdges(Energy Valence, Energy Conduction)
{
    /// <summary>The width of the gap.</summary>
    public Energy Gap => Conduction - Valence;

    /// <summary>The middle of the gap.</summary>
    public Energy MidGap => (Conduction + Valence) / 2;
}
