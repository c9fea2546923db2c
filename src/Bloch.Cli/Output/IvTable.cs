using System.Globalization;
using Bloch.IO;
using Bloch.Plotting;
using Bloch.Studies;

namespace Bloch.Cli;

/// <summary>
/// iv.csv, its pictures, and the same on the console. The table has a row for every point that this or an earlier run
/// has saved in the folder. The current of a sheet is that of a micrometre.
/// </summary>
internal sealed class IvTable
{
    private const string FileName = "iv.csv";

    private readonly OutputFolder output;
    private readonly Display display;
    private readonly TransistorCalculation transistor;
    private readonly Dictionary<Voltage, Row> rows = [];

    /// <summary>Refuses a table that was not made from saved work, before any is begun beside it.</summary>
    public IvTable(OutputFolder output, Display display, TransistorCalculation transistor)
    {
        this.output = output;
        this.display = display;
        this.transistor = transistor;
        if (output.ReadLines(FileName).Length > 0 && !Directory.Exists(output.PathOf(OutputFolder.SavedWork)))
        {
            throw Refusal($"{FileName}, but not the saved work that would show whether it is for other inputs");
        }
    }

    private Voltage[] Gates => transistor.Gates;

    private Voltage Drain => transistor.Drains[0];

    /// <summary>The points that need no more work. With error bars, that includes their budgets.</summary>
    private int Done
    {
        get
        {
            bool needsErrors = transistor.Case.Study.Numerics?.ErrorBars == true;
            return Gates.Count(gate => rows.TryGetValue(gate, out var row) && (row.Error is not null || !needsErrors));
        }
    }

    private bool HasErrors => rows.Values.Any(row => row.Error is not null);

    /// <summary>Takes up the saved points. Building the simulation has shown that they are for this device.</summary>
    public void Begin()
    {
        foreach (var point in SavedSweep.Read(output.PathOf(OutputFolder.SavedWork)).Points)
        {
            if (point.Bias.Drain != Drain)
            {
                throw Refusal($"a curve for other inputs: its drain voltage is {point.Bias.Drain}, not {Drain}");
            }

            rows[point.Bias.Gate] =
                new(point.Current, point.CurrentPerMicrometre, point.Steps, point.Elapsed, point.Warnings, point.Error);
        }

        if (output.ReadLines(FileName).FirstOrDefault(WouldBeLost) is { } line)
        {
            throw Refusal($"{FileName} with the row {line}, which is not in the saved work and would be lost");
        }

        display.Print(transistor.MaterialDescription);
        display.Print(TransistorCalculation.Describe(transistor.Device));
        display.Count(Done, Gates.Length);
        if (rows.Count > 0)
        {
            display.Print($"Resuming: {Done} of these {Gates.Length} points are saved");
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
        rows[gate] =
            new(point.Current, point.CurrentPerMicrometre, point.Steps, point.Elapsed, point.Warnings, point.Error);
        Write();
        display.Count(Done, Gates.Length);
        display.Note(
            $"Done {Done} of {Gates.Length}: gate {gate}, {rows[gate].Amperes:G6} {Unit}, {point.Steps} steps");
        Warn(gate);
    }

    /// <summary>Draws the pictures and prints the table.</summary>
    public void Finish(IReadOnlyList<BiasPoint> points)
    {
        output.Draw("iv.png", TransferFigure(points));
        output.Draw("band_edges.png", StudyPictures.BandEdges([.. points.OrderBy(point => point.Bias.Gate)]));
        output.Draw("structure.png", StudyPictures.Structure(transistor.Device));

        display.Print("\n  gate_V   current_A  steps  seconds  warnings");
        foreach (var gate in Gates)
        {
            var row = rows[gate];
            string numbers =
                $"{gate.Volts,8:F3} {row.Amperes,11:0.0000e+00} {row.Steps,6} {row.Elapsed.TotalSeconds,8:F1}";
            display.Print($"{numbers}  {StudyTables.Kinds(row.Warnings)}".TrimEnd());
        }

        PrintErrors();
        display.Print($"\nWrote {output.PathOf(FileName)}");
    }

    private string Unit => transistor.Device.Crystal.IsSheet ? "A/um" : "A";

    private static Voltage? Parse(string text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out double volts) ? Voltage.FromVolts(volts) : null;

    /// <summary>The curve of all rows, or of this run's points if the rows make none.</summary>
    private Figure TransferFigure(IReadOnlyList<BiasPoint> points)
    {
        if (rows.Values.DistinctBy(row => row.Amperes).Count() < 2 || rows.Values.Any(row => row.Amperes == 0))
        {
            return Figure.Transfer(points);
        }

        var currents = rows.Select(row => (row.Key, Current.FromAmperes(row.Value.Amperes)));
        var figure = Figure.Transfer(
            new TransferCurve(currents, Drain) { IsPerMicrometre = transistor.Device.Crystal.IsSheet });
        var bars = rows.Where(row => row.Value.Error is not null).OrderBy(row => row.Key)
            .Select(row => (row.Key.Volts, Math.Abs(row.Value.Amperes), row.Value.Scaled(row.Value.Error!.Total)));
        return HasErrors ? figure.WithCurves(Curve.Band($"drain {Drain}", bars)) : figure;
    }

    /// <summary>Each point's bar and its largest part, what would shrink those parts, and what the bars lack.</summary>
    private void PrintErrors()
    {
        Voltage[] estimated = [.. Gates.Where(gate => rows[gate].Error is { Parts.Count: > 0 })];
        if (estimated.Length == 0)
        {
            return;
        }

        display.Print("\n  gate_V  error_A  largest part");
        foreach (var gate in estimated)
        {
            var row = rows[gate];
            var largest = row.Error!.Parts[0];
            display.Print(
                $"{gate.Volts,8:F3} {row.Scaled(row.Error.Total),8:0.0e+00}  {largest.Source}, " +
                $"{row.Scaled(largest.Size):0.0e+00} {Unit}");
        }

        ErrorBudget[] budgets = [.. estimated.Select(gate => rows[gate].Error!)];
        var cures = budgets.Select(budget => $"{budget.Parts[0].Source}: {budget.Parts[0].Cure}").Distinct();
        var omitted = budgets.SelectMany(budget => budget.Omitted).Distinct().Select(source => $", {source}");
        display.Print($"\n{string.Join('\n', cures)}");
        display.Print($"The bars leave out: the error of the model itself{string.Concat(omitted)}");
    }

    /// <summary>In the order of --gates; by ascending gate voltage if earlier runs have left others.</summary>
    private void Write()
    {
        (string, object?)[] CellsOf(Voltage gate)
        {
            var row = rows[gate];
            (string, object?)[] error = row.Error is null ? [] : [("error_A", row.Scaled(row.Error.Total))];
            return
            [
                ("gate_V", gate.Volts),
                ("drain_V", Drain.Volts),
                ("current_A", row.Amperes),
                ("steps", row.Steps),
                ("seconds", Math.Round(row.Elapsed.TotalSeconds, 3)),
                ("warnings", StudyTables.Kinds(row.Warnings)),
                .. error,
            ];
        }

        var inOrder = rows.Keys.Except(Gates).Any() ? rows.Keys.Order() : Gates.Where(rows.ContainsKey);
        new StudyTable(Path.GetFileNameWithoutExtension(FileName), inOrder.Select(CellsOf)).Write(output.Name);
    }

    private void Warn(Voltage gate)
    {
        foreach (var warning in rows[gate].Warnings)
        {
            display.Warn(warning.Message, $"gate {gate}");
        }
    }

    // A table from version 0.1 has no column of warnings.
    private bool WouldBeLost(string line) =>
        line.Split(',') is [var gate, var drain, _, _, _, ..] && Parse(gate) is { } at
        && (Parse(drain) != Drain || !(rows.ContainsKey(at) || Gates.Contains(at)));

    private IOException Refusal(string what) =>
        new($"'{output.Name}' holds {what}. Nothing was overwritten. Give another --out, or delete the old results.");

    private sealed record Row(
        Current OfCell, Current? PerMicrometre, int Steps, TimeSpan Elapsed, IReadOnlyList<ResultWarning> Warnings,
        ErrorBudget? Error)
    {
        public double Amperes => (PerMicrometre ?? OfCell).Amperes;

        /// <summary>An error of one cell's current, on the scale of <see cref="Amperes"/>.</summary>
        public double Scaled(double error) => OfCell == default ? error : error * (Amperes / OfCell.Amperes);
    }
}
