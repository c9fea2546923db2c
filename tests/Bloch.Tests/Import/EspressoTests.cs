using Bloch.IO;

namespace Bloch.Tests;

/// <summary>Real runs, against pw.x and pwcond.x.</summary>
[Trait("Category", "Slow")]
public sealed class EspressoTests : IDisposable
{
    private readonly Espresso espresso = new();

    public EspressoTests() => Assert.SkipUnless(Espresso.IsInstalled, "Quantum ESPRESSO is not installed.");

    public void Dispose() => espresso.Dispose();

    [Theory]
    [InlineData("al")]
    [InlineData("polyacetylene")]
    public void A_wire_has_the_bands_of_pw_x(string deck)
    {
        Assert.SkipUnless(deck == "al" || Espresso.HasDojo, "BLOCH_PSEUDO names no folder of PseudoDojo's files.");
        var wire = PlaneWaveHamiltonian.Import(EspressoRun.Read(espresso.Finish(deck)));
        var basis = BlochBasis.Compute(wire);
        foreach (var point in Reference.Of("espresso", deck).GetProperty("k_points").EnumerateArray())
        {
            double k = 2 * point.Numbers("k_crystal")[2];
            double[] exact = point.Numbers("energies_eV");
            double[] Errors(IEnumerable<Energy> own) =>
                [.. own.Zip(exact, (a, b) => (a + wire.Imported!.VacuumLevel).ElectronVolts - b)];
            Within(1e-3, Errors(wire.Solve(k, exact.Length).Energies));
            Within(5e-3, Errors(basis.Bands(k)).Skip(basis.FilledBands - 2).Take(4));
        }

        Assert.Equal(deck == "al", basis.Edges.Conduction == wire.Imported!.FermiLevel);
    }

    [Fact]
    public void Hydrogen_in_an_aluminium_chain_transmits_as_in_pwcond_x()
    {
        double[] energies = [1.6, -0.1, -4];
        var (exact, _) = espresso.Conduct("al", "al-h", "cond.in", energies);
        var joined = StretchHamiltonian.Import(
            EspressoRun.Read(espresso["al"]), EspressoRun.Read(espresso["al-h"]), alignment: Alignment.FermiLevel);
        var system = new OpenSystem(
            StretchBasis.Compute(joined).Cover(Window(-6.3, 3.1)).InAxialPotential(_ => default));
        var reference = Reference.Of("pwcond", "al-h");
        Within(0.04, reference.Numbers("transmission"),
            reference.Numbers("energies_eV").Select(energy => system.At(energy).Transmission));
        Within(0.04, exact, energies.Select(energy => system.At(energy).Transmission));
    }

    // The import's own check is the comparison with pw.x. The last two cells lean along the wire.
    [Theory]
    [InlineData("C C.UPF", "ibrav = 4, a = 8, c = 1.4")]
    [InlineData("Si Si.rel-pbe-rrkj.UPF", "ibrav = 8, a = 2.3, b = 8, c = 9")]
    [InlineData("Si Si_r.upf", "ibrav = -12, a = 8, b = 2.3, c = 9, cosac = 0.3")]
    [InlineData("Fe Fe.pbe-mt_fhi.UPF", "ibrav = 6, a = 7, c = 2.3")]
    [InlineData("H H.coulomb-ae.UPF", "ibrav = 6, a = 7, c = 1")]
    [InlineData("Al Al.pz-vbc.UPF", "ibrav = 7, a = 15, c = 2.4")]
    [InlineData("Al Al.pz-vbc.UPF", "ibrav = 12, a = 2.4, b = 11, c = 10, cosab = 0.07")]
    public void Real_pseudopotentials_and_lattices_give_the_levels_of_their_runs(string species, string cell)
    {
        string[] words = species.Split(' ');
        string folder = espresso.Finish("al", _ => $"""
            &control prefix = 'al', outdir = '.', pseudo_dir = '../pseudo' /
            &system {cell}, nat = 1, ntyp = 1, ecutwfc = 22, occupations = 'smearing', degauss = 0.05 /
            &electrons conv_thr = 1e-10, mixing_beta = 0.4 /
            ATOMIC_SPECIES
            {words[0]} 1 {words[1]}
            ATOMIC_POSITIONS crystal
            {words[0]} 0.1 0.9 0.3
            K_POINTS crystal
            1
            0.2 0.2 0.2 1

            """);
        Within(1e-3, [PlaneWaveHamiltonian.Import(EspressoRun.Read(folder)).Imported!.LevelError!.Value.ElectronVolts]);
    }

    [Fact]
    public void A_sheet_has_the_bands_of_pw_x_along_either_direction()
    {
        Assert.SkipUnless(Espresso.HasDojo, "BLOCH_PSEUDO names no folder of PseudoDojo's files.");
        var run = EspressoRun.Read(espresso.Finish("mos2"));
        double[] valley = Reference.Of("espresso", "mos2").GetProperty("k_points")[1].Numbers("energies_eV");
        foreach (var (direction, kx, k) in new[] { ((1, 2), 2.0 / 3, 0.0), ((1, 0), 0, 2.0 / 3) })
        {
            var sheet = PlaneWaveHamiltonian.ImportSheet(run, direction);
            var basis = BlochBasis.Compute(sheet.AtTransverse(kx));
            Within(5e-3, valley[12..14],
                basis.Bands(k).Skip(25).Take(2).Select(e => (e + sheet.Imported!.VacuumLevel).ElectronVolts));
        }
    }

    [Fact]
    public void A_sheet_has_the_modes_of_the_bands_of_pw_x()
    {
        Assert.SkipUnless(Espresso.HasDojo, "BLOCH_PSEUDO names no folder of PseudoDojo's files.");
        var sheet = PlaneWaveHamiltonian.ImportSheet(EspressoRun.Read(espresso.Finish("mos2")), (1, 2));
        var (basis, reference) = (SheetBasis.Compute(sheet), Reference.Of("sheets", "mos2"));
        var half = basis.Edges.Gap / 2;
        var flat = DeviceHamiltonian.InAxialPotential(
            basis.Cover(new(-half, half + Energy.FromElectronVolts(0.25))), 3, _ => default);
        var points = new OpenSystem(flat)
            .Transmission(reference.Numbers("energies_eV").Select(Energy.FromElectronVolts));
        double width = sheet.Crystal.CrossSection.Width.Nanometres;
        Assert.All(points.Zip(reference.Numbers("modes_per_nm")),
            pair => Assert.InRange(pair.First.Transmission / width / pair.Second, 0.97, 1.03));
    }

    [Fact]
    public void A_wire_with_spin_orbit_coupling_has_the_bands_of_pw_x_and_transmits_them()
    {
        var run = EspressoRun.Read(espresso.Finish("al", _ => """
            &control prefix = 'al', outdir = '.', pseudo_dir = '../pseudo' /
            &system ibrav = 6, a = 9, c = 3, nat = 1, ntyp = 1, ecutwfc = 35, occupations = 'smearing', degauss = 0.02,
              noncolin = .true., lspinorb = .true. /
            &electrons conv_thr = 1e-10, diago_full_acc = .true. /
            ATOMIC_SPECIES
            Pb 1 pb_s.UPF
            ATOMIC_POSITIONS crystal
            Pb 0 0 0
            K_POINTS automatic
            1 1 4 0 0 1

            """));
        var wire = PlaneWaveHamiltonian.Import(run);
        var basis = BlochBasis.Compute(wire);

        // The ten 5d bands are not converged at this cutoff, and the hats' finer waves lower them.
        Within(1e-3, [wire.Imported!.LevelError!.Value.ElectronVolts]);
        Assert.All(run.Levels, point => Within(5e-3, basis.Bands(2 * point.WaveVector.C).Zip(point.Energies.Take(16),
            (a, b) => (a + wire.Imported.VacuumLevel - b).ElectronVolts).Skip(10)));

        // Each band that crosses an energy in half the zone is a mode of one spin.
        int[] below =
            [.. Midpoints(0, 1, 200).Select(k => basis.Bands(k).Count(e => e < basis.Edges.MidGap + EV(0.2)))];
        var system = new OpenSystem(DeviceHamiltonian.InPotential(basis.Cover(Window(-0.5, 0.5)), 3, _ => default));
        Within(1e-6, [system.At(0.2).Transmission - (below.Zip(below[1..], (a, b) => Math.Abs(a - b)).Sum() / 2.0)]);

        // The 6s band has no orbital moment, so its spin may point any way. In the 6p band of j = 3/2 about the wire
        // it lies along the wire: across it, either spin is as likely at either end.
        SpinTransmission BySpin(int band, (double, double, double) axis)
        {
            var level = basis.Bands(0.5)[band] - basis.Edges.MidGap;
            return new OpenSystem(DeviceHamiltonian.InPotential(
                basis.Cover(new(level - EV(0.05), level + EV(0.05))), 3, _ => default))
                .TransmissionBySpin([level], axis)[0];
        }

        var (s, along, across) = (BySpin(10, (0, 1, 0)), BySpin(14, (0, 0, 1)), BySpin(14, (1, 1, 0)));
        Within(2e-3, [1, 0, 1, 0, 0.5, 0.5],
            [s.UpToUp, s.UpToDown, along.DownToDown, along.DownToUp, across.UpToUp, across.UpToDown]);

        // Here three levels of four modes each are degenerate to 1e-9.
        var mixed = BySpin(12, (0, 0, 1));
        Within(1e-3, [mixed.UpToUp + mixed.UpToDown + mixed.DownToUp + mixed.DownToDown - 6]);

        // A scatterer that is the wire itself, three times over, stops nothing.
        var thrice = run with
        {
            Lattice = [run.Lattice[0], run.Lattice[1], Position.FromAngstroms(0, 0, 9)],
            Atoms = [.. Enumerable.Range(0, 3).Select(i =>
                (new Atom("Pb", Position.FromAngstroms(0, 0, 3 * i)), run.Atoms[0].Core))],
            Grid = run.Grid with { C = 3 * run.Grid.C },
            Potential = (double[])[.. run.Potential.Span, .. run.Potential.Span, .. run.Potential.Span],
            Levels = [],
        };
        var through = new OpenSystem(StretchBasis.Compute(StretchHamiltonian.Import(run, thrice))
            .Cover(Window(0, 0.3)).InAxialPotential(_ => default));
        Within(0.01, [through.At(0.2).Transmission - system.At(0.2).Transmission]);
    }

    [Fact]
    public void A_potential_of_the_same_atoms_with_another_functional_is_refused()
    {
        string other = espresso.Finish(
            "al", input => input.Replace("nat = 1", "input_dft = 'pbe', nat = 1", StringComparison.Ordinal), "pbe");
        File.Copy(Path.Combine(other, "al.potential"), Path.Combine(espresso.Finish("al"), "al.potential"), true);
        Refuses<ArgumentException>(() => PlaneWaveHamiltonian.Import(EspressoRun.Read(espresso["al"])), "another run");
    }
}
