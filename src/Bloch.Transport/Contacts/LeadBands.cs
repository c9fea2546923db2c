using System.Runtime.CompilerServices;
using Bloch.Numerics;

namespace Bloch;

/// <summary>Where a lead has travelling modes, and where its density of states is singular.</summary>
internal sealed class LeadBands
{
    private const int Intervals = 24;

    // A band edge is refined until a parabola is flat to rounding over the bracket in k.
    private static readonly (double Width, double Height) Tolerance = (4e-7, 0);

    private static readonly ConditionalWeakTable<Lead, Lazy<LeadBands>> Known = [];

    private readonly double[][] grid;
    private readonly (double Lowest, double Highest, double Step)[] ranges;
    private readonly Lazy<(int Sign, double OnGrid, Lazy<double> Least)[]>[] dips;
    private readonly bool even;

    private LeadBands(PeriodicChain lead)
    {
        (grid, ranges, even) = (lead.Bands.Grid(Intervals), lead.Bands.Ranges(Intervals), !lead.IsComplex);
        dips = [.. ranges.Select((_, band) => new Lazy<(int, double, Lazy<double>)[]>(() =>
        [
            .. from sign in (int[])[1, -1]
               from dip in lead.Bands.Dips(band, sign, Intervals, Tolerance)
               select (sign, sign * dip.OnGrid, dip.Least),
        ]))];
    }

    public static LeadBands Of(Lead lead) =>
        Known.GetValue(lead, l => new Lazy<LeadBands>(() => new LeadBands(l.Blocks))).Value;

    /// <summary>The band edges in a range of energies.</summary>
    /// <remarks>In a real lead E(k) is even about Γ and Z, so both count, even beside a camel's back.</remarks>
    public IEnumerable<double> Edges(double lowest, double highest) => Near(lowest, highest)
        .SelectMany(band => Extrema(band, lowest, highest).Union(even ? [grid[0][band], grid[^1][band]] : []))
        .Where(e => e > lowest && e < highest);

    /// <summary>Whether some band holds this energy.</summary>
    public bool IsOpen(double energy) => Near(energy, energy).Any(band =>
        (ranges[band].Lowest < energy || Extrema(band, energy, energy).Any(e => e < energy))
        && (energy < ranges[band].Highest || Extrema(band, energy, energy).Any(e => energy < e)));

    /// <summary>False only if no band comes near this energy.</summary>
    public bool MayBeOpen(double energy) => Near(energy, energy).Any();

    /// <summary>About how far k, in radians per cell, runs in any one band and direction over a range.</summary>
    public double PhaseSpan(double lowest, double highest) => Enumerable.Range(0, ranges.Length).Max(band =>
        Enumerable.Range(0, grid.Length - 1).Average(i =>
        {
            double a = grid[i][band], b = grid[i + 1][band];
            return a == b ? 0 : Math.PI * (Math.Clamp(b, lowest, highest) - Math.Clamp(a, lowest, highest)) / (b - a);
        }));

    /// <summary>A band's extrema. Only those that may lie in a range are refined.</summary>
    private IEnumerable<double> Extrema(int band, double lowest, double highest) =>
        from dip in dips[band].Value
        let farthest = dip.OnGrid - (dip.Sign * ranges[band].Step)
        where Math.Max(dip.OnGrid, farthest) >= lowest && Math.Min(dip.OnGrid, farthest) <= highest
        select dip.Sign * dip.Least.Value;

    /// <summary>The bands that may reach into a range.</summary>
    private IEnumerable<int> Near(double lowest, double highest) => Enumerable.Range(0, ranges.Length).Where(band =>
    {
        double slack = Math.Max(ranges[band].Step, 1e-6);
        return ranges[band].Lowest - slack <= highest && ranges[band].Highest + slack >= lowest;
    });
}
