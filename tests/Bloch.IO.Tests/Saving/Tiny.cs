namespace Bloch.IO.Tests;

/// <summary>A transistor that takes a fraction of a second a point, with three points of it solved and saved.</summary>
internal static class Tiny
{
    private static readonly Lazy<(Folder Folder, BiasPoint[] Points)> Solved = new(() =>
    {
        var folder = new Folder();
        AppDomain.CurrentDomain.ProcessExit += (_, _) => folder.Dispose();
        return (folder, Sweep(Builder().SaveTo(folder.Path)));
    });

    public static PlaneWaveOptions PlaneWaves { get; } = new() { Cutoff = Energy.FromRydbergs(10) };

    public static SelfConsistencyOptions Loop { get; } = new() { GridSpacing = Length.FromAngstroms(2) };

    public static Device Device { get; } = Device.RibbonTransistor(5, new() { Cells = 8, ChannelCells = 4 });

    public static Bias[] Biases => [At(0.1), At(0.2), At(0.3)];

    public static string Directory => Solved.Value.Folder.Path;

    public static BiasPoint[] Points => Solved.Value.Points;

    public static Bias At(double gate) => new(Voltage.FromVolts(gate), Voltage.FromVolts(0.1));

    public static SimulationBuilder Builder(Device? device = null) => Simulation.Of(device ?? Device)
        .UseBlochBasis(PseudopotentialSet.Kurokawa, PlaneWaves).UseTransport().UseFiniteElementPoisson()
            .UseSelfConsistency(Loop);

    /// <summary>
    /// The three points, converged to 1e-6 eV. The potential in the box is solved again from the charge, so it agrees
    /// with the saved one only as far as the loop went.
    /// </summary>
    public static BiasPoint[] SweepTightly(Folder folder) => Sweep(
        Builder().UseSelfConsistency(Loop with { Tolerance = Energy.FromElectronVolts(1e-6) }).SaveTo(folder.Path));

    public static BiasPoint[] Sweep(SimulationBuilder builder, Action<ProgressReport>? progress = null) =>
        [.. builder.Build().Sweep(Biases, new() { Threads = 1, Progress = progress })];
}
