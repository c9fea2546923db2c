namespace Bloch;

/// <summary>A list of plane waves at one k, split into sectors.</summary>
internal sealed class SectorSpace(Lattice lattice, CrystalSymmetry symmetry, double k, PlaneWave[] waves,
    RunControl control)
{
    public PlaneWave[] Waves { get; } = waves;

    /// <summary>The kinetic energy of each plane wave, eV.</summary>
    public double[] Kinetic { get; } = Array.ConvertAll(waves, g => Constants.Kinetic * lattice.Squared(g, k));

    /// <summary>The sectors about the symmetry's origin, where even a potential that aliases keeps H real.</summary>
    public WaveSector[] Centred { get; } = Bloch.Sectors.Split(waves, symmetry, k, control);

    /// <summary>The same sectors in the crystal's own coordinates.</summary>
    public WaveSector[] Sectors => field ??= symmetry.Restore(Waves, Centred);

    /// <summary>The kinetic energy of each row of a sector, eV.</summary>
    public double[] KineticOf(WaveSector sector)
    {
        double[] energies = new double[sector.Rows];
        foreach (var term in sector.Terms)
        {
            energies[term.Row] = Kinetic[term.Wave];
        }

        return energies;
    }
}
