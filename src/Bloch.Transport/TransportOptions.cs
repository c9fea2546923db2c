namespace Bloch;

/// <summary>How the open system is solved and its charge counted. The defaults suit every device.</summary>
public sealed record TransportOptions
{
    /// <summary>The paper's method: electrons only, by adaptive Simpson to 1e14 cm⁻³.</summary>
    public static TransportOptions AsPublished { get; } =
        new() { Holes = false, Integrator = new SimpsonIntegrator(Concentration.FromPerCubicCentimetre(1e14)) };

    /// <summary>The contacts' self-energies.</summary>
    public IContactSelfEnergy SelfEnergy
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(value));
    } = new ModeSelfEnergy();

    /// <summary>The drain's self-energy, if it is not the same as the source's.</summary>
    public IContactSelfEnergy? DrainSelfEnergy { get; init; }

    /// <summary>The block-tridiagonal solver. The default, null, is a <see cref="BlockElimination"/>.</summary>
    public IBlockTridiagonalSolver? Solver { get; init; }

    /// <summary>The integrator of the charge. The default, null, is a <see cref="ContourIntegrator"/>.</summary>
    public IDensityIntegrator? Integrator { get; init; }

    /// <summary>
    /// Whether mirror planes may split the device into smaller chains, and fold its grid and mesh. Even then they do so
    /// only if the contacts and the Poisson solver declare <see cref="IKeepsMirrors"/>.
    /// </summary>
    public bool UseSymmetry { get; init; } = true;

    /// <summary>Whether holes carry charge. Without them the ambipolar branch is too steep.</summary>
    public bool Holes { get; init; } = true;

    /// <summary>The largest broadening of a built-in metal contact, eV; zero if there is none.</summary>
    internal double Broadening => Enum.GetValues<Contact>()
        .Max(side => (SelfEnergyOf(side) as WideBandContact)?.Broadening.ElectronVolts ?? 0);

    internal IContactSelfEnergy SelfEnergyOf(Contact side) =>
        side == Contact.Source ? SelfEnergy : DrainSelfEnergy ?? SelfEnergy;
}
