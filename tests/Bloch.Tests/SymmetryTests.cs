using static Bloch.Tests.Models;

namespace Bloch.Tests;

/// <summary>Devices that must give the same answer, or its mirror image.</summary>
public class SymmetryTests
{
    private static readonly TransistorLayout Short = new() { Cells = 12, ChannelCells = 4, DonorsPerNanometre = 0.5 };

    // Seen from the other contact, the gate stands higher by the drain voltage, and so does every energy.
    [Theory]
    [InlineData(0.1, 0.2, 0.5)]
    [InlineData(-1.3, 0.5, 0.5)]
    [InlineData(-0.6, 0.3, -0.5)]
    public void Reversing_the_drain_mirrors_a_symmetric_device(double gate, double drain, double doping)
    {
        var stages = Model(Doped(doping).WithGate("gate", Sleeve()));
        BiasPoint forward = stages.Solve(gate, drain), backward = stages.Solve(gate - drain, -drain);
        Within(1e-5, forward.ConductionEdges(), backward.ConductionEdges().Reverse().Select(e => e - drain));
        Within(2e-4, [(backward.Current / forward.Current) + 1]);
        Assert.True(forward.Current.Amperes > 0);
    }

    [Theory]
    [InlineData(0.1, 0.2, 300)]
    [InlineData(-1.2, 0.4, 300)]
    [InlineData(0.2, 0.1, 4)]
    public void A_p_type_device_is_the_image_of_the_n_type_one(double gate, double drain, double kelvins)
    {
        var n = Model().At(Kelvins(kelvins)).Solve(gate, drain);
        var p = Model(Doped(-0.5).WithGate("gate", Sleeve())).At(Kelvins(kelvins)).Solve(-Gap - gate, -drain);
        Within(1e-5, n.ConductionEdges(), p.ConductionEdges().Select(e => Gap - e));
        Within(2e-4, [(p.Current / n.Current) + 1]);
        Within(1e-5, new OpenSystem(n).Electrons(n.Reservoirs).PerCell, new OpenSystem(p).Holes(p.Reservoirs).PerCell);
    }

    [Fact]
    public void A_ribbon_folded_at_its_mirrors_is_the_whole_ribbon()
    {
        // A region without dopants changes nothing, but hides the symmetry.
        var device = Device.RibbonTransistor(7, Short);
        var corner = Region.Box(default, device.Electrostatics.Box.Upper);
        var whole = new Device(device.Crystal, device.Cells, device.Electrostatics.WithDonors(corner, default));
        BiasPoint Solve(Device d) => Stages(d, Ribbon(7)).UseSelfConsistency(Coarse).Solve(0.1, 0.2);
        AssertSame(Solve(device), Solve(whole));
    }

    [Fact]
    public void A_sweep_is_the_same_to_the_last_bit_on_any_number_of_threads()
    {
        double[] Run(int threads) =>
        [
            .. Simulation.Of(Device.RibbonTransistor(3, Short))
                .UseBlochBasis(PseudopotentialSet.Kurokawa, new() { Cutoff = Energy.FromRydbergs(10) })
                .UseTransport().UseFiniteElementPoisson().UseSelfConsistency(Coarse).Build()
                .SweepGate([Volts(0), Volts(0.1)], Volts(0.2), new() { Threads = threads })
                .SelectMany(p =>
                    p.ConductionEdges().Concat(p.Residuals.Select(r => r.ElectronVolts)).Append(p.Current.Amperes)),
        ];
        Assert.Equal(Run(1), Run(3));
    }

    [Fact]
    public void A_work_function_shifts_its_own_gate_alone()
    {
        Electrostatics Split(Energy? second) =>
            Doped().WithGate("first", Sleeve(24, 30)).WithGate("second", Sleeve(34, 40), second);
        var bias = Biased(0.1, 0.2);
        var shifted = Model(Split(EV(TightBinding.Affinity + 0.3))).Build().Solve(bias);
        AssertSame(Model(Split(null)).Build().Solve(bias.WithGate("second", Volts(-0.2))), shifted);
        Within(1e-9, [-0.1, 0.2],
            new[] { 27, 37 }.Select(z => shifted.PotentialAt(Position.FromAngstroms(4, 1, z)).ElectronVolts));
        Assert.InRange(shifted.ConductionEdges()[9] - shifted.ConductionEdges()[6], 0.1, 0.3);
    }

    [Fact]
    public void Swapping_the_voltages_of_two_gates_mirrors_the_device()
    {
        var simulation = Model(Doped().WithGate("first", Sleeve(24, 30)).WithGate("second", Sleeve(34, 40))).Build();
        double[] Edges(string name) => simulation.Solve(Biased(0.2, 0).WithGate(name, Volts(-0.3))).ConductionEdges();
        double[] edges = Edges("first");
        Assert.True(edges[6] > edges[9] + 0.2);
        Within(1e-5, edges, Edges("second").Reverse());
    }
}
