namespace Bloch;

/// <summary>A level of a true chain, and that of a reduced one which should equal it, in eV.</summary>
internal readonly record struct BandPair(double True, double Reduced)
{
    public double Error => Math.Abs(True - Reduced);

    /// <summary>Whether either lies in a range of energies, or the range between them.</summary>
    public bool Meets(double low, double high) => Math.Max(True, Reduced) >= low && Math.Min(True, Reduced) <= high;
}

/// <summary>Pairs the levels of two chains at one wave vector by their numbers.</summary>
internal static class BandPairs
{
    // eV. Stands for the energy of the bands above the highest, and its negative for those below the lowest.
    private const double BeyondAllBands = 1e30;

    /// <summary>All pairs, given how many more levels the reduced chain has below those that are compared.</summary>
    public static IEnumerable<BandPair> Of(double[] trueLevels, double[] reducedLevels, int excess)
    {
        int firstBand = Math.Min(0, -excess) - 1;
        int lastBand = Math.Max(trueLevels.Length, reducedLevels.Length - excess);
        for (int band = firstBand; band <= lastBand; band++)
        {
            yield return new(Level(trueLevels, band), Level(reducedLevels, band + excess));
        }
    }

    /// <summary>The level of a band, whose number may lie outside the list.</summary>
    public static double Level(double[] levels, int band)
    {
        if (band < 0)
        {
            return -BeyondAllBands;
        }

        return band < levels.Length ? levels[band] : BeyondAllBands;
    }
}
