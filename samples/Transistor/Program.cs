// The transfer curve of the reference transistor: a graphene ribbon of 2,160 atoms in a gate all round.
using Bloch;
using Bloch.IO;
using Bloch.Plotting;

if (args.Length > 0)
{
    Console.Error.WriteLine(
        "error: This sample takes no options. Edit it, or give them to the command 'bloch transistor'.");
    return 2;
}

// Each point is saved as it converges, so a second run goes on where the first one stopped.
var device = Device.RibbonTransistor(width: 25);
var simulation = Simulation.Of(device)
    .UseBlochBasis(PseudopotentialSet.Kurokawa)
    .UseTransport()
    .UseFiniteElementPoisson()
    .SaveTo("out/transistor/saved")
    .Build();

var gates = Enumerable.Range(-14, 21).Select(i => Voltage.FromVolts(i / 20.0));
List<BiasPoint> points = [];
List<string> rows = ["gate_V,drain_V,current_A,steps,seconds,warnings"];
foreach (var point in simulation.SweepGate(gates, drain: Voltage.FromVolts(0.2)))
{
    string warnings = string.Join(' ', point.Warnings.Select(warning => warning.Kind).Distinct());
    Console.WriteLine($"{point.Bias}: {point.Current} {warnings}".TrimEnd());
    points.Add(point);
    rows.Add(string.Join(',', point.Bias.Gate.Volts, point.Bias.Drain.Volts, point.Current.Amperes, point.Steps,
        Math.Round(point.Elapsed.TotalSeconds, 3), warnings));
}

File.WriteAllLines("out/transistor/iv.csv", rows);
Figure.Transfer(points).Save("out/transistor/iv.png");
Figure.Structure(device).Save("out/transistor/structure.png");
Console.WriteLine($"{TransferCurve.Of(points).SubthresholdSlope} a decade. Wrote out/transistor/iv.csv");
return 0;
