using Bloch.IO;

namespace Bloch.Tests;

/// <summary>Ultrasoft, PAW, Hubbard and metallic runs of Quantum ESPRESSO, against pw.x and pwcond.x.</summary>
[Trait("Category", "Slow")]
public sealed class RealRunTests : IDisposable
{
    private readonly Espresso espresso = new();

    public RealRunTests() => Assert.SkipUnless(Espresso.IsInstalled, "Quantum ESPRESSO is not installed.");

    public void Dispose() => espresso.Dispose();

    [Fact]
    public void Polyacetylene_has_the_bands_of_pw_x_and_the_transistor_of_its_norm_conserving_run()
    {
        var wire = Import("polyacetylene-paw");
        var basis = BlochBasis.Compute(wire);
        foreach (var point in Reference.OfRun("espresso", "polyacetylene-paw").GetProperty("k_points").EnumerateArray())
        {
            double k = 2 * point.Numbers("k_crystal")[2];
            double[] exact = point.Numbers("energies_eV");
            Within(1e-3, exact, wire.OnScaleOfRun(wire.Solve(k, exact.Length).Energies));
            Within(5e-3, exact[3..7], wire.OnScaleOfRun(basis.Bands(k))[3..7]);
        }

        static double[] Currents(PlaneWaveHamiltonian chain)
        {
            var device = Device.Transistor(
                chain.Crystal, new() { Cells = 60, ChannelCells = 24, DonorsPerNanometre = 0.4 });
            var simulation = Simulation.Of(device)
                .UseBlochBasisOf(chain).UseTransport().UseFiniteElementPoisson().Build();
            var points = simulation.SweepGate(Enumerable.Range(0, 4).Select(i => Volts(0.3 * i)), Volts(0.2));
            return [.. points.Select(point => point.Current.Amperes)];
        }

        Assert.SkipUnless(Espresso.HasDojo, "BLOCH_PSEUDO names no folder of PseudoDojo's files.");
        double[] currents = Currents(wire);
        Assert.True(currents[^1] > 1000 * currents[0]);
        Within(0.05, currents.Zip(Currents(Import("polyacetylene-nc")), (paw, plain) => (paw / plain) - 1));
    }

    // Ultrasoft beside norm-conserving atoms at Γ alone, version 1 of UPF along an oblique axis, and spin-orbit
    // coupling. The first bands are left out where they hold bonds to hydrogen, which the cutoff leaves unconverged.
    [Theory]
    [InlineData("polyacetylene-gamma", 9, 14)]
    [InlineData("rh", 0, 6)]
    [InlineData("pt-so", 0, 14)]
    public void Each_kind_of_run_has_its_own_levels_in_both_bases(string deck, int firstBand, int endBand)
    {
        var run = EspressoRun.Read(espresso.Finish(deck));
        var wire = PlaneWaveHamiltonian.Import(run);
        var basis = BlochBasis.Compute(wire);
        Within(1e-3, [wire.Imported!.HeldOutError!.Value.ElectronVolts]);
        foreach (var ((a, b, c), levels) in run.Levels)
        {
            double[] exact = [.. levels.Take(endBand).Select(level => level.ElectronVolts)];
            double k = 2 * (a + b + c);
            Within(1e-3, exact, wire.OnScaleOfRun(wire.Solve(k, endBand).Energies));
            Within(0.02, exact[firstBand..], wire.OnScaleOfRun(basis.Bands(k))[firstBand..endBand]);
        }

        if (run.SpinOrbit)
        {
            var system = new OpenSystem(
                DeviceHamiltonian.InAxialPotential(basis.Cover(Window(-0.1, 0.1)), 2, _ => default));
            Within(1e-6, [system.At(0).Transmission - system.At(0).MeanModes]);
            Refuses<InvalidOperationException>(() => system.TransmissionBySpin([EV(0)], (0, 0, 1)), "norm-conserving");
            Refuses<InvalidOperationException>(() => system.At(0).TransmissionOf(Spin.Up), "spin-orbit");
        }
    }

    [Fact]
    public void A_Hubbard_U_gives_the_levels_of_its_run_and_scatters_nothing_in_a_perfect_wire()
    {
        var run = EspressoRun.Read(espresso.Finish("ni-u"));
        var wire = PlaneWaveHamiltonian.Import(run);
        var basis = BlochBasis.Compute(wire);

        // The cell holds two periods, so each level of the run is one of twice as many.
        Within(1e-9, [wire.Crystal.Period.Angstroms - 4.6]);
        foreach (var (spin, points) in new[] { (Spin.Up, run.Levels), (Spin.Down, run.Magnetism!.SpinDownLevels) })
        {
            foreach (var (k, levels) in points)
            {
                IEnumerable<double> Errors(IEnumerable<Energy> own) => levels.Take(6)
                    .Select(level => wire.OnScaleOfRun(own).Min(energy => Math.Abs(energy - level.ElectronVolts)));
                Within(1e-3, Errors(wire.OfSpin(spin).Solve(4 * k.C, 16).Energies));
                Within(5e-3, Errors(basis.Bands(4 * k.C, spin)));
            }
        }

        var joined = StretchBasis.Compute(StretchHamiltonian.Import(run, run)).Cover(Window(-1.1, 0.1));
        var system = new OpenSystem(joined.InAxialPotential(_ => default));
        Within(0.01, system.Transmission(EVs(-1, 0)).Select(point => point.Transmission - point.MeanModes));
    }

    [Fact]
    public void The_filled_waves_of_an_oxide_give_its_empty_d_bands()
    {
        // The second run has the same potential, and stores empty bands too.
        string folder = espresso.Finish("tio2", input => input.Replace("1e-6", "1e-9", StringComparison.Ordinal));
        var wire = PlaneWaveHamiltonian.Import(EspressoRun.Read(folder));
        File.WriteAllText(Path.Combine(folder, "empty.in"), File.ReadAllText(Path.Combine(folder, "scf.in"))
            .Replace("'scf'", "'nscf'", StringComparison.Ordinal)
            .Replace("ecutwfc", "nbnd = 19, ecutwfc", StringComparison.Ordinal));
        Espresso.Run(folder, "pw.x", "empty.in");
        Assert.All(EspressoRun.Read(folder).Levels, point => Within(5e-3,
            point.Energies.Take(17).Select(level => level.ElectronVolts),
            wire.OnScaleOfRun(wire.Solve(2 * point.WaveVector.C, 17).Energies)));
    }

    [Fact]
    public void A_run_of_version_7_has_its_waves_in_HDF5_files_which_are_refused_if_damaged()
    {
        string folder = espresso.CopyOf("hydrogen-hdf5");
        var report = PlaneWaveHamiltonian.Import(EspressoRun.Read(folder)).Imported!;
        Within(1e-4, [report.LevelError!.Value.ElectronVolts, report.HeldOutError!.Value.ElectronVolts]);
        string waves = Path.Combine(folder, "hydrogen.save", "wfc1.hdf5");
        Damage.AssertHarmless(waves, folder, trials: 60);
        File.Copy(Path.Combine(folder, "hydrogen.save", "wfc2.hdf5"), waves, overwrite: true);
        Refuses<StructureFormatException>(() => EspressoRun.Read(folder), "wfc1.hdf5", "wave vector");
    }

    [Fact]
    public void A_line_defect_in_an_aluminium_sheet_transmits_as_in_pwcond_x()
    {
        double[] energies = [1, 0, -1.1, -2.5];
        var (exact, _) = espresso.Conduct("al-sheet", "al-line", "cond.in", energies);
        var joined = StretchHamiltonian.ImportSheet(EspressoRun.Read(espresso["al-sheet"]), (0, 1),
            EspressoRun.Read(espresso["al-line"]), alignment: Alignment.FermiLevel);

        // Only single wave vectors are compared, so their sum need not be refined.
        var model = StretchBasis.Compute(joined, new() { Sheet = new() { Tolerance = 0.1 } }).Cover(Window(-2.6, 1.1));
        var points = new OpenSystem(model.InAxialPotential(_ => default)).Transmission(EVs(energies));
        Within(0.02, exact, Enumerable.Range(0, 3).SelectMany(third => points.Select(
            point => point.ByWaveVector.Single(own => Math.Abs(own.WaveVector - (third / 3.0)) < 1e-9).Transmission)));
    }

    private PlaneWaveHamiltonian Import(string deck) =>
        PlaneWaveHamiltonian.Import(EspressoRun.Read(espresso.Finish(deck)));
}
