using System.Diagnostics;

namespace Bloch.Benchmarks;

/// <summary>Devices with defects: one energy beside Kwant, and whole studies from their atoms.</summary>
internal sealed class DefectRuns : IPeerComparison
{
    public string Name => "defects";

    /// <summary>
    /// So many 13-wide transistors, each with a fifth of the edge atoms of its 5 nm channel taken out.
    /// </summary>
    public static int PrintRough(int count)
    {
        var clock = Stopwatch.StartNew();
        var perfect = Device.RibbonTransistor(13);
        var (gate, bias) = (perfect.Electrostatics.Gates[0].Region,
            new Bias(Voltage.FromVolts(0.2), Voltage.FromVolts(0.2)));
        double[] currents = [.. Enumerable.Range(1, count).Select(seed =>
        {
            var rough = WireStretch.Of(perfect.Crystal, perfect.Cells)
                .WithRoughEdges(gate.Lower.Z, gate.Upper.Z, 0.2, seed);
            var point = Stages(new(rough, perfect.Electrostatics)).Solve(bias);
            Console.WriteLine(
                $"Seed {seed}: {point.Current} in {point.Steps} steps; {Costs(clock)} " +
                $"{string.Join(' ', point.Warnings)}");
            return point.Current.Amperes;
        })];
        var (mean, spread) = MathNet.Numerics.Statistics.Statistics.MeanStandardDeviation(currents);
        Console.WriteLine($"{mean:G3} ± {spread:G3} A; with smooth edges {Stages(perfect).Solve(bias).Current}");
        return 0;
    }

    public IEnumerable<PeerRow> Run()
    {
        var basis = StretchBasis.Compute(new(Notched(7, 40), PseudopotentialSet.Kurokawa, Cutoffs.Ribbon))
            .Cover(new(Energy.FromElectronVolts(-1.25), Energy.FromElectronVolts(1.25)));
        yield return KwantComparison.Compare(
            "a notch", basis.InAxialPotential(_ => default), [0.05, 0.15, 0.3], runs: 3, target: 10);
    }

    private static WireStretch Notched(int width, int cells)
    {
        var stretch = WireStretch.Of(Crystal.ArmchairRibbon(width), cells);
        int Edge(double z) => stretch.AtomNear(Position.FromAngstroms(width, 0, (stretch.Length.Angstroms / 2) + z));
        return stretch.Without([Edge(-0.7), Edge(0.7)], passivate: true);
    }

    private static Simulation Stages(Device device) =>
        Simulation.Of(device).UseBlochBasis(PseudopotentialSet.Kurokawa, Cutoffs.Ribbon).UseTransport()
            .UseFiniteElementPoisson().Build();

    private static string Costs(Stopwatch clock) =>
        $"{clock.Elapsed.TotalSeconds:F0} s, {Process.GetCurrentProcess().PeakWorkingSet64 / 1e9:F1} GB";
}
