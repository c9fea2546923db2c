using System.CommandLine;

namespace Bloch.Samples;

/// <summary>The paper's ribbon and transistor, and the two methods that are compared on them.</summary>
internal sealed class Study
{
    /// <summary>The paper's drain voltage.</summary>
    public static readonly Voltage Drain = Voltage.FromVolts(0.2);

    private readonly Lazy<BlochBasis> published, publishedReduced, standard;

    public Study(ParseResult input)
    {
        Control = new() { Threads = input.GetValue(Options.Threads) };
        Width = input.GetValue(Options.Ribbon);
        Widths = input.GetRequiredValue(Options.Widths);
        Layout = new() { Cells = input.GetValue(Options.Cells), ChannelCells = input.GetValue(Options.Channel) };
        Device = Device.RibbonTransistor(Width, Layout);
        PlaneWaves = new() { Cutoff = Energy.FromRydbergs(input.GetValue(Options.Cutoff)) };
        Hamiltonian = new PlaneWaveHamiltonian(Device.Crystal, PseudopotentialSet.Kurokawa, PlaneWaves);
        Loop = new() { GridSpacing = Length.FromAngstroms(input.GetValue(Options.Grid)) };
        Gates = [.. input.GetRequiredValue(Options.Gates).Distinct().OrderDescending()];

        Lazy<BlochBasis> Basis(BlochBasisOptions options) =>
            new(() => BlochBasis.Compute(Hamiltonian, options, Control));
        published = Basis(BlochBasisOptions.AsPublished);
        publishedReduced = Basis(BlochBasisOptions.AsPublished with { Reduce = true });
        standard = Basis(new());
        IsReference = Options.OfDevice.All(option => input.GetResult(option)!.Implicit);
        Output = new(input.GetRequiredValue(Options.Out));
        string device = $"{Width} {Layout.Cells} {Layout.ChannelCells} {PlaneWaves.Cutoff} {Loop.GridSpacing}";
        Report = new Report(Output, $"{device}; {string.Join(' ', Gates)}; {string.Join(' ', Widths)}");
    }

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

    public RunControl Control { get; }

    public static void Warn(IEnumerable<ResultWarning> warnings, string? where = null)
    {
        foreach (var warning in warnings.Distinct())
        {
            Console.Error.WriteLine(where is null ? $"warning: {warning}" : $"warning ({where}): {warning}");
        }
    }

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
}
