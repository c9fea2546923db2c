using System.Runtime.CompilerServices;

namespace Bloch;

/// <summary>Where a lead has travelling modes, and where its density of states is singular.</summary>
internal sealed class LeadBands
{
    private const int Intervals = 24;

    private static readonly ConditionalWeakTable<Lead, Lazy<LeadBands>> Known = [];

    private readonly Lead lead;
    private readonly double[][] energies = new double[Intervals + 1][];
    private readonly Lazy<double[]>[] extrema;

    private LeadBands(Lead lead)
    {
        this.lead = lead;
        for (int i = 0; i <= Intervals; i++)
        {
            lead.Bands(Math.PI * i / Intervals, energies[i] = new double[lead.Size]);
        }

        extrema = [.. Enumerable.Range(0, lead.Size).Select(band => new Lazy<double[]>(() => Extrema(band)))];
    }

    public static LeadBands Of(Lead lead) =>
        Known.GetValue(lead, l => new Lazy<LeadBands>(() => new LeadBands(l))).Value;

    /// <summary>The band edges in a range of energies.</summary>
    public IEnumerable<double> Edges(double lowest, double highest) => Enumerable.Range(0, lead.Size)
        .Where(band => MayReach(band, lowest, highest)).SelectMany(band => extrema[band].Value)
        .Where(e => e > lowest && e < highest);

    /// <summary>Whether some band holds this energy.</summary>
    public bool IsOpen(double energy) => Enumerable.Range(0, lead.Size).Any(band =>
        MayReach(band, energy, energy) && extrema[band].Value.Min() < energy && energy < extrema[band].Value.Max());

    /// <summary>False only if no band comes near this energy.</summary>
    public bool MayBeOpen(double energy)
    {
        for (int band = 0; band < lead.Size; band++)
        {
            if (MayReach(band, energy, energy))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>About how far k, in radians per cell, runs in any one band over a range of energies.</summary>
    public double PhaseSpan(double lowest, double highest) => Enumerable.Range(0, lead.Size).Max(band =>
        Enumerable.Range(0, Intervals).Sum(i =>
        {
            double a = energies[i][band], b = energies[i + 1][band];
            return a == b
                ? 0 : Math.PI / Intervals * (Math.Clamp(b, lowest, highest) - Math.Clamp(a, lowest, highest)) / (b - a);
        }));

    /// <summary>Between two k points a band strays from them by less than its largest step.</summary>
    private bool MayReach(int band, double lowest, double highest)
    {
        double least = energies[0][band], most = least, step = 1e-6;
        for (int i = 1; i <= Intervals; i++)
        {
            (least, most) = (Math.Min(least, energies[i][band]), Math.Max(most, energies[i][band]));
            step = Math.Max(step, Math.Abs(energies[i][band] - energies[i - 1][band]));
        }

        return least - step <= highest && most + step >= lowest;
    }

    private double[] Extrema(int band)
    {
        // E(k) is even about Γ and Z, so both ends count; a camel's back may hide beside them.
        List<double> found = [energies[0][band], energies[Intervals][band]];
        double[] work = new double[lead.Size];
        double At(double i)
        {
            lead.Bands(Math.PI * i / Intervals, work);
            return work[band];
        }

        for (int i = 0; i <= Intervals; i++)
        {
            double here = energies[i][band];
            double before = here - energies[Math.Abs(i - 1)][band],
                after = here - energies[i == Intervals ? i - 1 : i + 1][band];
            int sign = before < 0 ? 1 : -1;
            bool end = i is 0 or Intervals;
            if (before * after >= 0 && (before != 0 || after != 0) && !(end && sign * (At(i + 0.02) - here) >= 0))
            {
                found.Add(sign * Least(x => sign * At(x), Math.Max(i - 1, 0), Math.Min(i + 1, Intervals)));
            }
        }

        return [.. found];
    }

    /// <summary>Golden-section search, to where a parabola is flat to rounding.</summary>
    private static double Least(Func<double, double> f, double a, double b)
    {
        const double Golden = 0.6180339887498949;
        double x = b - (Golden * (b - a)), y = a + (Golden * (b - a)), fx = f(x), fy = f(y);
        while (b - a > 1e-5)
        {
            if (fx < fy)
            {
                (b, y, fy) = (y, x, fx);
                fx = f(x = b - (Golden * (b - a)));
            }
            else
            {
                (a, x, fx) = (x, y, fy);
                fy = f(y = a + (Golden * (b - a)));
            }
        }

        return Math.Min(fx, fy);
    }
}
