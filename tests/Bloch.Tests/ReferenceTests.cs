using System.Text.Json;
using static Bloch.Tests.Models;

namespace Bloch.Tests;

/// <summary>Barriers and transistors against the values of an independent implementation.</summary>
public class ReferenceTests
{
    [Fact]
    public void The_narrow_ribbon_transmits_the_reference_values() => AssertBarrier(7);

    [Fact]
    [Trait("Category", "Slow")]
    public void The_wide_ribbon_transmits_the_reference_values() => AssertBarrier(25);

    [Fact]
    public void The_small_transistor_has_the_reference_currents_and_band_edges() =>
        AssertCurve("small",
            Stages(Device.RibbonTransistor(7, new() { Cells = 24, ChannelCells = 8 }), Ribbon(7)), 0.97, 1.03);

    [Fact]
    [Trait("Category", "Slow")]
    public void The_reference_transistor_has_the_reference_curve()
    {
        var points = AssertCurve("reference", Stages(Device.RibbonTransistor(), Ribbon(25)), 0.97, 1.03);
        Assert.Equal(21, points.Length);
        Assert.All(points, p => Assert.Empty(p.Warnings));
        Within(0.005, [TransferCurve.Of(points).SubthresholdSlope.Volts - 0.163]);
    }

    // Its current flows through narrow resonances, so it is known only to a factor of 1.5.
    [Fact]
    [Trait("Category", "Slow")]
    public void Without_holes_the_ambipolar_branch_is_the_steep_one() => AssertCurve(
        "electrons_only", Stages(Device.RibbonTransistor(), Ribbon(25)).UseTransport(new() { Holes = false }),
            1 / 1.5, 1.5);

    [Fact]
    [Trait("Category", "Slow")]
    public void The_TetGen_mesh_gives_the_current_of_the_built_in_one()
    {
        bool installed = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Any(folder => File.Exists(Path.Combine(folder, OperatingSystem.IsWindows() ? "tetgen.exe" : "tetgen")));
        Assert.SkipUnless(installed || Environment.GetEnvironmentVariable("CI") == "true",
            "The tetgen program is not installed.");
        var stages = Stages(Device.RibbonTransistor(), Ribbon(25));
        IEnumerable<BiasPoint> Sweep(SimulationBuilder builder) =>
            builder.Build().SweepGate([Volts(-0.1), Volts(0.05)], Volts(0.2));
        BiasPoint[] unstructured = [.. Sweep(stages.UseFiniteElementPoisson(new() { Mesher = new TetGenMesher() }))];
        Within(0.1, unstructured.Zip(Sweep(stages), (a, b) => (a.Current / b.Current) - 1));
    }

    private static void AssertBarrier(int width)
    {
        var (reference, basis) = (Reference.Barrier(width), Ribbon(width).Full);
        int cells = (int)reference.Number("barrier_cells");
        var system = new OpenSystem(
            DeviceHamiltonian.InAxialPotential(basis, cells + 4, z => EV(reference.Number("height_eV")
            * Math.Pow(Math.Sin(Math.PI * Math.Clamp(((z / basis.Crystal.Period) - 2) / cells, 0, 1)), 2))));
        var points = system.Transmission(EVs(reference.Numbers("energies_eV")));
        Within(0.02, points.Zip(reference.Numbers("transmission"), (p, t) => (p.Transmission / t) - 1));
        Within(1e-8, points.Select(p => p.Transmission + p.Reflection - p.Modes));
    }

    private static BiasPoint[] AssertCurve(string name, SimulationBuilder stages, double least, double most)
    {
        var reference = Reference.Transistor(name);
        JsonElement[] expected = [.. reference.GetProperty("points").EnumerateArray()];
        BiasPoint[] points = [.. stages.Build()
            .SweepGate(expected.Select(p => Volts(p.Number("gate_V"))), Volts(reference.Number("drain_V")))];
        double[] ratios = [.. points.Zip(expected, (p, q) => p.Current.Amperes / q.Number("current_A"))];
        Within(most - 1, ratios.Select(ratio => ratio - 1));
        Assert.All(ratios, ratio => Assert.InRange(ratio, least, most));
        Within(0.01, expected.SelectMany(p => p.Numbers("conduction_edge_eV")),
            points.SelectMany(p => p.ConductionEdges()));
        double tolerance = new SelfConsistencyOptions().Tolerance.ElectronVolts;
        Within(tolerance, points.Select(p => p.Residuals[^1].ElectronVolts));
        Within(15, [points.Average(p => p.Steps)]);
        return points;
    }
}
