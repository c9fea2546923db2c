namespace Bloch;

public sealed partial class Crystal
{
    // The cubic lattice constant of silicon, Å.
    private const double SiliconLattice = 5.43;

    // The Si-H bond, Å.
    private const double SiliconHydrogenBond = 1.487;

    // Sites of the diamond lattice are whole numbers in units of a/4. These are the bonds of the even sites; those of
    // the odd sites are opposite.
    private static readonly Cartesian[] DiamondBonds = [new(1, 1, 1), new(1, -1, -1), new(-1, 1, -1), new(-1, -1, 1)];

    /// <summary>
    /// A wire cut from bulk silicon (a = 5.43 Å), unrelaxed, with hydrogen 1.487 Å along every cut bond. The plane
    /// x = 0 is a mirror, and along [100] so is y = 0.
    /// </summary>
    /// <param name="direction">
    /// [100] gives a square with {110} facets, [110] a rhombus with {111} facets, and [111] a {110} hexagon.
    /// </param>
    /// <param name="size">
    /// From 1. Sizes 1, 2, 3 are Si9H12, Si21H20, Si49H28 along [100]; Si8H8, Si18H12, Si32H16 along [110]; and
    /// Si14H18, Si38H30, Si74H42 along [111]. Si21H20, the usual 1 nm wire, lacks the square's four corner atoms.
    /// </param>
    public static Crystal SiliconWire(WireDirection direction, int size)
    {
        Guard.AtLeast(size, 1, "the size of a silicon wire");
        var (repeat, silicon) = direction switch
        {
            WireDirection.Along100 => (new Cartesian(0, 0, 4), Math.Pow((2.0 * size) + 1, 2)),
            WireDirection.Along110 => (new Cartesian(2, 2, 0), 2 * Math.Pow(size + 1.0, 2)),
            WireDirection.Along111 => (new Cartesian(4, 4, 4), 2 + (6 * (size + 1.0) * size)),
            _ => throw Guard.Bad(nameof(direction),
                $"{direction} is no direction of a wire. Give Along100, Along110 or Along111."),
        };

        // No direction has more than 12 size + 8 hydrogens.
        RejectTooMany(silicon + (12.0 * size) + 8, $"A silicon wire of size {size}", nameof(size));

        var sites = CutDiamond(repeat, site => InsideFacets(direction, size, site));
        var z = repeat.Unit;
        var x = new Cartesian(1, -1, 0).Unit;
        var y = z.Cross(x);
        Cartesian centre = direction == WireDirection.Along110 ? new(2 * size, 0, 0.5) : default;
        centre -= centre.Dot(z) * z;
        var atoms = sites.OrderBy(s => s.Element == "H").Select(s =>
        {
            Cartesian r = SiliconLattice / 4 * (s.Site - centre);
            return new Atom(s.Element, Position.FromAngstroms(r.Dot(x), r.Dot(y), r.Dot(z)));
        });
        return new Crystal(atoms, Length.FromAngstroms(SiliconLattice / 4 * repeat.Norm));
    }

    // Behind {110} and {111} facets no empty site adjoins two atoms, so no two hydrogens point at each other.
    private static bool InsideFacets(WireDirection direction, int size, Cartesian site)
    {
        var (x, y, z) = site;
        return direction switch
        {
            WireDirection.Along100 => Math.Abs(x) + Math.Abs(y) <= 2 * size
                && (size != 2 || Math.Max(Math.Abs(x), Math.Abs(y)) < 4),
            WireDirection.Along110 => Math.Abs(x - y - (2 * size)) + Math.Abs(z - 0.5) <= (2 * size) + 0.5,
            _ => Math.Max(Math.Abs(x - y), Math.Max(Math.Abs(y - z), Math.Abs(z - x))) <= 2 * size,
        };
    }

    // Walks the bonds from the origin, through one period, and caps those that leave the wire.
    private static List<(string Element, Cartesian Site)> CutDiamond(Cartesian repeat, Func<Cartesian, bool> inside)
    {
        double cap = SiliconHydrogenBond / (SiliconLattice / 4 * Math.Sqrt(3));
        List<(string, Cartesian)> atoms = [];
        HashSet<Cartesian> seen = [default];
        var waiting = new Queue<Cartesian>(seen);
        while (waiting.TryDequeue(out Cartesian site))
        {
            atoms.Add(("Si", site));
            foreach (Cartesian even in DiamondBonds)
            {
                var bond = (site.X % 2 == 0 ? 1 : -1) * even;
                var next = site + bond;
                next -= Math.Floor(next.Dot(repeat) / repeat.Dot(repeat)) * repeat;
                if (!inside(next))
                {
                    atoms.Add(("H", site + (cap * bond)));
                }
                else if (seen.Add(next))
                {
                    waiting.Enqueue(next);
                }
            }
        }

        return atoms;
    }
}
