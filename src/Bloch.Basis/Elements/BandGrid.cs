using Bloch.Numerics;

namespace Bloch;

/// <summary>The numbers of intervals between Γ and Z on which the basis looks at its bands.</summary>
internal static class BandGrid
{
    /// <summary>The grid on which all bands are tabulated.</summary>
    public const int Coarse = 32;

    /// <summary>The grid of the closer checks. It holds every point of the coarse one.</summary>
    public const int Fine = 4 * Coarse;

    /// <summary>Finds a chain's bands on the coarse grid, with all threads and processes.</summary>
    public static void Tabulate(PeriodicChain chain, RunControl control)
    {
        double[] waveVectors = chain.Bands.WaveVectors(Coarse);
        double[][] energies = control.Gather(waveVectors.Length, i => chain.Eigenvalues(waveVectors[i]));
        for (int i = 0; i < waveVectors.Length; i++)
        {
            chain.Bands[waveVectors[i]] = energies[i];
        }
    }
}
