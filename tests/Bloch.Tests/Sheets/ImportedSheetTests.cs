using Bloch.IO;

namespace Bloch.Tests;

/// <summary>Sheets from real runs: their vacuum levels, their cones and their transistors.</summary>
[Trait("Category", "Slow")]
public sealed class ImportedSheetTests : IClassFixture<ImportedSheetTests.Runs>
{
    private const string NoDojo = "BLOCH_PSEUDO names no folder of PseudoDojo's files.";

    private readonly Runs runs;

    public ImportedSheetTests(Runs runs)
    {
        Assert.SkipUnless(Espresso.IsInstalled, "Quantum ESPRESSO is not installed.");
        this.runs = runs;
    }

    [Fact]
    public void A_cutoff_of_the_Coulomb_interaction_leaves_the_vacuum_level_alone()
    {
        double plain = ValenceEdge(runs.Sheet("graphane", (1, 2)));
        Within(0.3, [plain + 4.3]);
        Within(0.02, [ValenceEdge(runs.Sheet("graphane-2d", (1, 2))) - plain]);
    }

    [Fact]
    public void A_polar_sheet_has_one_valence_edge_and_each_gate_faces_its_own_vacuum()
    {
        PlaneWaveHamiltonian above = runs.Sheet("polar-above", (1, 2)), below = runs.Sheet("polar-below", (1, 2));
        Within(0.02, [ValenceEdge(above) - ValenceEdge(below)]);
        Within(0.1, new[] { above, below }.Select(sheet => Math.Abs(sheet.Imported!.VacuumStep.ElectronVolts) - 1.7));

        // Two plates of one metal at one voltage have the vacuum's step between them.
        var device = Device.Transistor(above.Crystal, new() { Cells = 8, ChannelCells = 6, GateWorkFunction = EV(3) });
        var point = Transistor(device, above).Solve(0, 0);
        double middle = 4 * above.Crystal.Period.Angstroms, plate = device.Electrostatics.Box.Upper.Y.Angstroms;
        double At(double y) => point.PotentialAt(Position.FromAngstroms(0, y, middle)).ElectronVolts;
        Within(1e-6, [At(-plate) - At(plate) - above.Imported!.VacuumStep.ElectronVolts]);
    }

    [Theory]
    [InlineData("graphene-smeared", 1, 2)]
    [InlineData("graphene-missed", 1, 2)]
    [InlineData("graphene", 1, 0)]
    public void Graphene_has_the_modes_of_its_cone_on_either_side_of_the_tip(string deck, int u, int v)
    {
        // ħv in eV Å, from the two levels that pw.x gives 0.018/Å away from the tip.
        const double Slope = 5.45;
        var sheet = runs.Sheet(deck, (u, v));
        var basis = SheetBasis.Compute(sheet).Cover(Window(-0.15, 0.15));
        var flat = DeviceHamiltonian.InAxialPotential(basis, 3, _ => default);
        double exact = 2 * 0.1 * sheet.Crystal.CrossSection.Width.Angstroms / (Math.PI * Slope);
        Within(0.02, new OpenSystem(flat).Transmission(EVs(-0.1, 0.1)).Select(p => (p.Transmission / exact) - 1));
    }

    [Fact]
    public void A_relaxed_cell_gives_the_levels_of_its_run() =>
        Within(1e-3, [runs.Sheet("relaxed-cell", (1, 2)).Imported!.LevelError!.Value.ElectronVolts]);

    [Theory]
    [InlineData("graphene", 1, 0, 1)]
    [InlineData("graphene", 1, 2, -1)]
    [InlineData("hbn", 1, 2, 1)]
    [InlineData("phosphorene", 0, 1, -1)]
    public void A_transistor_converges_from_a_cold_start(string deck, int u, int v, int sign)
    {
        Assert.SkipUnless(deck == "graphene" || Espresso.HasDojo, NoDojo);
        var point = SheetTransistor.Solve(runs.Sheet(deck, (u, v)), sign);
        Assert.InRange(sign * point.CurrentPerMicrometre!.Value.Amperes, 1e-5, 1e-2);
        Assert.InRange(point.Steps, 1, 40);
    }

    // Along zigzag the electrons are so heavy that a well beside the gate could outlast the bias that made it.
    [Fact]
    [Trait("Category", "Long")]
    public void A_sheet_of_heavy_carriers_gives_one_current_whichever_way_the_sweep_runs()
    {
        Assert.SkipUnless(Espresso.HasDojo, NoDojo);
        var sheet = runs.Sheet("phosphorene", (1, 0));
        TransistorLayout layout = new() { Cells = 40, ChannelCells = 12, DonorsPerNanometre = 0.2 };
        var device = Device.Transistor(sheet.Crystal, layout);
        var simulation = Simulation.Of(device).UseBlochBasisOf(sheet).UseTransport().UseFiniteElementPoisson()
            .UseSelfConsistency(new() { MaxSteps = 60 }).Build();
        BiasPoint[] downward = [.. simulation.SweepGate([Volts(0.5), Volts(0.4)], Volts(0.2))];
        BiasPoint[] upward = [.. simulation.SweepGate([Volts(0.3), Volts(0.4)], Volts(0.2))];
        Assert.InRange(downward[0].CurrentPerMicrometre!.Value.Amperes, 1e-4, 1e-3);
        Assert.InRange(downward[1].Current / upward[1].Current, 0.995, 1.005);
    }

    [Fact]
    public void The_Born_iteration_ends_where_only_rounding_is_left()
    {
        Assert.SkipUnless(Espresso.HasDojo, NoDojo);
        var basis = SheetBasis.Compute(runs.Sheet("phosphorene", (0, 1)), new() { KeepValenceEdge = false });
        double edge = basis.Edges.Gap.ElectronVolts / 2;
        var flat = DeviceHamiltonian.InAxialPotential(basis.Cover(Window(edge - 0.55, edge + 0.45)), 16, _ => default);
        var levels = Levels(-0.09974, -0.10026);
        var state = SteadyState.Solve(flat, new() { Acoustic = new(EV(7.11), 4) }, levels);
        Assert.InRange(state.Current / new OpenSystem(flat).Current(levels), 0.1, 0.9);
        Within(1e-3, state.CurrentThroughCells.Select(through => (through / state.Current) - 1));
    }

    // Here two of its bands almost cross, so that modes of opposite velocities almost coincide.
    [Theory]
    [InlineData(0.0, 0.5435)]
    [InlineData(1.0 / 6, 0.3928)]
    public void Zigzag_phosphorene_has_modes_at_its_avoided_crossings(double across, double energy)
    {
        Assert.SkipUnless(Espresso.HasDojo, NoDojo);
        var basis = BlochBasis.Compute(runs.Sheet("phosphorene", (1, 0)).AtTransverse(across)).Cover(Window(-0.5, 1.5));
        var system = new OpenSystem(DeviceHamiltonian.InPotential(
            basis, 3, r => EV((0.0003 * r.Z.Angstroms) + (0.0005 * r.Y.Angstroms * r.Y.Angstroms))));
        Within(1e-3, system.Transmission(EVs(Midpoints(energy - 2e-3, energy + 2e-3, 200)))
            .Select(point => point.Transmission + point.Reflection - point.Modes));
    }

    [Fact]
    public void A_sheet_with_spin_orbit_coupling_has_the_split_bands_of_pw_x_and_a_mode_for_each()
    {
        // Silicane: the coupling splits the top of its valence band by some tens of meV.
        var run = EspressoRun.Read(runs.Espresso.Finish("graphane", _ => """
            &control prefix = 'graphane', outdir = '.', pseudo_dir = '../pseudo' /
            &system ibrav = 4, a = 3.86, c = 11, nat = 4, ntyp = 2, ecutwfc = 18, nbnd = 12, input_dft = 'PBE',
              noncolin = .true., lspinorb = .true. /
            &electrons conv_thr = 1e-9, diago_full_acc = .true. /
            ATOMIC_SPECIES
            Si 1 Si_r.upf
            H 1 H.pz-vbc.UPF
            ATOMIC_POSITIONS crystal
            Si 0.3333333333 0.6666666667 -0.033
            Si 0.6666666667 0.3333333333 0.033
            H 0.3333333333 0.6666666667 -0.169
            H 0.6666666667 0.3333333333 0.169
            K_POINTS automatic
            3 3 1 0 0 0

            """, "silicane"));
        var sheet = PlaneWaveHamiltonian.ImportSheet(run, (1, 0));
        double[] exact = [.. run.Levels[0].Energies.Select(e => e.ElectronVolts)];
        var centre = BlochBasis.Compute(sheet.AtTransverse(0));
        double[] bands = [.. centre.Bands(0).Select(e => e.ElectronVolts)];
        Assert.InRange(exact[9] - exact[7], 0.02, 0.05);
        Within(1e-3, [bands[19] - bands[17] - (exact[9] - exact[7])]);

        // Within the splitting only the upper pair has modes, whose number follows from its width in k.
        double depth = 0.015, top = sheet.Solve(0, 20).Energies[^1].ElectronVolts, inside = 0, outside = 0.3;
        for (int halving = 0; halving < 10; halving++)
        {
            double across = (inside + outside) / 2;
            bool isOpen = sheet.AtTransverse(across).Solve(0, 20).Energies[^1].ElectronVolts > top - depth;
            (inside, outside) = isOpen ? (across, outside) : (inside, across);
        }

        var basis = SheetBasis.Compute(sheet);
        var half = basis.Edges.Gap / 2;
        var flat = DeviceHamiltonian.InAxialPotential(basis.Cover(new(-half - EV(0.05), default)), 3, _ => default);
        double transmission = new OpenSystem(flat).At(-basis.Edges.Gap.ElectronVolts - depth).Transmission;
        Within(0.04, [(transmission / inside) - 1]);
    }

    private static double ValenceEdge(PlaneWaveHamiltonian sheet) =>
        sheet.Solve(0, (int)sheet.Electrons / 2).Energies[^1].ElectronVolts;

    private static SimulationBuilder Transistor(Device device, PlaneWaveHamiltonian sheet) => Simulation.Of(device)
        .UseBlochBasisOf(sheet, new() { KeepValenceEdge = false, Sheet = new() { Tolerance = 0.5 } })
        .UseTransport().UseFiniteElementPoisson().UseSelfConsistency(new() { GridSpacing = Angstroms(2) });

    /// <summary>Each deck is run once for all these tests.</summary>
    public sealed class Runs : IDisposable
    {
        internal Espresso Espresso { get; } = new();

        public PlaneWaveHamiltonian Sheet(string deck, (int U, int V) direction) =>
            PlaneWaveHamiltonian.ImportSheet(EspressoRun.Read(Espresso.Finish(deck)), direction);

        public void Dispose() => Espresso.Dispose();
    }
}
