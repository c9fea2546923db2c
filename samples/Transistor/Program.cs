using Bloch;
using Bloch.IO;
using Bloch.Mpi;
using Bloch.Samples;

const string Purpose = """
    The self-consistent transfer curve of a gate-all-around transistor, from its atoms. Writes iv.csv:
    gate_V,drain_V,current_A,steps,seconds,warnings, a row as soon as each point converges, and pictures. Run again
    with the same --out, it goes on where it stopped. The defaults give the reference transistor of 2,160 atoms.
    A sheet has a double gate, its doping is per square nm, and its current that of a micrometre of width.
    """;
Option[] options =
[
    .. Wire.DeviceOptions,
    new("--cells", "N", "the cells between the contacts", "40"),
    new("--channel", "N", "the cells under the gate", "12"),
    new("--doping", "PER_NM", "donors per nm in the leads, and acceptors in the channel; negative for p-type", "0.2"),
    new("--work-function", "EV", "the gate's work function in eV (default the wire's electron affinity, for n-type)"),
    new("--temperature", "K", "the temperature in kelvin", "300"),
    new("--drain", "V", "the drain voltage", "0.2"),
    new("--gates", "LIST", "gate voltages", "-0.7:0.3:0.05"),
    PhononOptions.Acoustic,
    PhononOptions.Optical,
    new("--grid", "A", "the spacing of the charge grid across the wire, in angstrom", "0.5"),
    new("--accuracy", "SHARE", "the relative error that a current may have, from 1e-4 to 0.05", "0.005"),
    new("--error-bars", null, "estimate how far each current is from converged, as a last column error_A"),
    new("--mpi", null, "share the work among the processes that mpirun starts"),
];

return Cluster.Run(args, mpi =>
    Sample.Run("Transistor", Purpose, options, args, sample => Sweep(sample, mpi), quiet: mpi?.Rank > 0));

static void Sweep(Sample sample, MpiSession? mpi)
{
    var input = sample.Options;
    var wire = new Wire(input, sample.Control);
    var layout = new TransistorLayout
    {
        Cells = input.Integer("--cells", least: 3),
        ChannelCells = input.Integer("--channel", least: 1),
        DonorsPerNanometre = input.Number("--doping", limit: 100),
        GateWorkFunction = input.Has("--work-function")
            ? Energy.FromElectronVolts(input.Positive("--work-function", limit: 20))
            : null,
    };
    var device = wire.RibbonWidth is { } width ? Device.RibbonTransistor(width, layout)
        : wire.Stretch is not null ? Device.TransistorOn(wire.Stretch.Stretch, layout)
        : Device.Transistor(wire.Crystal, layout);
    Voltage[] gates = [.. input.List("--gates", limit: 10).Distinct().Select(Voltage.FromVolts)];
    var drain = Voltage.FromVolts(input.Number("--drain", limit: 10));
    var loop = new SelfConsistencyOptions { GridSpacing = Length.FromAngstroms(input.Positive("--grid")) };
    var builder = wire.Stretch is null
        ? Simulation.Of(device).UseBlochBasisOf(wire.Hamiltonian, wire.BasisOptions)
        : Simulation.Of(device).UseStretchBasisOf(wire.Stretch, wire.BasisOptions);
    builder = builder
        .At(Temperature.FromKelvins(input.Positive("--temperature")))
        .UsePhonons(PhononOptions.Read(input) ?? new())
        .UseFiniteElementPoisson()
        .UseSelfConsistency(loop)
        .WithAccuracy(input.Positive("--accuracy"))
        .SaveTo(Path.Combine(input.Text("--out"), Results.SavedWork));
    builder = input.Has("--error-bars") ? builder.WithErrorBars() : builder;
    builder = mpi is null ? builder : builder.UseMpi(mpi);

    // Every rank solves its share, but only the first touches the folder.
    using var output = mpi?.Rank > 0 ? null : sample.OpenOutput();
    var results = output is null ? null : new Results(output, sample.Display, gates, drain, wire.SheetWidth)
    {
        NeedsErrors = input.Has("--error-bars"),
    };
    var simulation = builder.Build();
    results?.Begin(wire, device);

    void Follow(ProgressReport report)
    {
        // The structure is drawn as the first point ends, when other ranks can take over points in the meantime.
        if (report.Stage == Stage.Current)
        {
            results?.DrawStructure(device);
        }

        // Under MPI the sweep yields nothing until it ends, so new points are taken from the reports.
        if (report.Converged is { } point)
        {
            results?.Add(point);
        }
        else
        {
            sample.Display.Show(report);
        }
    }

    BiasPoint[] points = [.. simulation.SweepGate(gates, drain, sample.Control with { Progress = Follow })];
    results?.Finish(device, points);
    sample.Display.PrintCosts();
}
