namespace Bloch;

public sealed partial class Crystal
{
    /// <summary>Whether this is a cell of a sheet, which repeats along x as well as along z.</summary>
    public bool IsSheet => CrossSection.IsSheet;

    /// <summary>
    /// How many cells side by side a curve or a table stands for: one wire, or a micrometre of a sheet.
    /// </summary>
    internal double ReportedCells => SheetWidth is { } width ? CellsInMicrometre(width) : 1;

    /// <summary>How many cells of a width make up a micrometre.</summary>
    internal static double CellsInMicrometre(Length width) => Length.FromNanometres(1000) / width;

    /// <summary>The repeat along x, if there is one.</summary>
    internal Length? SheetWidth => IsSheet ? CrossSection.Width : null;

    /// <summary>The least rectangular cell of a sheet with a side along a lattice direction, turned to z.</summary>
    /// <param name="atoms">The atoms of one cell of one layer.</param>
    /// <param name="first">A lattice vector.</param>
    /// <param name="second">The other.</param>
    /// <param name="direction">The direction of transport, as multiples of the two.</param>
    public static Crystal Sheet(IEnumerable<Atom> atoms, Position first, Position second, (int U, int V) direction)
    {
        ArgumentNullException.ThrowIfNull(atoms);
        Atom[] given = [.. atoms];
        var cell = new SheetCell(Cartesian.Of(first), Cartesian.Of(second), direction, given);
        Atom[] placed = [.. cell.Atoms.Select(atom => given[atom.Index] with { Position = atom.Place.ToPosition() })];
        return InDefaultBox(placed, Length.FromAngstroms(cell.Period), Length.FromAngstroms(cell.Width));
    }

    /// <summary>Graphene. Its lattice vectors are 120° apart, so (1, 0) is zigzag and (1, 2) is armchair.</summary>
    public static Crystal Graphene((int U, int V) direction)
    {
        double side = Math.Sqrt(3) * CarbonBond;
        return Sheet([new("C", default), new("C", Position.FromAngstroms(0, CarbonBond, 0))],
            Position.FromAngstroms(side, 0, 0), Position.FromAngstroms(-side / 2, 1.5 * CarbonBond, 0), direction);
    }

    /// <summary>An unrelaxed (001) film of silicon, with hydrogen along every cut bond.</summary>
    /// <param name="layers">The atomic layers, 1.36 Å apart.</param>
    /// <param name="direction">(1, 0) is [110], and (1, 1) is [100].</param>
    public static Crystal SiliconFilm(int layers, (int U, int V) direction)
    {
        Guard.AtLeast(layers, 2, "the number of layers");
        RejectTooMany(layers, $"A film of {layers} layers", nameof(layers));
        double side = SiliconLattice / Math.Sqrt(2);

        // The bonds from a layer to the next lie along each lattice vector in turn.
        Cartesian Bond(int layer, int sign) => layer % 2 == 0
            ? new(sign * side / 2, 0, SiliconLattice / 4)
            : new(0, sign * side / 2, SiliconLattice / 4);
        List<Atom> atoms = [new("Si", default)];
        for (int layer = 1; layer < layers; layer++)
        {
            atoms.Add(atoms[^1].Shifted(Bond(layer - 1, 1)));
        }

        var bottom = atoms[0];
        var top = atoms[^1];
        int[] signs = [1, -1];
        foreach (int sign in signs)
        {
            atoms.Add(bottom.Shifted(-SiliconHydrogenBond * Bond(1, sign).Unit) with { Element = "H" });
            atoms.Add(top.Shifted(SiliconHydrogenBond * Bond(layers - 1, sign).Unit) with { Element = "H" });
        }

        return Sheet(atoms, Position.FromAngstroms(side, 0, 0), Position.FromAngstroms(0, side, 0), direction);
    }
}
