namespace Bloch;

public sealed partial class WireStretch
{
    /// <summary>
    /// Two wires end to end: the source's cells up to a plane z = 0 of its own, then the drain's from such a plane on.
    /// Hydrogen that loses its atom, or is in the way of a new bond, is left out. If the drain only continues the
    /// source's atoms, the result is a perfect wire of the source.
    /// </summary>
    /// <param name="source">The first wire. Shift its atoms along z to cut it elsewhere.</param>
    /// <param name="drain">The second wire. Shift its atoms across z to join it off the axis.</param>
    /// <param name="passivate">Whether to put a hydrogen atom along each bond that is cut and not made again.</param>
    public static WireStretch Join(Crystal source, Crystal drain, bool passivate = true)
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(drain);
        double width = source.SheetWidth?.Angstroms ?? double.PositiveInfinity;
        if (source.IsSheet != drain.IsSheet || Math.Abs((drain.SheetWidth?.Angstroms ?? width) - width) > 1e-4)
        {
            throw Guard.Bad(nameof(drain),
                $"A sheet joins only another of its width, and the two have {(object?)source.SheetWidth ?? "none"} " +
                $"and {(object?)drain.SheetWidth ?? "none"}. Strain one to fit.");
        }

        if (Continues(source, drain))
        {
            drain = source;
        }

        int sourceCells = EndCells(source);
        int drainCells = EndCells(drain);
        var joint = new Joint(source, sourceCells, drain, drainCells);
        var (atoms, caps) = joint.Mend(reach: PerfectEnd / 2, passivate);
        RequireRoomFor(caps);
        return Create(source, drain, [.. atoms, .. caps], joint.Plane + (drainCells * drain.Period.Angstroms));
    }

    /// <summary>
    /// Two armchair ribbons cut from one graphene sheet, with hydrogen on the step. They are centred on each other, as
    /// nearly as the lattice allows.
    /// </summary>
    /// <param name="sourceWidth">The dimer rows of the first.</param>
    /// <param name="drainWidth">The dimer rows of the second.</param>
    public static WireStretch RibbonJunction(int sourceWidth, int drainWidth)
    {
        var source = Crystal.ArmchairRibbon(sourceWidth);
        var drain = Crystal.ArmchairRibbon(drainWidth);

        // The drain's first row continues this row of the source, and the dimers of odd rows lie half a period on. The
        // cut, a quarter of a period from the middle of a dimer, goes through none.
        int row = (sourceWidth - drainWidth) / 2;
        double period = source.Period.Angstroms;
        double rowSpacing = period / Math.Sqrt(12);
        double x = (row - ((sourceWidth - drainWidth) / 2.0)) * rowSpacing;
        return Join(source.Shifted(new(0, 0, -period / 4)), drain.Shifted(new(x, 0, (row - 0.5) * period / 2)));
    }

    /// <summary>Whether two crystals are the same endless wire, whatever their boxes and the cells chosen.</summary>
    private static bool Continues(Crystal source, Crystal drain)
    {
        // Two repeating patterns that agree over the sum of their periods agree everywhere.
        double period = drain.Period.Angstroms;
        int cells = EndCells(drain) + (int)Math.Ceiling(source.Period.Angstroms / period);
        return StretchLayout.Differences(source, 0, [.. drain.Repeated(0, cells)], cells * period).Length == 0;
    }
}
