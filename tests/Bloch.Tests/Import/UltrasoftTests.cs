using System.Numerics;
using Bloch.IO;
using MathNet.Numerics.LinearAlgebra;
using static Bloch.Tests.UltrasoftRuns;

namespace Bloch.Tests;

/// <summary>Ultrasoft atoms, whose strengths are fitted to the stored waves, against a dense solution.</summary>
public class UltrasoftTests
{
    private const string Waves = "w.save/wfc2.dat";

    private static readonly Lazy<PlaneWaveHamiltonian> Wire = new(() =>
    {
        using var folder = Plain();
        return Import(folder);
    });

    private static readonly Lazy<CellBasis> Basis = new(() => BlochBasis.Compute(Wire.Value).Cover(Window(-1, 3)));

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void The_fitted_strengths_give_the_levels_at_a_wave_vector_that_was_not_stored(int upfVersion)
    {
        using var folder = Plain(upfVersion);
        var wire = Import(folder);
        Within(1e-4, Errors(wire, Up));
        Within(1e-4, [wire.Imported!.HeldOutError!.Value.ElectronVolts]);
        Assert.True(wire.Solve(0, 1).IsAugmented);
        Assert.False(UpfFile.Read(folder[RunFolder.Upf]).IsNormConserving);
    }

    [Fact]
    public void The_charge_in_space_includes_the_augmentation()
    {
        // A constant potential gives the overlap, and a field acts alike in the functions and on the grid.
        static double Field(Position at) => (0.05 * at.X.Angstroms) + 0.3;
        var device = DeviceHamiltonian.InPotential(Basis.Value, 3, at => EV(Field(at)));
        var flat = DeviceHamiltonian.InPotential(Basis.Value, 3, _ => default);
        static double Largest(Matrix<Complex> matrix) => matrix.Enumerate().Max(element => element.Magnitude);
        foreach (var (chain, bare) in device.Chains.Zip(flat.Chains))
        {
            var cell = chain.Cells[1];
            Within(1e-3, [Largest(cell.Coupling.MatrixOf(_ => 1) - cell.Overlap())]);
            var between = cell.Coupling.MatrixOf(Field).SubMatrix(0, cell.LeftSize, cell.LeftSize, cell.RightSize);
            Within(1e-3, [Largest(chain.Hopping(1) - bare.Hopping(1) - between)]);
        }

        // The density of the middle cell integrates to its carriers.
        var electrons = new OpenSystem(flat).Electrons(Levels(0.05, 0.05));
        var crystal = Basis.Value.Crystal;
        double period = crystal.Period.Angstroms;
        double area = crystal.CrossSection.Width.Angstroms * crystal.CrossSection.Height.Angstroms;
        var profile = electrons.AverageOverXY(Midpoints(period, 2 * period, 60).Select(Angstroms));
        Within(1e-3, [(profile.Average(n => n.PerCubicAngstrom) * area * period / electrons.PerCell[1]) - 1]);
    }

    [Fact]
    public void The_loop_puts_all_the_charge_on_its_grid()
    {
        var device = Device.Transistor(Wire.Value.Crystal, new() { Cells = 8, ChannelCells = 4 });
        var poisson = new RecordingPoisson();
        var transport = new FixedCharge();
        Simulation.Of(device).UseBlochBasisOf(Wire.Value).UseTransportStage(transport).UsePoisson(poisson)
            .UseSelfConsistency(new() { GridSpacing = Angstroms(1.5), Tolerance = EV(1e-8) }).Build()
            .Solve(Biased(0, 0));
        Assert.InRange(transport.Electrons, 0.01, 8);
        Within(1e-9, [(poisson.Electrons / transport.Electrons) - 1]);
    }

    [Fact]
    public void One_phonon_region_about_all_atoms_scatters_as_the_whole_cell()
    {
        var flat = DeviceHamiltonian.InAxialPotential(Basis.Value, 12, _ => default);
        var phonons = new Phonons { Acoustic = new(EV(10), 10) };
        double Through(Phonons own) => SteadyState.Transmission(flat, own, Kelvins(300), [EV(0.1)])[0];
        double whole = Through(phonons);
        Assert.InRange(whole, 0.01, 0.8);
        Within(1e-3, [(Through(phonons with { RegionWidth = Angstroms(20) }) / whole) - 1]);
    }

    [Fact]
    public void Saved_waves_give_the_same_basis()
    {
        using var folder = Plain();
        BlochBasisOptions options = new() { Storage = new WaveFolder(folder["waves"]) };
        var first = BlochBasis.Compute(Import(folder), options);
        List<string> reports = [];
        var again = BlochBasis.Compute(
            Import(folder), options, new() { Progress = report => reports.Add(report.Message) });
        Assert.Contains(reports, report => report.Contains("saved bands", StringComparison.Ordinal));
        Assert.Equal(first.Bands(0.3), again.Bands(0.3));
    }

    [Fact]
    public void Missing_waves_come_with_the_line_that_stores_them()
    {
        using var folder = Plain();
        File.Delete(folder[Waves]);
        Refuses<StructureFormatException>(
            () => EspressoRun.Read(folder.Path), "wfc2.dat", "&control", "disk_io = 'low'");
    }

    [Fact]
    public void Waves_that_do_not_determine_the_strengths_come_with_the_lines_that_add_more()
    {
        using var folder = new RunFolder([(Up, [Up.States(GaussianRun.At(0, 0, 0.2), 3)])]);
        Refuses<ArgumentException>(() => Import(folder), "do not determine", "&system: nbnd = 11", "diago_full_acc");
    }

    [Fact]
    public void An_ultrasoft_ion_without_waves_is_refused()
    {
        using var folder = Plain();
        var core = UpfFile.Read(folder[RunFolder.Upf]);
        var run = Up.State();
        run = run with { Atoms = [.. run.Atoms.Select(atom => (atom.Atom, core))] };
        Refuses<ArgumentException>(() => PlaneWaveHamiltonian.Import(run), "ultrasoft or PAW", "EspressoRun.Read");
    }

    [Fact]
    public void The_waves_of_another_wave_vector_or_another_crystal_are_refused()
    {
        using var folder = Plain();
        folder.WriteWaves(Waves, States[2], spin: 1);
        Refuses<StructureFormatException>(() => EspressoRun.Read(folder.Path), "wfc2.dat", "wave vector");
        folder.WriteWaves(Waves, States[1], spin: 2);
        Refuses<StructureFormatException>(() => EspressoRun.Read(folder.Path), "wfc2.dat", "spin");
        folder.WriteWaves(Waves, Down.States(GaussianRun.At(0, 0, 0.2), Bands), spin: 1);
        Refuses<ArgumentException>(() => Import(folder), folder.Path, "wfc2.dat");
        folder.WriteWaves(Waves, States[1] with { Waves = 1.1 * States[1].Waves }, spin: 1);
        Refuses<ArgumentException>(() => Import(folder), "wfc2.dat", "1.21 electrons");
        File.Copy(folder[RunFolder.Upf], folder[Waves], overwrite: true);
        Refuses<StructureFormatException>(() => EspressoRun.Read(folder.Path), "no wave file");
    }

    [Theory]
    [InlineData(Waves, 2)]
    [InlineData(RunFolder.Upf, 1)]
    [InlineData(RunFolder.Upf, 2)]
    public void A_damaged_file_is_refused_or_gives_the_same_levels(string file, int upfVersion)
    {
        using var folder = Plain(upfVersion);
        Damage.AssertHarmless(folder[file], folder.Path, trials: 40);
    }

    private static PlaneWaveHamiltonian Import(RunFolder folder) =>
        PlaneWaveHamiltonian.Import(EspressoRun.Read(folder.Path));

    /// <summary>Puts a little charge into every cell, whatever the potential is.</summary>
    private sealed class FixedCharge : ITransport
    {
        public TransportTraits Traits => new BallisticTransport().Traits;

        /// <summary>Σ tr(ρ S) over the cells of the latest charge.</summary>
        public double Electrons { get; private set; }

        public MobileCharge Charge(
            DeviceHamiltonian device, Reservoirs reservoirs, double tolerance, RunControl control)
        {
            var charge = new MobileCharge(device);
            foreach (var (chain, own) in device.Chains.Index())
            {
                foreach (var (cell, matrices) in own.Cells.Index())
                {
                    charge.AddElectrons(chain, cell, 1e-3 * matrices.Overlap(), 0);
                }
            }

            Electrons = charge.ElectronsPerCell.Sum();
            return charge;
        }

        public DrainCurrent Current(
            DeviceHamiltonian device, Reservoirs reservoirs, double tolerance, RunControl control) =>
            new BallisticTransport().Current(device, reservoirs, tolerance, control);
    }
}
