namespace Bloch;

/// <summary>How the open system is solved and its charge counted. The defaults suit every device.</summary>
public sealed record TransportOptions
{
    // cm⁻³. The paper's tolerance on the node density.
    private const double PublishedTolerance = 1e14;

    /// <summary>The paper's method: electrons only, by adaptive Simpson to 1e14 cm⁻³.</summary>
    public static TransportOptions AsPublished { get; } = new()
    {
        Holes = false,
        Integrator = new SimpsonIntegrator(Concentration.FromPerCubicCentimetre(PublishedTolerance)),
    };

    /// <summary>The contacts' self-energies.</summary>
    public IContactSelfEnergy SelfEnergy
    {
        get;
        init
        {
            ArgumentNullException.ThrowIfNull(value);
            field = value;
        }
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
    internal double Broadening => Math.Max(BroadeningAt(Contact.Source), BroadeningAt(Contact.Drain));

    internal IContactSelfEnergy SelfEnergyOf(Contact side)
    {
        if (side == Contact.Source)
        {
            return SelfEnergy;
        }

        return DrainSelfEnergy ?? SelfEnergy;
    }

    private double BroadeningAt(Contact side) =>
        SelfEnergyOf(side) is WideBandContact metal ? metal.Broadening.ElectronVolts : 0;
}
