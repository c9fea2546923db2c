namespace Bloch;

/// <summary>Counts a sheet's modes between its transverse wave vectors, from interpolated bands. Immutable.</summary>
internal sealed class SheetModes
{
    // A step of the even grid is cut into so many parts, and no interval into fewer than the second number.
    private const int Parts = 64, FewestParts = 8;

    private readonly TransverseGrid grid;

    // For each point, wave vector along z and band: the signed square of the energy from mid-gap, which is smooth even
    // about a cone. Null where a point is not solved.
    private readonly Lazy<double[][]?[]> tables;
    private readonly double middle, perSpin;

    /// <param name="grid">The wave vectors.</param>
    /// <param name="bases">The basis at each, where it is solved.</param>
    /// <param name="edges">Those of the sheet.</param>
    public SheetModes(TransverseGrid grid, FullBasis?[] bases, BandEdges edges)
    {
        this.grid = grid;
        middle = edges.MidGap.ElectronVolts;

        // A complex chain's bands are not even along z. Taken together with those of the opposite wave vector across,
        // which are theirs at −k, they are, and then each band counts half.
        bool withOpposite = bases.Any(basis => basis?.Form.IsComplex == true);
        perSpin = bases.First(basis => basis is not null)!.Form.Channel.WeightPerSpin / (withOpposite ? 2 : 1);
        double[] Energies(FullBasis basis, double k) => withOpposite
            ? [.. basis.Energies(k).Concat(basis.Energies(basis.Form.IsComplex ? -k + 0.0 : k)).Order()]
            : basis.Energies(k);

        // The tip of a cone is too sharp for a parabola through the coarse points.
        int intervals = edges.Gap.ElectronVolts < 0.3 ? BandGrid.Fine : BandGrid.Coarse;
        double[][] Table(FullBasis basis) => [.. Enumerable.Range(0, intervals + 1)
            .Select(i => Array.ConvertAll(Energies(basis, (double)i / intervals), Squared))];
        tables = new(() => Array.ConvertAll(bases, basis => basis is null ? null : Table(basis)));
    }

    /// <summary>
    /// For an energy in eV from the vacuum level: each interval's part of the mean number of modes per spin, shared
    /// between the interval's two ends.
    /// </summary>
    public (double Left, double Right)[] At(double energy) =>
        [.. Enumerable.Range(0, grid.Intervals).Select(interval => In(interval, Squared(energy)))];

    private double[][]? TableAt(int point) => tables.Value[grid.Folded(point)];

    private (double Left, double Right) In(int interval, double level)
    {
        if (TableAt(interval) is null || TableAt(interval + 1) is null)
        {
            return default;
        }

        int[] points = [.. Enumerable.Range(interval - 1, 4).Where(point => TableAt(point) is not null)];
        double[][][] own = Array.ConvertAll(points, point => TableAt(point)!);

        // Only the bands near the level can cross it.
        int[] below = [.. own.SelectMany(table => table).Select(row => StateComparison.Below(row, level))];
        int first = Math.Max(0, below.Min() - 4);
        int end = Math.Min(below.Max() + 4, own.Min(table => table[0].Length));
        double start = grid.Place(interval), length = grid.Place(interval + 1) - start;
        int parts = Math.Max(FewestParts, (int)(Parts * length));
        double left = 0, right = 0;
        for (int part = 0; part < parts; part++)
        {
            double along = (part + 0.5) / parts;
            int crossings = Crossings(own, grid.Interpolation(points, start + (along * length)), first..end, level);
            double modes = perSpin * crossings * grid.Width(interval) / parts;
            left += modes * (1 - along);
            right += modes * along;
        }

        return (left, right);
    }

    /// <summary>Bands are even along z, so each crossing in half the zone is one mode that runs forward.</summary>
    private static int Crossings(double[][][] tables, double[] weights, Range bands, double level)
    {
        int crossings = 0;
        Span<double> values = stackalloc double[tables[0].Length];
        for (int band = bands.Start.Value; band < bands.End.Value; band++)
        {
            values.Fill(-level);
            for (int point = 0; point < tables.Length; point++)
            {
                for (int k = 0; k < values.Length; k++)
                {
                    values[k] += weights[point] * tables[point][k][band];
                }
            }

            // An extremum between the points is the vertex of their parabola.
            for (int k = 1; k < values.Length; k++)
            {
                double before = values[k - 1], here = values[k], after = values[k + 1 < values.Length ? k + 1 : k - 1];
                bool turns = (here - before) * (after - here) < 0;
                double vertex = here - (Math.Pow(after - before, 2) / (8 * (before + after - (2 * here))));
                crossings += (before < 0 != here < 0 ? 1 : 0) + (turns && vertex < 0 != here < 0 ? 2 : 0);
            }
        }

        return crossings;
    }

    private double Squared(double energy) => (energy - middle) * Math.Abs(energy - middle);
}
