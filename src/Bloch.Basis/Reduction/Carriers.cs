namespace Bloch;

/// <summary>The electrons of a wire, or its holes, up to some depth inside their band. All energies are in eV.</summary>
/// <param name="Sign">1 for electrons, and −1 for holes.</param>
/// <param name="Edge">The edge of their band, on the scale of the chains.</param>
/// <param name="HalfGap">Half the gap beside it.</param>
/// <param name="Reach">The largest depth that they have.</param>
internal sealed record Carriers(int Sign, double Edge, double HalfGap, double Reach)
{
    /// <summary>The one kind that a window about mid-gap holds; null if it holds both kinds, or neither.</summary>
    public static Carriers? In(EnergyWindow? window, BandEdges edges)
    {
        if (window is not { } range)
        {
            return null;
        }

        double halfGap = edges.Gap.ElectronVolts / 2;
        double ofElectrons = range.Highest.ElectronVolts - halfGap;
        double ofHoles = -halfGap - range.Lowest.ElectronVolts;
        return (ofElectrons, ofHoles) switch
        {
            ( > 0, < 0) => new(Sign: 1, edges.Conduction.ElectronVolts, halfGap, ofElectrons),
            ( < 0, > 0) => new(Sign: -1, edges.Valence.ElectronVolts, halfGap, ofHoles),
            _ => null,
        };
    }

    /// <summary>How far inside the band an energy lies. It is negative in the gap.</summary>
    public double Depth(double energy) => Sign * (energy - Edge);

    /// <summary>The energy at a depth.</summary>
    public double Energy(double depth) => Edge + (Sign * depth);
}
