namespace Bloch.IO.Tests;

/// <summary>Directories of format 1, which version 0.2.0 wrote. Never write them again.</summary>
public class MigrationTests
{
    private static readonly Concentration Tolerance = Concentration.FromPerCubicCentimetre(1e15);

    private static readonly Dictionary<string, Func<SimulationBuilder>> Simulations = new()
    {
        // Saved with the options SimpsonTolerance, GreensFunction and DiisHistory, in place of their stages.
        ["options"] = () => WithStages(useSymmetry: false).UseBlochBasis(PseudopotentialSet.Kurokawa, Tiny.PlaneWaves,
            new() { Bands = 30, Scissor = EV(0.25), KeepValenceEdge = false }),
        ["mesh"] = () => Tiny.Builder().UseFiniteElementPoisson(new()
        {
            Mesher = new GradedMesher { Spacing = Length.FromAngstroms(4.0 / 3), Growth = 1.3 },
            LinearSolver = LinearSolver.Direct,
        }),
        ["tetgen"] = () => Tiny.Builder()
            .UseFiniteElementPoisson(new() { Mesher = new TetGenMesher { GateSpacing = Length.FromAngstroms(0.5) } }),
        ["stages"] = () => WithStages(useSymmetry: true),

        // Version 0.2 centred a gate only to a whole cell, which put this one 1.065 Å beyond the junction.
        ["junction"] = () => Junction(gateOffset: 1.065),
        ["surroundings"] = () => Tiny.Builder(new(Tiny.Device.Crystal, 8, Tiny.Device.Electrostatics
            .WithDielectric(Region.Box(Position.FromAngstroms(-3, 4, 2), Position.FromAngstroms(3, 6, 6)), 25)
            .WithGate("side", Region.Box(Position.FromAngstroms(-3, 7, 0), Position.FromAngstroms(3, 8, 4)), EV(4.5))
            .WithDoping(at => at.Z.Angstroms * Tolerance))),
    };

    public static TheoryData<string> Names => [.. Simulations.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_same_simulation_is_accepted_and_no_file_changes(string name)
    {
        using var folder = Folder.CopyOf(PathOf(name));
        string[] before = folder.Listing();
        Simulations[name]().SaveTo(folder.Path).Build();
        Assert.Equal(before, folder.Listing());
    }

    [Theory]
    [InlineData("options", "For self_consistency.mixer")]
    [InlineData("options", "For transport.integrator")]
    [InlineData("options", "For transport.solver")]
    [InlineData("options", "For basis.scissor it has '0.25 eV', not '0 eV'")]
    [InlineData("junction", "For stretch.atoms")]
    [InlineData("surroundings", "For electrostatics.dielectrics.0.permittivity it has '25', not nothing")]
    public void Another_simulation_is_refused_by_the_name_of_the_setting(string name, string difference)
    {
        using var folder = Folder.CopyOf(PathOf(name));
        var refusal = Assert.Throws<SavedWorkException>(Tiny.Builder().SaveTo(folder.Path).Build);
        Assert.Contains(difference, refusal.Message);
    }

    [Fact]
    public void A_gate_that_is_now_placed_elsewhere_is_noticed()
    {
        using var folder = Folder.CopyOf(PathOf("junction"));
        var refusal = Assert.Throws<SavedWorkException>(Junction(gateOffset: 0).SaveTo(folder.Path).Build);
        Assert.Contains("For electrostatics.gates.0.region", refusal.Message);
    }

    [Fact]
    public void The_hash_of_a_Hamiltonians_crystal_still_tells_it_from_another()
    {
        var saved = new SavedInputs(new Settings { SavedSweep.Read(PathOf("stages")).Inputs }, IsMigrated: true);
        var now = SavedInputs.Of(Simulations["stages"]()).Settings.ToDictionary();
        now["basis.hamiltonians.0.crystal.height"] = "11 angstrom";
        var inputs = new SavedInputs(new Settings { now });
        var refusal = Assert.Throws<SavedWorkException>(() => inputs.Require(saved, "sweep", ""));
        Assert.Contains("For basis.hamiltonians.0.crystal it has", refusal.Message);
    }

    [Fact]
    public void Phonons_come_back_as_todays_settings_without_the_revision()
    {
        var phonons = new Phonons
        {
            Optical = [new(1e9, EV(0.16)), new(5e8, EV(0.2))],
            RegionWidth = Length.FromAngstroms(3),
            EnergyStep = EV(0.01),
        };
        var stages = Tiny.Builder().UsePhonons(phonons).UseSelfConsistency(Tiny.Loop with { Tolerance = EV(1e-6) });
        var today = Format1.AsFarAsRecorded(SavedInputs.Of(stages).Settings).ToDictionary();
        Assert.True(today.Remove("revisions.phonon_filling"));
        Assert.True(today.Remove("accuracy"));
        Assert.Equal(today, SavedSweep.Read(PathOf("optical")).Inputs.ToDictionary());
    }

    [Fact]
    public void A_point_of_the_published_method_is_resumed_without_any_work()
    {
        using var folder = Folder.CopyOf(PathOf("as-published"));
        var basis = BlochBasisOptions.AsPublished with { Reduce = true };
        var loop = SelfConsistencyOptions.AsPublished with
        {
            GridSpacing = Length.FromAngstroms(2),
            Tolerance = EV(1e-3),
        };
        var point = Tiny.Builder().UseBlochBasis(PseudopotentialSet.Kurokawa, Tiny.PlaneWaves, basis)
            .UseTransport(TransportOptions.AsPublished).UseSelfConsistency(loop).SaveTo(folder.Path).Build()
            .Solve(Tiny.At(0.1), new() { Progress = report => Assert.Fail(report.Message) });
        Assert.Equal((3.316882951758789E-05, 5), (point.Current.Amperes, point.Steps));
    }

    [Fact]
    public void A_sweep_adds_new_points_beside_the_old_files_and_leaves_those_alone()
    {
        using var folder = Folder.CopyOf(PathOf("error-bar"));
        string[] before = folder.Listing();
        var points = Tiny.Sweep(Tiny.Builder().SaveTo(folder.Path));
        Assert.Equal(3.982458946997119E-06, points[0].Current.Amperes);
        Assert.Empty(before.Except(folder.Listing()));
        Assert.Equal(points.Select(p => p.Current), SavedSweep.Read(folder.Path).Points.Select(p => p.Current));

        // The other way about: inputs of today, and a point of format 1 among the others.
        File.Delete(folder["inputs.h5"]);
        Tiny.Builder().SaveTo(folder.Path).Build();
        Assert.Equal(points.Select(p => p.Current), SavedSweep.Read(folder.Path).Points.Select(p => p.Current));
    }

    [Fact]
    public void A_text_that_is_not_understood_is_kept()
    {
        var settings = Format1.Migrate(new Dictionary<string, string> { ["transport"] = "by hand" });
        Assert.Equal("by hand", settings["transport"]);
    }

    [Fact]
    public void The_description_of_a_users_stage_is_kept_whole()
    {
        const string Description = "mine: a; solver of\nmy own";
        var settings = Format1.Migrate(new Dictionary<string, string>
        {
            ["transport"] = $"Lab.Lead; holes True; Simpson ; Green's function False; drain Lab.Drain: {Description}",
        });
        Assert.Equal(("Lab.Lead", "Lab.Drain"), (settings["transport.source.type"], settings["transport.drain.type"]));
        Assert.Equal(Description, settings["transport.drain.description"]);
    }

    [Fact]
    public void A_releases_waves_are_never_taken_for_todays()
    {
        using var folder = Folder.CopyOf(PathOf("waves"));
        string old = Assert.Single(Directory.GetFiles(folder.Path));
        var ribbon = new PlaneWaveHamiltonian(
            Tiny.Device.Crystal, PseudopotentialSet.Kurokawa, new() { Cutoff = Energy.FromRydbergs(1) });
        ribbon.SaveTo(folder.Path).Solve(0.3, 2, new() { Progress = r => Assert.DoesNotContain("saved", r.Message) });

        File.Copy(old, Assert.Single(Directory.GetFiles(folder.Path), file => file != old), overwrite: true);
        var refusal = Assert.Throws<SavedWorkException>(() => ribbon.SaveTo(folder.Path).Solve(0.3, 2));
        Assert.Contains("holds other waves", refusal.Message);
    }

    private static SimulationBuilder WithStages(bool useSymmetry) => Tiny.Builder()
        .UseSelfConsistency(Tiny.Loop with { Mixer = new DiisMixer(history: 7) })
        .UseTransport(new()
        {
            Integrator = new SimpsonIntegrator(Tolerance),
            Solver = new BlockElimination(greensFunction: true),
            UseSymmetry = useSymmetry,
        });

    private static SimulationBuilder Junction(double gateOffset) => Tiny.Builder(Device.TransistorOn(
        WireStretch.RibbonJunction(5, 7),
        new() { Cells = 16, ChannelCells = 8, GateOffset = Length.FromAngstroms(gateOffset) }));

    private static Energy EV(double value) => Energy.FromElectronVolts(value);

    private static string PathOf(string name) => Path.Combine(AppContext.BaseDirectory, "Saving", "Version0.2", name);
}
