using Bloch.Numerics;

namespace Bloch;

/// <summary>Fills the bands with the neutral wire's electrons, to find its band edges or its Fermi level.</summary>
internal sealed class BandFilling
{
    // eV. A narrower gap is rounding.
    private const double SmallestGap = 1e-5;

    /// <summary>eV. Bands that overlap by less than this only touch, as graphene's do.</summary>
    public const double Touching = 0.01;

    /// <summary>eV. So far below a level that no band lies under, there is nothing to get wrong.</summary>
    public const double BelowAllBands = 100;

    // A number of electrons this near to an even one fills whole bands.
    private const double ElectronTolerance = 1e-9;

    // eV. The bisection for a Fermi level on one table of bands ends at this width.
    private const double BisectionTolerance = 1e-10;

    // eV. The Fermi level has settled once a refinement of the table moves it by less.
    private const double LevelTolerance = SmallestGap / 20;

    // The table is refined at most so often.
    private const int MostRefinements = 40;

    private readonly BandTable bands;

    // The bands at each k: on the coarse grid at first, and then also where they cross the Fermi level.
    private readonly SortedList<double, double[]> table = [];

    private BandFilling(BandTable bands)
    {
        this.bands = bands;
        foreach (double k in bands.WaveVectors(BandGrid.Coarse))
        {
            table[k] = bands[k];
        }
    }

    /// <summary>The edges of bands in eV.</summary>
    /// <param name="bands">The bands.</param>
    /// <param name="electrons">Those of a cell, two to a band.</param>
    /// <param name="control">Threads and cancellation.</param>
    /// <param name="metallic">
    /// The Fermi level to take if the bands overlap. Where they only touch, their tip is taken instead: the Fermi level
    /// of a run misses it by its smearing and by the spacing of its wave vectors.
    /// </param>
    public static BandEdges Edges(BandTable bands, double electrons, RunControl control, Energy? metallic = null)
    {
        var filling = new BandFilling(bands);
        int filled = (int)Math.Round(electrons / 2);

        // If a band is partly filled, the edges keep these values, which overlap without end.
        double valence = double.PositiveInfinity;
        double conduction = double.NegativeInfinity;
        if (Math.Abs(electrons - (2 * filled)) < ElectronTolerance)
        {
            control.Local.Both(
                () => conduction = bands.Least(filled, sign: 1),
                () => valence = filled > 0 ? -bands.Least(filled - 1, sign: -1) : bands.Least(0, sign: 1));
        }

        double overlap = valence - conduction;
        if (overlap > Touching && metallic is { } given)
        {
            return new(given, given);
        }

        if (conduction - valence < SmallestGap)
        {
            double level = overlap < SmallestGap ? (valence + conduction) / 2 : filling.FermiLevel(electrons / 2);
            return new(Energy.FromElectronVolts(level), Energy.FromElectronVolts(level));
        }

        return new(Energy.FromElectronVolts(valence), Energy.FromElectronVolts(conduction));
    }

    /// <summary>
    /// The Fermi level that a crystal's run gives to a wire. That of a sheet is not for one wave vector.
    /// </summary>
    public static Energy? LevelOfWire(ICrystalHamiltonian crystal) =>
        crystal.Crystal.IsSheet ? null : HamiltonianWrapper.Capability<IKnownOperator>(crystal)?.FermiLevel;

    /// <summary>
    /// The edges of the gap that bands in eV leave about a level. If they cross it, both are that level.
    /// </summary>
    public static BandEdges EdgesAbout(BandTable bands, Energy level)
    {
        double fermi = level.ElectronVolts;
        int[] counts = [.. bands.Grid(BandGrid.Coarse).Select(row => StateComparison.Below(row, fermi)).Distinct()];
        if (counts is not [int filled])
        {
            return new(level, level);
        }

        double valence = filled > 0 ? -bands.Least(filled - 1, sign: -1) : fermi - BelowAllBands;
        double conduction = bands.Least(filled, sign: 1);
        return valence > fermi || conduction < fermi
            ? new(level, level)
            : new(Energy.FromElectronVolts(valence), Energy.FromElectronVolts(conduction));
    }

    /// <summary>
    /// The energy below which so many bands' worth of states lie. The bands are taken as straight lines between the
    /// points of the table, and points are added where they cross the level until it settles.
    /// </summary>
    private double FermiLevel(double filled)
    {
        double previous = double.NaN;
        for (int pass = 0; pass < MostRefinements; pass++)
        {
            double level = LevelOnTable(filled);
            if (Math.Abs(level - previous) < LevelTolerance)
            {
                return level;
            }

            AddCrossings(level);
            previous = level;
        }

        throw Guard.Refusal(
            $"The Fermi level near {previous:G6} eV did not settle. Check the bands for steps or ghost states.");
    }

    /// <summary>The Fermi level of the present table, by bisection.</summary>
    private double LevelOnTable(double filled)
    {
        // The table ends at k = 1. It starts at 0, or at −1 if the bands are not even.
        double zoneWidth = 1 - table.Keys[0];
        double low = table.Values.Min(levels => levels[0]);
        double high = table.Values.Max(levels => levels[(int)filled]);
        while (high - low > BisectionTolerance)
        {
            double middle = (low + high) / 2;
            double widthBelow = Segments(middle).Sum(segment => segment.Width * segment.ShareBelow);
            if (widthBelow < filled * zoneWidth)
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }

    private void AddCrossings(double level)
    {
        // The segments are read from the table, so they are all collected before it changes.
        var crossed = Segments(level).Where(segment => segment.ShareBelow is > 0 and < 1).ToList();
        foreach (var (_, _, k) in crossed)
        {
            table[k] = bands[k];
        }
    }

    /// <summary>
    /// Each straight piece of a band that reaches below a level: its width in k, the share of it that lies below, and
    /// the k at which its line meets the level.
    /// </summary>
    private IEnumerable<(double Width, double ShareBelow, double Crossing)> Segments(double level)
    {
        for (int i = 1; i < table.Count; i++)
        {
            double start = table.Keys[i - 1];
            double width = table.Keys[i] - start;
            var pieces = table.Values[i - 1].Zip(table.Values[i]);
            foreach (var (from, to) in pieces.TakeWhile(ends => Math.Min(ends.First, ends.Second) < level))
            {
                double fraction = from == to ? 1 : (level - from) / (to - from);
                double shareIfCrossed = from < to ? fraction : 1 - fraction;
                double shareBelow = Math.Max(from, to) <= level ? 1 : shareIfCrossed;
                yield return (width, shareBelow, start + (fraction * width));
            }
        }
    }
}
