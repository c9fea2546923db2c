using Bloch.Plotting;

namespace Bloch.Samples;

/// <summary>The loop from a cold start at the paper's off state, to 1e-6 eV, with and without DIIS.</summary>
internal static class ConvergenceFigure
{
    private const double Gate = -0.2;
    private const int MostSteps = 80;

    // The paper advises a node tolerance two orders below what is needed. At 1e14 cm⁻³ the noise is near 1e-6 eV.
    private const double Simpson = 1e12;

    private static Energy Tolerance => SelfConsistencyOptions.AsPublished.Tolerance;

    public static void Run(Study study)
    {
        static SelfConsistencyOptions Mixed(SelfConsistencyOptions loop, int history) =>
            loop with { Mixer = new DiisMixer(history), MaxSteps = MostSteps, Tolerance = Tolerance };
        Outcome Published(string mixing, int history) =>
            Solve(study, "As published", mixing, study.AsPublished(Simpson, loop => Mixed(loop, history)));
        Outcome Default(string mixing, int history) =>
            Solve(study, "Default", mixing, study.Build(study.DefaultBasis, new(), Mixed(study.Loop, history)));
        Outcome[] runs =
        [
            Default("DIIS", 20), Published("DIIS", 5),
            Default("Newton", 0), Published("Newton", 0),
        ];

        study.Output.WriteCsv("convergence.csv", "method,mixing,step,residual_eV", runs.SelectMany(run =>
            run.Residuals.Select((r, i) =>
                new object[] { Report.Key(run.Method), Report.Key(run.Mixing), i + 1, r.ElectronVolts })));
        study.Output.Draw("convergence.png",
            Figure.Convergence(runs.Select(r => ($"{r.Method}, {r.Mixing}", r.Residuals.AsEnumerable()))));
        study.Report.Summarise("diis_speedup", runs[3].Steps / runs[1].Steps, runs[2].Steps / runs[0].Steps);
        study.Report.Table("convergence", "Method | Mixing | Steps | Last residual (eV) | Current (nA)",
            runs.OrderBy(r => r.Method, StringComparer.Ordinal).Select(r =>
                $"{r.Method} | {r.Mixing} | {r.Residuals.Count} | {r.Residuals[^1].ElectronVolts:0.0e0} | " +
                (r.Current is { } current ? $"{1e9 * current.Amperes:F3}" : "not converged")));
    }

    private static Outcome Solve(Study study, string method, string mixing, Simulation simulation)
    {
        try
        {
            var point = simulation.Solve(Study.At(Gate), study.Control);
            Console.WriteLine($"  {method}, {mixing}: {point.Steps} steps, {point.Elapsed.TotalSeconds:F1} s");
            Study.Warn(point.Warnings, $"{method}, gate {Gate} V");
            return new(method, mixing, point.Residuals, point.Current);
        }
        catch (ConvergenceException failure)
        {
            Console.WriteLine($"  {method}, {mixing}: not converged in {failure.Residuals.Count} steps");
            return new(method, mixing, failure.Residuals, null);
        }
    }

    private sealed record Outcome(string Method, string Mixing, IReadOnlyList<Energy> Residuals, Current? Current)
    {
        /// <summary>Null if the loop has not converged.</summary>
        public double? Steps => Current is null ? null : Residuals.Count;
    }
}
