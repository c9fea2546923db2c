namespace Bloch;

/// <summary>
/// Fills the bands with the electrons of the neutral wire, to find its band edges or its Fermi level.
/// </summary>
internal sealed class BandFilling
{
    // eV. Bands that come closer than this touch.
    private const double SmallestGap = 1e-5;

    private readonly Func<double, double[]> bands;
    private readonly SortedList<double, double[]> table = [];

    private BandFilling(Func<double, double[]> bands, RunControl control)
    {
        this.bands = bands;
        double[][] rows = new double[Chain.CoarseSteps + 1][];
        control.For(rows.Length, i => rows[i] = bands((double)i / Chain.CoarseSteps));
        foreach (var (i, row) in rows.Index())
        {
            table[(double)i / Chain.CoarseSteps] = row;
        }
    }

    /// <summary>The edges, given the ascending energies in eV at each k from 0 to 1.</summary>
    public static BandEdges Edges(Func<double, double[]> bands, double electrons, RunControl control)
    {
        var filling = new BandFilling(bands, control);
        int filled = (int)Math.Round(electrons / 2);
        double valence = double.PositiveInfinity, conduction = double.NegativeInfinity;
        if (Math.Abs(electrons - (2 * filled)) < 1e-9)
        {
            double[] extremes = new double[2];
            control.For(filled > 0 ? 2 : 1, i => extremes[i] = filling.Lowest(filled - i, 1 - (2 * i)));
            (conduction, valence) = (extremes[0], filled > 0 ? -extremes[1] : extremes[0]);
        }

        if (conduction - valence < SmallestGap)
        {
            valence = conduction =
                valence - conduction < SmallestGap ? (valence + conduction) / 2 : filling.FermiLevel(electrons / 2);
        }

        return new(Energy.FromElectronVolts(valence), Energy.FromElectronVolts(conduction));
    }

    // Golden-section search, which also finds the cusp where two bands cross.
    private static double Minimise(Func<double, double> f, double a, double b)
    {
        double ratio = (Math.Sqrt(5) - 1) / 2, left = b - (ratio * (b - a)), right = a + (ratio * (b - a));
        double fa = f(a), fb = f(b), fLeft = f(left), fRight = f(right);
        while (Math.Max(fa, fb) - Math.Min(fLeft, fRight) > SmallestGap / 20 && b - a > 1e-9)
        {
            if (fLeft < fRight)
            {
                (b, fb, right, fRight) = (right, fRight, left, fLeft);
                fLeft = f(left = b - (ratio * (b - a)));
            }
            else
            {
                (a, fa, left, fLeft) = (left, fLeft, right, fRight);
                fRight = f(right = a + (ratio * (b - a)));
            }
        }

        return Math.Min(fLeft, fRight);
    }

    // The minimum over k of sign · band. Between two points of the table it can dip by no more than it changes nearby.
    private double Lowest(int band, int sign)
    {
        double[] values = [.. table.Values.Select(row => sign * row[band])];
        double best = values.Min(), step = 1.0 / Chain.CoarseSteps;
        double Value(double k) => sign * bands(k)[band];
        for (int i = 0, last = values.Length - 1; i <= last; i++)
        {
            double before = values[Math.Abs(i - 1)], after = values[last - Math.Abs(last - i - 1)];
            bool dip = values[i] <= Math.Min(before, after)
                && (2 * values[i]) - Math.Max(before, after) < best - (SmallestGap / 20);

            // Bands are even about Γ and Z, so one that rises from there has its minimum there.
            if (dip && !((i == 0 || i == last) && Value(Math.Abs((i * step) - (step / 16))) >= values[i]))
            {
                best = Math.Min(best, Minimise(Value, Math.Max(0, i - 1) * step, Math.Min(last, i + 1) * step));
            }
        }

        return best;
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
                (low, high) = Segments(middle).Sum(s => s.Width * s.Below) < filled ? (middle, high) : (low, middle);
            }

            if (Math.Abs(low - level) < SmallestGap / 20)
            {
                return low;
            }

            level = low;
            foreach (double k in Segments(level).Where(s => s.Below is > 0 and < 1).Select(s => s.Crossing).ToList())
            {
                table[k] = bands(k);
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
