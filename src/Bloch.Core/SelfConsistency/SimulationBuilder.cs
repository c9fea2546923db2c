namespace Bloch;

/// <summary>
/// Collects the stages of a <see cref="Simulation"/>. Each package adds its own Use… methods. Immutable: every call
/// returns a new builder.
/// </summary>
public sealed record SimulationBuilder
{
    internal SimulationBuilder(Device device) => Device = device;

    internal Device Device { get; init; }

    internal Temperature Temperature { get; init; } = Temperature.FromKelvins(300);

    internal SelfConsistencyOptions Options { get; init; } = new();

    /// <summary>The relative error that a current may have.</summary>
    internal double RelativeError { get; init; } = Accuracy.DefaultRelativeError;

    internal BasisRecipe? Basis { get; init; }

    internal ITransport? Transport { get; init; }

    internal IPoissonSolver? Poisson { get; init; }

    internal bool EstimatesErrors { get; init; }

    /// <summary>Those of the finished builder's sweeps, which all have one grid. Null if none are shared.</summary>
    internal SharedProjectors? Projectors { get; init; }

    /// <summary>Opens the place where the finished builder's points are kept.</summary>
    internal Func<SimulationBuilder, IWorkStore>? Store { get; init; }

    /// <summary>Makes what runs the finished builder's sweeps, if not a plain <see cref="SweepRunner"/>.</summary>
    internal Func<SimulationBuilder, SweepRunner>? Runner { get; init; }

    /// <summary>The mirrors that every stage which could break one has declared.</summary>
    internal Mirrors KeptMirrors => Transport!.Traits.KeptMirrors & MirrorDeclarations.Of(Poisson!);

    /// <summary>What the first model must get right.</summary>
    internal Accuracy Accuracy =>
        Transport!.Traits.Accuracy with { RelativeError = RelativeError, GradedChannels = Device.Crystal.IsSheet };

    internal BasisDemands Demands => new(Temperature, RelativeError);

    internal UniformParts UniformParts => UniformParts.Of(Device, Transport!.Traits.IsMetal);

    /// <summary>Sets the temperature of the contacts. The default is 300 K.</summary>
    public SimulationBuilder At(Temperature temperature) => this with { Temperature = Reservoirs.Checked(temperature) };

    /// <summary>
    /// Sets the relative error that a current may have from the loop, the integrals over energy, the reduction of the
    /// basis and a sheet's wave vectors. The default is 0.005. A tolerance that you give to one of these overrides it.
    /// </summary>
    public SimulationBuilder WithAccuracy(double relativeError) =>
        this with { RelativeError = Accuracy.Checked(relativeError, nameof(relativeError)) };

    /// <summary>Takes a basis that is already computed, or one of your own.</summary>
    public SimulationBuilder UseBasis(IBlochBasis basis)
    {
        ArgumentNullException.ThrowIfNull(basis);
        Device.RequirePerfect("basis");
        return this with { Basis = BasisRecipe.Of(basis, Device) };
    }

    /// <summary>Takes the device's chains: a <see cref="DeviceModel"/>, or a source of one for each window.</summary>
    public SimulationBuilder UseModel(IDeviceSource source)
    {
        ArgumentNullException.ThrowIfNull(source);
        if (source is DeviceModel model)
        {
            Device.Require(model);
        }

        return this with { Basis = BasisRecipe.Of(source) };
    }

    /// <summary>Takes any transport stage.</summary>
    public SimulationBuilder UseTransportStage(ITransport transport) =>
        this with { Transport = transport ?? throw new ArgumentNullException(nameof(transport)) };

    /// <summary>Takes any Poisson solver.</summary>
    public SimulationBuilder UsePoisson(IPoissonSolver solver) =>
        this with { Poisson = solver ?? throw new ArgumentNullException(nameof(solver)) };

    /// <summary>Changes the settings of the self-consistent loop.</summary>
    public SimulationBuilder UseSelfConsistency(SelfConsistencyOptions options) =>
        this with { Options = options ?? throw new ArgumentNullException(nameof(options)) };

    /// <summary>
    /// Gives each point its <see cref="BiasPoint.Error"/>, for which it is solved again with each of five settings
    /// changed. A point that was saved without one gains it.
    /// </summary>
    public SimulationBuilder WithErrorBars() => this with { EstimatesErrors = true };

    /// <summary>
    /// Checks that nothing is missing, and opens the saved work if there is any. The long work starts with the first
    /// point.
    /// </summary>
    public Simulation Build()
    {
        Require(Basis, "basis. Call UseBlochBasis (package Bloch.Basis), UseBasis or UseModel");
        Require(Transport, "transport stage. Call UseTransport (package Bloch.Transport)");
        Require(Poisson, "Poisson solver. Call UseFiniteElementPoisson (package Bloch.Poisson) or UsePoisson");
        if (Device.Layout?.Metal is not null && !Enum.GetValues<Contact>().All(Transport!.Traits.IsMetal))
        {
            throw Guard.Refusal(
                $"The device's layout has metal contacts, but the transport stage has others. Call UseTransport " +
                $"without contacts of your own, or give it a metal at both ends.");
        }

        return new Simulation(this with { Options = Options.For(RelativeError, Temperature), Projectors = new() });
    }

    private static void Require(object? stage, string nameAndCure)
    {
        if (stage is null)
        {
            throw Guard.Refusal($"The simulation has no {nameAndCure} before Build.");
        }
    }
}
