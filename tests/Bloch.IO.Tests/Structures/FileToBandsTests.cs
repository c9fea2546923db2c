using MathNet.Numerics.LinearAlgebra;

namespace Bloch.IO.Tests;

/// <summary>From a structure file to its bands.</summary>
public class FileToBandsTests
{
    [Fact]
    public void An_element_without_a_potential_is_refused_by_name()
    {
        Cell cell = Cell.Of(Crystal.ZigzagRibbon(2));
        cell.Atoms[0].Element = "N";
        var error = Assert.Throws<ArgumentException>(
            () => new PlaneWaveHamiltonian(cell.ReadAs(0), PseudopotentialSet.Kurokawa));
        Assert.Contains("Atom 1 is N, but the set has no potential", error.Message);
    }

    [Fact]
    public void The_silicon_wire_file_is_refused_by_the_carbon_potentials()
    {
        Crystal wire = StructureFile.Read(Files.Real("sinw2.xyz"), Files.Period(5.5));
        var error = Assert.Throws<ArgumentException>(() => new PlaneWaveHamiltonian(wire, PseudopotentialSet.Kurokawa));
        Assert.Contains("is Si, but the set has no potential", error.Message);
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(0, 1)]
    [InlineData(1, 2)]
    [InlineData(2, 3)]
    public void A_turned_shifted_reordered_and_repeated_file_gives_the_reference_bands(int format, int periods)
    {
        Crystal ribbon = Cell.Of(Reference.CrystalOf("agnr-7"), periods).Scramble(new Random(format)).ReadAs(format);
        var point = Reference.Bands("agnr-7").GetProperty("k_points")[format];
        double[] expected = point.Numbers("energies_eV");
        PlaneWaveOptions options = new() { Cutoff = Reference.CutoffOf("agnr-7") };
        var waves = new PlaneWaveHamiltonian(ribbon, PseudopotentialSet.Kurokawa, options)
            .Solve(point.Number("k"), expected.Length);
        Assert.Equal(expected, waves.Energies.Select(e => e.ElectronVolts), (a, b) => Math.Abs(a - b) < 1e-3);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void The_zigzag_ribbon_file_has_the_built_ribbons_bands_which_cross_near_the_zone_edge()
    {
        var read = new PlaneWaveHamiltonian(StructureFile.Read(Files.Real("zgnr2.xyz")), PseudopotentialSet.Kurokawa);
        var built = new PlaneWaveHamiltonian(Crystal.ZigzagRibbon(2), PseudopotentialSet.Kurokawa);
        Assert.Equal(18, read.Electrons);
        Assert.All([0, 0.4, 1], k => Assert.Equal(Bands(built, k), Bands(read, k), (a, b) => Math.Abs(a - b) < 1e-3));

        // The π bands are far apart at the zone's centre. Being even and odd in x, they cross near its edge.
        var basis = BlochBasis.Compute(read);
        double GapAt(double k) => (basis.Bands(k)[9] - basis.Bands(k)[8]).ElectronVolts;
        Assert.InRange(Enumerable.Range(80, 21).Min(i => GapAt(i / 100.0)), 0, 0.1);
        Assert.InRange(GapAt(0), 4, 10);
        AssertBasisFollows(basis, read, 0.01);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void The_silicon_wire_file_has_a_gap_between_the_bulks_and_a_thinner_wires()
    {
        Crystal wire = StructureFile.Read(Files.Real("sinw2.xyz"), Files.Period(5.5));
        PlaneWaveOptions options = new() { Cutoff = Reference.CutoffOf("si21h20") };
        var hamiltonian = new PlaneWaveHamiltonian(wire, PseudopotentialSet.Zunger, options);
        Assert.Equal(200, hamiltonian.Electrons);
        double[] centre = Bands(hamiltonian, 0);
        double[] thinner = Reference.Bands("si21h20").GetProperty("k_points")[0].Numbers("energies_eV");
        Assert.InRange(Gap(centre), 1.166 + 0.5, thinner[52] - thinner[51]);

        // Confinement narrows bulk silicon's valence band of 12.5 eV a little.
        Assert.InRange(centre[^2] - centre[0], 10.5, 12.5);
        AssertBasisFollows(BlochBasis.Compute(hamiltonian), hamiltonian, 0.035);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void The_buckled_ribbon_file_is_a_semiconductor_however_it_is_turned()
    {
        Crystal ribbon = StructureFile.Read(Files.Real("gnr_rsp2.vasp"));
        var options = new PlaneWaveOptions { Cutoff = Energy.FromRydbergs(15) };
        double[] Centre(Crystal crystal) => Bands(new(crystal, PseudopotentialSet.Kurokawa, options), 0);
        double[] centre = Centre(ribbon);
        Assert.Equal((138 / 2) + 1, centre.Length);

        // Tight binding gives the gap to some tens of percent: it is a quarter short in the 7-wide armchair ribbon.
        // The filled bands are about as wide as that ribbon's.
        double[] armchair = Reference.Bands("agnr-7").GetProperty("k_points")[0].Numbers("energies_eV");
        Assert.InRange(Gap(centre) / TightBindingGap(ribbon), 0.7, 1.4);
        Assert.Equal(armchair[29] - armchair[0], centre[^2] - centre[0], 1.0);
        Assert.Equal(centre, Centre(Cell.Of(ribbon, periods: 2).Scramble(new Random(6)).ReadAs(1)),
            (a, b) => Math.Abs(a - b) < 1e-4);
    }

    // The filled bands and the first empty one.
    private static double[] Bands(PlaneWaveHamiltonian hamiltonian, double k) =>
        [.. hamiltonian.Solve(k, ((int)hamiltonian.Electrons / 2) + 1).Energies.Select(e => e.ElectronVolts)];

    private static double Gap(double[] bands) => bands[^1] - bands[^2];

    // At k = 0, with one π orbital on each carbon and a hopping of 2.7 eV between neighbours.
    private static double TightBindingGap(Crystal ribbon)
    {
        Cartesian[] carbons = [.. ribbon.Atoms.Where(a => a.Element == "C").Select(a => Cartesian.Of(a.Position))];
        var hopping = Matrix<double>.Build.Dense(carbons.Length, carbons.Length, (i, j) =>
        {
            Cartesian step = carbons[i] - carbons[j];
            return (step with { Z = Math.IEEERemainder(step.Z, ribbon.Period.Angstroms) }).Norm is > 0 and < 1.7 ? -2.7
                : 0;
        });
        return 2 * hopping.Evd().EigenValues.Min(e => e.Magnitude);
    }

    private static void AssertBasisFollows(BlochBasis basis, PlaneWaveHamiltonian hamiltonian, double tolerance)
    {
        double[] expected = Bands(hamiltonian, 0.8);
        var actual = basis.Bands(0.8).Take(expected.Length).Select(e => e.ElectronVolts);
        Assert.Equal(expected[^2..], actual.TakeLast(2), (a, b) => Math.Abs(a - b) < tolerance);
    }
}
