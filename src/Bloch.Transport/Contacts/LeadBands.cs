using System.Runtime.CompilerServices;
using Bloch.Numerics;

namespace Bloch;

/// <summary>Where a lead has travelling modes, and where its density of states is singular. Thread-safe.</summary>
/// <remarks>
/// The bands are tabulated on a coarse grid of k. An extremum is refined only when an energy near it is asked about.
/// </remarks>
internal sealed class LeadBands
{
    // The grid of k has this many intervals between Γ and Z.
    private const int Intervals = 24;

    // eV. Even a band that is flat on the grid may stray so far between its points.
    private const double LeastSlack = 1e-6;

    // A band edge is refined until its bracket in k is so narrow that a parabola is flat to rounding over it.
    private static readonly (double Width, double Height) EdgeTolerance = (4e-7, 0);

    private static readonly ConditionalWeakTable<Lead, Lazy<LeadBands>> Cache = [];

    // The energies in eV, by point of the grid and then by band.
    private readonly double[][] grid;

    // Each band's range on the grid, and its largest step there. Between two points it strays by less than that step.
    private readonly (double Lowest, double Highest, double Step)[] ranges;

    private readonly Lazy<Extremum[]>[] extremaByBand;
    private readonly bool isEvenInK;

    private LeadBands(PeriodicChain lead)
    {
        grid = lead.Bands.Grid(Intervals);
        ranges = lead.Bands.Ranges(Intervals);
        isEvenInK = !lead.IsComplex;
        extremaByBand = [.. ranges.Select((_, band) => new Lazy<Extremum[]>(() => FindExtrema(lead, band)))];
    }

    public static LeadBands Of(Lead lead)
    {
        var bands = Cache.GetValue(lead, key => new Lazy<LeadBands>(() => new LeadBands(key.Blocks)));
        return bands.Value;
    }

    /// <summary>The band edges in a range of energies.</summary>
    /// <remarks>In a real lead E(k) is even about Γ and Z, so both count, even beside a camel's back.</remarks>
    public IEnumerable<double> Edges(double lowest, double highest)
    {
        List<double> edges = [];
        for (int band = 0; band < ranges.Length; band++)
        {
            if (MayReach(band, lowest, highest))
            {
                double[] atGammaAndZ = isEvenInK ? [grid[0][band], grid[^1][band]] : [];
                var stationary = RefinedExtrema(band, lowest, highest).Union(atGammaAndZ);
                edges.AddRange(stationary.Where(energy => energy > lowest && energy < highest));
            }
        }

        return edges;
    }

    /// <summary>Whether some band holds this energy.</summary>
    public bool IsOpen(double energy)
    {
        for (int band = 0; band < ranges.Length; band++)
        {
            if (MayReach(band, energy, energy) && StartsBelow(band, energy) && EndsAbove(band, energy))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>A quick test that refines no edge. It is false only if no band comes near this energy.</summary>
    public bool MayBeOpen(double energy)
    {
        for (int band = 0; band < ranges.Length; band++)
        {
            if (MayReach(band, energy, energy))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>About how far k, in radians per cell, runs in any one band and direction over a range.</summary>
    public double PhaseSpan(double lowest, double highest)
    {
        double widest = 0;
        for (int band = 0; band < ranges.Length; band++)
        {
            widest = Math.Max(widest, PhaseSpanOfBand(band, lowest, highest));
        }

        return widest;
    }

    private static Extremum[] FindExtrema(PeriodicChain lead, int band)
    {
        List<Extremum> extrema = [];
        foreach (int sign in (ReadOnlySpan<int>)[1, -1])
        {
            // The dips of −E(k) are the maxima of E(k).
            foreach (var dip in lead.Bands.Dips(band, sign, Intervals, EdgeTolerance))
            {
                extrema.Add(new Extremum(sign, sign * dip.OnGrid, dip.Least));
            }
        }

        return [.. extrema];
    }

    /// <summary>π times the share of the grid over which a band lies in a range, if it is linear in between.</summary>
    private double PhaseSpanOfBand(int band, double lowest, double highest)
    {
        int intervals = grid.Length - 1;
        double sum = 0;
        for (int i = 0; i < intervals; i++)
        {
            double start = grid[i][band];
            double end = grid[i + 1][band];
            if (start != end)
            {
                double riseInRange = Math.Clamp(end, lowest, highest) - Math.Clamp(start, lowest, highest);
                sum += Math.PI * riseInRange / (end - start);
            }
        }

        return sum / intervals;
    }

    private bool MayReach(int band, double lowest, double highest)
    {
        double slack = Math.Max(ranges[band].Step, LeastSlack);
        return ranges[band].Lowest - slack <= highest && ranges[band].Highest + slack >= lowest;
    }

    private bool StartsBelow(int band, double energy) =>
        ranges[band].Lowest < energy || RefinedExtrema(band, energy, energy).Any(extremum => extremum < energy);

    private bool EndsAbove(int band, double energy) =>
        ranges[band].Highest > energy || RefinedExtrema(band, energy, energy).Any(extremum => extremum > energy);

    /// <summary>The energies of those extrema of a band that may lie in a range. No other is refined.</summary>
    private IEnumerable<double> RefinedExtrema(int band, double lowest, double highest)
    {
        foreach (var extremum in extremaByBand[band].Value)
        {
            double farthest = extremum.OnGrid - (extremum.Sign * ranges[band].Step);
            if (Math.Max(extremum.OnGrid, farthest) >= lowest && Math.Min(extremum.OnGrid, farthest) <= highest)
            {
                yield return extremum.Sign * extremum.SignedEnergy.Value;
            }
        }
    }

    /// <summary>A minimum or a maximum of a band.</summary>
    /// <param name="Sign">1 for a minimum, −1 for a maximum.</param>
    /// <param name="OnGrid">The energy at the nearest point of the grid, eV.</param>
    /// <param name="SignedEnergy">The refined energy times the sign, eV.</param>
    private readonly record struct Extremum(int Sign, double OnGrid, Lazy<double> SignedEnergy);
}
