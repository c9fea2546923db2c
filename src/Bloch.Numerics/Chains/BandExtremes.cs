namespace Bloch.Numerics;

/// <summary>Finds where a band ends.</summary>
internal static class BandExtremes
{
    // The intervals between the centre and the edge of the zone on which dips are looked for.
    private const int Intervals = 32;

    // The error of a result, in the unit of the bands.
    private const double Tolerance = 5e-7;

    /// <summary>The minimum over the zone of a band times a sign, which is −1 for minus its maximum.</summary>
    public static double Least(this BandTable bands, int band, int sign)
    {
        double onGrid = bands.Grid(Intervals).Min(row => sign * row[band]);
        double least = onGrid;
        foreach (var dip in bands.Dips(band, sign, Intervals, (1e-9, Tolerance)))
        {
            // Between two points a band falls by less than it rises to its neighbour.
            if (dip.OnGrid - dip.Rise < onGrid - Tolerance)
            {
                least = Math.Min(least, dip.Least.Value);
            }
        }

        return least;
    }
}
