using static Bloch.Basis.Tests.Systems;

namespace Bloch.Basis.Tests;

public class NeighbourWavesTests
{
    // Bands cross between the two neighbours, so that neither holds all the waves that are wanted.
    [Theory]
    [InlineData(1, 0, 0.0)]
    [InlineData(1, 2, 0.5)]
    [InlineData(1, 2, 1.0)]
    public void A_start_from_neighbouring_wave_vectors_finds_the_same_bands(int u, int v, double k)
    {
        const int Bands = 20;
        var sheet = new PlaneWaveHamiltonian(
            Crystal.Graphene((u, v)), PseudopotentialSet.Mayer, new() { Cutoff = Energy.FromRydbergs(10) });
        BlochWaves[] neighbours = [sheet.InSum(0.5).Solve(k, Bands), sheet.InSum(0.8).Solve(k, Bands)];
        var between = sheet.InSum(0.6);
        var started = PlaneWaveHamiltonian.Solving(between, tolerance: null, neighbours).Solve(k, Bands);
        AssertClose(between.Solve(k, Bands).Energies.ElectronVolts(), started.Energies.ElectronVolts(), 1e-5);
    }
}
