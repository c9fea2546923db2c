namespace Bloch.Tests;

/// <summary>Field-effect transistors on the model wires, which solve in a second or so.</summary>
internal static class Fets
{
    /// <summary>e²/ε₀ in eV Å, from the SI values of e and ε₀.</summary>
    public const double Coulomb = 1.602176634e-19 / 8.8541878128e-12 * 1e10;

    public static FetLayout Short { get; } = new()
    {
        GateLength = Nanometres(6),
        Underlap = Nanometres(1),
        LeadLength = Nanometres(5),
        EquivalentOxideThickness = Nanometres(0.6),
    };

    public static MeritOptions Supply { get; } = new() { Supply = Volts(0.4), OffCurrent = Current.FromAmperes(1e-9) };

    public static Length Nanometres(double value) => Length.FromNanometres(value);

    /// <summary>On the wire whose electrons and holes are mirror images, unless another is given.</summary>
    public static SimulationBuilder Stages(FetLayout layout, TightBinding? wire = null) =>
        Models.Stages(Device.Fet(TightBinding.Crystal, layout), wire ?? TightBinding.Dirac(1.2))
            .UseSelfConsistency(new() { GridSpacing = Angstroms(1) });
}
