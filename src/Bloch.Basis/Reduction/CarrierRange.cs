namespace Bloch;

/// <summary>The energies that a coarse model must get right, in eV on the scale of the chains.</summary>
/// <param name="Low">The lowest.</param>
/// <param name="High">The highest.</param>
/// <param name="Valence">The valence edge.</param>
/// <param name="Conduction">The conduction edge.</param>
internal sealed record CarrierRange(double Low, double High, double Valence, double Conduction)
{
    // eV. A band without carriers may reach so far into the gap.
    private const double Intrusion = 0.05;

    public double MidGap => (Valence + Conduction) / 2;

    /// <summary>The range for the carriers in one window about mid-gap, of a model that holds in a wider one.</summary>
    public static CarrierRange Of(EnergyWindow carriers, EnergyWindow model, BandEdges edges)
    {
        // On a side that has no carriers, the gap must still be free of states.
        double clear = (edges.Gap.ElectronVolts / 2) - Intrusion;
        double low = Math.Max(model.Lowest.ElectronVolts, Math.Min(carriers.Lowest.ElectronVolts, -clear));
        double high = Math.Min(model.Highest.ElectronVolts, Math.Max(carriers.Highest.ElectronVolts, clear));
        double midGap = edges.MidGap.ElectronVolts;
        return new(midGap + low, midGap + high, edges.Valence.ElectronVolts, edges.Conduction.ElectronVolts);
    }

    /// <summary>How far inside either band an energy lies. It is zero in the gap.</summary>
    public double Depth(double energy) => Math.Max(0, Math.Max(energy - Conduction, Valence - energy));
}
