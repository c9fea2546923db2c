using Bloch;
using Bloch.IO;
using Bloch.Mpi;
using Bloch.Samples;

const string Purpose = """
    The self-consistent transfer curve of a gate-all-around transistor, from its atoms. Writes iv.csv:
    gate_V,drain_V,current_A,steps,seconds, a row as soon as each point converges, and pictures. Run again with the
    same --out, it goes on where it stopped. The defaults give the reference transistor of 2,160 atoms.
    """;
Option[] options =
[
    .. Wire.Options,
    new("--cells", "N", "the cells between the contacts", "40"),
    new("--channel", "N", "the cells under the gate", "12"),
    new("--doping", "PER_NM", "donors per nm in the leads, and acceptors in the channel; negative for p-type", "0.2"),
    new("--temperature", "K", "the temperature in kelvin", "300"),
    new("--drain", "V", "the drain voltage", "0.2"),
    new("--gates", "LIST", "gate voltages", "-0.7:0.3:0.05"),
    new("--grid", "A", "the spacing of the charge grid across the wire, in angstrom", "0.5"),
    new("--mpi", null, "share the work among the processes that mpirun starts"),
];

return Cluster.Run(args, mpi =>
    Sample.Run("Transistor", Purpose, options, args, sample => Sweep(sample, mpi), quiet: mpi?.Rank > 0));

static void Sweep(Sample sample, MpiSession? mpi)
{
    var input = sample.Options;
    var wire = new Wire(input);
    var layout = new TransistorLayout
    {
        Cells = input.Integer("--cells", least: 3),
        ChannelCells = input.Integer("--channel", least: 1),
        DonorsPerNanometre = input.Number("--doping", limit: 100),
    };
    var device = wire.RibbonWidth is { } width
        ? Device.RibbonTransistor(width, layout)
        : Device.Transistor(wire.Crystal, layout);
    Voltage[] gates = [.. input.List("--gates", limit: 10).Distinct().Select(Voltage.FromVolts)];
    var drain = Voltage.FromVolts(input.Number("--drain", limit: 10));
    var builder = Simulation.Of(device)
        .At(Temperature.FromKelvins(input.Positive("--temperature")))
        .UseBlochBasis(wire.Potentials, wire.PlaneWaves)
        .UseTransport()
        .UseFiniteElementPoisson()
        .UseSelfConsistency(new() { GridSpacing = Length.FromAngstroms(input.Positive("--grid")) })
        .SaveTo(Path.Combine(input.Text("--out"), Results.SavedWork));
    builder = mpi is null ? builder : builder.UseMpi(mpi);

    // Every rank solves its share, but only the first touches the folder.
    using var output = mpi?.Rank > 0 ? null : sample.OpenOutput();
    var results = output is null ? null : new Results(output, sample.Display, gates, drain);
    var simulation = builder.Build();
    results?.Begin(wire, device);

    // The structure is drawn as the first point ends, when other ranks can take over points in the meantime.
    void Follow(ProgressReport report)
    {
        if (report.Stage == Stage.Current)
        {
            sample.Display.EndStage();
            results?.DrawStructure(device);
        }

        sample.Display.Show(report);
    }

    foreach (var point in simulation.SweepGate(gates, drain, sample.Control with { Progress = Follow }))
    {
        results?.Add(point);
    }

    results?.Finish(device);
    sample.Display.PrintCosts();
}
