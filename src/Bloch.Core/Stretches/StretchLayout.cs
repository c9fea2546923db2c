namespace Bloch;

/// <summary>Cuts a stretch into cells, and tells which of them are those of a perfect lead. Immutable.</summary>
internal sealed class StretchLayout
{
    // Å. An atom this near its place in a lead is in it.
    private const double SamePlace = 1e-5;

    // For each lead, continued through the whole stretch, the z at which the atoms differ from it, ascending.
    private readonly double[][] differences;

    // The cells before this one lie on the grid of the source's periods.
    private readonly int sourceEnd;

    // The cells from this one on lie on the grid of the drain's periods.
    private readonly int drainStart;

    /// <param name="source">A cell of the source.</param>
    /// <param name="drain">A cell of the drain, which may be the same.</param>
    /// <param name="atoms">Those between them.</param>
    /// <param name="length">In Å.</param>
    /// <param name="wall">See <see cref="WireStretch.Wall"/>.</param>
    public StretchLayout(Crystal source, Crystal drain, Atom[] atoms, double length, double? wall)
    {
        double sourcePeriod = source.Period.Angstroms;
        bool oneGrid = source == drain && Math.Abs(Math.IEEERemainder(length, sourcePeriod)) < SamePlace;
        double[] fromSource = Differences(source, 0, atoms, length);
        double[] fromDrain = oneGrid ? fromSource : Differences(drain, length, atoms, length);
        if (wall is { } z)
        {
            // Between two leads, nothing beyond the wall is the source's, and nothing before it is the drain's.
            fromSource = Marked(fromSource, z, source == drain ? z : length - SamePlace, sourcePeriod);
            fromDrain = Marked(fromDrain, source == drain ? z : 0, z, drain.Period.Angstroms);
        }

        differences = [fromSource, fromDrain];
        int wholePeriods = (int)((length + SamePlace) / sourcePeriod);
        if (oneGrid)
        {
            Planes = [.. Enumerable.Range(0, wholePeriods + 1).Select(i => i * sourcePeriod)];
            sourceEnd = wholePeriods;
            drainStart = wholePeriods;
        }
        else
        {
            // Over a period into the perfect drain, a cell like the source's is only a piece of the drain's own period.
            double latestStart = fromDrain is [.., var last] ? last + drain.Period.Angstroms : length;
            sourceEnd = Enumerable.Range(1, wholePeriods)
                .TakeWhile(i => (i - 1) * sourcePeriod <= latestStart)
                .LastOrDefault(i => IsClean(Contact.Source, (i - 1) * sourcePeriod, i * sourcePeriod));
            (Planes, drainStart) = PlanesOfTwoGrids(sourcePeriod, drain.Period.Angstroms, length);
        }

        int[] differing = [.. Enumerable.Range(0, Cells).Where(cell => LeadOf(cell, margin: 0) is null)];
        Differing = differing.Length > 0 ? (differing[0], differing[^1] + 1) : null;
    }

    /// <summary>The z at which each cell starts, and at which the last ends, Å.</summary>
    public double[] Planes { get; }

    public int Cells => Planes.Length - 1;

    /// <summary>The first cell that is not perfect, and the one after the last; null if all are perfect.</summary>
    public (int First, int End)? Differing { get; }

    /// <summary>
    /// The z midway between the first atom that is not the source's and the last that is not the drain's, Å. In a
    /// perfect wire it is the middle.
    /// </summary>
    public double Centre
    {
        get
        {
            if (differences is [[var first, ..], [.., var last]])
            {
                return (first + last) / 2;
            }

            var (firstCell, endCell) = Differing ?? (0, Cells);
            return (Planes[firstCell] + Planes[endCell]) / 2;
        }
    }

    /// <summary>The lead that a cell is a period of, if the atoms within a margin (Å) are all that lead's.</summary>
    public Contact? LeadOf(int cell, double margin)
    {
        if (cell >= sourceEnd && cell < drainStart)
        {
            return null;
        }

        var lead = cell < sourceEnd ? Contact.Source : Contact.Drain;
        return IsClean(lead, Planes[cell] - margin, Planes[cell + 1] + margin) ? lead : null;
    }

    /// <summary>The z of each atom that a lead has not, and of each of its atoms that the stretch lacks.</summary>
    internal static double[] Differences(Crystal lead, double origin, IReadOnlyList<Atom> atoms, double length)
    {
        double period = lead.Period.Angstroms;
        int before = (int)Math.Ceiling(origin / period);
        Cartesian Place(Atom atom) => Cartesian.Of(atom.Position);
        int cells = (int)Math.Ceiling(length / period) + 1;
        Atom[] sites = [.. lead.Repeated(origin - (before * period), cells)
            .Where(site => Place(site).Z >= -Crystal.OnPlane && Place(site).Z < length - Crystal.OnPlane)];
        var search = NeighbourSearch.Along(Cartesian.PlacesOf(sites), null, SamePlace, lead.SheetWidth?.Angstroms);
        var near = new List<(int Index, Cartesian Step)>();
        bool[] found = new bool[sites.Length];
        List<double> places = [];
        foreach (var atom in atoms)
        {
            search.Find(Place(atom), near);
            if (near is [var (site, _)] && sites[site].Element == atom.Element)
            {
                found[site] = true;
            }
            else
            {
                places.Add(Place(atom).Z);
            }
        }

        var emptySites = sites.Where((_, i) => !found[i]);
        places.AddRange(emptySites.Select(site => Place(site).Z));

        // An atom beyond an end counts as if it lay just inside.
        return [.. places.Select(z => Math.Clamp(z, 0, length - SamePlace)).Order()];
    }

    /// <summary>Some differences, with more that leave no cell of a period clean between two z.</summary>
    private static double[] Marked(double[] differences, double from, double to, double period)
    {
        int steps = 1 + (int)(2 * (to - from) / period);
        var marks = Enumerable.Range(0, steps + 1).Select(step => double.Lerp(from, to, (double)step / steps));
        return [.. differences.Concat(marks).Order()];
    }

    /// <summary>Each lead's grid runs to its last perfect cell, and the gap between is cut into equal cells.</summary>
    private (double[] Planes, int DrainStart) PlanesOfTwoGrids(double sourcePeriod, double drainPeriod, double length)
    {
        double gapStart = sourceEnd * sourcePeriod;
        int mostDrainCells = Math.Max(0, (int)((length - gapStart - (drainPeriod / 2)) / drainPeriod));
        int drainCells = Enumerable.Range(1, mostDrainCells)
            .LastOrDefault(j => IsClean(Contact.Drain, length - (j * drainPeriod), length - ((j - 1) * drainPeriod)));
        double gap = length - (drainCells * drainPeriod) - gapStart;
        int gapCells = Math.Max(1, (int)Math.Round(2 * gap / (sourcePeriod + drainPeriod)));
        double[] planes =
        [
            .. Enumerable.Range(0, sourceEnd).Select(i => i * sourcePeriod),
            .. Enumerable.Range(0, gapCells).Select(i => gapStart + (i * gap / gapCells)),
            .. Enumerable.Range(0, drainCells + 1).Select(j => length - ((drainCells - j) * drainPeriod)),
        ];
        return (planes, sourceEnd + gapCells);
    }

    /// <summary>Whether the atoms in a range of z are exactly those of a lead.</summary>
    private bool IsClean(Contact lead, double from, double to)
    {
        double[] places = differences[(int)lead];
        int found = Array.BinarySearch(places, from - Crystal.OnPlane);
        int next = found < 0 ? ~found : found;
        return next == places.Length || places[next] >= to - Crystal.OnPlane;
    }
}
