using Bloch.Numerics;

namespace Bloch.Benchmarks;

/// <summary>The share of a core's peak that each stage of the reference curve reaches, on one thread.</summary>
internal static class StageRates
{
    public static int Print()
    {
        var singles = Kernels.Current.Singles is { } inner ? new CountingKernels(inner) : null;
        var (counter, clock) = (new CountingKernels(Kernels.Current) { Singles = singles }, new StageClock());
        var (flops, stage, counted) = (new Dictionary<Stage, double>(), Stage.PlaneWaves, 0.0);
        void Enter(ProgressReport report)
        {
            clock.Control.Progress!(report);
            flops[stage] = flops.GetValueOrDefault(stage) + counter.WithSingles - counted;
            (stage, counted) = (report.Stage, counter.WithSingles);
        }

        var gates = Enumerable.Range(-14, 21).Select(i => Voltage.FromVolts(0.05 * i));
        counter.Run(() => _ = Simulation.Of(Device.RibbonTransistor())
            .UseBlochBasis(PseudopotentialSet.Kurokawa, Cutoffs.Ribbon)
            .UseTransport().UseFiniteElementPoisson().Build()
            .SweepGate(gates, Voltage.FromVolts(0.2), new() { Threads = 1, Progress = Enter }).ToArray());
        foreach (var (own, seconds) in clock.Seconds())
        {
            Console.WriteLine($"{own}: {seconds:F1} s, {PeakRate.Describe(flops.GetValueOrDefault(own), seconds)}");
        }

        return 0;
    }
}
