using Bloch;
using Bloch.Samples;

const string Purpose = """
    The self-consistent transfer curve of a gate-all-around transistor, from its atoms. Writes iv.csv:
    gate_V,drain_V,current_A,steps,seconds, a row as soon as each point converges. The defaults give the reference
    transistor of 2,160 atoms.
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
];

return Sample.Run("Transistor", Purpose, options, args, sample =>
{
    var (input, display) = (sample.Options, sample.Display);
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
    var simulation = Simulation.Of(device)
        .At(Temperature.FromKelvins(input.Positive("--temperature")))
        .UseBlochBasis(wire.Potentials, wire.PlaneWaves)
        .UseTransport()
        .UseFiniteElementPoisson()
        .UseSelfConsistency(new() { GridSpacing = Length.FromAngstroms(input.Positive("--grid")) })
        .Build();
    var gates = input.List("--gates", limit: 10).Distinct().Select(Voltage.FromVolts);
    var sweep = simulation.SweepGate(gates, Voltage.FromVolts(input.Number("--drain", limit: 10)), sample.Control);

    using var output = sample.OpenOutput();
    display.Print($"{wire}");
    display.Print($"{device.Cells} cells: {device.Cells * wire.Crystal.Atoms.Count} atoms, {device.Length.Nanometres:F2} nm\n");
    display.Print("  gate_V   current_A  steps  seconds");
    var rows = new List<object?[]>();
    foreach (var point in sweep)
    {
        display.EndStage();
        double gate = point.Bias.Gate.Volts, seconds = Math.Round(point.Elapsed.TotalSeconds, 3);
        rows.Add([gate, point.Bias.Drain.Volts, point.Current.Amperes, point.Steps, seconds]);
        output.WriteCsv("iv.csv", "gate_V,drain_V,current_A,steps,seconds", rows);
        display.Print($"{gate,8:F3} {point.Current.Amperes,11:0.0000e+00} {point.Steps,6} {seconds,8:F1}");
        display.Warn(point.Warnings, $"gate {gate} V");
    }

    display.Print($"\nWrote {output.PathOf("iv.csv")}");
    display.PrintCosts();
});
