using static Bloch.Tests.Fets;

namespace Bloch.Tests;

public class FiguresOfMeritTests
{
    [Theory]
    [InlineData(FetType.N, 1e-8)]
    [InlineData(FetType.P, 3e-6)]
    public void The_gate_of_a_current_is_found_in_few_points(FetType type, double amperes)
    {
        int points = 0;
        var drain = Volts(type == FetType.N ? 0.3 : -0.3);
        var simulation = Stages(Short with { Type = type }).Build();
        var found = simulation.FindGate(
            Current.FromAmperes(amperes), drain,
            new() { Progress = report => points += report.Converged is null ? 0 : 1 });
        Within(0.006, [(Math.Abs(simulation.Solve(found.Bias).Current.Amperes) / amperes) - 1]);
        Assert.InRange(points, 2, 5);
    }

    [Fact]
    public void A_search_that_starts_among_the_holes_ends_on_the_branch_of_the_electrons()
    {
        // Acceptors raise the channel's bands, so the first guess lies beyond the least current.
        var simulation = Stages(Short with { ChannelDoping = Doping.PerNanometre(1) }, TightBinding.Dirac(0.6)).Build();
        List<BiasPoint> tried = [];
        var found = simulation.FindGate(
            Current.FromAmperes(1e-7), Volts(0.4),
            new() { Progress = report => tried.AddRange(report.Converged is { } p ? [p] : []) });
        Assert.True(tried.MinBy(point => point.Current)!.Bias.Gate > tried[0].Bias.Gate);
        Assert.True(simulation.Solve(new(found.Bias.Gate + Volts(0.02), Volts(0.4))).Current > found.Current);
    }

    [Theory]
    [InlineData(1e-14, "leaks more")]
    [InlineData(1e-3, "carries less")]
    public void A_current_that_no_gate_gives_is_refused_with_the_nearest(double amperes, string cause)
    {
        var simulation = Stages(Short, TightBinding.Dirac(0.6)).Build();
        var refusal = Assert.Throws<UnreachableCurrentException>(
            () => simulation.FindGate(Current.FromAmperes(amperes), Volts(0.4)));
        Assert.Contains(cause, refusal.Message);
        Assert.InRange(refusal.Points.Count, 3, 16);
    }

    [Fact]
    public void The_figures_are_those_of_points_that_are_solved_just_where_they_are_defined()
    {
        var figures = Stages(Short).Build().Characterise(Supply);
        var exact = Stages(Short).WithAccuracy(5e-4).Build();
        BiasPoint Find(double amperes, double drain) => exact.FindGate(Current.FromAmperes(amperes), Volts(drain));
        var (off, tenfold, lowTenfold) = (Find(1e-9, 0.4), Find(1e-8, 0.4), Find(1e-8, 0.05));
        var on = exact.Solve(new(off.Bias.Gate + Volts(0.4), Volts(0.4)));
        double coulombs = 1.602176634e-19 * (on.GateCharges![0] - off.GateCharges![0]);
        Within(5e-4, [(figures.OffGate - off.Bias.Gate).Volts]);
        Within(5e-4, [(figures.SwingAtOff - tenfold.Bias.Gate + off.Bias.Gate).Volts]);
        Within(2e-3, [figures.Dibl - ((lowTenfold.Bias.Gate - tenfold.Bias.Gate).Volts / 0.35)]);
        Within(0.005, [(figures.OnCurrent / on.Current) - 1, (figures.PowerDelayProduct / (0.4 * coulombs)) - 1]);
        Within(0.01, [(figures.Delay * on.Current.Amperes / coulombs) - 1]);
        Assert.InRange(figures.ChannelCapacitance / figures.GateCapacitance, 0.3, 1);
        Assert.InRange(figures.Points.Count, 9, 14);
        Assert.Null(figures.ErrorOf(f => f.Dibl));
    }

    [Theory]
    [InlineData(FetType.N, FetType.P, false)]
    [InlineData(FetType.N, FetType.P, true)]
    [InlineData(FetType.Pin, FetType.Nip, false, Traits = ["Category", "Slow"])]
    public void Electrons_and_holes_that_are_mirror_images_give_the_same_figures(
        FetType first, FetType second, bool metal)
    {
        var layout = metal
            ? new() { GateLength = Nanometres(8), Underlap = Nanometres(0.5), Metal = new(EV(0.1)) }
            : Short with
            {
                GateLength = Nanometres(12),
                Underlap = default,
                LeadDoping = Doping.PerNanometre(1),
                DrainDoping = Doping.PerNanometre(0.6),
            };
        var options = Supply with { Supply = Volts(0.3), OffCurrent = Current.FromAmperes(5e-9) };
        FiguresOfMerit Of(FetType type) =>
            Stages(layout with { Type = type }, TightBinding.Dirac(0.9)).Build().Characterise(options);
        static double[] Numbers(FiguresOfMerit f) =>
            [f.OnCurrent.Amperes, f.Swing.Volts, f.Threshold.Volts, f.GateCapacitance, f.Delay, f.OnResistance];
        var (electrons, holes) = (Of(first), Of(second));
        Within(0.01, Numbers(electrons).Zip(Numbers(holes), (a, b) => (a / b) - 1));
        Within(1e-3, [electrons.OffGate.Volts + holes.OffGate.Volts + 0.9]);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_tunnel_FET_is_steeper_than_the_thermal_limit()
    {
        var layout = new FetLayout
        {
            Type = FetType.Pin,
            GateLength = Nanometres(20),
            LeadDoping = Doping.PerNanometre(0.2),
            LeadLength = Nanometres(12),
            EquivalentOxideThickness = Nanometres(0.6),
            DrainUnderlap = Nanometres(10),
        };
        var figures = Stages(layout, TightBinding.Dirac(0.7)).Build()
            .Characterise(new() { Supply = Volts(0.3), OffCurrent = Current.FromAmperes(1e-12) });
        Assert.InRange(figures.Swing.Volts, 0.002, 0.03);
        Assert.InRange(figures.OnCurrent.Amperes, 1e-8, Quantum * 0.3);
        Assert.Null(figures.ContactResistance);
    }

    [Fact]
    public void The_charges_of_gates_carriers_and_dopants_add_up_to_none()
    {
        var gates = Models.Doped().WithGate("first", Models.Sleeve(20, 28)).WithGate("second", Models.Sleeve(36, 44));
        var point = Models.Model(gates).Build().Solve(Biased(0.3, 0.1).WithGate("second", Volts(-0.1)));
        double[] carriers = [.. new OpenSystem(point).NetCharge(point.Reservoirs)];
        Within(1e-4, [point.GateCharges!.Sum() + carriers.Sum() + (0.05 * 48)]);
        Assert.True(point.GateCharges![0] > 0 && point.GateCharges[1] < 0);
        Within(0.03, [(point.ChannelCharge / carriers[5..11].Sum()) - 1]);
    }

    [Fact]
    public void A_Poisson_solver_that_gives_no_charges_gives_all_other_figures()
    {
        var figures = Stages(Short).UsePoisson(new WithoutCharges()).Build().Characterise(Supply);
        Assert.Null(figures.On.GateCharges);
        Assert.Equal((double.NaN, double.NaN), (figures.GateCapacitance, figures.Delay));
        Within(1e-4, [(figures.Swing - Stages(Short).Build().Characterise(Supply).Swing).Volts]);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void An_error_bar_covers_a_finer_solution_and_a_shift_of_the_threshold_drops_out_of_it()
    {
        var figures = Stages(Short).WithErrorBars().Build().Characterise(Supply);
        var finer = Stages(Short with { LeadLength = Nanometres(7) })
            .UseSelfConsistency(new() { GridSpacing = Angstroms(0.5) }).WithAccuracy(5e-4).Build().Characterise(Supply);
        Func<FiguresOfMerit, double>[] all =
            [f => f.OnCurrent.Amperes, f => f.Swing.Volts, f => f.Dibl, f => f.Delay, f => f.GateCapacitance];
        Assert.All(all, figure => Assert.InRange(
            figures.ErrorOf(figure)!.Total, Math.Abs(figure(finer) - figure(figures)), 0.3 * figure(figures)));
        Assert.True(figures.ErrorOf(f => f.Swing.Volts)!.Total / figures.Swing.Volts
            < figures.Off.Error!.Total / figures.Off.Current.Amperes);
    }

    [Fact]
    [Trait("Category", "Slow")]
    [Trait("Category", "Long")]
    public void With_phonons_the_contact_resistance_comes_from_several_lengths()
    {
        Phonons phonons = new() { Acoustic = new(EV(3), 20) };
        SimulationBuilder Of(double nanometres) =>
            Stages(Short with { GateLength = Nanometres(nanometres), Underlap = default });
        var options = Supply with { Supply = Volts(0.45), LowDrain = Volts(0.01), Steps = 3 };
        FiguresOfMerit[] scattering =
            [.. new[] { 8.0, 20, 30 }.Select(nm => Of(nm).UsePhonons(phonons).Build().Characterise(options))];
        double ballistic = Of(20).Build().Characterise(options).ContactResistance!.Value;
        Assert.Null(scattering[0].ContactResistance);
        Assert.True(2 * Quantum * ballistic > 1);
        Assert.InRange(FiguresOfMerit.ContactResistanceOf(scattering), 0.9 * ballistic, scattering[1].OnResistance / 2);
        Refuses<ArgumentException>(() => FiguresOfMerit.ContactResistanceOf(scattering[..2]), "Give longer gates");
    }

    private sealed class WithoutCharges : IPoissonSolver, IKeepsMirrors
    {
        public Mirrors KeptMirrors => Mirrors.Both;

        public IPoissonSystem Discretise(Electrostatics problem, ChargeGrid grid, RunControl? control = null) =>
            new Wrapped(new FiniteElementPoisson().Discretise(problem, grid, control));

        private sealed class Wrapped(IPoissonSystem inner) : IPoissonSystem
        {
            public void Solve(PoissonLoad load, Span<double> potential) => inner.Solve(load, potential);

            public Func<Position, Energy> Snapshot() => inner.Snapshot();
        }
    }
}
