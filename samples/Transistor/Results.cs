using System.Globalization;
using Bloch.IO;
using Bloch.Plotting;

namespace Bloch.Samples;

/// <summary>
/// iv.csv, the pictures, and the same on the console. The table has a row for every point that this or an earlier run
/// has saved in the folder.
/// </summary>
internal sealed class Results
{
    /// <summary>The folder, in --out, for the waves and the converged points.</summary>
    public const string SavedWork = "saved";

    private const string Table = "iv.csv", Header = "gate_V,drain_V,current_A,steps,seconds";

    private readonly OutputFolder output;
    private readonly Display display;
    private readonly Voltage[] gates;
    private readonly Voltage drain;
    private readonly Dictionary<Voltage, (Current Current, int Steps, TimeSpan Elapsed)> rows = [];
    private readonly List<BiasPoint> points = [];
    private bool hasStructure;

    /// <summary>Refuses a table that was not made from saved work, before any is begun beside it.</summary>
    public Results(OutputFolder output, Display display, Voltage[] gates, Voltage drain)
    {
        (this.output, this.display, this.gates, this.drain) = (output, display, gates, drain);
        if (output.ReadLines(Table).Length > 0 && !Directory.Exists(output.PathOf(SavedWork)))
        {
            throw Refusal($"{Table}, but not the saved work that would show whether it is for other inputs");
        }
    }

    /// <summary>Takes up the saved points. Building the simulation has shown that they are for this device.</summary>
    public void Begin(Wire wire, Device device)
    {
        foreach (var point in SavedSweep.Read(output.PathOf(SavedWork)).Points)
        {
            rows[point.Bias.Gate] = point.Bias.Drain == drain
                ? (point.Current, point.Steps, point.Elapsed)
                : throw Refusal($"a curve for other inputs: its drain voltage is {point.Bias.Drain}, not {drain}");
        }

        if (output.ReadLines(Table).FirstOrDefault(WouldBeLost) is { } line)
        {
            throw Refusal($"{Table} with the row {line}, which is not in the saved work and would be lost");
        }

        display.Print($"{wire}");
        display.Print($"{device.Cells} cells: {device.Cells * wire.Crystal.Atoms.Count} atoms, {device.Length.Nanometres:F2} nm");
        if (rows.Count > 0)
        {
            display.Print($"Resuming: {gates.Count(rows.ContainsKey)} of these {gates.Length} points are saved");
            Write();
        }

        display.Print("\n  gate_V   current_A  steps  seconds");
    }

    public void Add(BiasPoint point)
    {
        display.EndStage();
        points.Add(point);
        rows[point.Bias.Gate] = (point.Current, point.Steps, point.Elapsed);
        Write();
        display.Print($"{point.Bias.Gate.Volts,8:F3} {point.Current.Amperes,11:0.0000e+00} {point.Steps,6} {point.Elapsed.TotalSeconds,8:F1}");
        display.Warn(point.Warnings, $"gate {point.Bias.Gate}");
    }

    /// <summary>Draws the device, unless that is done.</summary>
    public void DrawStructure(Device device)
    {
        if (!hasStructure)
        {
            hasStructure = true;
            output.Draw("structure.png", Figure.Structure(device));
        }
    }

    public void Finish(Device device)
    {
        bool isCurve = rows.Values.DistinctBy(row => row.Current).Count() > 1 && rows.Values.All(row => row.Current != default);
        output.Draw("iv.png", isCurve
            ? Figure.Transfer(new TransferCurve(rows.Select(row => (row.Key, row.Value.Current)), drain))
            : Figure.Transfer(points));
        output.Draw("band_edges.png", BandEdges(device.Crystal.Period.Nanometres));
        DrawStructure(device);
        display.Print($"\nWrote {output.PathOf(Table)}");
    }

    /// <summary>In the order of --gates; by ascending gate voltage if earlier runs have left others.</summary>
    private void Write() => output.WriteCsv(Table, Header,
        from gate in rows.Keys.Except(gates).Any() ? rows.Keys.Order() : gates.Where(rows.ContainsKey)
        let row = rows[gate]
        select new object[] { gate.Volts, drain.Volts, row.Current.Amperes, row.Steps, Math.Round(row.Elapsed.TotalSeconds, 3) });

    private bool WouldBeLost(string line) =>
        line.Split(',') is [var gate, var bias, _, _, _] && Parse(gate) is { } at
        && (Parse(bias) != drain || !(rows.ContainsKey(at) || gates.Contains(at)));

    private static Voltage? Parse(string text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out double volts) ? Voltage.FromVolts(volts) : null;

    /// <summary>The edges at up to five of this run's gate voltages.</summary>
    private Figure BandEdges(double period)
    {
        BiasPoint[] sorted = [.. points.OrderBy(p => p.Bias.Gate)];
        var shown = Enumerable.Range(0, 5).Select(i => sorted[i * (sorted.Length - 1) / 4]).Distinct();
        Curve Edge(BiasPoint point, Func<BandEdges, Energy> edge) =>
            new($"gate {point.Bias.Gate}", point.Edges.Select((e, cell) => ((cell + 0.5) * period, edge(e).ElectronVolts)));
        return Figure.Lines(new("z (nm)"), new("Band edges (eV)"),
            shown.SelectMany(point => new[] { Edge(point, e => e.Conduction), Edge(point, e => e.Valence) }));
    }

    private IOException Refusal(string what) =>
        new($"'{output.PathOf("")}' holds {what}. Nothing was overwritten. Give another --out, or delete the old results.");
}
