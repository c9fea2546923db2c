namespace Bloch;

/// <summary>A list of plane waves at one k, split into sectors.</summary>
/// <remarks>
/// The mirror y → −y gives the two spins along y opposite signs. So a sector of spinors has the rows of its own parity
/// with spin up, and those of the other parity with spin down.
/// </remarks>
internal sealed class SectorSpace(CrystalSymmetry symmetry, double k, PlaneWave[] waves, double[] kinetic,
    int spins, InnerTranslation? translation, RunControl control)
{
    public int Spins => spins;

    /// <summary>What a transform's grid must be a multiple of, so that its aliases keep the sectors apart.</summary>
    public int GridFactor => translation?.Order ?? 1;

    public PlaneWave[] Waves { get; } = waves;

    /// <summary>The kinetic energy of each plane wave, eV.</summary>
    public double[] Kinetic => kinetic;

    /// <summary>
    /// The sectors about the symmetry's origin, where even a potential that aliases keeps H real: for each, the terms
    /// of each spin.
    /// </summary>
    public WaveSector[][] Centred { get; } = BySpin(Split(waves, symmetry, k, translation, control), spins);

    /// <summary>The same sectors in the crystal's own coordinates. A spinor's plane waves count each spin.</summary>
    public WaveSector[] Sectors => field ??= spins == 1
        ? symmetry.Restore(Waves, [.. Centred.Select(own => own[0])])
        : Array.ConvertAll(Centred, Interleaved);

    public int Rows(int sector) => Centred[sector][0].Rows;

    /// <summary>The kinetic energy of each row of a sector, eV.</summary>
    public double[] KineticOf(WaveSector sector)
    {
        double[] energies = new double[sector.Rows];
        foreach (var term in sector.Terms)
        {
            energies[term.Row] = Kinetic[term.Wave / spins];
        }

        return energies;
    }

    private static WaveSector[] Split(
        PlaneWave[] waves, CrystalSymmetry symmetry, double k, InnerTranslation? translation, RunControl control)
    {
        var byParity = Bloch.Sectors.Split(waves, symmetry, k, control);
        return translation is null ? byParity : translation.Split(byParity, waves);
    }

    private static WaveSector[][] BySpin(WaveSector[] sectors, int spins)
    {
        var bySpin = new WaveSector[sectors.Length][];
        foreach (var (s, up) in sectors.Index())
        {
            // The even sectors are the first half of the list, and the odd ones the second.
            int otherParity = up.Mirrors == 0 ? s : (s + (sectors.Length / 2)) % sectors.Length;
            bySpin[s] = spins == 1 ? [up] : OnCommonRows(up, sectors[otherParity]);
        }

        return bySpin;
    }

    /// <summary>The two spins of a sector of spinors, with all rows numbered in the order of the plane waves.</summary>
    private static WaveSector[] OnCommonRows(WaveSector up, WaveSector down)
    {
        static IEnumerable<(int Wave, int Spin, int Row)> RowsOf(WaveSector part, int spin) =>
            part.Terms.DistinctBy(term => term.Row).Select(term => (term.Wave, spin, term.Row));
        Dictionary<(int Spin, int Row), int> commonRows = [];
        foreach (var (common, row) in RowsOf(up, 0).Concat(RowsOf(down, 1)).Order().Index())
        {
            commonRows.Add((row.Spin, row.Row), common);
        }

        WaveSector Renumbered(WaveSector part, int spin) => up with
        {
            Rows = commonRows.Count,
            Terms = Array.ConvertAll(part.Terms, term => term with { Row = commonRows[(spin, term.Row)] }),
        };
        return [Renumbered(up, 0), Renumbered(down, 1)];
    }

    /// <summary>Both spins as one sector, in which plane wave g with spin s has the number 2g + s.</summary>
    private static WaveSector Interleaved(WaveSector[] bySpin)
    {
        var terms = bySpin.SelectMany((part, spin) => part.Terms.Select(t => t with { Wave = (2 * t.Wave) + spin }));
        return bySpin[0] with { Terms = [.. terms.OrderBy(term => term.Row)] };
    }
}
