namespace Bloch;

public sealed partial class Crystal
{
    /// <summary>An atom this near below the plane between two cells, Å, belongs to the upper one.</summary>
    internal const double OnPlane = 1e-6;

    /// <summary>The volume of the plane-wave box over one period, Å³.</summary>
    internal double Volume => CrossSection.Width.Angstroms * CrossSection.Height.Angstroms * Period.Angstroms;

    /// <summary>The largest |x| and |y| of the atoms, Å.</summary>
    internal (double X, double Y) Reach(bool hydrogen) => Reach(Atoms, hydrogen);

    internal static (double X, double Y) Reach(IEnumerable<Atom> atoms, bool hydrogen)
    {
        double x = 0;
        double y = 0;
        foreach (var atom in atoms.Where(atom => hydrogen || atom.Element != "H"))
        {
            x = Math.Max(x, Math.Abs(atom.Position.X.Angstroms));
            y = Math.Max(y, Math.Abs(atom.Position.Y.Angstroms));
        }

        return (x, y);
    }

    /// <summary>A wire, or a sheet if it has a width, with the default vacuum about it.</summary>
    internal static Crystal InDefaultBox(Atom[] atoms, Length period, Length? sheetWidth)
    {
        var box = BoxAround(atoms);
        return new(atoms, period, sheetWidth is { } width ? CrossSection.OfSheet(width, box.Height) : box);
    }

    /// <summary>The box that exceeds the atoms other than hydrogen by a vacuum in Å.</summary>
    internal static CrossSection BoxAround(IReadOnlyList<Atom> atoms, double vacuum = DefaultVacuum)
    {
        var (x, y) = Reach(atoms, hydrogen: atoms.All(a => a.Element == "H"));
        return CrossSection.Rectangle(Length.FromAngstroms(vacuum + (2 * x)), Length.FromAngstroms(vacuum + (2 * y)));
    }

    /// <summary>The length of an element's bond to hydrogen, Å.</summary>
    internal static double BondToHydrogen(string element) => element switch
    {
        "C" => CarbonHydrogenBond,
        "Si" => SiliconHydrogenBond,
        _ => Elements.CovalentRadius(element) + Elements.CovalentRadius("H"),
    };

    /// <summary>The atoms of so many cells, cell by cell, of which the first starts at a z in Å.</summary>
    internal IEnumerable<Atom> Repeated(double start, int cells) =>
        from cell in Enumerable.Range(0, cells)
        from atom in Atoms
        let periods = cell - Math.Floor((atom.Position.Z.Angstroms + OnPlane) / Period.Angstroms)
        select atom.Shifted(new(0, 0, start + (periods * Period.Angstroms)));

    /// <summary>The same wire or sheet with its atoms moved, in the default box about their new places.</summary>
    internal Crystal Shifted(Cartesian by) =>
        InDefaultBox([.. Atoms.Select(atom => atom.Shifted(by))], Period, SheetWidth);
}
