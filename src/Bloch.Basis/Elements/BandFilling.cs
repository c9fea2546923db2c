using Bloch.Numerics;

namespace Bloch;

/// <summary>Fills the bands with the neutral wire's electrons, to find its band edges or its Fermi level.</summary>
internal sealed class BandFilling
{
    // eV. A narrower gap is rounding.
    private const double SmallestGap = 1e-5;

    /// <summary>eV. Bands that overlap by less than this only touch, as graphene's do.</summary>
    public const double Touching = 0.01;

    private readonly BandTable bands;
    private readonly SortedList<double, double[]> table = [];

    private BandFilling(BandTable bands)
    {
        this.bands = bands;
        Array.ForEach(bands.WaveVectors(BandGrid.Coarse), k => table[k] = bands[k]);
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
        double valence = double.PositiveInfinity;
        double conduction = double.NegativeInfinity;
        if (Math.Abs(electrons - (2 * filled)) < 1e-9)
        {
            control.Local.Both(
                () => conduction = bands.Least(filled, sign: 1),
                () => valence = filled > 0 ? -bands.Least(filled - 1, sign: -1) : bands.Least(0, sign: 1));
        }

        if (valence - conduction > Touching && metallic is { } level)
        {
            return new(level, level);
        }

        if (conduction - valence < SmallestGap)
        {
            valence = conduction =
                valence - conduction < SmallestGap ? (valence + conduction) / 2 : filling.FermiLevel(electrons / 2);
        }

        return new(Energy.FromElectronVolts(valence), Energy.FromElectronVolts(conduction));
    }

    // Fills the bands as straight lines between the points of the table, and adds points where they meet the level.
    private double FermiLevel(double filled)
    {
        double level = double.NaN;
        for (int pass = 0; pass < 40; pass++)
        {
            double low = table.Values.Min(row => row[0]), high = table.Values.Max(row => row[(int)filled]);
            while (high - low > 1e-10)
            {
                double middle = (low + high) / 2;
                (low, high) = Segments(middle).Sum(s => s.Width * s.Below) < filled * (1 - table.Keys[0])
                    ? (middle, high)
                    : (low, middle);
            }

            if (Math.Abs(low - level) < SmallestGap / 20)
            {
                return low;
            }

            level = low;
            foreach (double k in Segments(level).Where(s => s.Below is > 0 and < 1).Select(s => s.Crossing).ToList())
            {
                table[k] = bands[k];
            }
        }

        throw Guard.Refusal(
            $"The Fermi level near {level:G6} eV did not settle. Check the bands for steps or ghost states.");
    }

    private IEnumerable<(double Width, double Below, double Crossing)> Segments(double level)
    {
        for (int i = 1; i < table.Count; i++)
        {
            double start = table.Keys[i - 1], width = table.Keys[i] - start;
            foreach (var (a, b) in table.Values[i - 1].Zip(table.Values[i])
                .TakeWhile(e => Math.Min(e.First, e.Second) < level))
            {
                double fraction = a == b ? 1 : (level - a) / (b - a);
                yield return (width, Math.Max(a, b) <= level ? 1 : a < b ? fraction : 1 - fraction,
                    start + (fraction * width));
            }
        }
    }
}
