using static Bloch.Tests.Models;

namespace Bloch.Tests;

/// <summary>The charge with phonons keeps the sum rule, however weak they are.</summary>
public class PhononChargeTests
{
    private static readonly Lazy<BlochBasis> Narrow = new(() => BlochBasis.Compute(
        new PlaneWaveHamiltonian(Crystal.ArmchairRibbon(7), PseudopotentialSet.Kurokawa, Stretches.Cheap)));

    [Theory]
    [InlineData(16, 0, 0.05)]
    [InlineData(4, 0, 0.05)]
    [InlineData(1, 0, 0.005)]
    [InlineData(0, 1.4e9, 0.05)]
    [InlineData(0, 1e8, 0.005)]
    public void A_well_in_equilibrium_holds_the_ballistic_charge(double acoustic, double optical, double tolerance)
    {
        var well = DeviceHamiltonian.InAxialPotential(Narrow.Value.Cover(Window(0, 1.6)), 20,
            z => EV(-0.3 * Math.Pow(double.CosPi(Math.Clamp((z.Angstroms - 42.6) / 30, -0.5, 0.5)), 2)));
        var levels = Levels(-0.1, -0.1001);
        Phonons phonons = acoustic > 0 ? new() { Acoustic = new(EV(acoustic), 20) }
            : new() { Optical = [new(optical, EV(0.16))] };
        double ballistic = new OpenSystem(well).Electrons(levels).PerCell.Sum();
        Within(1e-3, [ballistic - 0.745]);
        Within(tolerance, [(SteadyState.Solve(well, phonons, levels).Electrons().PerCell.Sum() / ballistic) - 1]);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Weak_phonons_do_not_stall_the_loop()
    {
        var device = Device.RibbonTransistor(7, new() { Cells = 30, ChannelCells = 8, DonorsPerNanometre = 0.4 });
        SelfConsistencyOptions loop = new() { GridSpacing = Coarse.GridSpacing, MaxSteps = 20 };
        var point = Stages(device, Narrow.Value).UseSelfConsistency(loop)
            .UsePhonons(new() { Acoustic = new(EV(2), 20) }).Solve(0.9, 0.05);
        Assert.InRange(point.Steps, 1, 15);
    }

    // At the first gate, holes tunnel into a well that fills slowly. At the last, the width of a level grows slowly.
    [Fact]
    [Trait("Category", "Slow")]
    [Trait("Category", "Long")]
    public void The_reference_transistor_with_phonons_is_within_the_accuracy_of_a_tighter_run()
    {
        var stages = Simulation.Of(Device.RibbonTransistor())
            .UseBlochBasis(PseudopotentialSet.Kurokawa, new() { Cutoff = Energy.FromRydbergs(25) })
            .UsePhonons(new() { Acoustic = new(EV(16), 20), Optical = [new(1.4e9, EV(0.16))] })
            .UseFiniteElementPoisson();
        Voltage[] gates = [Volts(-0.7), Volts(-0.35), Volts(0)];
        BiasPoint[] usual = [.. stages.Build().SweepGate(gates, Volts(0.2))];
        BiasPoint[] tight = [.. stages.WithAccuracy(1e-3).Build().SweepGate(gates, Volts(0.2))];
        Within(0.005, usual.Zip(tight, (first, second) => (first.Current / second.Current) - 1));
    }
}
