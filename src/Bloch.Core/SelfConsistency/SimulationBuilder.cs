namespace Bloch;

/// <summary>
/// Collects the stages of a <see cref="Simulation"/>. Each package adds its own Use… methods. Immutable: every call
/// returns a new builder.
/// </summary>
public sealed record SimulationBuilder
{
    internal SimulationBuilder(Device device) => Device = device;

    internal Device Device { get; }

    internal Temperature Temperature { get; init; } = Temperature.FromKelvins(300);

    internal SelfConsistencyOptions Options { get; init; } = new();

    /// <summary>Makes the basis, which is long work, on first use.</summary>
    internal Func<IWaveStore?, RunControl, IBlochBasis>? Basis { get; init; }

    /// <summary>Everything that determines the basis, as text. It throws for a basis that cannot say.</summary>
    internal Func<string>? BasisFingerprint { get; init; }

    internal ITransportSolver? Transport { get; init; }

    internal IPoissonSolver? Poisson { get; init; }

    /// <summary>Opens the place where the finished builder's points are kept.</summary>
    internal Func<SimulationBuilder, IPointStore>? Store { get; init; }

    internal IRanks? Ranks { get; init; }

    /// <summary>Sets the temperature of the contacts. The default is 300 K.</summary>
    public SimulationBuilder At(Temperature temperature) => this with { Temperature = Reservoirs.Checked(temperature) };

    /// <summary>Takes a basis that is already computed, or one of your own.</summary>
    public SimulationBuilder UseBasis(IBlochBasis basis)
    {
        ArgumentNullException.ThrowIfNull(basis);
        return this with { Basis = (_, _) => basis, BasisFingerprint = () => Fingerprints.Of(basis) };
    }

    /// <summary>Takes any Poisson solver.</summary>
    public SimulationBuilder UsePoisson(IPoissonSolver solver) =>
        this with { Poisson = solver ?? throw new ArgumentNullException(nameof(solver)) };

    /// <summary>Changes the settings of the self-consistent loop.</summary>
    public SimulationBuilder UseSelfConsistency(SelfConsistencyOptions options) =>
        this with { Options = options ?? throw new ArgumentNullException(nameof(options)) };

    /// <summary>
    /// Checks that nothing is missing, and opens the saved work if there is any. The long work starts with the first
    /// point.
    /// </summary>
    public Simulation Build()
    {
        string? missing =
            Basis is null ? "basis. Call UseBlochBasis (package Bloch.Basis) or UseBasis"
            : Transport is null ? "transport stage. Call UseTransport (package Bloch.Transport)"
            : Poisson is null ? "Poisson solver. Call UseFiniteElementPoisson (package Bloch.Poisson) or UsePoisson"
            : null;
        return missing is null
            ? new Simulation(this) : throw Guard.Refusal($"The simulation has no {missing} before Build.");
    }
}
