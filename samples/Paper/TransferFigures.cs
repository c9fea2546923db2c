using System.Text.Json;
using Bloch.Plotting;

namespace Bloch.Samples;

/// <summary>
/// The transfer curve and the band edges: as published, by default, and by default but without holes.
/// </summary>
internal static class TransferFigures
{
    // Simpson's rule steps over narrow resonances, which makes the charge noisy.
    // A looser tolerance of the loop, in eV, lets most points converge all the same.
    private const double Simpson = 1e14, PublishedTolerance = 1e-4;
    private const int MostPublishedSteps = 60;

    // The gate voltages of the band-edge figure, and of the table of the ambipolar branch.
    private static readonly double[] Profiles = [0.3, 0, -0.3, -0.6], Ambipolar = [-0.3, -0.4, -0.5, -0.6, -0.7];

    public static void Run(Study study)
    {
        var standard = Sweep(study, "Default", study.Build(study.DefaultBasis, new(), study.Loop), study.Gates);
        var published = Sweep(study, "As published", study.AsPublished(Simpson, loop =>
            loop with { Tolerance = Energy.FromElectronVolts(PublishedTolerance), MaxSteps = MostPublishedSteps }),
            study.Gates);
        var electrons = Sweep(study, "Default, electrons only",
            study.Build(study.DefaultBasis, new() { Holes = false }, study.Loop),
            [.. study.Gates.Intersect(Ambipolar)]);
        Outcome[] all = [.. standard, .. published, .. electrons];

        study.Output.WriteCsv("transfer.csv", "method,gate_V,drain_V,current_A,steps,converged", all.Select(o =>
            (object?[])[o.Key, o.Gate, Study.Drain.Volts, o.Point?.Current.Amperes, o.Steps, o.Point is null ? 0 : 1]));
        DrawCurves(study, all);
        DrawEdges(study, all);
        study.Report.Summarise("slope_mV_per_decade", Slope(published), Slope(standard));
        study.Report.Table("transfer",
            "Method | Points | Not converged at (V) | Mean steps | Least current (nA) | Largest current (µA)",
            all.GroupBy(o => o.Method).Select(Describe));
        string Cell(Outcome[] sweep, double gate) =>
            sweep.Single(o => o.Gate == gate).Point is { } point
                ? $"{1e9 * point.Current.Amperes:F1}"
                : "not converged";
        study.Report.Table("ambipolar",
            "Gate (V) | As published | Default, electrons only | NumPy, electrons only | Default | NumPy",
            electrons.Select(o => o.Gate).Select(gate =>
                $"{gate} | {Cell(published, gate)} | {Cell(electrons, gate)} | " +
                $"{Reference(study, "electrons_only", gate):F1} | " +
                $"{Cell(standard, gate)} | {Reference(study, "reference", gate):F1}"));
    }

    /// <summary>Every gate voltage in turn. A point that fails is recorded as such, and the next starts cold.</summary>
    private static Outcome[] Sweep(Study study, string method, Simulation simulation, double[] gates)
    {
        var outcomes = new List<Outcome>();
        while (outcomes.Count < gates.Length)
        {
            try
            {
                foreach (var point in simulation.Sweep(gates[outcomes.Count..].Select(Study.At), study.Control))
                {
                    outcomes.Add(new(method, point.Bias.Gate.Volts, point.Steps, point));
                    Console.WriteLine(
                        $"  {method}, {point.Bias}: {point.Current}, {point.Steps} steps, " +
                        $"{point.Elapsed.TotalSeconds:F1} s");
                    Study.Warn(point.Warnings, $"{method}, gate {point.Bias.Gate}");
                }
            }
            catch (ConvergenceException failure)
            {
                outcomes.Add(new(method, gates[outcomes.Count], failure.Residuals.Count, null));
                Console.WriteLine($"  {method}, {failure.Bias}: not converged in {failure.Residuals.Count} steps");
            }
        }

        return [.. outcomes];
    }

    private static BiasPoint[] Converged(IEnumerable<Outcome> sweep) =>
        [.. sweep.Select(o => o.Point).OfType<BiasPoint>()];

    /// <summary>
    /// The best slope of the forward branch, which runs from the highest gate voltage down to the first minimum.
    /// </summary>
    private static double? Slope(Outcome[] sweep)
    {
        var points = Converged(sweep);
        BiasPoint[] forward = [.. points.TakeWhile((p, i) => i == 0 || p.Current < points[i - 1].Current)];
        return forward.Length < 2 ? null : 1000 * TransferCurve.Of(forward).SubthresholdSlope.Volts;
    }

    private static string Describe(IGrouping<string, Outcome> sweep)
    {
        double?[] amperes = [.. sweep.Select(o => o.Point?.Current.Amperes)];
        string failed = string.Join(", ",
            sweep.Where(o => o.Point is null).Select(o => $"{o.Gate}").DefaultIfEmpty("none"));
        return $"{sweep.Key} | {sweep.Count()} | {failed} | {sweep.Average(o => o.Point?.Steps):F1} | " +
            $"{1e9 * amperes.Min():F1} | {1e6 * amperes.Max():F2}";
    }

    /// <summary>The current (nA) that an independent NumPy implementation gives for the reference transistor.</summary>
    private static double? Reference(Study study, string name, double gate)
    {
        using var stream = typeof(Study).Assembly.GetManifestResourceStream("reference-values.json")!;
        using var values = JsonDocument.Parse(stream);
        return values.RootElement.GetProperty("transistors").GetProperty(name).GetProperty("points").EnumerateArray()
            .Where(p => study.IsReference && p.GetProperty("gate_V").GetDouble() == gate)
            .Select(p => (double?)(1e9 * p.GetProperty("current_A").GetDouble())).FirstOrDefault();
    }

    private static void DrawCurves(Study study, Outcome[] all)
    {
        Figure Curves(Axis axis, double scale) => Figure.Lines(new("Gate voltage (V)"), axis,
            all.Where(o => o.Point is not null).GroupBy(o => o.Method).Select(sweep =>
                new Curve(sweep.Key, sweep.Select(o => (o.Gate, scale * o.Point!.Current.Amperes)),
                    CurveStyle.LineAndPoints)));
        study.Output.Draw("transfer.png", Curves(new("Current (A)", logarithmic: true), 1));
        study.Output.Draw("transfer_linear.png", Curves(new("Current (µA)"), 1e6));
    }

    private static void DrawEdges(Study study, Outcome[] all)
    {
        double period = study.Device.Crystal.Period.Nanometres;
        study.Output.WriteCsv("band_edges.csv", "method,gate_V,z_nm,conduction_eV,valence_eV",
            from o in all
            from cell in (o.Point?.Hamiltonian.Edges ?? []).Index()
            let z = (cell.Index + 0.5) * period
            let edges = cell.Item
            select new object[] { o.Key, o.Gate, z, edges.Conduction.ElectronVolts, edges.Valence.ElectronVolts });
        foreach (var sweep in all.Where(o => o.Point is not null).GroupBy(o => o.Key))
        {
            var shown = Profiles.Select(gate => sweep.MinBy(o => Math.Abs(o.Gate - gate))!).Distinct();
            study.Output.Draw($"band_edges_{sweep.Key}.png",
                Figure.BandEdges(shown.Select(o => ($"Gate {o.Gate} V", o.Point!.Hamiltonian)))
                    .WithTitle(sweep.First().Method));
        }
    }

    private sealed record Outcome(string Method, double Gate, int Steps, BiasPoint? Point)
    {
        public string Key => Report.Key(Method);
    }
}
