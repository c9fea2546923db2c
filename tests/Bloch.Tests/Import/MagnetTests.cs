using Bloch.IO;
using static Bloch.Tests.UltrasoftRuns;

namespace Bloch.Tests;

/// <summary>A magnet with closed forms. Each spin must act as the crystal without magnetism that it moves in.</summary>
public class MagnetTests
{
    private const string UpPlot = "wup.potential", DownPlot = "wdw.potential";

    // eV from the conduction edge. The valence band of spin down ends at −1.29 eV, and that of spin up at −1.69 eV.
    private const double OneSpin = -1.5, BothSpins = -2.4;

    private static readonly EnergyWindow ValenceBands = Window(-2.6, 0.2);

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public void Each_spin_gets_its_potential_whatever_the_files_are_called(bool exchanged, bool withMean)
    {
        using var folder = Magnet();
        if (exchanged)
        {
            folder.WritePotential(UpPlot, Down);
            folder.WritePotential(DownPlot, Up);
        }

        if (withMean)
        {
            folder.WritePotential("a.potential", Magnetised(0.5));
        }

        var magnet = Import(folder);
        Within(1e-4, Errors(magnet.OfSpin(Spin.Up), Up));
        Within(1e-4, Errors(magnet.OfSpin(Spin.Down), Down));
    }

    [Fact]
    public void A_missing_potential_of_a_spin_comes_with_the_input_that_makes_it()
    {
        using var folder = Magnet();
        folder.WritePotential(DownPlot, Magnetised(0.5));
        Refuses<ArgumentException>(() => Import(folder), "&inputpp", "spin_component = 2");
        folder.WritePotential(DownPlot, Down);
        folder.WritePotential(UpPlot, Down);
        Refuses<ArgumentException>(() => Import(folder), "&inputpp", "spin_component = 1");
        File.Delete(folder[UpPlot]);
        Refuses<StructureFormatException>(() => Import(folder), "spin_component = 1", "spin_component = 2");
    }

    [Fact]
    public void Plane_waves_are_solved_for_one_spin_at_a_time()
    {
        using var folder = Magnet();
        var magnet = Import(folder);
        Assert.True(magnet.IsMagnetic);
        Refuses<InvalidOperationException>(() => magnet.Solve(0, 2), "OfSpin");
        Refuses<ArgumentException>(() => magnet.OfSpin(Spin.Both), "Spin.Up or Spin.Down");
        Refuses<InvalidOperationException>(() => magnet.OfSpin(Spin.Up).OfSpin(Spin.Up), "no two spins");
        Refuses<InvalidOperationException>(() => Up.State().WithSpinsReversed(), "not magnetic");
    }

    [Fact]
    public void Spin_up_carries_half_of_what_its_crystal_does_without_magnetism()
    {
        using RunFolder plainFolder = Plain(), magnetFolder = Magnet();
        var (plain, magnet) = (Import(plainFolder), Import(magnetFolder));
        var (plainBasis, magnetBasis) = (BlochBasis.Compute(plain), BlochBasis.Compute(magnet));
        var shift = plain.Imported!.VacuumLevel - magnet.Imported!.VacuumLevel;
        Within(1e-5, plainBasis.Bands(0.3).Take(5).Select(e => (e + shift).ElectronVolts),
            magnetBasis.Bands(0.3, Spin.Up).Take(5).Select(e => e.ElectronVolts));

        // Spin up has the conduction edge, so both devices count their energies from it.
        OpenSystem Barrier(BlochBasis basis) => new(DeviceHamiltonian.InAxialPotential(
            basis.Cover(Window(-1, 3.5)),
            8,
            z => EV(0.15 * Math.Pow(double.SinPi(z / basis.Full.Crystal.Period / 8), 2))));
        var (both, bySpin) = (Barrier(plainBasis), Barrier(magnetBasis));
        var levels = Levels(0.3, 0.1);
        var point = bySpin.At(0.15);
        Within(5e-3, [(point.TransmissionOf(Spin.Up) / both.At(0.15).Transmission) - 1]);
        Within(1e-12, [point.TransmissionOf(Spin.Up) + point.TransmissionOf(Spin.Down) - (2 * point.Transmission)]);
        Within(5e-3, [(2 * (bySpin.CurrentOf(Spin.Up, levels) / both.Current(levels))) - 1]);
        var sum = bySpin.CurrentOf(Spin.Up, levels) + bySpin.CurrentOf(Spin.Down, levels);
        Within(1e-4, [(sum / bySpin.Current(levels)) - 1]);
        Within(5e-3, bySpin.Electrons(levels).OfSpin(Spin.Up).PerCell
            .Zip(both.Electrons(levels).PerCell, (up, all) => (2 * up / all) - 1));
        Assert.InRange(bySpin.CurrentOf(Spin.Down, levels) / sum, 0.4, 0.49);

        // A phonon turns no spin over, so the other spin's states do not add to the scattering.
        var phonons = new Phonons { Acoustic = new(EV(10), 10) };
        TransmissionPoint Scattered(OpenSystem system) =>
            SteadyState.TransmissionPoints(system.Hamiltonian, phonons, Kelvins(300), [EV(0.6)])[0];
        Assert.True(Scattered(bySpin).TransmissionOf(Spin.Down) > 0.01);
        Within(5e-3, [(Scattered(bySpin).TransmissionOf(Spin.Up) / Scattered(both).Transmission) - 1]);
    }

    [Fact]
    public void Antiparallel_leads_pass_only_the_energies_that_both_spins_have()
    {
        using var folder = Magnet();
        var run = EspressoRun.Read(folder.Path);
        var valve = StretchHamiltonian.Import(run, run, drainLead: run.WithSpinsReversed());
        var model = StretchBasis.Compute(valve).Cover(ValenceBands);
        Assert.Contains(model.Warnings, warning => warning.Kind == WarningKind.ImposedDomainWall);
        Assert.NotNull(valve.Stretch.DifferingPart);

        // Just below the valence edge the source has only spin down, and the drain only spin up.
        var system = new OpenSystem(model.InAxialPotential(_ => default));
        var blocked = system.At(OneSpin);
        Within(1e-9, [0, 0.5], [blocked.Transmission, blocked.MeanModes]);
        var open = system.At(BothSpins);
        Assert.InRange(open.TransmissionOf(Spin.Up), 0.5, 1);
        Assert.InRange(open.TransmissionOf(Spin.Down), 0.5, 1);
    }

    [Fact]
    public void A_supercell_whose_spins_are_reversed_is_turned_to_meet_its_leads()
    {
        using var folder = Magnet();
        var run = EspressoRun.Read(folder.Path);
        var joined = StretchHamiltonian.Import(run, run.WithSpinsReversed());
        var model = StretchBasis.Compute(joined).Cover(ValenceBands);
        var point = new OpenSystem(model.InAxialPotential(_ => default)).At(OneSpin);
        Within(0.01, [0, 1], [point.TransmissionOf(Spin.Up), point.TransmissionOf(Spin.Down)]);
    }

    [Fact]
    public void A_supercell_without_the_magnetism_of_its_leads_is_refused()
    {
        using RunFolder magnet = Magnet(), plain = Plain();
        Refuses<ArgumentException>(
            () => StretchHamiltonian.Import(EspressoRun.Read(magnet.Path), EspressoRun.Read(plain.Path)), "nspin = 2");
    }

    private static PlaneWaveHamiltonian Import(RunFolder folder) =>
        PlaneWaveHamiltonian.Import(EspressoRun.Read(folder.Path));
}
