using static Bloch.Tests.Models;

namespace Bloch.Tests;

/// <summary>Tubes, silicon and metals, from atoms to current.</summary>
[Trait("Category", "Slow")]
public class WireTests
{
    // The current at 40 Ry. From there to the default the edges fall by a few meV, and each adds 4%.
    [Fact]
    [Trait("Category", "Slow")]
    public void A_silicon_transistor_with_a_given_work_function_is_converged_by_default()
    {
        var device = Device.Transistor(Crystal.SiliconWire(WireDirection.Along100, 1),
            new() { Cells = 18, ChannelCells = 6, DonorsPerNanometre = 0.3, GateWorkFunction = EV(2.5) });
        var point = Simulation.Of(device).UseBlochBasis(PseudopotentialSet.Zunger).UseTransport()
            .UseFiniteElementPoisson().UseSelfConsistency(Models.Coarse).Solve(0.2, 0.1);
        Within(0.2, [(point.Current.Amperes / 5e-8) - 1]);
    }

    [Fact]
    public void A_semiconducting_tube_switches_no_faster_than_heat_allows() =>
        AssertSwitches(Tube(10, 0), new() { Cells = 52, ChannelCells = 32, DonorsPerNanometre = 0.3 },
            0.05, 0.15, 0.25);

    // The barrier stays lower than the lowest bands are wide. Beyond that they filter the electrons, and the slope is
    // steeper.
    [Fact]
    public void A_silicon_wire_switches_no_faster_than_heat_allows() =>
        AssertSwitches(Silicon(), new() { Cells = 18, ChannelCells = 8, DonorsPerNanometre = 0.3 }, 0.1, 0.2, 0.3);

    [Fact]
    public void A_metallic_tube_transmits_two_at_its_Fermi_level()
    {
        var basis = Tube(6, 6);
        Within(1e-8,
            from cell in new[] { basis.Full, basis.Cover(Window(-0.75, 0.75)) }
            from point in new OpenSystem(DeviceHamiltonian.InAxialPotential(cell, 4, _ => default))
                .Transmission(EVs(-0.1, -1e-9, 0, 1e-6, 0.1))
            select Math.Abs(point.Transmission - 2) + Math.Abs(point.Modes - 2));
    }

    // A smooth potential hardly scatters between the tube's two bands, so the gate cannot close it.
    [Fact]
    public void A_metallic_tube_conducts_two_quanta_at_any_gate_voltage()
    {
        var device = Device.Transistor(Crystal.Nanotube(6, 6),
            new() { Cells = 24, ChannelCells = 8, DonorsPerNanometre = 0 });
        BiasPoint[] points = [.. Stages(device, Tube(6, 6)).UseSelfConsistency(Coarse).Build()
            .SweepGate([Volts(-0.2), Volts(0.3)], Volts(0.1))];
        Within(0.02, points.Select(p => (p.Current.Amperes / (2 * Quantum * 0.1)) - 1));
        Assert.InRange(points[0].ConductionEdges()[12] - points[1].ConductionEdges()[12], 0.05, 0.5);
    }

    // The edge bands of a zigzag ribbon meet in a flat piece, where the density of states has no bound.
    [Fact]
    public void A_zigzag_ribbon_converges_and_stays_below_its_open_channels()
    {
        var device = Device.Transistor(Crystal.ZigzagRibbon(2),
            new() { Cells = 18, ChannelCells = 6, DonorsPerNanometre = 0 });
        var point = Simulation.Of(device).UseBlochBasis(PseudopotentialSet.Kurokawa).UseTransport()
            .UseFiniteElementPoisson()
            .UseSelfConsistency(Coarse).Solve(0.2, 0.1);
        var (system, energies) = (new OpenSystem(point), Midpoints(-0.4, 0.3, 700));
        double landauer = Quantum * 0.001 * system.Transmission(EVs(energies)).Zip(energies)
            .Sum(p => p.First.Transmission * (Filling(p.Second, 0, 300) - Filling(p.Second, -0.1, 300)));
        Within(0.02, [(point.Current.Amperes / landauer) - 1]);
        Assert.InRange(point.Current.Amperes / (Quantum * 0.1), 0.05, 3);
    }

    private static void AssertSwitches(BlochBasis basis, TransistorLayout layout, params double[] gates)
    {
        var simulation = Stages(Device.Transistor(basis.Full.Crystal, layout), basis)
            .UseSelfConsistency(Coarse).Build();
        BiasPoint[] points = [.. simulation.SweepGate(gates.Select(Volts), Volts(0.1))];
        var curve = TransferCurve.Of(points);
        TestContext.Current.TestOutputHelper?.WriteLine(
            $"{curve.SubthresholdSlope} a decade; {string.Join(", ", points.Select(p => p.Current))}");
        Assert.Equal(points.OrderBy(p => p.Current), points);
        Assert.InRange(curve.SubthresholdSlope.Volts, Boltzmann * 300 * Math.Log(10), 0.12);
    }
}
