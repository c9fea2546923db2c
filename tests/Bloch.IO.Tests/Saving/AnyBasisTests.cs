using System.Collections.Concurrent;
using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch.IO.Tests;

/// <summary>Saving for sheets, stretches and a user's own chains.</summary>
public class AnyBasisTests
{
    private static readonly PlaneWaveOptions PlaneWaves = new() { Cutoff = Energy.FromRydbergs(6) };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_sheets_complex_waves_are_solved_once(bool savedByTheHamiltonian)
    {
        // Graphene with one atom moved across the current, so that no mirror makes its chains real.
        double side = 1.42 * Math.Sqrt(3);
        var crystal = Crystal.Sheet([new("C", default), new("C", Position.FromAngstroms(0.05, 1.42, 0))],
            Position.FromAngstroms(side, 0, 0), Position.FromAngstroms(-side / 2, 2.13, 0), (1, 2));
        var sheet = new PlaneWaveHamiltonian(crystal, PseudopotentialSet.Mayer, PlaneWaves);
        var coarse = new SheetOptions { Tolerance = 0.5, Temperature = Temperature.FromKelvins(1000) };
        var options = new BlochBasisOptions { WaveVectors = [0, 1], Sheet = coarse };
        RequireSolvedOnce((directory, control) =>
        {
            var basis = savedByTheHamiltonian
                ? SheetBasis.Compute(sheet.SaveTo(directory), options, control)
                : SheetBasis.Compute(sheet, options with { Storage = new WaveFolder(directory) }, control);
            var period = basis.Cover(new(EV(-0.4), EV(0.4)), control);
            Assert.Contains(period.Chains, chain => chain.Cells[0].Hamiltonian().Exists(h => h.Imaginary != 0));
            var device = DeviceHamiltonian.InAxialPotential(period, cells: 3, _ => EV(0));
            return new OpenSystem(device).Transmission([EV(0.3)], control)[0].Transmission;
        });
    }

    [Fact]
    public void A_stretchs_waves_are_solved_once()
    {
        var ribbon = WireStretch.Of(Crystal.ArmchairRibbon(5), cells: 9);
        int atom = ribbon.Atoms.Count / 2;
        var at = ribbon.Atoms[atom].Position;
        var bent = ribbon.WithAtomAt(atom, new(at.X, at.Y, at.Z + Length.FromAngstroms(0.1)));
        var hamiltonian = new StretchHamiltonian(bent, PseudopotentialSet.Kurokawa, PlaneWaves);
        Assert.Equal(1, hamiltonian.Supercells);
        RequireSolvedOnce((directory, control) =>
        {
            var basis = StretchBasis.Compute(hamiltonian, new() { Storage = new WaveFolder(directory) }, control);
            var window = new EnergyWindow(EV(0), (basis.SourceEdges.Gap / 2) + EV(0.2));
            var device = basis.Cover(window, control).InAxialPotential(_ => EV(0));
            return new OpenSystem(device).Transmission([EV(0.1)], control)[0].Transmission;
        });
    }

    [Fact]
    public void A_model_of_ones_own_is_resumed_and_a_changed_matrix_is_noticed()
    {
        using var folder = new Folder();
        Simulation Build(double hopping) => Tiny.Builder().UseModel(Dimers(hopping)).SaveTo(folder.Path).Build();
        var solved = Build(-2).Solve(Tiny.At(0.1));
        var resumed = Build(-2).Solve(Tiny.At(0.1), new() { Progress = report => Assert.Fail(report.Message) });
        Assert.NotEqual(0, solved.Current.Amperes);
        Assert.Equal((solved.Current, solved.Elapsed), (resumed.Current, resumed.Elapsed));
        Assert.Contains("For basis.chains.0.matrices", Assert.Throws<SavedWorkException>(() => Build(-2.001)).Message);
    }

    /// <summary>A chain with two orbitals in a cell, whose two hoppings differ and so open a gap about zero.</summary>
    private static DeviceModel Dimers(double hopping)
    {
        var onsite = CreateMatrix.DenseOfArray(new Complex[,] { { 0, -2.4 }, { -2.4, 0 } });
        var between = CreateMatrix.DenseOfArray(new Complex[,] { { 0, 0 }, { hopping, 0 } });
        Position[] centres = [Position.FromAngstroms(0, 0, 1), Position.FromAngstroms(0, 0, 3)];
        var cell = ChainCell.OfOrbitals(onsite, between, centres);
        return new(Tiny.Device, [new Chain(Enumerable.Repeat(cell, Tiny.Device.Cells))], fermiLevel: EV(0));
    }

    /// <summary>Finds a transmission twice with one directory. The second run must read all its waves.</summary>
    private static void RequireSolvedOnce(Func<string, RunControl, double> transmission)
    {
        static bool Solves(string report) => report.Contains("plane waves", StringComparison.Ordinal);
        using var folder = new Folder();
        ConcurrentQueue<string> reports = [];
        var control = new RunControl { Threads = 1, Progress = report => reports.Enqueue(report.Message) };
        double first = transmission(folder.Path, control);
        Assert.InRange(first, 0.01, 2);
        Assert.Contains(reports, Solves);
        string[] saved = folder.Listing();

        reports.Clear();
        Assert.Equal(first, transmission(folder.Path, control), 1e-10);
        Assert.DoesNotContain(reports, Solves);
        Assert.Contains(reports, report => report.Contains("saved bands", StringComparison.Ordinal));
        Assert.Equal(saved, folder.Listing());
    }

    private static Energy EV(double value) => Energy.FromElectronVolts(value);
}
