namespace Bloch;

/// <summary>How the open system is solved and its charge counted. The defaults suit every device.</summary>
public sealed record TransportOptions
{
    /// <summary>The paper's method: electrons only, by adaptive Simpson to 1e14 cm⁻³.</summary>
    public static TransportOptions AsPublished { get; } =
        new() { Holes = false, SimpsonTolerance = Concentration.FromPerCubicCentimetre(1e14) };

    /// <summary>The contacts' self-energies.</summary>
    public IContactSelfEnergy SelfEnergy
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(value));
    } = new ModeSelfEnergy();

    /// <summary>The drain's self-energy, if it is not the same as the source's.</summary>
    public IContactSelfEnergy? DrainSelfEnergy { get; init; }

    /// <summary>
    /// The block-tridiagonal solver. The default, null, is the <see cref="BlockElimination"/> that
    /// <see cref="GreensFunction"/> chooses.
    /// </summary>
    public IBlockTridiagonalSolver? Solver { get; init; }

    /// <summary>
    /// The integrator of the charge. The default, null, is a <see cref="ContourIntegrator"/>, or a
    /// <see cref="SimpsonIntegrator"/> if <see cref="SimpsonTolerance"/> is set.
    /// </summary>
    public IDensityIntegrator? Integrator { get; init; }

    /// <summary>
    /// Whether mirror planes may split the device into smaller chains, and fold its grid and mesh. Even then they do so
    /// only if the contacts and the Poisson solver declare <see cref="IKeepsMirrors"/>.
    /// </summary>
    public bool UseSymmetry { get; init; } = true;

    /// <summary>Whether holes carry charge. Without them the ambipolar branch is too steep.</summary>
    public bool Holes { get; init; } = true;

    /// <summary>
    /// If set, the charge is integrated by adaptive Simpson along the real axis, to this error in the node density
    /// over the plane-wave box. That misses bound states.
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

    /// <summary>The largest broadening of a built-in metal contact, eV; zero if there is none.</summary>
    internal double Broadening => Enum.GetValues<Contact>()
        .Max(side => (SelfEnergyOf(side) as WideBandContact)?.Broadening.ElectronVolts ?? 0);

    internal IContactSelfEnergy SelfEnergyOf(Contact side) =>
        side == Contact.Source ? SelfEnergy : DrainSelfEnergy ?? SelfEnergy;
}
