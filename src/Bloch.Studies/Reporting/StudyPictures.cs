using Bloch.IO;
using Bloch.Plotting;

namespace Bloch.Studies;

/// <summary>A picture of a study's results.</summary>
/// <param name="Name">The name of its file, without ".png".</param>
/// <param name="Caption">What it shows.</param>
/// <param name="Figure">The picture.</param>
public sealed record StudyPicture(string Name, string Caption, Figure Figure)
{
    /// <summary>The case that it shows; null if it compares several.</summary>
    internal CalculationResult? Of { get; init; }

    /// <summary>Writes it into a folder as PNG, in one step, and returns what the file holds.</summary>
    internal byte[] Write(string folder)
    {
        byte[] png = Figure.ToPng();
        AtomicFile.Write(Path.Combine(folder, $"{Name}.png"), stream => stream.Write(png));
        return png;
    }
}

/// <summary>Draws the results of a study.</summary>
internal static class StudyPictures
{
    /// <summary>Only the first so many cases of each kind have pictures of their own.</summary>
    public const int MostDrawnCases = 24;

    // The band edges of a curve are drawn at no more gate voltages than this.
    private const int MostEdges = 5;

    // The figures of merit that are drawn against a scanned value: the on-current, the swing, the DIBL and the delay.
    private const int DrawnFigures = 4;

    // eV. Bands are shown this far beyond the gap.
    private const double ShownBands = 2;

    public static IEnumerable<StudyPicture> Of(IReadOnlyList<CalculationResult> results)
    {
        TransistorResult[] transistors = [.. results.OfType<TransistorResult>()];
        return
        [
            .. OfScan([.. transistors.Where(result => result.Figures is not null)]),
            .. Numbered(transistors, OfTransistor),
            .. Numbered([.. results.OfType<BandsResult>()], result => [Bands(result)]),
            .. Numbered([.. results.OfType<TransmissionResult>()], OfTransmission),
        ];
    }

    /// <summary>The band edges at up to five points, which are spread over a list.</summary>
    public static Figure BandEdges(IReadOnlyList<BiasPoint> points)
    {
        bool hasOneDrain = points.DistinctBy(point => point.Bias.Drain).Count() == 1;
        var shown = Enumerable.Range(0, MostEdges)
            .Select(i => points[i * (points.Count - 1) / (MostEdges - 1)])
            .Distinct();
        return Figure.EdgesAlong(
            shown.Select(point => (hasOneDrain ? $"gate {point.Bias.Gate}" : $"{point.Bias}", point)));
    }

    /// <summary>A sheet is seen edge on, where its gates show, and a wire from above.</summary>
    public static Figure Structure(Device device)
    {
        bool hasFlatGates = device.Layout?.Gate is GateShape.SingleGate or GateShape.DoubleGate;
        return Figure.Structure(device, device.Crystal.IsSheet || hasFlatGates ? View.Side : View.Top);
    }

    /// <summary>The pictures of each case. If there are several cases, their names end in its number.</summary>
    private static IEnumerable<StudyPicture> Numbered<T>(T[] results, Func<T, IEnumerable<StudyPicture>> draw)
        where T : CalculationResult =>
        results.Take(MostDrawnCases).SelectMany((result, index) => draw(result).Select(picture => picture with
        {
            Name = results.Length == 1 ? picture.Name : $"{picture.Name}_{index + 1}",
            Of = result,
        }));

    private static IEnumerable<StudyPicture> OfScan(TransistorResult[] results)
    {
        if (results.Length < 2)
        {
            yield break;
        }

        // The horizontal axis is the gate length if that is scanned, or else the first scanned number.
        var numbers = results[0].Case.Scanned.Where(value => value.Cell is double).Select(value => value.Key);
        if (numbers.OrderByDescending(key => key == StudyKey.GateLength).FirstOrDefault() is { } along)
        {
            foreach (var column in MeritColumn.All.Take(DrawnFigures))
            {
                yield return new($"scan_{column.Name}", column.Definition, Against(along, column, results));
            }
        }

        if (results.Length <= MostDrawnCases)
        {
            yield return new(
                "scan_transfer", "The curves from off to on, at the supply voltage.", FromOffToOn(results));
        }
    }

    private static Figure Against(StudyKey key, MeritColumn column, TransistorResult[] results)
    {
        double X(TransistorResult result) => (double)result.Case.Scanned.First(value => value.Key == key).Cell;
        List<Curve> curves = [];
        foreach (var alike in results.OrderBy(X).GroupBy(result => result.Case.LabelWithout(key)))
        {
            var points = alike.Select(
                result => (X: X(result), Y: column.ValueOf(result)!.Value, Bar: column.ErrorOf(result)));
            curves.Add(new(alike.Key, points.Select(point => (point.X, point.Y)), CurveStyle.LineAndPoints));
            if (points.All(point => point.Bar is not null))
            {
                curves.Add(Curve.Band(alike.Key, points.Select(point => (point.X, point.Y, point.Bar!.Value))));
            }
        }

        return Figure.Lines(new(key.Label), new($"{column.Label} ({column.SymbolIn(results[0])})"), curves);
    }

    private static Figure FromOffToOn(TransistorResult[] results)
    {
        var current = MeritColumn.All[0];
        Curve CurveOf(TransistorResult result)
        {
            var figures = result.Figures!;
            (double, double) Place(BiasPoint point) => (
                result.Device.Polarity * (point.Bias.Gate - figures.OffGate).Volts,
                current.Scaled(1e6 * Math.Abs(point.ReportedCurrent.Amperes), result)!.Value);
            var atSupply = figures.Points.Where(point => point.Bias.Drain == figures.On.Bias.Drain);
            return new($"{result.Case}", atSupply.Select(Place), CurveStyle.LineAndPoints);
        }

        return Figure.Lines(
            new("Gate voltage beyond the off state (V)"),
            new($"|Current| ({current.SymbolIn(results[0])})", logarithmic: true),
            results.Select(CurveOf));
    }

    private static IEnumerable<StudyPicture> OfTransistor(TransistorResult result)
    {
        BiasPoint[] points = [.. result.Points];
        int Different(Func<Bias, Voltage> voltage) => result.Curves.DistinctBy(point => voltage(point.Bias)).Count();
        if (Different(bias => bias.Drain) > Math.Max(Different(bias => bias.Gate), 1))
        {
            yield return new("output", "The current against the drain voltage.", Figure.Output(result.Curves));
        }
        else if (points.Length > 0)
        {
            yield return new("transfer", "The current against the gate voltage.", Transfer(result));
        }

        if (result.Figures is { } figures)
        {
            var edges = Figure.EdgesAlong(("off", figures.Off), ("on", figures.On));
            yield return new("band_edges", "The band edges, from the source's Fermi level.", edges);
        }
        else if (points.Length > 0)
        {
            yield return new("band_edges", "The band edges, from the source's Fermi level.", BandEdges(points));
        }

        foreach (var (state, figure) in result.Spectra)
        {
            yield return new(
                $"spectrum_{state}", $"The states and the current by energy in the {state} state.", figure);
        }

        yield return new("device", "The device, to scale.", Structure(result.Device));
    }

    /// <summary>The few points at the low drain voltage of the figures make no curve, so no line joins them.</summary>
    private static Figure Transfer(TransistorResult result)
    {
        var lowDrain = result.Device.Polarity * result.Figures?.Options.LowDrain;
        bool IsLone(BiasPoint point) =>
            point.Bias.Drain == lowDrain && result.Curves.All(other => other.Bias.Drain != lowDrain);
        var figure = Figure.Transfer(result.Points.Where(point => !IsLone(point)));
        (double, double)[] lone =
            [.. result.Points.Where(IsLone).Select(p => (p.Bias.Gate.Volts, Math.Abs(p.ReportedCurrent.Amperes)))];
        return lone.Length == 0 ? figure : figure.WithCurves(new Curve($"drain {lowDrain}", lone, CurveStyle.Points));
    }

    private static StudyPicture Bands(BandsResult result)
    {
        var lines = result.Lines;
        var solved = lines.SelectMany(line => line.PlaneWave)
            .SelectMany(levels => levels.Energies, (levels, energy) => (levels.K, energy.ElectronVolts));
        (string, IEnumerable<IEnumerable<Energy>>) Drawn(BandLine line) =>
            (line.Label, line.Drawn.Select(levels => levels.Energies));
        var figure = Figure.Bands(lines[0].Drawn.Select(levels => levels.K), lines.Select(Drawn))
            .WithCurves(new Curve("Plane waves", solved, CurveStyle.Points))
            .WithYRange(
                lines.Max(line => line.Edges.Valence).ElectronVolts - ShownBands,
                lines.Min(line => line.Edges.Conduction).ElectronVolts + ShownBands)
            .WithTitle(result.Calculation.Material.Name);
        return new("bands", "The bands about the gap, from the vacuum level.", figure);
    }

    private static IEnumerable<StudyPicture> OfTransmission(TransmissionResult result)
    {
        var rows = result.Rows.OrderBy(row => row.Energy);
        Curve PerWidth(string label, Func<TransmissionRow, double> flux) =>
            new(label, rows.Select(row => (row.Energy.ElectronVolts, flux(row) / result.Width)));
        bool isSheet = result.Calculation.Material.Crystal.IsSheet;
        Figure figure;
        if (result.Rows[0].BySpin is not null)
        {
            figure = Figure.Lines(new("Energy (eV)"), new(isSheet ? "Transmission per nm of width" : "Transmission"),
                PerWidth("Spin up", row => row.BySpin!.Value.Up), PerWidth("Spin down", row => row.BySpin!.Value.Down));
        }
        else if (isSheet)
        {
            figure = Figure.Lines(new("Energy (eV)"), new("Per nm of width"),
                PerWidth("Transmission", row => row.Transmission), PerWidth("Modes", row => row.Modes));
        }
        else
        {
            figure = Figure.Transmission(
                rows.Select(row => (row.Energy, row.Transmission, (int)Math.Round(row.Modes))));
        }

        yield return new("transmission", "The transmission per spin.", figure.WithTitle(result.Title));

        var conducting = result.Responses.Where(response => double.IsFinite(response.SeebeckCoefficient));
        (double, double)[] seebeck =
            [.. conducting.Select(each => (each.FermiLevel.ElectronVolts, 1e6 * each.SeebeckCoefficient)).Order()];
        if (seebeck.Length > 0)
        {
            var curve = new Curve("", seebeck, CurveStyle.LineAndPoints);
            yield return new("seebeck", "The Seebeck coefficient.",
                Figure.Lines(new("Fermi level (eV)"), new("Seebeck coefficient (µV/K)"), curve));
        }

        if (result.Stretch is { } atoms)
        {
            yield return new("structure", "The atoms between the leads.", Figure.Atoms(atoms));
        }
    }
}
