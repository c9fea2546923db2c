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

    private const string Table = "iv.csv", Header = "gate_V,drain_V,current_A,steps,seconds,warnings";

    private readonly OutputFolder output;
    private readonly Display display;
    private readonly Voltage[] gates;
    private readonly Voltage drain;

    // How many of the device stand side by side in what the table gives: a micrometre of a sheet.
    private readonly double cellsAcross;
    private readonly Dictionary<Voltage, Row> rows = [];
    private bool hasStructure;

    /// <summary>Refuses a table that was not made from saved work, before any is begun beside it.</summary>
    public Results(OutputFolder output, Display display, Voltage[] gates, Voltage drain, Length? sheetWidth)
    {
        cellsAcross = 1000 / sheetWidth?.Nanometres ?? 1;
        (this.output, this.display, this.gates, this.drain) = (output, display, gates, drain);
        if (output.ReadLines(Table).Length > 0 && !Directory.Exists(output.PathOf(SavedWork)))
        {
            throw Refusal($"{Table}, but not the saved work that would show whether it is for other inputs");
        }
    }

    /// <summary>Whether a point is done only with its error budget.</summary>
    public bool NeedsErrors { get; init; }

    private int Done =>
        gates.Count(gate => rows.TryGetValue(gate, out var row) && (row.Error is not null || !NeedsErrors));

    private bool HasErrors => rows.Values.Any(row => row.Error is not null);

    /// <summary>Takes up the saved points. Building the simulation has shown that they are for this device.</summary>
    public void Begin(Wire wire, Device device)
    {
        foreach (var point in SavedSweep.Read(output.PathOf(SavedWork)).Points)
        {
            rows[point.Bias.Gate] = point.Bias.Drain == drain
                ? new(Whole(point.Current), point.Steps, point.Elapsed, point.Warnings, point.Error)
                : throw Refusal($"a curve for other inputs: its drain voltage is {point.Bias.Drain}, not {drain}");
        }

        if (output.ReadLines(Table).FirstOrDefault(WouldBeLost) is { } line)
        {
            throw Refusal($"{Table} with the row {line}, which is not in the saved work and would be lost");
        }

        display.Print($"{wire}");
        int atoms = device.Stretch?.Atoms.Count ?? device.Cells * wire.Crystal.Atoms.Count;
        display.Print($"{device.Cells} cells: {atoms} atoms, {device.Length.Nanometres:F2} nm");
        display.Count(Done, gates.Length);
        if (rows.Count > 0)
        {
            display.Print($"Resuming: {Done} of these {gates.Length} points are saved");
            Write();
        }

        foreach (var gate in rows.Keys)
        {
            Warn(gate);
        }
    }

    /// <summary>Records a point that has just converged.</summary>
    public void Add(BiasPoint point)
    {
        var gate = point.Bias.Gate;
        display.Show("Going on with the sweep");
        rows[gate] = new(Whole(point.Current), point.Steps, point.Elapsed, point.Warnings, point.Error);
        Write();
        display.Count(Done, gates.Length);
        display.Note($"Done {Done} of {gates.Length}: gate {gate}, {rows[gate].Current}, {point.Steps} steps");
        Warn(gate);
    }

    /// <summary>Draws the device, unless that is done.</summary>
    public void DrawStructure(Device device)
    {
        if (!hasStructure)
        {
            hasStructure = true;
            display.Show("Drawing the device");
            output.Draw("structure.png", Figure.Structure(device));
        }
    }

    /// <summary>Draws the pictures and prints the table.</summary>
    public void Finish(Device device, BiasPoint[] points)
    {
        display.Show("Drawing the curves");
        bool isCurve = rows.Values.DistinctBy(row => row.Current).Count() > 1
            && rows.Values.All(row => row.Current != default);
        var curve = isCurve
            ? Figure.Transfer(new TransferCurve(rows.Select(row => (row.Key, row.Value.Current)), drain))
            : Figure.Transfer(points);
        output.Draw("iv.png", !isCurve || !HasErrors ? curve : curve.WithCurves(Curve.Band($"drain {drain}",
            from row in rows.OrderBy(row => row.Key)
            where row.Value.Error is not null
            select (row.Key.Volts, Math.Abs(row.Value.Current.Amperes), cellsAcross * row.Value.Error!.Total))));
        output.Draw("band_edges.png", BandEdges(points, device.CellBoundaries));
        DrawStructure(device);

        // In one piece, so that even a log of both streams has no progress or warnings among the rows.
        var lines = points.Select(p =>
            $"{p.Bias.Gate.Volts,8:F3} {Whole(p.Current).Amperes,11:0.0000e+00} {p.Steps,6} " +
            $"{p.Elapsed.TotalSeconds,8:F1}  {Kinds(p.Warnings)}".TrimEnd());
        display.Print(string.Join('\n', ["", "  gate_V   current_A  steps  seconds  warnings", .. lines]));
        PrintErrors(points);
        display.Print($"\nWrote {output.PathOf(Table)}");
    }

    /// <summary>Each point's bar and its largest part, what would shrink those parts, and what the bars lack.</summary>
    private void PrintErrors(BiasPoint[] points)
    {
        var budgets = points.Where(p => p.Error is { Parts.Count: > 0 })
            .Select(p => (p.Bias.Gate.Volts, Budget: p.Error!, Most: p.Error!.Parts[0])).ToArray();
        if (budgets.Length > 0)
        {
            display.Print(string.Join('\n', [
                "", "  gate_V  error_A  largest part",
                .. budgets.Select(b => $"{b.Volts,8:F3} {cellsAcross * b.Budget.Total,8:0.0e+00}  {b.Most.Source}, " +
                    $"{cellsAcross * b.Most.Size:0.0e+00} A"),
                "", .. budgets.Select(b => $"{b.Most.Source}: {b.Most.Cure}").Distinct(),
                string.Join(", ", budgets.SelectMany(b => b.Budget.Omitted).Distinct().Select(part => $"{part}")
                    .Prepend("The bars leave out: the error of the model itself")),
            ]));
        }
    }

    /// <summary>In the order of --gates; by ascending gate voltage if earlier runs have left others.</summary>
    private void Write() => output.WriteCsv(Table, HasErrors ? $"{Header},error_A" : Header,
        from gate in rows.Keys.Except(gates).Any() ? rows.Keys.Order() : gates.Where(rows.ContainsKey)
        let row = rows[gate]
        let seconds = Math.Round(row.Elapsed.TotalSeconds, 3)
        let error = (object?)(cellsAcross * row.Error?.Total) ?? ""
        select new[] { gate.Volts, drain.Volts, row.Current.Amperes, row.Steps, seconds, Kinds(row.Warnings), error }
            [..(HasErrors ? 7 : 6)]);

    private Current Whole(Current current) => Current.FromAmperes(cellsAcross * current.Amperes);

    private void Warn(Voltage gate) => display.Warn(rows[gate].Warnings, $"gate {gate}");

    private static string Kinds(IEnumerable<ResultWarning> warnings) =>
        string.Join(' ', warnings.Select(warning => warning.Kind).Distinct());

    // A table from version 0.1 has no column of warnings.
    private bool WouldBeLost(string line) =>
        line.Split(',') is [var gate, var bias, _, _, _, ..] && Parse(gate) is { } at
        && (Parse(bias) != drain || !(rows.ContainsKey(at) || gates.Contains(at)));

    private static Voltage? Parse(string text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out double volts) ? Voltage.FromVolts(volts) : null;

    /// <summary>The edges at up to five of this run's gate voltages.</summary>
    private static Figure BandEdges(BiasPoint[] points, IReadOnlyList<Length> planes)
    {
        BiasPoint[] sorted = [.. points.OrderBy(p => p.Bias.Gate)];
        var shown = Enumerable.Range(0, 5).Select(i => sorted[i * (sorted.Length - 1) / 4]).Distinct();
        Curve Edge(BiasPoint point, Func<BandEdges, Energy> edge) =>
            new($"gate {point.Bias.Gate}",
                point.Edges.Select(
                    (e, cell) => ((planes[cell] + planes[cell + 1]).Nanometres / 2, edge(e).ElectronVolts)));
        return Figure.Lines(new("z (nm)"), new("Band edges (eV)"),
            shown.SelectMany(point => new[] { Edge(point, e => e.Conduction), Edge(point, e => e.Valence) }));
    }

    private IOException Refusal(string what) =>
        new($"'{output.PathOf("")}' holds {what}. Nothing was overwritten. " +
            "Give another --out, or delete the old results.");

    private sealed record Row(Current Current, int Steps, TimeSpan Elapsed, IReadOnlyList<ResultWarning> Warnings,
        ErrorBudget? Error);
}
