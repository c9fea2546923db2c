namespace Bloch;

/// <summary>Looks for the translation under which an end of a wire or a sheet repeats.</summary>
internal sealed class RepeatSearch
{
    // Å. Plane waves could not solve a lead with a longer period.
    private const double LongestPeriod = 60;

    // The most translations that are tried from one atom.
    private const int MostCandidates = 400;

    // An atom near the end may be one that does not repeat, so translations are tried from this many atoms.
    private const int Anchors = 3;

    // The most atoms without a copy that are kept for an error message.
    private const int MostMisfits = 4;

    private readonly IReadOnlyList<Atom> atoms;
    private readonly Cartesian[] points;
    private readonly double tolerance;
    private readonly double? width;

    // Finds the copy of an atom under a translation that is known well.
    private readonly NeighbourSearch search;

    // Finds it under a translation that is measured between two atoms, and so has the errors of both.
    private readonly NeighbourSearch roughSearch;

    /// <param name="atoms">The atoms.</param>
    /// <param name="tolerance">How far an atom may be from its place in a lead, Å.</param>
    /// <param name="sheetWidth">The repeat of a sheet along x; null for a wire. A sheet runs exactly along z.</param>
    public RepeatSearch(IReadOnlyList<Atom> atoms, double tolerance, Length? sheetWidth)
    {
        this.atoms = atoms;
        this.tolerance = tolerance;
        width = sheetWidth?.Angstroms;
        points = Cartesian.PlacesOf(atoms);
        search = NeighbourSearch.Along(points, null, 2 * tolerance, width);

        // A narrow sheet has so few atoms in a period that one pair which is missed would leave nothing to average.
        roughSearch = width is null ? search : NeighbourSearch.Along(points, null, 4 * tolerance, width);
    }

    /// <summary>
    /// The shortest proven translation at the end from which a direction leads inward, or else the one that comes
    /// nearest to being proven; null if there is none to try.
    /// </summary>
    /// <param name="inward">The direction, a unit vector.</param>
    /// <param name="slant">The tangent of the largest angle between it and the translation.</param>
    public RepeatingEnd? Find(Cartesian inward, double slant)
    {
        if (points.Length == 0)
        {
            return null;
        }

        double start = points.Min(inward.Dot) + RepeatingEnd.Ragged;
        int[] inside = [.. Enumerable.Range(0, points.Length)
            .Where(i => points[i].Dot(inward) > start)
            .OrderBy(i => points[i].Dot(inward))];
        RepeatingEnd? best = null;
        foreach (int anchor in inside.Take(Anchors))
        {
            foreach (var candidate in Candidates(anchor, inside, inward, slant))
            {
                // The first pass averages the translation over many pairs of atoms, which removes the anchor's error.
                var averaged = Follow(candidate, roughSearch).Repeat;
                var end = Follow(averaged, search);
                if (end.IsProven)
                {
                    return end;
                }

                if (best is null || end.CopiedLength > best.CopiedLength)
                {
                    best = end;
                }
            }
        }

        return best;
    }

    /// <summary>The steps from an atom to others of its element that lie roughly inward, the shortest first.</summary>
    private IEnumerable<Cartesian> Candidates(int anchor, int[] inside, Cartesian inward, double slant)
    {
        List<Cartesian> steps = [];
        foreach (int i in inside.Where(i => atoms[i].Element == atoms[anchor].Element))
        {
            var step = (points[i] - points[anchor]).WrappedAcross(width);
            double along = step.Dot(inward);
            double mostAside = width is null ? (slant * along) + tolerance : 2 * tolerance;
            if (step.Norm < LongestPeriod && step.Cross(inward).Norm < mostAside && along > Crystal.ClosestApproach)
            {
                steps.Add(Constrained(step));
            }
        }

        return steps.OrderBy(step => step.Norm).Take(MostCandidates);
    }

    /// <summary>A wire may repeat in any direction, but a sheet's cell is rectangular.</summary>
    private Cartesian Constrained(Cartesian repeat) => width is null ? repeat : new(0, 0, repeat.Z);

    /// <summary>Follows a translation inward until an atom has no copy, and averages it up to there.</summary>
    private RepeatingEnd Follow(Cartesian repeat, NeighbourSearch copySearch)
    {
        var axis = repeat.Unit;
        double start = points.Min(axis.Dot) + RepeatingEnd.Ragged;
        double end = points.Max(axis.Dot) - RepeatingEnd.Ragged;
        var (copies, misfits) = Pairs(repeat, start, end, copySearch);
        foreach (var misfit in misfits)
        {
            end = Math.Min(end, misfit.Place);
        }

        copies.RemoveAll(copy => copy.Place >= end);

        // The pairs that end in the last period may reach over a junction by less than the tolerance, and would bias
        // the mean. A narrow sheet has too few other pairs to outweigh them, so they are left out if a period remains.
        double lastPeriod = end - repeat.Norm;
        if (width is not null && lastPeriod - start > 2 * repeat.Norm)
        {
            copies.RemoveAll(copy => copy.Place >= lastPeriod);
        }

        var meanMiss = 1.0 / Math.Max(1, copies.Count) * Cartesian.Sum(copies.Select(copy => copy.Miss));
        int[] firstMisfits = [.. misfits.Order().Select(misfit => misfit.Atom).Distinct().Take(MostMisfits)];
        return new(Constrained(repeat + meanMiss), start, copies.Count > 0 ? end : start, firstMisfits);
    }

    /// <summary>
    /// Looks for each atom's copy one period inward and one outward, within a range along the translation. A copy comes
    /// with the vector by which the translation misses it. The place of a pair is that of its inner atom.
    /// </summary>
    private (List<(double Place, Cartesian Miss)> Copies, List<(double Place, int Atom)> Misfits) Pairs(
        Cartesian repeat, double start, double end, NeighbourSearch copySearch)
    {
        var axis = repeat.Unit;
        double period = repeat.Norm;
        ReadOnlySpan<int> inwardThenOutward = [1, -1];
        List<(int Index, Cartesian Step)> near = [];
        List<(double Place, Cartesian Miss)> copies = [];
        List<(double Place, int Atom)> misfits = [];
        for (int i = 0; i < points.Length; i++)
        {
            foreach (int sign in inwardThenOutward)
            {
                double place = points[i].Dot(axis) + (sign > 0 ? period : 0);
                if (place - period < start || place >= end)
                {
                    continue;
                }

                copySearch.Find(points[i] + (sign * repeat), near);
                if (near is [var (copy, miss)] && atoms[copy].Element == atoms[i].Element)
                {
                    copies.Add((place, sign * miss));
                }
                else
                {
                    misfits.Add((place, i));
                }
            }
        }

        return (copies, misfits);
    }
}
