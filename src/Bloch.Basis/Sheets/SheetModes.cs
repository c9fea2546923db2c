namespace Bloch;

/// <summary>Counts a sheet's modes between its transverse wave vectors, from interpolated bands. Immutable.</summary>
internal sealed class SheetModes
{
    // The modes are counted in the middle of so many parts of a step of the even grid.
    private const int PartsPerStep = 64;

    // However short an interval is, it is cut into at least so many parts.
    private const int FewestParts = 8;

    // The bands are interpolated across through so many points: the ends of an interval, and one beyond each.
    private const int StencilPoints = 4;

    // So many bands beyond those that cross a level at the tabulated points are searched for crossings too.
    private const int SpareBands = 4;

    // eV. Below this gap the bands may form a cone, whose tip is too sharp for a parabola through the coarse points.
    private const double NarrowGap = 0.3;

    private readonly TransverseGrid grid;

    // For each point, wave vector along z and band: the smooth measure of its energy. Null where a point is not solved.
    private readonly Lazy<double[][]?[]> tables;
    private readonly double midGap;
    private readonly bool isMetal;

    // The modes per spin that one crossing of a tabulated band stands for.
    private readonly double modesPerCrossing;

    /// <param name="grid">The wave vectors.</param>
    /// <param name="bases">The basis at each, where it is solved.</param>
    /// <param name="edges">The band edges of the whole sheet.</param>
    /// <param name="isMetal">Whether it has a Fermi surface.</param>
    public SheetModes(TransverseGrid grid, FullBasis?[] bases, BandEdges edges, bool isMetal)
    {
        this.grid = grid;
        this.isMetal = isMetal;
        midGap = edges.MidGap.ElectronVolts;

        // A complex chain's bands are not even along z. Taken together with those of the opposite wave vector across,
        // which are theirs at −k, they are, and then each band counts half.
        bool withOpposite = bases.Any(basis => basis?.Form.IsComplex == true);
        double weightPerSpin = bases.First(basis => basis is not null)!.Form.Channel.WeightPerSpin;
        modesPerCrossing = withOpposite ? weightPerSpin / 2 : weightPerSpin;

        int intervals = edges.Gap.ElectronVolts < NarrowGap && !isMetal ? BandGrid.Fine : BandGrid.Coarse;
        double[][]? TableOf(FullBasis? basis) => basis is null ? null : Tabulate(basis, intervals, withOpposite);
        tables = new(() => Array.ConvertAll(bases, TableOf));
    }

    /// <summary>
    /// For an energy in eV from the vacuum level: each interval's part of the mean number of modes per spin, shared
    /// between the interval's two ends.
    /// </summary>
    public (double Left, double Right)[] At(double energy) =>
        [.. Enumerable.Range(0, grid.Intervals).Select(interval => ModesIn(interval, SmoothMeasure(energy)))];

    /// <summary>The levels at k of a chain and of the chain at the opposite wave vector across, ascending.</summary>
    private static double[] EnergiesWithOpposite(FullBasis basis, double k)
    {
        // A real chain's bands are even. Adding zero turns −0 into 0.
        double opposite = basis.Form.IsComplex ? -k + 0.0 : k;
        return [.. basis.Energies(k).Concat(basis.Energies(opposite)).Order()];
    }

    /// <summary>How often some bands, interpolated between tables with some weights, cross a level.</summary>
    /// <remarks>Bands are even along z, so each crossing in half the zone is one mode that runs forward.</remarks>
    private static int Crossings(double[][][] tables, double[] weights, Range bands, double level)
    {
        int crossings = 0;
        Span<double> aboveLevel = stackalloc double[tables[0].Length];
        for (int band = bands.Start.Value; band < bands.End.Value; band++)
        {
            aboveLevel.Fill(-level);
            for (int point = 0; point < tables.Length; point++)
            {
                for (int k = 0; k < aboveLevel.Length; k++)
                {
                    aboveLevel[k] += weights[point] * tables[point][k][band];
                }
            }

            crossings += Zeros(aboveLevel);
        }

        return crossings;
    }

    /// <summary>The number of zeros of a smooth function, from evenly spaced values between Γ and Z.</summary>
    private static int Zeros(ReadOnlySpan<double> values)
    {
        int zeros = 0;
        for (int k = 1; k < values.Length; k++)
        {
            double before = values[k - 1];
            double here = values[k];
            bool isNegative = here < 0;
            if ((before < 0) != isNegative)
            {
                zeros++;
            }

            // An extremum between the points is the vertex of their parabola. If that lies across zero, there are two
            // zeros which the points do not show. The function is even about Z, which gives the value beyond it.
            double after = k + 1 < values.Length ? values[k + 1] : before;
            bool turns = (here - before) * (after - here) < 0;
            double vertex = here - (Math.Pow(after - before, 2) / (8 * (before + after - (2 * here))));
            if (turns && (vertex < 0) != isNegative)
            {
                zeros += 2;
            }
        }

        return zeros;
    }

    /// <summary>The smooth measures of a basis's bands, at the ends of so many intervals between Γ and Z.</summary>
    private double[][] Tabulate(FullBasis basis, int intervals, bool withOpposite)
    {
        double[][] table = new double[intervals + 1][];
        for (int i = 0; i <= intervals; i++)
        {
            double k = (double)i / intervals;
            double[] energies = withOpposite ? EnergiesWithOpposite(basis, k) : basis.Energies(k);
            table[i] = Array.ConvertAll(energies, SmoothMeasure);
        }

        return table;
    }

    private double[][]? TableAt(int point) => tables.Value[grid.Folded(point)];

    /// <summary>One interval's part of the modes at a smooth measure of energy, shared between its ends.</summary>
    private (double Left, double Right) ModesIn(int interval, double level)
    {
        if (TableAt(interval) is null || TableAt(interval + 1) is null)
        {
            return default;
        }

        int[] points = [.. Enumerable.Range(interval - 1, StencilPoints).Where(point => TableAt(point) is not null)];
        double[][][] stencil = Array.ConvertAll(points, point => TableAt(point)!);

        // Only the bands near the level can cross it.
        int[] bandsBelow = [.. stencil.SelectMany(table => table).Select(row => StateComparison.Below(row, level))];
        int firstBand = Math.Max(0, bandsBelow.Min() - SpareBands);
        int endBand = Math.Min(bandsBelow.Max() + SpareBands, stencil.Min(table => table[0].Length));

        double start = grid.Place(interval);
        double length = grid.Place(interval + 1) - start;
        int parts = Math.Max(FewestParts, (int)(PartsPerStep * length));
        double left = 0;
        double right = 0;
        for (int part = 0; part < parts; part++)
        {
            double along = (part + 0.5) / parts;
            double[] weights = grid.Interpolation(points, start + (along * length));
            int crossings = Crossings(stencil, weights, firstBand..endBand, level);
            double modes = modesPerCrossing * crossings * grid.Width(interval) / parts;
            left += modes * (1 - along);
            right += modes * along;
        }

        return (left, right);
    }

    /// <summary>
    /// The signed square of an energy from mid-gap, in which a band is smooth even about a cone. A metal's bands cross
    /// that level, and are smooth as they are.
    /// </summary>
    private double SmoothMeasure(double energy) => isMetal ? energy : (energy - midGap) * Math.Abs(energy - midGap);
}
