using System.Collections.Concurrent;
using Bloch.IO;

namespace Bloch.Mpi.Tests;

public sealed class SharedSweepTests : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("bloch");
    private readonly ConcurrentQueue<(int Rank, ProgressReport Report)> reports = [];

    public void Dispose() => folder.Delete(recursive: true);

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
        Assert.Equal(alone.Warnings, first.Warnings);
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
            var simulation = (builder with { Ranks = ranks }).Build();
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
            var simulation = (Tiny.Builder() with { Ranks = ranks }).Build();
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
        Func<IRanks, BiasPoint[]>[] programs =
        [
            ranks => Sweep(ranks, Tiny.Builder(), 1 + ranks.Rank),
            ranks => Sweep(ranks, Tiny.Builder().At(Temperature.FromKelvins(300 + ranks.Rank)), 2),
        ];
        Assert.All(programs, program =>
            Assert.Contains("Run the same sweeps",
                Assert.Throws<JobEndedException>(() => ThreadRanks.Run(2, program)).Message));
    }

    private BiasPoint[] Sweep(IRanks ranks, SimulationBuilder builder, int count, RunControl? control = null) =>
    [
        .. (builder with { Ranks = ranks }).Build()
            .Sweep(Tiny.Biases[..count],
                control ?? Tiny.OneThread with { Progress = report => reports.Enqueue((ranks.Rank, report)) }),
    ];
}
