namespace Bloch;

/// <summary>How the open system is solved and its charge counted. The defaults suit every device.</summary>
public sealed record TransportOptions
{
    /// <summary>The paper's method: electrons only, by adaptive Simpson to 1e14 cm⁻³.</summary>
    public static TransportOptions AsPublished { get; } =
        new() { Holes = false, SimpsonTolerance = Concentration.FromPerCubicCentimetre(1e14) };

    /// <summary>The contacts' self-energies.</summary>
    public IContactSelfEnergy SelfEnergy { get; init => field = value ?? throw new ArgumentNullException(nameof(value)); } =
        new ModeSelfEnergy();

    /// <summary>Whether holes carry charge. Without them the ambipolar branch is too steep.</summary>
    public bool Holes { get; init; } = true;

    /// <summary>
    /// If set, the charge is integrated by adaptive Simpson along the real axis, to this error in the node density over the
    /// plane-wave box. That misses bound states. The default, null, integrates the equilibrium part off the axis.
    /// </summary>
    public Concentration? SimpsonTolerance
    {
        get;
        init
        {
            Guard.Positive(value?.PerCubicCentimetre ?? 1, "a tolerance in cm^-3", nameof(value));
            field = value;
        }
    }

    /// <summary>
    /// Whether real energies are solved through the Green's function and G Γ G†, in place of one wave function for each
    /// mode. The density and the transmission are the same.
    /// </summary>
    public bool GreensFunction { get; init; }
}
