namespace Bloch.Samples;

/// <summary>The paper's ribbon and transistor, and the two methods that are compared on them.</summary>
internal sealed class Study : IDisposable
{
    /// <summary>The paper's drain voltage.</summary>
    public static readonly Voltage Drain = Voltage.FromVolts(0.2);

    private readonly Sample sample;
    private readonly Lazy<BlochBasis> published, publishedReduced, standard;

    public Study(Sample sample)
    {
        var input = sample.Options;
        (this.sample, Width, Widths) = (sample, input.Integer("--ribbon", 2), input.Integers("--widths", 2));
        Layout = new() { Cells = input.Integer("--cells", 3), ChannelCells = input.Integer("--channel", 1) };
        Device = Device.RibbonTransistor(Width, Layout);
        PlaneWaves = new() { Cutoff = Energy.FromRydbergs(input.Positive("--cutoff")) };
        Hamiltonian = new PlaneWaveHamiltonian(Device.Crystal, PseudopotentialSet.Kurokawa, PlaneWaves);
        Loop = new() { GridSpacing = Length.FromAngstroms(input.Positive("--grid")) };
        Gates = [.. input.List("--gates", limit: 10).Distinct().OrderDescending()];
        if (Gates.Length < 2)
        {
            throw input.Bad("--gates", "a transfer curve needs two or more voltages. Add some");
        }

        Lazy<BlochBasis> Basis(BlochBasisOptions options) =>
            new(() => BlochBasis.Compute(Hamiltonian, options, Control));
        published = Basis(BlochBasisOptions.AsPublished);
        publishedReduced = Basis(BlochBasisOptions.AsPublished with { Reduce = true });
        standard = Basis(new());
        IsReference = Options.Where(o => o.Name is not ("--gates" or "--widths"))
            .All(o => input.Text(o.Name) == o.Default);
        Output = sample.OpenOutput();
        Report = new Report(Output, string.Join(' ', Options.Select(o => $"{o.Name} {input.Text(o.Name)}")));
    }

    public static Option[] Options =>
    [
        new("--ribbon", "N", "the dimer rows of the armchair ribbon", "25"),
        new("--cells", "N", "the cells between the contacts", "40"),
        new("--channel", "N", "the cells under the gate", "12"),
        new("--cutoff", "RY", "the plane-wave cutoff in rydberg", "25"),
        new("--grid", "A", "the spacing of the charge grid across the wire, in angstrom", "0.5"),
        new("--gates", "LIST", "the gate voltages of the transfer curves", "-0.7:0.3:0.05"),
        new("--widths", "N,N", "the ribbons that are timed, besides --ribbon", "7,13,19"),
    ];

    public int Width { get; }

    public int[] Widths { get; }

    /// <summary>In volts, from the on state down.</summary>
    public double[] Gates { get; }

    public TransistorLayout Layout { get; }

    public Device Device { get; }

    /// <summary>Whether the device is the one that the reference values describe.</summary>
    public bool IsReference { get; }

    public PlaneWaveOptions PlaneWaves { get; }

    public PlaneWaveHamiltonian Hamiltonian { get; }

    /// <summary>The default loop, on the grid that was asked for.</summary>
    public SelfConsistencyOptions Loop { get; }

    /// <summary>Waves at Γ and Z, with no residual and no reduction.</summary>
    public BlochBasis PublishedBasis => published.Value;

    /// <summary>The same, reduced to the energy window.</summary>
    public BlochBasis PublishedReducedBasis => publishedReduced.Value;

    public BlochBasis DefaultBasis => standard.Value;

    public OutputFolder Output { get; }

    public Report Report { get; }

    public Display Display => sample.Display;

    public RunControl Control => sample.Control;

    public static Bias At(double gate) => new(Voltage.FromVolts(gate), Drain);

    /// <summary>The paper's method, but for the window reduction.</summary>
    /// <param name="simpson">The tolerance of the node density, cm⁻³.</param>
    /// <param name="change">Adjusts the paper's loop.</param>
    public Simulation AsPublished(double simpson, Func<SelfConsistencyOptions, SelfConsistencyOptions> change)
    {
        var integrator = new SimpsonIntegrator(Concentration.FromPerCubicCentimetre(simpson));
        var transport = TransportOptions.AsPublished with { Integrator = integrator };
        var loop = change(SelfConsistencyOptions.AsPublished with { GridSpacing = Loop.GridSpacing });
        return Build(PublishedReducedBasis, transport, loop);
    }

    public Simulation Build(BlochBasis basis, TransportOptions transport, SelfConsistencyOptions loop) =>
        Simulation.Of(Device).UseBasis(basis).UseTransport(transport).UseFiniteElementPoisson()
            .UseSelfConsistency(loop).Build();

    public void Dispose() => Output.Dispose();
}
