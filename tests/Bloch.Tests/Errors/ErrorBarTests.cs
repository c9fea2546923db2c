using static Bloch.Tests.Models;

namespace Bloch.Tests;

public class ErrorBarTests
{
    private static readonly PseudopotentialSet Kurokawa = PseudopotentialSet.Kurokawa;

    [Fact]
    public void Asking_for_the_error_leaves_the_current_alone_and_names_what_an_own_basis_hides()
    {
        BiasPoint plain = Model().Solve(0.1, 0.2), point = Model().WithErrorBars().Solve(0.1, 0.2);
        Assert.Null(plain.Error);
        Assert.Equal((plain.Current.Amperes, plain.Steps), (point.Error!.Value, point.Steps));
        Assert.Equal([ErrorSource.PlaneWaves, ErrorSource.BlochBasis, ErrorSource.Reduction], point.Error.Omitted);
        Assert.Contains("Not estimated: PlaneWaves", point.Error.ToString(), StringComparison.Ordinal);
    }

    // Each part is held against a run in which that setting alone is far better.
    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(ErrorSource.ChargeGrid)]
    [InlineData(ErrorSource.Mesh)]
    [InlineData(ErrorSource.LeadLength)]
    public void A_part_is_of_the_size_of_what_its_setting_costs(ErrorSource source)
    {
        static SimulationBuilder Of(int cells) => Stages(
            Device.Transistor(TightBinding.Crystal, new() { Cells = cells, ChannelCells = 4 }), TightBinding.Dirac(Gap))
            .UseSelfConsistency(Coarse);

        // A mesh is refined only on a fine grid, whose point charges it would otherwise resolve.
        var fine = Of(16).UseSelfConsistency(new() { GridSpacing = Angstroms(0.3) });
        SimulationBuilder Meshed(double spacing, double growth) => fine.UseFiniteElementPoisson(
            new() { Mesher = new GradedMesher { Spacing = Angstroms(spacing), Growth = growth } });
        var (worse, better) = source switch
        {
            ErrorSource.ChargeGrid => (Of(16), fine),
            ErrorSource.Mesh => (Meshed(6, 2), Meshed(0.8, 1.2)),
            _ => (Of(16), Of(64)),
        };
        var point = worse.WithErrorBars().Solve(0, 0.2);
        double distance = Math.Abs((better.Solve(0, 0.2).Current - point.Current).Amperes);
        Assert.InRange(point.Error!.Parts.Single(part => part.Source == source).Size / distance, 0.7, 10);
    }

    [Fact]
    public void The_last_residual_bounds_what_a_loose_tolerance_costs()
    {
        var loose = Model().UseSelfConsistency(Coarse with { Tolerance = EV(2e-3) }).WithErrorBars().Solve(0, 0.2);
        Assert.InRange(loose.Error!.Parts.Single(part => part.Source == ErrorSource.SelfConsistency).Size,
            Math.Abs((Model().Solve(0, 0.2).Current - loose.Current).Amperes), 0.08 * loose.Current.Amperes);
    }

    [Fact]
    public void Longer_leads_continue_a_doping_profile_as_they_do_doped_regions()
    {
        var density = Concentration.FromPerCubicAngstrom(0.05 / 64);
        var box = Electrostatics.In(ModelBox, 3.9).WithGate("gate", Sleeve());
        double Part(Electrostatics doped) => Model(doped).WithErrorBars().Solve(-0.1, 0.2).Error!.Parts
            .Single(part => part.Source == ErrorSource.LeadLength).Size;
        Within(0.1, [(Part(box.WithDonors(Box(4, 4, 0, 24), density).WithDonors(Box(4, 4, 40, 64), density))
            / Part(box.WithDoping(at => Math.Abs(at.Z.Angstroms - 32) is > 8 and <= 32 ? density : default))) - 1]);
    }

    [Fact]
    public void A_second_solution_that_fails_costs_a_warning_and_not_the_point()
    {
        var point = Model().UseSelfConsistency(Coarse with { Mixer = new FirstLoopOnly() }).WithErrorBars()
            .Solve(0, 0.2);
        Assert.Contains(ErrorSource.Mesh, point.Error!.Omitted);
        Assert.Contains(point.Warnings, w => w.Kind == WarningKind.IncompleteErrorBar
            && w.Figures["source"] == (int)ErrorSource.Mesh);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void The_bars_of_transmissions_cover_those_of_a_much_better_basis()
    {
        var ribbon = Crystal.ArmchairRibbon(5);
        static IEnumerable<double> Through(DeviceModel basis) => new OpenSystem(basis.InAxialPotential(
                z => EV(0.3 * Math.Pow(Math.Sin(Math.Clamp((z.Angstroms / 4.26) - 1, 0, 10) * Math.PI / 10), 2))))
            .Transmission(EVs(0.03, 0.1, 0.2)).Select(point => point.Transmission);
        var budgets = BasisErrors.Of(new PlaneWaveHamiltonian(ribbon, Kurokawa, Cutoff(14)),
            12, Window(-0.3, 0.6), Through);
        var better = StretchBasis.Compute(
            new(WireStretch.Of(ribbon.WithVacuum(Angstroms(15)), 12), Kurokawa, Cutoff(40)));
        Assert.All(budgets.Zip(Through(better.Cover(Window(-0.3, 0.6)))),
            pair => Assert.InRange(pair.First.Total / Math.Abs(pair.First.Value - pair.Second), 1, 5));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_defect_adds_the_error_of_its_region()
    {
        var budget = BasisErrors.OfStretch(new(Stretches.Ribbon(5).Notched(21), Kurokawa, Stretches.Cheap),
            Window(-0.3, 0.6), basis => [new OpenSystem(basis.InAxialPotential(_ => default)).At(0.2).Transmission])[0];
        Assert.Equal(
            [ErrorSource.PlaneWaves, ErrorSource.BlochBasis, ErrorSource.Reduction, ErrorSource.ScatteringRegions],
            budget.Parts.Select(part => part.Source).Order());
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(0)]
    public void The_bar_of_a_random_device_covers_a_much_finer_run(int seed)
    {
        var device = RandomDevice.Of(seed, harsh: false);
        var point = device.Stages(null!).WithErrorBars().Build().Solve(device.Bias);
        var fine = device.Stages(null!, fine: true).Build().Solve(device.Bias);
        Assert.InRange(point.Error!.Total / Math.Abs((fine.Current - point.Current).Amperes), 1, 20);
        Assert.Empty(point.Error.Omitted);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void The_bar_covers_an_error_of_the_threshold_that_multiplies_the_current()
    {
        static SimulationBuilder At(double rydbergs) => Simulation
            .Of(Device.RibbonTransistor(7, new() { Cells = 16, ChannelCells = 8, GateWorkFunction = EV(1.8) }))
            .UseBlochBasis(Kurokawa, Cutoff(rydbergs)).UseTransport().UseFiniteElementPoisson()
            .UseSelfConsistency(new() { GridSpacing = Angstroms(2) });
        BiasPoint coarse = At(16).WithErrorBars().Solve(0, 0.1), converged = At(40).Solve(0, 0.1);
        Assert.InRange(converged.Current / coarse.Current, 100, 1e9);
        Assert.InRange((converged.Current - coarse.Current).Amperes, 0, coarse.Error!.Total);
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(16)]
    [InlineData(20)]
    [InlineData(25)]
    [InlineData(33)]
    public void A_harsh_device_converges_and_its_current_follows_the_drain_voltage(int seed)
    {
        var device = RandomDevice.Of(seed, harsh: true);
        var point = device.Stages(null!).Build().Solve(device.Bias);
        Assert.Equal(Math.Sign(device.Drain), Math.Sign(point.Current.Amperes));
    }

    // The 13-wide ribbon has ghosts to remove, and the search for the function that does so amplifies rounding.
    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(7, 1e-5)]
    [InlineData(13, 1e-3)]
    public void The_last_bits_of_the_potentials_hardly_move_the_current_of_a_ribbon(int width, double tolerance)
    {
        IEnumerable<double> Logarithms(double factor) => Simulation
            .Of(Device.RibbonTransistor(width, new() { Cells = 20, ChannelCells = 8 }))
            .UseBlochBasis(Kurokawa.With("C", Pseudopotential.FromFormFactor(
                q => factor * Kurokawa.Potentials["C"].FormFactor(q), 4)), Cutoff(14))
            .UseTransport().UseFiniteElementPoisson().UseSelfConsistency(new() { GridSpacing = Angstroms(1) }).Build()
            .SweepGate([Volts(-0.3), Volts(0.2)], Volts(0.2)).Select(point => Math.Log(point.Current.Amperes));
        double[] exact = [.. Logarithms(1)];
        Within(tolerance, exact, Logarithms(1 + 1e-15));
        Within(tolerance, exact, Logarithms(1 - 1e-15));
    }

    private static PlaneWaveOptions Cutoff(double rydbergs) => new() { Cutoff = Energy.FromRydbergs(rydbergs) };

    /// <summary>DIIS in the first loop that starts. In any other it gives no potential.</summary>
    private sealed class FirstLoopOnly : IMixer, IMixerHistory
    {
        private int loops;

        public IMixerHistory Start(RunControl control) => loops++ == 0 ? new DiisMixer().Start(control) : this;

        public void Restart(bool similar)
        {
        }

        public double[] Mix(double[] input, double[] output) => [];
    }
}
