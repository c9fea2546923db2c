using static Bloch.Basis.Tests.Systems;

namespace Bloch.Basis.Tests;

public class PseudopotentialTests
{
    private static readonly Pseudopotential Mayer = PseudopotentialSet.Mayer.Potentials["C"];
    private static readonly double[] WaveNumbers = [0, 0.01, 0.3, 1.234, 2.9, 5.5, 11];

    [Fact]
    public void A_radial_function_or_table_gives_the_analytic_transform()
    {
        var function = Pseudopotential.FromRadial(MayerRadial, Angstroms(9), 1);
        var table = Pseudopotential.FromRadial(
            Enumerable.Range(0, 901).Select(i => Angstroms(i * 0.01)).Select(r => (r, MayerRadial(r))), 1);
        AssertClose(WaveNumbers.Select(Mayer.FormFactor), WaveNumbers.Select(function.FormFactor), 1e-6);
        AssertClose(WaveNumbers.Select(Mayer.FormFactor), WaveNumbers.Select(table.FormFactor), 1e-5);
    }

    [Fact]
    public void Tabulated_form_factors_give_the_bands_of_the_analytic_ones()
    {
        var carbon = PseudopotentialSet.Kurokawa.Potentials["C"];
        var table = Pseudopotential.FromFormFactor(
            Enumerable.Range(0, 801).Select(i => (i * 0.025, carbon.FormFactor(i * 0.025))), 4);
        var set = PseudopotentialSet.Kurokawa.With("C", table);
        Assert.Same(carbon, PseudopotentialSet.Kurokawa.Potentials["C"]);
        Assert.Same(table, set.Potentials["C"]);
        var tabulated = new PlaneWaveHamiltonian(Narrow(), set, new() { Cutoff = Energy.FromRydbergs(8) });
        AssertClose(Cheap(Narrow()).Solve(0, 20).Energies.ElectronVolts(),
            tabulated.Solve(0, 20).Energies.ElectronVolts(), 1e-5);
    }

    [Theory]
    [InlineData(new double[] { 0, 1, 2 }, new double[] { 3, 1, 0 }, "4 or more")]
    [InlineData(new double[] { 0, 2, 1, 3 }, new double[] { 3, 2, 1, 0 }, "Row 3")]
    [InlineData(new double[] { 0, 1, 2, 3 }, new double[] { 3, double.NaN, 1, 0 }, "row 2")]
    [InlineData(new double[] { 1, 2, 3, 4 }, new double[] { 3, 2, 1, 0 }, "Start it at 0")]
    [InlineData(new double[] { 0, 1, 2, 3 }, new double[] { 3, 2, 1, 1 }, "Extend it")]
    public void A_bad_table_is_refused(double[] q, double[] v, string message) =>
        Assert.Contains(message,
            Assert.Throws<ArgumentException>(() => Pseudopotential.FromFormFactor(q.Zip(v), 1)).Message);

    [Fact]
    public void A_bad_function_or_element_is_refused()
    {
        Assert.Throws<ArgumentException>(() => Pseudopotential.FromFormFactor(q => -1 / (q * q), 1));
        Assert.Throws<ArgumentException>(() => Pseudopotential.FromFormFactor(q => 0, -1));
        Assert.Contains("'Xx'",
            Assert.Throws<ArgumentException>(() => PseudopotentialSet.Mayer.With("Xx", Mayer)).Message);
        var broken = PseudopotentialSet.Mayer.With("H", Pseudopotential.FromFormFactor(q => Math.Sqrt(3 - q), 1));
        Assert.Contains("NaN", Assert.Throws<InvalidOperationException>(() =>
            new PlaneWaveHamiltonian(Narrow(), broken).Solve(0, 4)).Message);
    }

    private static Energy MayerRadial(Length r) =>
        Energy.FromElectronVolts((10.607 * Math.Exp(-0.12126 * r.Bohrs * r.Bohrs))
        + (29.711 * Math.Exp(-1.9148 * r.Bohrs * r.Bohrs)) - (98.911 * Math.Exp(-0.60078 * r.Bohrs * r.Bohrs)));
}
