using Bloch.IO;

namespace Bloch.Tests;

/// <summary>Magnetic runs of Quantum ESPRESSO, against pw.x and pwcond.x.</summary>
[Trait("Category", "Slow")]
public sealed class MagneticRunTests : IDisposable
{
    private readonly Espresso espresso = new();

    public MagneticRunTests() => Assert.SkipUnless(Espresso.IsInstalled, "Quantum ESPRESSO is not installed.");

    public void Dispose() => espresso.Dispose();

    [Fact]
    public void A_zigzag_ribbon_has_the_magnetic_gap_of_pw_x()
    {
        var ribbon = PlaneWaveHamiltonian.Import(Run("zigzag2"));
        var basis = BlochBasis.Compute(ribbon);
        foreach (var (spin, k, exact) in Levels("zigzag2"))
        {
            // The last band of pw.x has not converged: its two spins, which are mirror images, differ by up to 29 meV.
            Within(1e-3, exact[..^1], ribbon.OnScaleOfRun(ribbon.OfSpin(spin).Solve(k, exact.Length - 1).Energies));
            Within(5e-3, exact[7..11], ribbon.OnScaleOfRun(basis.Bands(k, spin))[7..11]);
        }

        Within(5e-3, [basis.Edges.Gap.ElectronVolts - 0.5035]);
    }

    [Fact]
    public void A_nickel_chain_has_the_bands_of_pw_x_and_each_spin_transmits_as_in_pwcond_x()
    {
        var joined = StretchHamiltonian.Import(Run("ni"), Run("ni-gap"), alignment: Alignment.FermiLevel);
        var chain = joined.Source;
        var basis = BlochBasis.Compute(chain);
        double fermiLevel = Reference.OfRun("espresso", "ni").Number("fermi_eV");
        Within(1e-3, [fermiLevel, fermiLevel], chain.OnScaleOfRun([basis.Edges.Valence, basis.Edges.Conduction]));
        foreach (var (spin, k, exact) in Levels("ni"))
        {
            Within(1e-3, exact, chain.OnScaleOfRun(chain.OfSpin(spin).Solve(k, exact.Length).Energies));
            Within(0.02, exact[..6], chain.OnScaleOfRun(basis.Bands(k, spin))[..6]);
        }

        var reference = Reference.OfRun("pwcond", "ni-gap");
        var model = StretchBasis.Compute(joined).Cover(Window(-3.1, 1.6));
        var system = new OpenSystem(model.InAxialPotential(_ => default));
        var points = system.Transmission(EVs(reference.Numbers("energies_eV")));
        Within(0.01, reference.Numbers("up"), points.Select(point => point.TransmissionOf(Spin.Up)));
        Within(0.01, reference.Numbers("down"), points.Select(point => point.TransmissionOf(Spin.Down)));

        // The gap is a mirror plane, which between antiparallel leads turns one spin into the other.
        var valve = StretchHamiltonian.Import(Run("ni"), Run("ni-gap"), Run("ni").WithSpinsReversed());
        var opposed = new OpenSystem(StretchBasis.Compute(valve).Cover(Window(-0.6, 0)).InAxialPotential(_ => default));
        var point = opposed.At(-0.5);
        Within(1e-3, [point.TransmissionOf(Spin.Up) - point.TransmissionOf(Spin.Down)]);
        Assert.InRange(point.Transmission, 0.8, 1);
    }

    [Fact]
    public void A_norm_conserving_insulator_of_fixed_magnetisation_needs_no_waves()
    {
        string folder = espresso.Finish("h-fixed");
        Array.ForEach(Directory.GetFiles(Path.Combine(folder, "h-fixed.save"), "wfc*"), File.Delete);
        var run = EspressoRun.Read(folder);
        var chain = PlaneWaveHamiltonian.Import(run);
        var edges = BlochBasis.Compute(chain).Edges;

        // The one electron of a cell fills the first band of spin up, and that of spin down lies beyond the gap.
        Energy[] exact = [run.Levels.Max(k => k.Energies[0]), run.Magnetism!.SpinDownLevels.Min(k => k.Energies[0])];
        double[] levels = [.. exact.Select(level => level.ElectronVolts)];
        Energy[] solved =
            [chain.OfSpin(Spin.Up).Solve(1, 1).Energies[0], chain.OfSpin(Spin.Down).Solve(0, 1).Energies[0]];
        Within(1e-3, levels, chain.OnScaleOfRun(solved));

        // The basis reaches beyond the run's cutoff, at which hydrogen has not converged.
        Within(0.02, levels, chain.OnScaleOfRun([edges.Valence, edges.Conduction]));
    }

    [Fact]
    public void Each_spin_of_a_nickel_sheet_has_the_modes_of_its_plane_waves()
    {
        var sheet = PlaneWaveHamiltonian.ImportSheet(Run("ni-sheet"), (1, 0));
        var basis = SheetBasis.Compute(sheet);
        var system = new OpenSystem(
            DeviceHamiltonian.InAxialPotential(basis.Cover(Window(-0.1, 0.1)), 2, _ => default));
        var point = system.At(0);
        var analysed = system.TransmissionBySpin([EV(0)], (0, 0, 1))[0];
        Within(1e-6, [point.TransmissionOf(Spin.Up), point.TransmissionOf(Spin.Down), 0],
            [analysed.UpToUp, analysed.DownToDown, analysed.UpToDown]);

        // Each band that crosses the Fermi level in half the zone is a mode.
        double Modes(Spin spin) => Midpoints(0, 1, 24).Average(across =>
        {
            var line = BlochBasis.Compute(sheet.OfSpin(spin).AtTransverse(across), new() { Bands = 10 });
            int[] below = [.. Midpoints(0, 1, 100).Select(k => line.Bands(k).Count(e => e < basis.Edges.MidGap))];
            return below.Zip(below[1..], (a, b) => Math.Abs(a - b)).Sum();
        });
        Within(0.04, new[] { Spin.Up, Spin.Down }.Select(spin => (point.TransmissionOf(spin) / Modes(spin)) - 1));
    }

    private static IEnumerable<(Spin Spin, double K, double[] Exact)> Levels(string deck) =>
        from point in Reference.OfRun("espresso", deck).GetProperty("k_points").EnumerateArray()
        from spin in new[] { (Spin.Up, "up_eV"), (Spin.Down, "down_eV") }
        select (spin.Item1, 2 * point.Numbers("k_crystal")[2], point.Numbers(spin.Item2));

    private GroundState Run(string deck) => EspressoRun.Read(espresso.Finish(deck));
}
