namespace Bloch.Mpi.Tests;

/// <summary>A transistor that takes a fraction of a second a point.</summary>
internal static class Tiny
{
    private static readonly Lazy<BiasPoint[]> OnOneRank = new(() => [.. Builder().Build().Sweep(Biases, OneThread)]);

    public static RunControl OneThread => new() { Threads = 1 };

    public static Bias[] Biases =>
        [.. Enumerable.Range(0, 6).Select(i => new Bias(Voltage.FromVolts(0.2 - (0.1 * i)), Voltage.FromVolts(0.1)))];

    public static BiasPoint[] Alone => OnOneRank.Value;

    public static SimulationBuilder Builder() =>
        Simulation.Of(Device.RibbonTransistor(5, new() { Cells = 8, ChannelCells = 4 }))
        .UseBlochBasis(PseudopotentialSet.Kurokawa, new() { Cutoff = Energy.FromRydbergs(10) })
        .UseTransport().UseFiniteElementPoisson().UseSelfConsistency(new() { GridSpacing = Length.FromAngstroms(2) });

    /// <summary>The first currents of the sweep must be those of one rank, to 0.1%.</summary>
    public static void AssertCurrents(int count, IEnumerable<double> amperes) =>
        Assert.Equal(Alone.Take(count).Select(p => p.Current.Amperes), amperes, (a, b) => Math.Abs((a / b) - 1) < 1e-3);
}
