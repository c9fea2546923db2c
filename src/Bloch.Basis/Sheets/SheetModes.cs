namespace Bloch;

/// <summary>Counts a sheet's modes between its transverse wave vectors, from interpolated bands. Immutable.</summary>
internal sealed class SheetModes
{
    // Each step of the wave vector is cut into so many.
    private const int Parts = 64;

    // For each point, wave vector along z and band: the signed square of the energy from mid-gap, which is smooth even
    // about a cone. Null where a point is not solved.
    private readonly double[][]?[] tables;
    private readonly int[] kept;
    private readonly double middle, perSpin;

    /// <param name="points">The bases at evenly spaced wave vectors over half the zone.</param>
    /// <param name="kept">The points that have chains.</param>
    /// <param name="edges">Those of the sheet.</param>
    public SheetModes(FullBasis?[] points, int[] kept, BandEdges edges)
    {
        this.kept = kept;
        middle = edges.MidGap.ElectronVolts;
        perSpin = points[kept[0]]!.Weight / DeviceChain.BothSpins;

        // The tip of a cone is too sharp for a parabola through the coarse points.
        int intervals = edges.Gap.ElectronVolts < 0.3 ? BandGrid.Fine : BandGrid.Coarse;
        tables = Array.ConvertAll(points, basis => basis is null ? null : Enumerable.Range(0, intervals + 1)
            .Select(i => Array.ConvertAll(basis.Energies((double)i / intervals), Squared)).ToArray());
    }

    /// <summary>See <see cref="TransverseSum.Modes"/>.</summary>
    public double[] At(double energy)
    {
        double level = Squared(energy);
        int steps = tables.Length - 1;
        double[][]? Table(int point) => tables[Math.Abs(point > steps ? (2 * steps) - point : point)];
        bool IsOpen(int point) => Crossings([tables[point]!], [1], 0..tables[point]![0].Length, level) > 0;
        int[] open = [.. kept.Where(IsOpen)];
        double[] shares = new double[kept.Length];
        foreach (int left in Enumerable.Range(0, steps).Where(i => tables[i] is not null && tables[i + 1] is not null))
        {
            int[] nodes = [.. Enumerable.Range(left - 1, 4).Where(point => Table(point) is not null)];
            double[][][] own = [.. nodes.Select(point => Table(point)!)];
            int[] below = [.. own.SelectMany(table => table).Select(row => row.Count(e => e < level))];
            int first = Math.Max(0, below.Min() - 4);
            int end = Math.Min(below.Max() + 4, own.Min(table => table[0].Length));
            for (int part = 0; part < Parts; part++)
            {
                double place = left + ((part + 0.5) / Parts);
                double[] weights = Array.ConvertAll(nodes, i =>
                    nodes.Where(j => j != i).Aggregate(1.0, (product, j) => product * (place - j) / (i - j)));
                double modes = perSpin * Crossings(own, weights, first..end, level) / (Parts * steps);

                // The two ends share it by their hats. Where one is closed, it goes to the nearest that is open.
                int Nearest(int point) => Array.IndexOf(kept, (open.Length > 0 ? open : kept)
                    .MinBy(other => (Math.Abs(other - point), Math.Abs(other - place))));
                if (modes > 0)
                {
                    shares[Nearest(left)] += modes * (left + 1 - place);
                    shares[Nearest(left + 1)] += modes * (place - left);
                }
            }
        }

        return shares;
    }

    /// <summary>Bands are even along z, so each crossing in half the zone is one mode that runs forward.</summary>
    private static int Crossings(double[][][] tables, double[] weights, Range bands, double level)
    {
        int crossings = 0;
        Span<double> values = stackalloc double[tables[0].Length];
        for (int band = bands.Start.Value; band < bands.End.Value; band++)
        {
            values.Fill(-level);
            for (int i = 0; i < tables.Length * values.Length; i++)
            {
                var (point, k) = Math.DivRem(i, values.Length);
                values[k] += weights[point] * tables[point][k][band];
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
