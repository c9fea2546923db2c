using System.Diagnostics;

namespace Bloch.Benchmarks;

/// <summary>A point of the reference transistor with phonons, at any length.</summary>
internal static class PhononRuns
{
    private static readonly Phonons Graphene = new()
    {
        Acoustic = new(Energy.FromElectronVolts(16), 20),
        Optical = [new(1.4e9, Energy.FromElectronVolts(0.16))],
    };

    private static readonly Voltage Drain = Voltage.FromVolts(0.2);

    /// <summary>A cold start at a gate voltage, of so many cells in all and under the gate.</summary>
    public static int PrintLong(int cells, int channel, int millivolts)
    {
        var (clock, device) =
            (Stopwatch.StartNew(), Device.RibbonTransistor(25, new() { Cells = cells, ChannelCells = channel }));
        var control = new RunControl
        {
            Progress = report => Console.Error.Write(report.Stage == Stage.Charge ? $"{report.Residual} " : ""),
        };
        Print(Stages(device, Graphene).Solve(new(Voltage.FromVolts(millivolts / 1000.0), Drain), control), clock);
        return 0;
    }

    private static Simulation Stages(Device device, Phonons phonons) => Simulation.Of(device)
        .UseBlochBasis(PseudopotentialSet.Kurokawa, Cutoffs.Ribbon).UsePhonons(phonons)
        .UseFiniteElementPoisson().Build();

    private static void Print(BiasPoint point, Stopwatch clock) => Console.WriteLine(
        $"{point.Bias}: {point.Current} in {point.Steps} steps; {clock.Elapsed.TotalSeconds:F0} s, " +
        $"{Process.GetCurrentProcess().PeakWorkingSet64 / 1e9:F1} GB {string.Join(' ', point.Warnings)}");
}
