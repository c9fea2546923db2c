namespace Bloch;

public sealed partial class WireStretch
{
    /// <summary>How far an atom may be from its place in a lead by default, Å.</summary>
    internal const double DefaultTolerance = 0.015;

    /// <summary>
    /// The stretch of atoms that are cut from a device, in any order and direction. Each end must hold two periods of a
    /// perfect wire and 2 Å more. The stretch is turned to run along z, centred, and given more cells if it needs them.
    /// </summary>
    /// <param name="atoms">
    /// If they lie along z, the source is the lower end. Otherwise the drain is the end nearer to the last atom.
    /// </param>
    /// <param name="tolerance">
    /// How far an atom may be from its place in a lead, and be moved there. By default 0.015 Å.
    /// </param>
    /// <seealso cref="FromSheetAtoms"/>
    public static WireStretch FromAtoms(IEnumerable<Atom> atoms, Length? tolerance = null)
    {
        Atom[] all = CheckedAtoms(atoms, null, MoveOneAtom);
        return new StretchFinder(all, CheckedTolerance(tolerance), null).Find(axis: null);
    }

    /// <summary>
    /// The stretch of atoms that are cut from a sheet, which repeats along x and carries its current along z. Each end
    /// must hold two periods of a perfect sheet and 2 Å more. The stretch is centred on y = 0, shifted along x if that
    /// makes x = 0 a mirror, and given more cells if it needs them.
    /// </summary>
    /// <param name="atoms">
    /// Those of one width, in any order. Their x counts modulo the width. The source is the end of lower z.
    /// </param>
    /// <param name="width">The repeat along x.</param>
    /// <param name="tolerance">
    /// How far an atom may be from its place in a lead, and be moved there. By default 0.015 Å.
    /// </param>
    public static WireStretch FromSheetAtoms(IEnumerable<Atom> atoms, Length width, Length? tolerance = null)
    {
        if (width.Angstroms < Crystal.ClosestApproach)
        {
            throw Guard.Bad(nameof(width),
                $"{width} cannot be the width of a sheet: each atom would overlap its own image. Give the repeat " +
                $"along x, and check its unit.");
        }

        string cure = $"Their x counts modulo the width of {width}: check it, and give each atom once.";
        Atom[] all = CheckedAtoms(atoms, width, cure);
        var stretch = new StretchFinder(all, CheckedTolerance(tolerance), width).Find(AlongZ);
        RequireBondsAcross(stretch.Source, "source", width);
        RequireBondsAcross(stretch.Drain, "drain", width);
        return stretch;
    }

    /// <summary>
    /// One of the defects that a periodic supercell repeats along z, alone in the endless perfect wire or sheet. In a
    /// sheet it still repeats along x, and so is a line defect.
    /// </summary>
    /// <param name="supercell">Beside the defect, it must hold two periods of the wire or sheet.</param>
    /// <param name="tolerance">
    /// How far an atom may be from its place in a lead, and be moved there. By default 0.015 Å.
    /// </param>
    public static WireStretch FromSupercell(Crystal supercell, Length? tolerance = null)
    {
        ArgumentNullException.ThrowIfNull(supercell);
        double slack = CheckedTolerance(tolerance);
        double length = supercell.Period.Angstroms;
        Atom[] images = [.. supercell.Repeated(-length, 4)];
        Atom[] Between(double start, double end) =>
            [.. images.Where(atom => atom.Position.Z.Angstroms >= start && atom.Position.Z.Angstroms < end)];

        // A perfect run is sought from each whole Å. One that repeats only with the supercell itself does not count.
        List<RepeatingEnd> runs = [];
        for (int start = 0; start < length; start++)
        {
            var search = new RepeatSearch(Between(start, start + (1.5 * length) + 4), slack, supercell.SheetWidth);
            if (search.Find(AlongZ, slant: 0) is { IsProven: true } run && run.Period < 0.6 * length)
            {
                runs.Add(run);
            }
        }

        if (runs.Count == 0)
        {
            throw Guard.Bad(nameof(supercell),
                $"No part of the supercell of {supercell.Period} repeats, to {slack} Å. Beside its defect it must " +
                $"hold two periods of a perfect {(supercell.IsSheet ? "sheet" : "wire")}. Add cells, or raise the " +
                $"tolerance.");
        }

        // The longest run is the source's end, and its image one supercell on is the drain's.
        var longest = runs.MaxBy(run => Math.Round(Math.Min(run.End - run.Start, length) - run.Period, 3))!;
        var atoms = Between(longest.Start - RepeatingEnd.Ragged, longest.End + length + RepeatingEnd.Ragged - 0.1);
        return new StretchFinder(atoms, slack, supercell.SheetWidth).Find(AlongZ);
    }

    private static Cartesian AlongZ => new(0, 0, 1);

    private static Atom[] CheckedAtoms(IEnumerable<Atom> atoms, Length? sheetWidth, string overlapCure)
    {
        ArgumentNullException.ThrowIfNull(atoms);
        Atom[] all = [.. atoms];
        Guard.AtLeast(all.Length, 3, "the number of atoms in a stretch", nameof(atoms));
        RejectOverlaps(all, all.Length, sheetWidth, overlapCure);
        return all;
    }

    private static double CheckedTolerance(Length? tolerance)
    {
        double angstroms = tolerance?.Angstroms ?? DefaultTolerance;
        if (angstroms is < 1e-8 or > 0.1)
        {
            throw Guard.Bad(nameof(tolerance), $"{tolerance} cannot be the tolerance. Give 1e-8 Å to 0.1 Å.");
        }

        return angstroms;
    }

    /// <summary>Refuses a width that is so large that the lead falls apart into strips along z.</summary>
    private static void RequireBondsAcross(Crystal lead, string contact, Length width)
    {
        // Each bond spans a range of x, from its atom of lower x.
        var bonding = Bonding.Of(lead);
        List<(double From, double Span)> bonds = [];
        foreach (var (i, atom) in lead.Atoms.Index())
        {
            bonds.AddRange(bonding.Neighbours(i).Select(bond => (atom.Position.X.Angstroms, bond.Step.X)));
        }

        double Modulo(double x) => x - (width.Angstroms * Math.Floor(x / width.Angstroms));
        foreach (var atom in lead.Atoms)
        {
            // A gap between two strips starts just beyond an atom.
            double plane = atom.Position.X.Angstroms + 1e-3;
            if (!bonds.Exists(bond => Modulo(plane - bond.From) < bond.Span))
            {
                throw Guard.Bad(nameof(width),
                    $"With a width of {width} the {contact} is no sheet: no bonds join it to its image along x. " +
                    $"Give the repeat along x as the width, or give the atoms of a wire to FromAtoms.");
            }
        }
    }
}
