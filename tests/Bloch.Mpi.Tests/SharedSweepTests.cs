using System.Collections.Concurrent;
using Bloch.IO;

namespace Bloch.Mpi.Tests;

public sealed class SharedSweepTests : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("bloch");
    private readonly ConcurrentQueue<(int Rank, ProgressReport Report)> reports = [];

    public void Dispose() => folder.Delete(recursive: true);

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(1)]
    [InlineData(2)]
    public void Every_rank_gets_the_error_budget_of_every_point(int count)
    {
        var stages = Tiny.Builder().WithErrorBars();
        double alone = stages.Build().Solve(Tiny.Biases[count - 1]).Error!.Total;
        Assert.All(ThreadRanks.Run(2, ranks => Sweep(ranks, stages, count)),
            points => Assert.Equal(1, points[^1].Error!.Total / alone, 0.1));
    }

    [Fact]
    public void Ranks_share_the_energies_of_a_point_with_phonons()
    {
        var stages = Tiny.Builder().UsePhonons(new()
        {
            Acoustic = new(Energy.FromElectronVolts(16), 20),
            Optical = [new(1.4e9, Energy.FromElectronVolts(0.16))],
        });
        var alone = stages.Build().Solve(Tiny.Biases[0]).Current;
        Assert.All(ThreadRanks.Run(2, ranks => Sweep(ranks, stages, 1)),
            points => Assert.Equal(1, points[0].Current / alone, 1e-3));
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("O")]
    [InlineData("F")]
    public void Ranks_share_a_sheet_with_or_without_a_line_defect_and_save_it(string line)
    {
        // Graphene whose sublattices differ has a gap.
        static Pseudopotential Carbon(double strength) =>
            Pseudopotential.FromFormFactor(q => strength * PseudopotentialSet.Mayer.Potentials["C"].FormFactor(q), 1);
        var set = PseudopotentialSet.Mayer.With("B", Carbon(0.97)).With("O", Carbon(1.03)).With("F", Carbon(1.01));
        var graphene = Crystal.Graphene((1, 2));
        var sheet = new Crystal(graphene.Atoms.Select((a, i) => a with { Element = i % 2 == 0 ? "B" : "O" }),
            graphene.Period, graphene.CrossSection);
        var stages = Simulation.Of(Device.TransistorOn(
                WireStretch.Of(sheet, 13).WithElement(25, line), new() { Cells = 13, ChannelCells = 3 }))
            .UseBlochBasis(set, new() { Cutoff = Energy.FromRydbergs(8) },
                new() { Sheet = new() { Tolerance = 0.5, Temperature = Temperature.FromKelvins(2000) } })
            .UseTransport().UseFiniteElementPoisson()
            .UseSelfConsistency(new() { GridSpacing = Length.FromAngstroms(2) });
        var alone = stages.Build().Solve(Tiny.Biases[0]);
        Assert.All(ThreadRanks.Run(2, ranks => Sweep(ranks, stages.SaveTo(folder.FullName), 1)),
            points => Assert.Equal(1, points[0].Current / alone.Current, 1e-3));

        var saved = stages.SaveTo(folder.FullName).Build().Solve(Tiny.Biases[0]);
        Assert.Equal(1, new OpenSystem(saved).Current(saved.Reservoirs) / alone.Current, 1e-3);
    }

    [Theory]
    [InlineData(2, 6)]
    [InlineData(3, 6)]
    [InlineData(2, 1)]
    [InlineData(3, 1)]
    [InlineData(5, 2)]
    [InlineData(5, 5)]
    public void Every_rank_gets_the_points_of_one_rank(int size, int count)
    {
        var results = ThreadRanks.Run(size, ranks => Sweep(ranks, Tiny.Builder(), count));
        Tiny.AssertCurrents(count, results[0].Select(p => p.Current.Amperes));
        Assert.All(results, points => Assert.Equal(results[0].Select(p => (p.Bias.Gate, p.Current)),
            points.Select(p => (p.Bias.Gate, p.Current))));

        // Whoever solved it, and after the ranks have parted.
        BiasPoint first = results[^1][0], alone = Tiny.Alone[0];
        var place = Position.FromAngstroms(3, -4, 15);
        Assert.NotEmpty(alone.Warnings);
        Assert.Equal(alone.Warnings, first.Warnings);
        Assert.Equal(alone.Warnings[0].Figures.Keys, first.Warnings[0].Figures.Keys);

        // The first rank hears of every point as it converges.
        Assert.Equal(results[0].Select(p => (0, p.Current)).Order(),
            reports.Where(r => r.Report.Converged is not null)
                .Select(r => (r.Rank, r.Report.Converged!.Current)).Order());
        Assert.Equal(alone.Edges[4].Conduction.ElectronVolts, first.Edges[4].Conduction.ElectronVolts, 1e-5);
        Assert.Equal(alone.PotentialAt(place).ElectronVolts, first.PotentialAt(place).ElectronVolts, 1e-5);
        Assert.Equal(1, new OpenSystem(first).Current(first.Reservoirs).Amperes / alone.Current.Amperes, 1e-3);

        // The three wave vectors are solved in the fewest rounds, and every rank works on one in each round.
        var solves = reports.Where(r => r.Report.Message.Contains("plane waves", StringComparison.Ordinal)).ToArray();
        Assert.Equal(3, solves.DistinctBy(r => r.Report.Message).Count());
        Assert.Equal(Enumerable.Repeat((size + 2) / size, size), solves.CountBy(r => r.Rank).Select(c => c.Value));
        Assert.Equal(size, reports.Where(r => r.Report.Stage == Stage.Current).DistinctBy(r => r.Rank).Count());
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Ranks_share_a_device_with_a_defect()
    {
        var stretch = WireStretch.Of(Crystal.ArmchairRibbon(5), 11).WithVacancy(Position.FromAngstroms(1, 0, 23));
        var builder = Simulation.Of(Device.TransistorOn(stretch, new() { Cells = 11, ChannelCells = 5 }))
            .UseBlochBasis(PseudopotentialSet.Kurokawa, new() { Cutoff = Energy.FromRydbergs(8) })
            .UseTransport().UseFiniteElementPoisson()
            .UseSelfConsistency(new() { GridSpacing = Length.FromAngstroms(2) });
        var alone = builder.Build().Sweep(Tiny.Biases.Take(2)).ToArray();
        var shared = ThreadRanks.Run(3, ranks => Sweep(ranks, builder.SaveTo(folder.FullName), 2))[2];
        Assert.All(alone.Zip(shared), pair => Assert.Equal(1, pair.First.Current / pair.Second.Current, 1e-3));
    }

    [Fact]
    public void A_team_shares_the_energies_of_a_cold_point()
    {
        var cold = Tiny.Builder().At(Temperature.FromKelvins(40));
        double alone = cold.Build().Solve(Tiny.Biases[0], Tiny.OneThread).Current.Amperes;
        Assert.Equal(1, ThreadRanks.Run(2, ranks => Sweep(ranks, cold, 1))[1][0].Current.Amperes / alone, 1e-3);
    }

    [Fact]
    public void Only_the_first_rank_saves_and_the_others_resume_through_it()
    {
        BiasPoint[][] Run(int count) => ThreadRanks.Run(2, ranks =>
            Sweep(ranks, Tiny.Builder().SaveTo(Path.Combine(folder.FullName, $"{ranks.Rank}")), count));
        var before = Run(2);
        reports.Clear();
        var after = Run(4);
        Tiny.AssertCurrents(4, after[1].Select(p => p.Current.Amperes));
        Assert.Equal(before[0].Select(p => p.Elapsed), after[1].Take(2).Select(p => p.Elapsed));
        Assert.DoesNotContain(reports, r => r.Report.Message.Contains("plane waves", StringComparison.Ordinal));
        Assert.Equal(after[1].Reverse().Select(p => p.Current),
            SavedSweep.Read(Assert.Single(folder.GetDirectories()).FullName).Points.Select(p => p.Current));
        reports.Clear();
        Tiny.AssertCurrents(4, Run(4)[1].Select(p => p.Current.Amperes));
        Assert.Empty(reports);
    }

    [Fact]
    public void One_rank_may_look_into_a_saved_point_between_sweeps()
    {
        var builder = Tiny.Builder().SaveTo(folder.FullName);
        builder.Build().Solve(Tiny.Biases[1], Tiny.OneThread);
        double[] currents = ThreadRanks.Run(2, ranks =>
        {
            var simulation = ranks.Share(builder).Build();
            var saved = simulation.Solve(Tiny.Biases[1], Tiny.OneThread);
            Assert.Equal(8, ranks.Rank == 0 ? saved.Hamiltonian.Cells : saved.Edges.Count);
            return simulation.Solve(Tiny.Biases[0], Tiny.OneThread).Current.Amperes;
        });
        Tiny.AssertCurrents(1, currents[1..]);
    }

    [Fact]
    public void A_rank_may_stop_enumerating_anywhere()
    {
        double[] currents = ThreadRanks.Run(2, ranks =>
        {
            var simulation = ranks.Share(Tiny.Builder()).Build();
            Assert.Equal(ranks.Rank + 1,
                simulation.Sweep(Tiny.Biases[1..3], Tiny.OneThread).Take(ranks.Rank + 1).ToArray().Length);
            return simulation.Solve(Tiny.Biases[0], Tiny.OneThread).Current.Amperes;
        });
        Tiny.AssertCurrents(1, currents[1..]);
    }

    [Theory]
    [InlineData(0, Stage.PlaneWaves)]
    [InlineData(2, Stage.Charge)]
    [InlineData(1, Stage.Current)]
    public void A_rank_that_fails_ends_the_job_with_its_error(int rank, Stage stage)
    {
        var error = Assert.Throws<JobEndedException>(() =>
            ThreadRanks.Run(3, ranks => Sweep(ranks, Tiny.Builder(), 2, new()
            {
                Threads = 1,
                Progress = report =>
                    _ = ranks.Rank == rank && report.Stage == stage ? throw new IOException("broken") : 0,
            })));
        Assert.Equal("broken", error.Message);
    }

    [Fact]
    public void Cancelling_one_rank_ends_the_job() => Assert.IsType<OperationCanceledException>(
        Assert.Throws<JobEndedException>(() => ThreadRanks.Run(2, ranks =>
            Sweep(ranks, Tiny.Builder(), 2,
                new() { Cancellation = new CancellationToken(ranks.Rank == 1) }))).InnerException);

    [Fact]
    public void Ranks_with_different_work_are_refused()
    {
        Func<ThreadRanks, BiasPoint[]>[] programs =
        [
            ranks => Sweep(ranks, Tiny.Builder(), 1 + ranks.Rank),
            ranks => Sweep(ranks, Tiny.Builder().At(Temperature.FromKelvins(300 + ranks.Rank)), 2),
        ];
        Assert.All(programs, program =>
            Assert.Contains("Run the same sweeps",
                Assert.Throws<JobEndedException>(() => ThreadRanks.Run(2, program)).Message));
    }

    private BiasPoint[] Sweep(ThreadRanks ranks, SimulationBuilder builder, int count, RunControl? control = null) =>
    [
        .. ranks.Share(builder).Build()
            .Sweep(Tiny.Biases[..count],
                control ?? Tiny.OneThread with { Progress = report => reports.Enqueue((ranks.Rank, report)) }),
    ];
}
