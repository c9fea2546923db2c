namespace Bloch;

/// <summary>
/// Finds the Fermi level of a metallic sheet, by the area of the zone in which its bands lie below it.
/// </summary>
internal static class SheetFermiLevel
{
    // eV. The bisection ends at this width.
    private const double Tolerance = 1e-7;

    /// <summary>The level in eV, at zero temperature.</summary>
    /// <param name="energies">
    /// The ascending levels in eV at a wave vector across, from 0 to 1, and one along the current, from −1 to 1.
    /// </param>
    /// <param name="steps">The even number of steps across at which those are known.</param>
    /// <param name="filled">So many bands' worth of states hold electrons.</param>
    public static double Of(Func<double, double, double[]> energies, int steps, double filled)
    {
        double OnGrid(int stepsAcross, int stepsAlong)
        {
            double[][] Line(int across) => [.. Enumerable.Range(-stepsAlong, (2 * stepsAlong) + 1)
                .Select(along => energies((double)across / stepsAcross, (double)along / stepsAlong))];
            return Bisect([.. Enumerable.Range(0, stepsAcross + 1).Select(Line)], filled);
        }

        // The bands are taken as flat within each triangle of a grid. The error goes as the square of its step, so
        // Richardson's extrapolation removes it.
        double fine = OnGrid(steps, BandGrid.Coarse);
        double coarse = OnGrid(steps / 2, BandGrid.Coarse / 2);
        return fine + ((fine - coarse) / 3);
    }

    private static double Bisect(double[][][] grid, double filled)
    {
        double low = grid.SelectMany(line => line).Min(levels => levels[0]);
        double high = grid.SelectMany(line => line).Max(levels => levels[(int)filled]);
        while (high - low > Tolerance)
        {
            double middle = (low + high) / 2;
            (low, high) = BandsBelow(grid, middle) < filled ? (middle, high) : (low, middle);
        }

        return low;
    }

    private static double BandsBelow(double[][][] grid, double level)
    {
        double sum = 0;
        int triangles = 0;
        foreach (var (line, next) in grid.Zip(grid.Skip(1)))
        {
            for (int along = 1; along < line.Length; along++)
            {
                sum += BandsBelow(line[along - 1], line[along], next[along], level);
                sum += BandsBelow(line[along - 1], next[along - 1], next[along], level);
                triangles += 2;
            }
        }

        return sum / triangles;
    }

    /// <summary>
    /// The sum over the bands of the share of a triangle that lies below a level, from their corners.
    /// </summary>
    private static double BandsBelow(double[] first, double[] second, double[] third, double level)
    {
        double sum = 0;
        foreach (var (a, b, c) in first.Zip(second, third))
        {
            Span<double> corners = [a, b, c];
            corners.Sort();
            var (low, middle, high) = (corners[0], corners[1], corners[2]);
            if (level <= low)
            {
                break;
            }

            sum += level >= high ? 1
                : level < middle ? Math.Pow(level - low, 2) / ((middle - low) * (high - low))
                : 1 - (Math.Pow(high - level, 2) / ((high - middle) * (high - low)));
        }

        return sum;
    }
}
