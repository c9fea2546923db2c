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

    // eV. A smaller distance is rounding.
    private const double Equal = 1e-4;

    // eV. A sheet's gap is kept at its true width up to the first of these, and less and less up to the second.
    private const double NarrowGap = 1, WideGap = 2;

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
    public static IEnumerable<Group> InSheet(double k, double[] levels, CellMatrices cell, double midGap) =>
        Grouped(k, levels.Length, above =>
        {
            double distance = levels[above] - levels[above - 1];
            if (distance < Near || distance > WideGap || levels[above] < midGap || levels[above - 1] > midGap)
            {
                return NearDistance(distance);
            }

            double inCell = cell.Repeated.Bands[k][above] - cell.Repeated.Bands[k][above - 1];
            return double.Lerp(distance, inCell, Math.Max(0, (distance - NarrowGap) / (WideGap - NarrowGap)));
        });

    /// <summary>Gives a reduced cell the degeneracies that the full one has between two energies.</summary>
    public static CellMatrices Keep(CellMatrices full, CellMatrices reduced, double low, double high) => Restore(reduced,
    [
        .. from k in (double[])[0, 1]
           from near in Among(k, full.Repeated.Bands[k])
           let lowest = full.Repeated.Bands[k][near.First]
           where lowest >= low && lowest + near.Offsets[^1] <= high
           select near with { First = reduced.Repeated.Bands[k].Count(e => e < lowest - Equal) },
    ]);

    /// <summary>The cell with the levels of each group at their true distances, about their present mean.</summary>
    public static CellMatrices Restore(CellMatrices cell, Group[] groups)
    {
        // A shift at Γ disturbs Z a little, and the other way round.
        for (int pass = 0; pass < 30 && groups.Any(g => g.Shifts(cell.Repeated).Max(Math.Abs) > 1e-11); pass++)
        {
            foreach (var atOneK in groups.GroupBy(g => g.K))
            {
                cell = Shifted(cell, atOneK.Key, atOneK);
            }
        }

        return cell;
    }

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
        for (int first = 0; first < count;)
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

    private static CellMatrices Shifted(CellMatrices cell, double k, IEnumerable<Group> groups)
    {
        var states = Blas.Columns(cell.Repeated.States(k).Vectors,
            [.. groups.SelectMany(g => Enumerable.Range(g.First, g.Offsets.Length))]);
        int n = cell.LeftSize;
        var w = Blas.Product(cell.M.ColumnRange(0, n), states);
        Blas.Multiply(cell.M.ColumnRange(n, n), states, w, double.CosPi(k), 1);
        Dense scaled = Blas.Clone(w), h = Blas.Clone(cell.H);
        Blas.ScaleColumns(scaled, [.. groups.SelectMany(g => g.Shifts(cell.Repeated))]);
        Blas.MultiplySymmetric(scaled, w, h, 1, 1, opB: Op.Adjoint);
        return new CellMatrices(h, cell.M);
    }

    /// <summary>Neighbouring levels at k, from the band First on, and how far each lies above the lowest, eV.</summary>
    internal sealed record Group(double K, int First, double[] Offsets)
    {
        public double[] Shifts(PeriodicChain chain)
        {
            double[] errors = [.. Offsets.Select((offset, i) => offset - chain.Bands[K][First + i])];
            double mean = errors.Average();
            return Array.ConvertAll(errors, error => error - mean);
        }
    }
}
