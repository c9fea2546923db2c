using System.Globalization;

namespace Bloch.IO.Tests;

public class ResumeTests
{
    public static TheoryData<string> Changes => [.. Changed.Keys];

    private static Dictionary<string, Func<SimulationBuilder>> Changed => new()
    {
        ["temperature it has '300 K', not '77 K'"] = () => Tiny.Builder().At(Temperature.FromKelvins(77)),
        ["cells it has '8', not '9'"] = () =>
            Tiny.Builder(Device.RibbonTransistor(5, new() { Cells = 9, ChannelCells = 4 })),
        ["electrostatics.doping.0.donors_per_cubic_angstrom it has"] = () =>
            Tiny.Builder(Device.RibbonTransistor(5,
                new() { Cells = 8, ChannelCells = 4, DonorsPerNanometre = 0.2000001 })),
        ["For crystal.height it has '10 angstrom', not '11 angstrom'"] = () =>
            Tiny.Builder(new(Tiny.Device.Crystal.WithVacuum(Length.FromAngstroms(11)), 8, Tiny.Device.Electrostatics)),
        ["cutoff it has '10 Ry', not '32 Ry'"] = () => Tiny.Builder().UseBlochBasis(PseudopotentialSet.Kurokawa),
        ["basis.hamiltonians.0.potentials.1.form_factor it has"] = () =>
            Tiny.Builder().UseBlochBasis(ScaledHydrogen(1.0001), Tiny.PlaneWaves),
        ["basis.bands it has nothing, not '50'"] = () =>
            Tiny.Builder().UseBlochBasis(PseudopotentialSet.Kurokawa, Tiny.PlaneWaves, new() { Bands = 50 }),
        ["basis.wave_vectors it has '0 0.5 1', not '0 1'"] = () =>
            Tiny.Builder().UseBlochBasis(PseudopotentialSet.Kurokawa, Tiny.PlaneWaves, new() { WaveVectors = [0, 1] }),
        ["basis.keep_valence_edge it has 'true', not 'false'"] = () => Tiny.Builder()
            .UseBlochBasis(PseudopotentialSet.Kurokawa, Tiny.PlaneWaves, new() { KeepValenceEdge = false }),
        ["transport.holes it has 'true', not 'false'"] = () => Tiny.Builder().UseTransport(new() { Holes = false }),
        ["poisson.mesher.growth it has '1.4', not '1.21'"] = () =>
            Tiny.Builder().UseFiniteElementPoisson(new() { Mesher = new GradedMesher { Growth = 1.21 } }),
        ["accuracy it has '0.005', not '0.001'"] = () => Tiny.Builder().WithAccuracy(0.001),
        ["self_consistency.tolerance it has '0.0001 eV', not '0.001 eV'"] = () =>
            Tiny.Builder().UseSelfConsistency(Tiny.Loop with { Tolerance = Energy.FromElectronVolts(1e-3) }),
    };

    [Fact]
    public void A_finished_sweep_is_read_back_without_any_work()
    {
        using var folder = Folder.CopyOf(Tiny.Directory);
        string[] before = folder.Listing();
        var again = Tiny.Sweep(Tiny.Builder().SaveTo(folder.Path), report => Assert.Fail(report.Message));
        Assert.Equal(before, folder.Listing());
        foreach (var (first, second) in Tiny.Points.Zip(again))
        {
            Assert.Equal((first.Current, first.Elapsed), (second.Current, second.Elapsed));
            Assert.Equal(first.Residuals, second.Residuals);
            Assert.Equal(first.Edges, second.Edges);
            Assert.Equal(first.Warnings, second.Warnings);
        }
    }

    [Fact]
    public void A_saved_point_gains_its_error_budget_once_and_keeps_all_else()
    {
        using var folder = Folder.CopyOf(Tiny.Directory);
        var stages = Tiny.Builder().SaveTo(folder.Path).WithErrorBars();
        var first = stages.Build().Solve(Tiny.Biases[1]);
        var again = stages.Build().Solve(Tiny.Biases[1], new() { Progress = report => Assert.Fail(report.Message) });
        var saved = SavedSweep.Read(folder.Path).Points;
        Assert.Equal(Tiny.Points.Select(p => (p.Current, p.Elapsed)), saved.Select(p => (p.Current, p.Elapsed)));
        Assert.Equal([false, true, false], saved.Select(p => p.Error is not null));
        Assert.InRange(first.Error!.Parts.Count, 7, 8);
        Assert.Equal(first.Error.Parts, again.Error!.Parts);
        Assert.Equal(first.Error.Parts, saved[1].Error!.Parts);
    }

    [Fact]
    public void A_saved_point_rebuilds_its_states_and_its_potential()
    {
        using var folder = Folder.CopyOf(Tiny.Directory);
        BiasPoint solved = Tiny.Points[2], read = Tiny.Builder().SaveTo(folder.Path).Build().Solve(Tiny.At(0.1 + 0.2));
        Assert.Equal(3, folder.Points.Length);
        Assert.Equal(1, new OpenSystem(read).Current(read.Reservoirs).Amperes / solved.Current.Amperes, 1e-6);
        var place = Position.FromAngstroms(-7, 6, 5);
        Assert.Equal(solved.PotentialAt(place).ElectronVolts, read.PotentialAt(place).ElectronVolts, 1e-5);
    }

    [Fact]
    public void A_sweep_goes_on_from_where_it_stopped_with_its_saved_waves()
    {
        using var folder = Folder.CopyOf(Tiny.Directory);
        File.Delete(folder.Points[2]);
        List<string> reports = [];
        var again = Tiny.Sweep(Tiny.Builder().SaveTo(folder.Path), report => reports.Add(report.Message));
        Assert.Equal(3, reports.Count(r => r.Contains("saved bands", StringComparison.Ordinal)));
        Assert.DoesNotContain(reports, r => r.Contains("plane waves", StringComparison.Ordinal));
        Assert.Equal(Tiny.Points[1].Elapsed, again[1].Elapsed);
        Assert.Equal(1, again[2].Current.Amperes / Tiny.Points[2].Current.Amperes, 1e-4);
        Assert.Equal(3, folder.Points.Length);
    }

    [Theory]
    [MemberData(nameof(Changes))]
    public void Other_inputs_are_refused_by_name_and_nothing_changes(string difference)
    {
        using var folder = Folder.CopyOf(Tiny.Directory);
        string[] before = folder.Listing();
        Assert.Contains(difference,
            Assert.Throws<SavedWorkException>(Changed[difference]().SaveTo(folder.Path).Build).Message);
        Assert.Equal(before, folder.Listing());
    }

    [Fact]
    public void The_step_limit_the_culture_and_how_a_potential_is_written_are_no_inputs()
    {
        using var folder = Folder.CopyOf(Tiny.Directory);
        CultureInfo.CurrentCulture =
            new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = ",", NegativeSign = "−" } };
        var builder = Tiny.Builder().UseSelfConsistency(Tiny.Loop with { MaxSteps = 1 })
            .UseBlochBasis(ScaledHydrogen(1), Tiny.PlaneWaves);
        Assert.Equal(Tiny.Points[0].Current, Tiny.Sweep(builder.SaveTo(folder.Path))[0].Current);
    }

    [Fact]
    public void A_stage_of_ones_own_must_describe_itself()
    {
        using var folder = new Folder();
        Simulation Build(IPoissonSolver solver) => Tiny.Builder().UsePoisson(solver).SaveTo(folder.Path).Build();
        Assert.Contains("Silent does not describe itself",
            Assert.Throws<InvalidOperationException>(() => Build(new Silent([1]))).Message);
        Assert.Empty(folder.Listing());
        Build(new Described([1]));
        Build(new Described([1]));
        Assert.Contains("weights 2", Assert.Throws<SavedWorkException>(() => Build(new Described([2]))).Message);
    }

    [Fact]
    public void Points_keep_other_inputs_out_when_the_inputs_file_is_gone()
    {
        using var folder = Folder.CopyOf(Tiny.Directory);
        File.Delete(folder["inputs.h5"]);
        Assert.Throws<SavedWorkException>(Tiny.Builder().At(Temperature.FromKelvins(77)).SaveTo(folder.Path).Build);
        Tiny.Builder().SaveTo(folder.Path).Build();
        Assert.Equal(3, SavedSweep.Read(folder.Path).Points.Count);
    }

    [Fact]
    public void Of_runs_that_start_together_with_different_inputs_one_gets_the_directory()
    {
        for (int round = 0; round < 5; round++)
        {
            using var folder = new Folder();
            var errors = AtOnce(4,
                i => Tiny.Builder().At(Temperature.FromKelvins(100 + i)).SaveTo(folder.Path).Build());
            Assert.Equal(3, errors.Count(e => e is SavedWorkException
                && e.Message.Contains("other inputs", StringComparison.Ordinal)));
            Assert.Equal($"{100 + Array.IndexOf(errors, null)} K", SavedSweep.Read(folder.Path).Inputs["temperature"]);
        }
    }

    [Fact]
    public void Two_runs_on_one_directory_leave_it_whole()
    {
        using var folder = new Folder();
        Assert.All(AtOnce(2, _ => Tiny.Sweep(Tiny.Builder().SaveTo(folder.Path))), Assert.Null);
        Assert.Equal(Tiny.Points.Select(p => p.Current.Amperes),
            SavedSweep.Read(folder.Path).Points.Select(p => p.Current.Amperes),
            (a, b) => Math.Abs((a / b) - 1) < 1e-4);

        // The inputs, three wave vectors, their cell matrices, their reduction and three points.
        Assert.Equal(1 + 3 + 1 + 1 + 3, folder.Listing().Length);
    }

    private static Exception?[] AtOnce(int count, Action<int> work)
    {
        var errors = new Exception?[count];
        using var start = new Barrier(count);
        List<Thread> threads = [.. Enumerable.Range(0, count).Select(i => new Thread(() =>
        {
            start.SignalAndWait();
            errors[i] = Record.Exception(() => work(i));
        }))];
        threads.ForEach(t => t.Start());
        threads.ForEach(t => t.Join());
        return errors;
    }

    private static PseudopotentialSet ScaledHydrogen(double factor) => PseudopotentialSet.Kurokawa.With(
        "H", Pseudopotential.FromFormFactor(
            q => factor * PseudopotentialSet.Kurokawa.Potentials["H"].FormFactor(q), 1));

    private record Silent(double[] Weights) : IPoissonSolver
    {
        public IPoissonSystem Discretise(Electrostatics problem, ChargeGrid grid, RunControl? control = null) =>
            new FiniteElementPoisson().Discretise(problem, grid, control);
    }

    private sealed record Described(double[] Weights) : Silent(Weights)
    {
        public override string ToString() => $"weights {string.Join(' ', Weights)}";
    }
}
