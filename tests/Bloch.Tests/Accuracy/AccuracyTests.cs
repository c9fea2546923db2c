using static Bloch.Tests.Models;

namespace Bloch.Tests;

/// <summary>One relative error of the current sets every tolerance, and the currents keep to it.</summary>
public class AccuracyTests
{
    private static readonly SelfConsistencyOptions Grid = new() { GridSpacing = Angstroms(1) };

    private static readonly Lazy<BlochBasis> Narrow = new(() => BlochBasis.Compute(
        new PlaneWaveHamiltonian(Crystal.ArmchairRibbon(7), PseudopotentialSet.Kurokawa, Stretches.Cheap)));

    // The curves run from the ambipolar branch through the off state to the on state.
    [Theory]
    [InlineData(0.5, 300)]
    [InlineData(-0.5, 300)]
    [InlineData(0.5, 77)]
    public void A_default_curve_is_within_half_a_percent_of_a_tight_one(double donors, double kelvins)
    {
        var stages = Model(Doped(donors).WithGate("gate", Sleeve())).At(Kelvins(kelvins)).UseSelfConsistency(Grid);
        double offset = donors > 0 ? 0 : -Gap;
        double[] gates = [.. Enumerable.Range(-5, 7).Select(i => offset + (0.2 * i * Math.Sign(donors)))];
        AssertWithinAccuracy(stages, gates, drain: 0.2 * Math.Sign(donors));
    }

    [Fact]
    public void A_ribbon_that_a_coarse_model_steers_is_within_half_a_percent_too()
    {
        var device = Device.RibbonTransistor(7, new() { Cells = 16, ChannelCells = 6 });
        AssertWithinAccuracy(Stages(device, Narrow.Value).UseSelfConsistency(Grid), [-0.6, -0.2, 0.3], drain: 0.2);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_sheet_on_its_graded_wave_vectors_is_within_half_a_percent_too()
    {
        var sheet = new PlaneWaveHamiltonian(GappedSheet.Crystal, GappedSheet.Potentials(0.03), Stretches.Cheap);
        var device = Device.Transistor(sheet.Crystal, new() { Cells = 16, ChannelCells = 6, DonorsPerNanometre = 0.1 });
        var stages = Simulation.Of(device).UseBlochBasisOf(sheet).UseTransport().UseFiniteElementPoisson();
        AssertWithinAccuracy(stages.UseSelfConsistency(Grid), [0, 0.3], drain: 0.1, tight: 1e-3);
    }

    [Fact]
    public void A_point_with_phonons_has_the_current_of_a_fine_grid_of_energies()
    {
        Phonons phonons = new() { Acoustic = new(EV(6), 20), Optical = [new(5e8, EV(0.08))] };
        var device = TwoBandChain.Transistor(24);
        var stages = Simulation.Of(device).UseModel(TwoBandChain.Model(device)).UseFiniteElementPoisson();
        var point = stages.UsePhonons(phonons).UseSelfConsistency(Grid).Solve(0.4, 0.1);
        var fine = stages.UsePhonons(phonons with { EnergyStep = EV(5e-4) }).UseSelfConsistency(Coarse).Solve(0.4, 0.1);
        Within(0.005, [(point.Current / fine.Current) - 1]);
    }

    [Fact]
    public void The_loop_follows_the_accuracy_unless_it_has_a_tolerance_of_its_own()
    {
        var stages = Model().UseSelfConsistency(Grid);
        BiasPoint loose = stages.WithAccuracy(0.05).Solve(0, 0.2), tight = stages.WithAccuracy(1e-4).Solve(0, 0.2);
        Assert.InRange(loose.Residuals[^1].ElectronVolts, 2e-6, 1e-3);
        Assert.InRange(tight.Residuals[^1].ElectronVolts, 0, 2e-6);
        Within(0.05, [(loose.Current / tight.Current) - 1]);

        var overridden = stages.WithAccuracy(0.05).UseSelfConsistency(Coarse).Solve(0, 0.2);
        Assert.InRange(overridden.Residuals[^1].ElectronVolts, 0, 1e-6);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(0)]
    [InlineData(double.NaN)]
    public void An_accuracy_that_is_no_small_relative_error_is_refused(double value) =>
        Refuses<ArgumentException>(() => Model().WithAccuracy(value), $"{value} cannot", "0.005 is 0.5%");

    private static void AssertWithinAccuracy(
        SimulationBuilder stages, double[] gates, double drain, double tight = 1e-4)
    {
        BiasPoint[] Curve(SimulationBuilder of) => [.. of.Build().SweepGate(gates.Select(Volts), Volts(drain))];
        BiasPoint[] usual = Curve(stages), exact = Curve(stages.WithAccuracy(tight));
        Within(0.005, usual.Zip(exact, (a, b) => (a.Current / b.Current) - 1));
        Assert.True(usual.Sum(point => point.Steps) < exact.Sum(point => point.Steps));
    }
}
