using static System.FormattableString;

namespace Bloch.Plotting;

public sealed partial class Figure
{
    /// <summary>Transfer curves: |current| on a logarithmic scale (left), and dashed on a linear one (right).</summary>
    public static Figure Transfer(params IEnumerable<TransferCurve> curves)
    {
        TransferCurve[] all = NonEmpty(curves, "curves", nameof(curves));
        string per = PerWidth(all.Select(curve => curve.IsPerMicrometre));
        return Transfer(all.Select(curve => ($"drain {curve.Drain}", curve.Points.AsEnumerable())), per);
    }

    /// <summary>A sweep's transfer curves, with any error bars, for each setting of the other terminals.</summary>
    /// <param name="points">The points, in any order.</param>
    /// <param name="gate">The name of the swept gate, if it has a voltage of its own.</param>
    public static Figure Transfer(IEnumerable<BiasPoint> points, string? gate = null)
    {
        Voltage Swept(Bias bias) =>
            gate is null ? bias.Gate : bias.NamedGates.TryGetValue(gate, out var voltage) ? voltage
            : throw Guard.Bad(nameof(gate),
                $"The point at {bias} gives '{gate}' no voltage of its own. Name the swept gate, or none.");
        BiasPoint[] all = NonEmpty(points, "points", nameof(points));
        bool common = gate is not null && all.DistinctBy(p => p.Bias.Gate).Count() > 1;
        var curves = all.OrderBy(p => p.Bias.Drain).ThenBy(p => Swept(p.Bias))
            .GroupBy(p => $"drain {p.Bias.Drain}{(common ? $", gate {p.Bias.Gate}" : "")}{OtherGates(p.Bias, gate)}");
        var figure = Transfer(
            curves.Select(curve => (curve.Key, curve.Select(p => (Swept(p.Bias), p.ReportedCurrent)))), PerWidth(all));
        (double, double, double) Bar(BiasPoint p) =>
            (Swept(p.Bias).Volts, Math.Abs(p.ReportedCurrent.Amperes), p.Device.ReportedCells * p.Error!.Total);
        return all.Any(p => p.Error is null)
            ? figure
            : figure.WithCurves(curves.Select(curve => Curve.Band(curve.Key, curve.Select(Bar))));
    }

    /// <summary>The output curves of a sweep: current against drain voltage, for each setting of the gates.</summary>
    public static Figure Output(IEnumerable<BiasPoint> points)
    {
        BiasPoint[] all = NonEmpty(points, "points", nameof(points));
        var (unit, amperes) = UnitFor(all.Select(p => p.ReportedCurrent));
        return Lines(
            new("Drain voltage (V)"), new($"Current ({unit}{PerWidth(all)})"),
            all.OrderBy(p => p.Bias.Gate).ThenBy(p => p.Bias.Drain)
            .GroupBy(p => $"gate {p.Bias.Gate}{OtherGates(p.Bias, null)}")
            .Select(c => new Curve(c.Key, c.Select(p => (p.Bias.Drain.Volts, p.ReportedCurrent.Amperes / amperes)),
                CurveStyle.LineAndPoints)));
    }

    /// <summary>The residual at each self-consistent step, for each point of a sweep.</summary>
    public static Figure Convergence(params IEnumerable<BiasPoint> points) =>
        Convergence(
            NonEmpty(points, "points", nameof(points)).Select(p => (p.Bias.ToString(), p.Residuals.AsEnumerable())));

    /// <summary>The residual at each step of any runs, such as that of a <see cref="ConvergenceException"/>.</summary>
    public static Figure Convergence(params IEnumerable<(string Label, IEnumerable<Energy> Residuals)> runs) =>
        Lines(new("Step") { IntegerTicks = true }, new("Residual (eV)", logarithmic: true),
            NonEmpty(runs, "runs", nameof(runs)).Select(run =>
            new Curve(run.Label, NonEmpty(run.Residuals, "residuals", nameof(runs))
                .Select((r, i) => (i + 1.0, r.ElectronVolts)), CurveStyle.LineAndPoints)));

    private static Figure Transfer(
        IEnumerable<(string Label, IEnumerable<(Voltage Gate, Current Current)> Points)> curves, string per)
    {
        var all = curves.ToArray();
        var (unit, amperes) = UnitFor(all.SelectMany(c => c.Points).Select(p => p.Current));
        IEnumerable<Curve> In(double scale, bool right) => all.Select(c => new Curve(
            c.Label, c.Points.Select(p => (p.Gate.Volts, Math.Abs(p.Current.Amperes) / scale)),
                right ? CurveStyle.Dashed : CurveStyle.LineAndPoints)
        { OnRight = right });
        bool flows = all.Any(c => c.Points.Any(p => p.Current != default));
        var left = Lines(new("Gate voltage (V)"), new($"|Current| (A{per})", logarithmic: flows), In(1, right: false));
        return !flows ? left : new Figure(left.Scene with { Right = new($"|Current| ({unit}{per}), dashed") })
            .WithCurves(In(amperes, right: true));
    }

    /// <summary>What follows the unit of a current: "/µm" for sheets, and nothing for wires.</summary>
    private static string PerWidth(IEnumerable<bool> isOfSheet) => TransferCurve.AreOfSheets(isOfSheet) ? "/µm" : "";

    private static string PerWidth(BiasPoint[] points) => PerWidth(points.Select(p => p.Device.Crystal.IsSheet));

    private static string OtherGates(Bias bias, string? swept) =>
        string.Concat(bias.NamedGates.Where(g => g.Key != swept).Select(g => Invariant($", '{g.Key}' {g.Value}")));

    private static (string Name, double Amperes) UnitFor(IEnumerable<Current> currents) =>
        currents.Max(c => Math.Abs(c.Amperes)) switch
        {
            >= 1e-6 => ("µA", 1e-6),
            >= 1e-9 => ("nA", 1e-9),
            >= 1e-12 => ("pA", 1e-12),
            _ => ("A", 1),
        };
}
