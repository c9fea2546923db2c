namespace Bloch;

/// <summary>
/// The atoms of a device between two perfect wires, with any defects and junctions. The source wire goes on below
/// z = 0, and the drain wire beyond <see cref="Length"/>. Immutable: each edit returns a new stretch.
/// </summary>
/// <remarks>
/// A stretch keeps about 2 nm of perfect wire at each end, and grows there if an edit needs it. Atoms that are added so
/// come last in the list, and growth at the source moves every z. A stretch of a sheet repeats across, so each defect
/// in it is a line of them.
/// </remarks>
public sealed partial class WireStretch
{
    // Å. The ends leave room for a region's margin and hat, and for its evanescent tails, besides the contact's cell.
    private const double PerfectEnd = 14;

    // The memory that comparing a stretch with its leads takes for each atom, roughly.
    private const double BytesPerAtom = 700;

    // The most atoms that a stretch may have.
    private const double MostAtoms = 2e6;

    // Growing the ends once or twice gives them their perfect cells. After this many times it never will.
    private const int MostGrowths = 20;

    // The usual cure for two atoms that overlap.
    private const string MoveOneAtom = "Remove or move one of them.";

    internal WireStretch(Crystal source, Crystal drain, Atom[] atoms, double length, double? wall = null)
    {
        Wall = wall;
        Source = source;
        Drain = drain;
        Atoms = [.. atoms];
        Layout = new StretchLayout(source, drain, atoms, length, wall);
    }

    /// <summary>One cell of the wire that repeats below z = 0, in the box that all parts share.</summary>
    public Crystal Source { get; }

    /// <summary>One cell of the wire that repeats from <see cref="Length"/> on. It may be the source's.</summary>
    public Crystal Drain { get; }

    /// <summary>The atoms between the two.</summary>
    public IReadOnlyList<Atom> Atoms { get; }

    /// <summary>The distance between the contacts.</summary>
    public Length Length => Length.FromAngstroms(Layout.Planes[^1]);

    /// <summary>The number of cells. Each is a period of a lead, or about as long where the leads meet.</summary>
    public int Cells => Layout.Cells;

    /// <summary>The first and the last z of the cells that differ from the leads; null in a perfect wire.</summary>
    public (Length From, Length To)? DifferingPart => Layout.Differing is { } cells
        ? (Length.FromAngstroms(Layout.Planes[cells.First]), Length.FromAngstroms(Layout.Planes[cells.End]))
        : null;

    /// <summary>
    /// The z of the defect or junction: midway between the first atom that differs from the source wire and the last
    /// that differs from the drain wire. In a perfect wire it is the middle.
    /// </summary>
    public Length Centre => Length.FromAngstroms(Layout.Centre);

    /// <summary>
    /// The z in Å at which it differs from its leads in a way that the atoms do not show, as at a magnet's domain wall.
    /// </summary>
    internal double? Wall { get; }

    internal StretchLayout Layout { get; }

    /// <summary>The bonds among <see cref="Atoms"/> and, listed after them, one more cell of each lead.</summary>
    internal Bonding Bonding => new(WithLeads(1, 1), null, Source.SheetWidth);

    /// <summary>So many cells of a perfect wire.</summary>
    public static WireStretch Of(Crystal crystal, int cells)
    {
        ArgumentNullException.ThrowIfNull(crystal);
        Guard.AtLeast(cells, 2, "the number of cells");
        RequireRoom((double)cells * crystal.Atoms.Count);
        return new(crystal, crystal, [.. crystal.Repeated(0, cells)], cells * crystal.Period.Angstroms);
    }

    /// <summary>The same atoms with more cells of each lead, or with fewer if the number is negative.</summary>
    public WireStretch Extended(int sourceCells, int drainCells)
    {
        var (source, drain) = SpareCells;
        if (-sourceCells > source || -drainCells > drain || Cells + sourceCells + drainCells < 2)
        {
            throw Guard.Bad(nameof(sourceCells),
                $"The stretch cannot gain {sourceCells} and {drainCells} cells: it can spare only {source} at the " +
                $"source and {drain} at the drain. Take off fewer.");
        }

        return Resized(sourceCells, drainCells);
    }

    /// <summary>The perfect cells at each end beyond those that are needed; negative if some are lacking.</summary>
    internal (int Source, int Drain) SpareCells => Layout.Differing is { } differing
        ? (differing.First - EndCells(Source), Cells - differing.End - EndCells(Drain))
        : (Cells, Cells);

    /// <summary>A stretch of these atoms, in a box that holds them and with ends that are long enough.</summary>
    internal static WireStretch Create(Crystal source, Crystal drain, Atom[] atoms, double length)
    {
        var box = BoxHolding(source, [.. atoms, .. source.Atoms, .. drain.Atoms]);
        Crystal Boxed(Crystal wire) => wire.CrossSection == box ? wire : new(wire.Atoms, wire.Period, box);
        var boxedSource = Boxed(source);
        var boxedDrain = source == drain ? boxedSource : Boxed(drain);
        var stretch = new WireStretch(boxedSource, boxedDrain, atoms, length);
        RejectOverlaps(stretch.WithLeads(1, 1), atoms.Length, source.SheetWidth, MoveOneAtom);
        for (int growths = 0; stretch.SpareCells.Source < 0 || stretch.SpareCells.Drain < 0; growths++)
        {
            if (growths == MostGrowths)
            {
                throw Guard.Refusal(
                    $"The leads, with periods of {source.Period} and {drain.Period}, are too alike to tell where one " +
                    $"ends and the other begins. Use one crystal for both.");
            }

            var spare = stretch.SpareCells;
            stretch = stretch.Resized(Math.Max(0, -spare.Source), Math.Max(0, -spare.Drain));
        }

        return stretch;
    }

    /// <summary>The atoms, followed by those of so many more cells of each lead.</summary>
    internal Atom[] WithLeads(int sourceCells, int drainCells) =>
    [
        .. Atoms, .. Source.Repeated(-sourceCells * Source.Period.Angstroms, sourceCells),
        .. Drain.Repeated(Length.Angstroms, drainCells),
    ];

    private static Length Slack => Length.FromAngstroms(1e-6);

    /// <summary>The perfect cells of a lead that an end needs.</summary>
    internal static int EndCells(Crystal lead) => 1 + (int)Math.Ceiling(PerfectEnd / lead.Period.Angstroms);

    /// <summary>The source's box, grown so that all the atoms have as much vacuum as the source's have.</summary>
    private static CrossSection BoxHolding(Crystal source, Atom[] atoms)
    {
        var box = source.CrossSection;
        var needed = Crystal.BoxAround(atoms);
        var own = Crystal.BoxAround(source.Atoms);
        if (needed.Width <= own.Width + Slack && needed.Height <= own.Height + Slack)
        {
            return box;
        }

        Length height = box.Height + needed.Height - own.Height;
        return source.IsSheet
            ? CrossSection.OfSheet(box.Width, height)
            : CrossSection.Rectangle(box.Width + needed.Width - own.Width, height);
    }

    private static void RequireRoom(double atoms)
    {
        if (atoms > MostAtoms)
        {
            throw Guard.Bad("cells",
                $"The stretch would have {atoms:G3} atoms, and no more than {MostAtoms:G3} can be built. " +
                $"Give fewer cells.");
        }

        Guard.Fits(BytesPerAtom * atoms, InvariantText.Of($"A stretch of {atoms:G3} atoms"), "Give fewer cells.");
    }

    private WireStretch Resized(int sourceCells, int drainCells)
    {
        double added = ((double)sourceCells * Source.Atoms.Count) + ((double)drainCells * Drain.Atoms.Count);
        RequireRoom(Atoms.Count + added);
        Length from = -sourceCells * Source.Period;
        Length to = Length + (drainCells * Drain.Period);
        bool IsCutOff(Atom atom) =>
            (sourceCells < 0 && atom.Position.Z < from - Slack) || (drainCells < 0 && atom.Position.Z >= to - Slack);
        var kept = WithLeads(Math.Max(0, sourceCells), Math.Max(0, drainCells))
            .Where(atom => !IsCutOff(atom))
            .Select(atom => atom.Shifted(new(0, 0, -from.Angstroms)));
        return new(Source, Drain, [.. kept], (to - from).Angstroms, Wall - from.Angstroms);
    }

    /// <summary>Refuses any of the first so many atoms that is no element, or that overlaps any other atom.</summary>
    private static void RejectOverlaps(Atom[] atoms, int count, Length? width, string cure)
    {
        var points = Cartesian.PlacesOf(atoms);
        var search = NeighbourSearch.Along(points, null, Crystal.ClosestApproach, width?.Angstroms);
        var near = new List<(int Index, Cartesian Step)>();
        for (int i = 0; i < count; i++)
        {
            if (Elements.AtomicNumber(atoms[i].Element) == 0)
            {
                throw Guard.Bad("atoms", $"{atoms[i].Name(i)} is no chemical element. Give a symbol such as C or Si.");
            }

            search.Find(points[i], near);
            int overlap = near.FindIndex(neighbour => neighbour.Index != i);
            if (overlap >= 0)
            {
                var (j, step) = near[overlap];
                throw Guard.Bad("atoms",
                    $"Two atoms overlap: {atoms[i].Name(i)} and {atoms[j].Name(j)} are {step.Norm:G3} Å apart. {cure}");
            }
        }
    }
}
