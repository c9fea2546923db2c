using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// Keeps bands together where they meet at Γ or Z. A glide or a screw makes two levels equal there, but the hats lack
/// that symmetry, and would open a gap of a few meV in which nothing is transmitted.
/// </summary>
/// <remarks>
/// For a state u at k = 0 or 1, let w = M (u, ±u) on the cell. Adding δ w wᵀ to the cell's H moves that level by δ and
/// leaves the others at that k, and moves no band anywhere by much more than δ.
/// </remarks>
internal static class Degeneracies
{
    // eV. Levels nearer than this are kept at their true distance.
    private const double Near = 5e-3;

    /// <summary>eV. A smaller distance is rounding.</summary>
    public const double Equal = 1e-4;

    // eV. A sheet's gap is kept at its true width if it is narrower than this.
    private const double NarrowGap = 1;

    // eV. A sheet's gap is left alone if it is wider than this. Towards this width it is mended less and less.
    private const double WideGap = 2;

    // eV. The levels are in place once none needs a larger shift.
    private const double ShiftTolerance = 1e-11;

    // The levels are shifted at most so often.
    private const int MostPasses = 30;

    private static readonly double[] GammaAndZ = [0, 1];

    /// <summary>The groups of near levels at one k. The levels ascend.</summary>
    public static IEnumerable<Group> Among(double k, double[] levels) =>
        Grouped(k, levels.Length, above => NearDistance(levels[above] - levels[above - 1]));

    /// <summary>The same for a sheet, in which the two levels about the gap are a group too.</summary>
    /// <remarks>
    /// The hats would move the tip of a cone aside, and open a gap there. If only levels within 5 meV were mended, the
    /// bands would jump by that error right beside the tip.
    /// </remarks>
    /// <param name="k">The wave vector along the current.</param>
    /// <param name="levels">The true levels, ascending.</param>
    /// <param name="cell">The cell that is to be mended.</param>
    /// <param name="midGap">An energy between the filled levels and the empty ones, eV.</param>
    public static IEnumerable<Group> InSheet(double k, double[] levels, CellMatrices cell, double midGap)
    {
        double? WantedDistance(int above)
        {
            double distance = levels[above] - levels[above - 1];
            bool missesMidGap = levels[above] < midGap || levels[above - 1] > midGap;
            if (distance < Near || distance > WideGap || missesMidGap)
            {
                return NearDistance(distance);
            }

            double distanceInCell = cell.Repeated.Bands[k][above] - cell.Repeated.Bands[k][above - 1];
            double unmendedShare = Math.Max(0, (distance - NarrowGap) / (WideGap - NarrowGap));
            return double.Lerp(distance, distanceInCell, unmendedShare);
        }

        return Grouped(k, levels.Length, WantedDistance);
    }

    /// <summary>Gives a reduced cell the degeneracies that the full one has between two energies.</summary>
    public static CellMatrices Keep(CellMatrices full, CellMatrices reduced, double low, double high)
    {
        List<Group> groups = [];
        foreach (double k in GammaAndZ)
        {
            double[] levels = full.Repeated.Bands[k];
            foreach (var group in Among(k, levels))
            {
                double lowest = levels[group.First];
                if (lowest >= low && lowest + group.Offsets[^1] <= high)
                {
                    // The reduced cell has other bands below the window, so the group's first band has another number.
                    groups.Add(group with { First = NearestBand(reduced.Repeated.Bands[k], lowest, group.Offsets) });
                }
            }
        }

        return Restore(reduced, [.. groups]);
    }

    /// <summary>The cell with the levels of each group at their true distances, about their present mean.</summary>
    public static CellMatrices Restore(CellMatrices cell, Group[] groups)
    {
        // A shift at Γ disturbs Z a little, and the other way round, so the shifts are repeated.
        for (int pass = 0; pass < MostPasses && NeedsShift(cell, groups); pass++)
        {
            foreach (var atOneK in groups.GroupBy(group => group.K))
            {
                cell = Shifted(cell, atOneK.Key, atOneK);
            }
        }

        return cell;
    }

    /// <summary>
    /// The first of the neighbouring levels that come nearest to those at some offsets from an energy.
    /// </summary>
    private static int NearestBand(double[] levels, double energy, double[] offsets)
    {
        double Mismatch(int first) =>
            offsets.Index().Sum(own => Math.Abs(levels[first + own.Index] - energy - own.Item));
        return Enumerable.Range(0, levels.Length - offsets.Length + 1).MinBy(Mismatch);
    }

    private static bool NeedsShift(CellMatrices cell, Group[] groups) =>
        groups.Any(group => group.Shifts(cell.Repeated).Max(Math.Abs) > ShiftTolerance);

    /// <summary>The distance at which two neighbouring levels are to be held; null if they are not near.</summary>
    private static double? NearDistance(double distance)
    {
        if (distance >= Near)
        {
            return null;
        }

        return distance < Equal ? 0 : distance;
    }

    /// <summary>
    /// Groups so many levels, given how far above the one before each should lie; null if it is free.
    /// </summary>
    private static IEnumerable<Group> Grouped(double k, int count, Func<int, double?> distance)
    {
        int first = 0;
        while (first < count)
        {
            List<double> offsets = [0];
            while (first + offsets.Count < count && distance(first + offsets.Count) is { } step)
            {
                offsets.Add(offsets[^1] + step);
            }

            if (offsets.Count > 1)
            {
                yield return new(k, first, [.. offsets]);
            }

            first += offsets.Count;
        }
    }

    /// <summary>The cell with δ w w† added to its H for each level of some groups at one k.</summary>
    private static CellMatrices Shifted(CellMatrices cell, double k, IEnumerable<Group> groups)
    {
        int[] bands = [.. groups.SelectMany(group => Enumerable.Range(group.First, group.Offsets.Length))];
        var states = Blas.Columns(cell.Repeated.States(k).Vectors, bands);
        int size = cell.LeftSize;
        var w = Blas.Product(cell.M.ColumnRange(0, size), states);
        Blas.Multiply(cell.M.ColumnRange(size, size), states, w, alpha: double.CosPi(k), beta: 1);

        double[] shifts = [.. groups.SelectMany(group => group.Shifts(cell.Repeated))];
        var shiftsTimesW = Blas.Clone(w);
        Blas.ScaleColumns(shiftsTimesW, shifts);
        var h = Blas.Clone(cell.H);
        Blas.MultiplySymmetric(shiftsTimesW, w, h, alpha: 1, beta: 1, opB: Op.Adjoint);
        return new CellMatrices(h, cell.M);
    }

    /// <summary>Neighbouring levels at k, from the band First on, and how far each lies above the lowest, eV.</summary>
    internal sealed record Group(double K, int First, double[] Offsets)
    {
        /// <summary>How far each level of a chain must move to its place, in eV, with their mean kept.</summary>
        public double[] Shifts(PeriodicChain chain)
        {
            double[] errors = [.. Offsets.Select((offset, i) => offset - chain.Bands[K][First + i])];
            double mean = errors.Average();
            return Array.ConvertAll(errors, error => error - mean);
        }
    }
}
