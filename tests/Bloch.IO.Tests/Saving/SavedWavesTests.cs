namespace Bloch.IO.Tests;

public class SavedWavesTests
{
    private static readonly PlaneWaveHamiltonian Ribbon =
        new(Tiny.Device.Crystal, PseudopotentialSet.Kurokawa, Tiny.PlaneWaves);

    [Theory]
    [InlineData(0.0, false)]
    [InlineData(0.3, false)]
    [InlineData(0.3, true)]
    public void Waves_and_residuals_come_back_bit_for_bit(double k, bool usersOwn)
    {
        using var folder = new Folder();
        ICrystalHamiltonian hamiltonian = usersOwn ? new Wrapped(Ribbon) : Ribbon;
        var solved = hamiltonian.SaveTo(folder.Path).Solve(k, 3);
        var read = hamiltonian.SaveTo(folder.Path)
            .Solve(k, 3, new() { Progress = r => Assert.Contains("saved", r.Message) });
        Assert.Equal(solved.Energies, read.Energies);
        Assert.Equal(solved.Waves.PlaneWaves, read.Waves.PlaneWaves);
        Assert.True(solved.Waves.Coefficients().Equals(read.Waves.Coefficients()));
        Assert.True(solved.Residuals()!.Coefficients().Equals(read.Residuals()!.Coefficients()));
    }

    [Fact]
    public void Whatever_changes_the_waves_changes_their_key()
    {
        using var folder = new Folder();
        var (crystal, set, low) = (Tiny.Device.Crystal, PseudopotentialSet.Kurokawa,
            new PlaneWaveOptions { Cutoff = Energy.FromRydbergs(3) });
        var shifted = new Crystal(
            crystal.Atoms.Select((a, i) => i > 0
                ? a : a with { Position = new(a.Position.X, a.Position.Y, a.Position.Z + Length.FromAngstroms(1e-3)) }),
            crystal.Period, crystal.CrossSection);
        (PlaneWaveHamiltonian Hamiltonian, double K, int Bands)[] cases =
        [
            (new(crystal, set, low), 0, 2), (new(crystal, set, low), 0.1, 2), (new(crystal, set, low), 0, 3),
                (new(shifted, set, low), 0, 2),
            (new(crystal.WithVacuum(Length.FromAngstroms(9)), set, low), 0, 2),
            (new(crystal, set, new() { Cutoff = Energy.FromRydbergs(3.1) }), 0, 2),
            (new(crystal, set.With("H", PseudopotentialSet.Zunger.Potentials["H"]), low), 0, 2),
        ];
        foreach (var (hamiltonian, k, bands) in cases)
        {
            Assert.Equal(hamiltonian.Solve(k, bands).Energies,
                hamiltonian.SaveTo(folder.Path).Solve(k, bands).Energies);
        }

        Assert.Equal(cases.Length, folder.Listing().Length);
    }

    [Fact]
    public void Another_device_takes_the_waves_from_a_shared_directory()
    {
        using Folder first = Folder.CopyOf(Tiny.Directory), second = new();
        var device = Device.RibbonTransistor(5, new() { Cells = 6, ChannelCells = 2 });
        Tiny.Builder(device).SaveTo(second.Path, first["waves"]).Build()
            .Solve(Tiny.At(0.1), new() { Progress = r => Assert.DoesNotContain("plane waves", r.Message) });
        Assert.Equal(2, second.Listing().Length);
    }

    [Fact]
    public void A_second_basis_reads_the_cell_matrices_of_the_first()
    {
        using var folder = new Folder();
        var unsaved = BlochBasis.Compute(Ribbon);
        _ = BlochBasis.Compute(Ribbon.SaveTo(folder.Path));
        Assert.Equal(unsaved.Bands(0.3), BlochBasis.Compute(Ribbon.SaveTo(folder.Path)).Bands(0.3));

        // A basis that formed its matrices again would not notice this.
        File.WriteAllText(Directory.GetFiles(folder["reduced"]).Single(), "no matrices");
        Assert.Throws<SavedWorkException>(() => BlochBasis.Compute(Ribbon.SaveTo(folder.Path)));
    }

    private sealed class Wrapped(ICrystalHamiltonian inner) : ICrystalHamiltonian
    {
        public Crystal Crystal => inner.Crystal;

        public double Electrons => inner.Electrons;

        public BlochWaves Solve(double k, int bands, RunControl? control = null) => inner.Solve(k, bands, control);

        public override string ToString() => "Kurokawa at 10 Ry";
    }
}
