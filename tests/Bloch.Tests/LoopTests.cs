using static Bloch.Tests.Models;

namespace Bloch.Tests;

public class LoopTests
{
    [Theory]
    [InlineData(300, 1.5, 1)]
    [InlineData(500, -1.5, -1)]
    [InlineData(4, 0.3, 0.2)]
    public void A_cold_start_finds_the_answer_of_a_warm_one(double kelvins, double gate, double drain)
    {
        var simulation = Model().At(Kelvins(kelvins)).Build();
        AssertSame(simulation.Solve(Biased(gate, drain)),
            simulation.Sweep([Biased(0, 0.1), Biased(gate, drain)]).Last());
    }

    [Fact]
    public void A_map_visits_every_bias_and_holds_the_output_curve()
    {
        var simulation = Model().Build();
        Voltage[] drains = [Volts(0), Volts(0.1), Volts(0.2)];
        BiasPoint[] map = [.. simulation.SweepMap([Volts(0), Volts(0.1)], drains)],
            output = [.. simulation.SweepDrain(Volts(0.1), drains)];
        Assert.Equal([(0, 0), (0.1, 0), (0.1, 0.1), (0, 0.1), (0, 0.2), (0.1, 0.2)],
            map.Select(p => (p.Bias.Gate.Volts, p.Bias.Drain.Volts)));
        Assert.Equal(drains, output.Select(p => p.Bias.Drain));
        AssertSame(output[1], map[2]);
        AssertSame(output[2], map[5]);
        Assert.Equal(0, output[0].Current.Amperes);
        Assert.Equal(output.OrderBy(p => p.Current), output);

        Assert.Equal(map[5].Current / map[4].Current, TransferCurve.Of(map[4..]).OnOffRatio);
        Refuses<ArgumentException>(() => TransferCurve.Of(map), "3 drain voltages", "Group them");
        Refuses<ArgumentException>(() => TransferCurve.Of(map[4..], "top"), "'top'");
        Assert.Empty(simulation.Sweep([]));
    }

    [Fact]
    public void The_curve_of_a_named_gate_follows_that_gate()
    {
        var simulation = Model(Doped().WithGate("first", Sleeve(24, 30)).WithGate("second", Sleeve(34, 40))).Build();
        Voltage[] swept = [Volts(-0.1), Volts(0)];
        BiasPoint[] points = [.. simulation.Sweep(swept.Select(v => Biased(0.2, 0.1).WithGate("first", v)))];
        Assert.Equal(swept.Zip(points, (v, p) => (v, p.Current)), TransferCurve.Of(points, "first").Points);
        Assert.True(points[1].Current > points[0].Current);
    }

    [Fact]
    public void The_current_vanishes_in_proportion_to_the_drain_voltage()
    {
        BiasPoint[] points = [.. Model().Build().SweepDrain(Volts(0.1), [Volts(-1e-4), Volts(0), Volts(1e-4)])];
        double[] energies = Midpoints(-0.35, 0.35, 1400);
        double conductance = Quantum * 5e-4 * new OpenSystem(points[1]).Transmission(EVs(energies)).Zip(energies)
            .Sum(p => p.First.Transmission * Filling(p.Second, 0, 300) * Filling(0, p.Second, 300) / (Boltzmann * 300));
        Within(2e-3, [-1, 0, 1], points.Select(p => p.Current.Amperes / (1e-4 * conductance)));
    }

    [Theory]
    [InlineData(0.2, true)]
    [InlineData(-1.4, true)]
    [InlineData(-1.4, false)]
    public void The_charge_on_the_mesh_is_the_charge_in_the_states(double gate, bool holes)
    {
        var poisson = new RecordingPoisson();
        var point = Model().UseTransport(new() { Holes = holes }).UsePoisson(poisson).Solve(gate, 0.2);
        var system = new OpenSystem(point);
        double electrons = system.Electrons(point.Reservoirs).PerCell.Sum(),
            empty = system.Holes(point.Reservoirs).PerCell.Sum();
        Assert.Equal(gate < 0, empty > 0.1);
        Within(1e-5, [(poisson.Electrons / (holes ? electrons - empty : electrons)) - 1,
            (system.Current(point.Reservoirs) / point.Current) - 1]);
    }

    [Fact]
    public void A_ribbons_charge_reaches_the_mesh_and_its_potential_gives_back_its_states()
    {
        var (poisson, device) =
            (new RecordingPoisson(), Device.RibbonTransistor(7, new() { Cells = 12, ChannelCells = 4 }));
        var point = Stages(device, Ribbon(7)).UsePoisson(poisson)
            .UseSelfConsistency(new() { Tolerance = Coarse.Tolerance }).Solve(0.2, 0.2);
        var system = new OpenSystem(point);
        Within(1e-5, [(poisson.Electrons / (system.Electrons(point.Reservoirs).PerCell.Sum()
            - system.Holes(point.Reservoirs).PerCell.Sum())) - 1]);
        var again = DeviceHamiltonian.InPotential(point.Hamiltonian.Basis, device.Cells, point.PotentialAt);
        Within(1e-5, point.ConductionEdges(), again.Edges.Select(e => e.Conduction.ElectronVolts));
        Within(2e-4, [(new OpenSystem(again).Current(point.Reservoirs) / point.Current) - 1]);
    }

    [Fact]
    public void A_uniform_wire_without_a_gate_is_neutral()
    {
        var point = Model(Uniform).Solve(0, 0);
        Assert.Empty(point.Warnings);
        Within(1e-5, new OpenSystem(point).Electrons(point.Reservoirs).PerCell.Select(n => n - 0.1));
    }

    [Fact]
    public void Every_method_of_the_loop_finds_the_same_point()
    {
        var stages = Model();
        var point = stages.Solve(0.1, 0.1);
        AssertSame(point, stages.UseTransport(new() { Solver = new BlockElimination(true) }).Solve(0.1, 0.1));
        AssertSame(point, stages.UseSelfConsistency(
            SelfConsistencyOptions.AsPublished with { GridSpacing = Coarse.GridSpacing }).Solve(0.1, 0.1));
        var plain = stages.UseSelfConsistency(Coarse with { Mixer = new DiisMixer(0) }).Solve(0.1, 0.1);
        AssertSame(point, plain);
        Assert.True(plain.Steps > point.Steps);
    }

    [Fact]
    public void A_wire_without_a_gap_converges_and_cannot_be_switched_off()
    {
        BiasPoint[] points = [.. Model(Doped(0).WithGate("gate", Sleeve()), gap: 0).Build()
            .SweepGate([Volts(-0.3), Volts(0.3)], Volts(0.05))];
        Within(0.02, points.Select(p => (p.Current.Amperes / (Quantum * 0.05)) - 1));
        Assert.InRange(points[0].ConductionEdges()[8] - points[1].ConductionEdges()[8], 0.1, 0.6);
    }

    [Fact]
    public void A_loop_that_runs_out_of_steps_throws_its_history_and_leaves_the_earlier_points()
    {
        var alone = Model().Solve(0, 0);
        var simulation = Model().UseSelfConsistency(Coarse with { MaxSteps = alone.Steps }).Build();
        List<BiasPoint> finished = [];
        var failure = Assert.Throws<ConvergenceException>(() =>
            finished.AddRange(simulation.Sweep([Biased(0, 0), Biased(1.5, 1)])));
        Assert.Equal((1.5, alone.Steps), (failure.Bias.Gate.Volts, failure.Residuals.Count));
        Assert.True(failure.Residuals[^1] > EV(1e-6));
        Assert.All(["gate 1.5 V", failure.Residuals[^1].ToString(), "MaxSteps"],
            part => Assert.Contains(part, failure.Message));
        Assert.Equal(alone.ConductionEdges(), Assert.Single(finished).ConductionEdges());
        Assert.Equal(alone.PotentialAt(Position.FromAngstroms(1, 2, 30)),
            finished[0].PotentialAt(Position.FromAngstroms(1, 2, 30)));
    }

    [Fact]
    public void Progress_tells_of_every_stage_and_each_point_comes_as_it_converges()
    {
        List<ProgressReport> reports = [];
        var simulation = Simulation.Of(Device.RibbonTransistor(3, new() { Cells = 8, ChannelCells = 2 }))
            .UseBlochBasis(PseudopotentialSet.Kurokawa, new() { Cutoff = Energy.FromRydbergs(8) })
            .UseTransport().UseFiniteElementPoisson().UseSelfConsistency(Coarse).Build();
        var sweep = simulation.SweepGate([Volts(0), Volts(0.1)], Volts(0.1), new() { Progress = reports.Add });
        Assert.Empty(reports);
        var first = sweep.First();
        Assert.Equal(Enum.GetValues<Stage>(), reports.Select(report => report.Stage).Distinct().Order());
        var steps = reports.Where(report => report.Stage == Stage.Charge).Select(report => report.Step);
        Assert.Equal(Enumerable.Range(1, first.Steps), steps.Distinct());
    }

    [Theory]
    [InlineData(Stage.Coupling)]
    [InlineData(Stage.Poisson)]
    [InlineData(Stage.Charge)]
    [InlineData(Stage.Current)]
    public void Cancellation_stops_the_loop_at_once_and_leaves_the_simulation_usable(Stage stage)
    {
        using var source = new CancellationTokenSource();
        var (simulation, late) = (Model().Build(), 0);
        void Listen(ProgressReport report)
        {
            late += source.IsCancellationRequested ? 1 : 0;
            if (report.Stage == stage)
            {
                source.Cancel();
            }
        }

        Assert.Throws<OperationCanceledException>(() =>
            simulation.Solve(Biased(0, 0.1), new() { Progress = Listen, Cancellation = source.Token }));
        Assert.Equal(0, late);
        Assert.True(simulation.Solve(Biased(0, 0.1)).Current.Amperes > 0);
    }
}
