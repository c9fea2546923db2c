namespace Bloch;

/// <summary>Cuts a stretch into cells, and tells which of them are those of a perfect lead. Immutable.</summary>
internal sealed class StretchLayout
{
    // Å. An atom this near its place in a lead is in it.
    private const double SamePlace = 1e-5;

    // For each lead, continued through the whole stretch, the z at which the atoms differ from it, ascending.
    private readonly double[][] differences;

    // The cells before the first are periods of the source wire, and those from the second on of the drain wire.
    private readonly int sourceEnd, drainStart;

    public StretchLayout(Crystal source, Crystal drain, Atom[] atoms, double length)
    {
        double first = source.Period.Angstroms, last = drain.Period.Angstroms;
        bool oneGrid = source == drain && Math.Abs(Math.IEEERemainder(length, first)) < SamePlace;
        double[] fromSource = Differences(source, 0, atoms, length);
        differences = [fromSource, oneGrid ? fromSource : Differences(drain, length, atoms, length)];
        int most = (int)((length + SamePlace) / first);
        if (oneGrid)
        {
            Planes = [.. Enumerable.Range(0, most + 1).Select(i => i * first)];
            sourceEnd = drainStart = most;
        }
        else
        {
            // Each lead's grid runs to its last perfect cell, and what lies between is cut into equal cells.
            sourceEnd = Enumerable.Range(1, most).LastOrDefault(i => IsClean(0, (i - 1) * first, i * first));
            double start = sourceEnd * first;
            int tail = Enumerable.Range(1, Math.Max(0, (int)((length - start - (last / 2)) / last)))
                .LastOrDefault(j => IsClean(1, length - (j * last), length - ((j - 1) * last)));
            double gap = length - (tail * last) - start;
            int middle = Math.Max(1, (int)Math.Round(2 * gap / (first + last)));
            drainStart = sourceEnd + middle;
            Planes =
            [
                .. Enumerable.Range(0, sourceEnd).Select(i => i * first),
                .. Enumerable.Range(0, middle).Select(i => start + (i * gap / middle)),
                .. Enumerable.Range(0, tail + 1).Select(j => length - ((tail - j) * last)),
            ];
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
        Contact? side = cell < sourceEnd ? Contact.Source : cell >= drainStart ? Contact.Drain : null;
        return side is { } lead && IsClean((int)lead, Planes[cell] - margin, Planes[cell + 1] + margin) ? side : null;
    }

    /// <summary>The z of each atom that a lead has not, and of each of its atoms that the stretch lacks.</summary>
    internal static double[] Differences(Crystal lead, double origin, IReadOnlyList<Atom> atoms, double length)
    {
        double period = lead.Period.Angstroms;
        int before = (int)Math.Ceiling(origin / period);
        Cartesian Place(Atom atom) => Cartesian.Of(atom.Position);
        Atom[] sites = [.. lead.Repeated(origin - (before * period), (int)Math.Ceiling(length / period) + 1)
            .Where(site => Place(site).Z >= -Crystal.OnPlane && Place(site).Z < length - Crystal.OnPlane)];
        var search = NeighbourSearch.Along([.. sites.Select(Place)], null, SamePlace, lead.SheetWidth?.Angstroms);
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

        // An atom beyond an end counts as if it lay just inside.
        return [.. places.Concat(sites.Where((_, i) => !found[i]).Select(site => Place(site).Z))
            .Select(z => Math.Clamp(z, 0, length - SamePlace)).Order()];
    }

    private bool IsClean(int lead, double from, double to)
    {
        int next = Array.BinarySearch(differences[lead], from - Crystal.OnPlane);
        next = next < 0 ? ~next : next;
        return next == differences[lead].Length || differences[lead][next] >= to - Crystal.OnPlane;
    }
}
