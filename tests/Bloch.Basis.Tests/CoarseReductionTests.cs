using Bloch.Numerics;
using static Bloch.Basis.Tests.Systems;

namespace Bloch.Basis.Tests;

public class CoarseReductionTests
{
    // In eV: how far the carriers reach into the valence band and into the conduction band.
    [Theory]
    [InlineData("agnr-7", 0, 0.25)]
    [InlineData("agnr-7", 0.25, 0)]
    [InlineData("agnr-7", 0.25, 0.25)]
    public void A_coarse_chain_has_the_bands_of_the_carriers_and_no_ghost(string system, double holes, double electrons)
    {
        var basis = Systems.Basis(system);
        double half = basis.Edges.Gap.ElectronVolts / 2;
        var window = Window(-half - 0.5, half + 0.5);
        var held = Window(holes > 0 ? -half - holes : 0, electrons > 0 ? half + electrons : 0);
        var range = CarrierRange.Of(held, window, basis.Edges);
        var fine = basis.Cover(window).Chains.Select(chain => chain.Cells[0].Matrices)
            .Where(cell => WindowReduction.Reaches(cell, range.Low, range.High)).ToArray();
        Assert.NotEmpty(fine);

        var random = new Random(1);
        foreach (var cell in fine)
        {
            var coarse = new CoarseReduction(cell, range).Run()!.Value.Cell;
            Assert.InRange(coarse.LeftSize, 1, 0.7 * cell.LeftSize);
            for (int i = 0; i < 100; i++)
            {
                double k = (i + random.NextDouble()) / 100;
                double[] exact = cell.Repeated.Eigenvalues(k), own = coarse.Repeated.Eigenvalues(k);
                AssertEachIsAmong(exact, own);
                AssertEachIsAmong(own, exact);
            }
        }

        double Tolerance(double level) => 1e-3 + (0.02 * range.Depth(level));

        void AssertEachIsAmong(double[] levels, double[] others) => Assert.All(
            levels.Where(level => level > range.Low && level < range.High),
            level => Assert.InRange(others.Min(other => Math.Abs(other - level)), 0, Tolerance(level)));
    }

    // A loose reduction may put a pair of levels below the true ones. It must not be taken for the pair above it.
    [Fact]
    public void Degenerate_levels_are_found_in_a_cell_that_has_them_too_low()
    {
        const double Error = 5e-4;
        var basis = Systems.Basis("tube-6-6");
        double middle = basis.Edges.MidGap.ElectronVolts;
        foreach (var cell in basis.Full.Chains.Select(chain => chain.Cells[0].Matrices))
        {
            var lowered = Blas.Clone(cell.H);
            Blas.Add(-Error, cell.M, lowered);
            var kept = Degeneracies.Keep(cell, new CellMatrices(lowered, cell.M), middle - 6, middle + 3);
            Assert.All([0.0, 1], k => AssertClose(
                cell.Repeated.Eigenvalues(k).Take(12).Select(level => level - Error),
                kept.Repeated.Eigenvalues(k).Take(12), Degeneracies.Equal));
        }
    }
}
