namespace Bloch;

/// <summary>A closed part of space: the shape of a gate, a dielectric or a doped volume. Immutable.</summary>
public sealed class Region
{
    private readonly Solid[] solids;

    internal Region(params Solid[] solids)
    {
        this.solids = solids;
        Bounds = new Solid(
            solids.Min(s => s.X0), solids.Max(s => s.X1), solids.Min(s => s.Y0), solids.Max(s => s.Y1),
            solids.Min(s => s.Z0), solids.Max(s => s.Z1));
    }

    /// <summary>The corner of the bounding box with the smallest coordinates.</summary>
    public Position Lower => Position.FromAngstroms(Bounds.X0, Bounds.Y0, Bounds.Z0);

    /// <summary>The corner of the bounding box with the largest coordinates.</summary>
    public Position Upper => Position.FromAngstroms(Bounds.X1, Bounds.Y1, Bounds.Z1);

    /// <summary>
    /// The boxes, plates, cylinders and cylindrical sleeves whose union this is. Every flat face of the region lies on
    /// the bounds of a part, so a mesh with those planes misses no plate.
    /// </summary>
    public IReadOnlyList<Region> Parts => [.. solids.Select(s => new Region(s))];

    internal IReadOnlyList<Solid> Solids => solids;

    internal Solid Bounds { get; }

    /// <summary>The box between two opposite corners. With no thickness along one axis it is a plate.</summary>
    public static Region Box(Position corner, Position opposite)
    {
        var (x0, x1) = Ordered(corner.X, opposite.X);
        var (y0, y1) = Ordered(corner.Y, opposite.Y);
        var (z0, z1) = Ordered(corner.Z, opposite.Z);
        double[] sides = [x1 - x0, y1 - y0, z1 - z0];
        if (sides.Count(side => side <= Solid.Slack) > 1)
        {
            throw Guard.Bad(nameof(opposite),
                $"The box from {corner} to {opposite} is a line or a point. " +
                $"Give corners that differ along two or three axes.");
        }

        return new Region(new Solid(x0, x1, y0, y1, z0, z1));
    }

    /// <summary>The solid cylinder about the wire's axis.</summary>
    public static Region Cylinder(Length radius, Length zFrom, Length zTo)
    {
        double r = Guard.Positive(radius.Angstroms, "a radius in Å", nameof(radius));
        return new Region(Between(new Solid(-r, r, -r, r, 0, 0, Outer: r), zFrom, zTo));
    }

    /// <summary>The four side faces of a box, between two planes: a rectangular gate all around.</summary>
    public static Region Sleeve(Region box, Length zFrom, Length zTo)
    {
        var b = Between(RequireBox(box), zFrom, zTo);
        return new Region(b with { X1 = b.X0 }, b with { X0 = b.X1 }, b with { Y0 = b.Y1 }, b with { Y1 = b.Y0 });
    }

    /// <summary>A <see cref="Sleeve"/> without its bottom face, the one at the lowest y.</summary>
    public static Region TriGate(Region box, Length zFrom, Length zTo) => new(Sleeve(box, zFrom, zTo).solids[..3]);

    /// <summary>Everything in a box at or beyond a radius, between two planes: a round gate all around.</summary>
    public static Region CylindricalSleeve(Region box, Length radius, Length zFrom, Length zTo)
    {
        var b = Between(RequireBox(box), zFrom, zTo);
        Guard.Positive(radius.Angstroms, "a radius in Å", nameof(radius));
        if (radius.Angstroms >= b.Farthest - Solid.Slack)
        {
            throw Guard.Bad(nameof(radius),
                $"A sleeve of radius {radius} is empty: the box ends {b.Farthest:G6} Å from the axis. " +
                $"Give a smaller radius or a larger box.");
        }

        return new Region(b with { Inner = radius.Angstroms });
    }

    /// <summary>The points of this region and those of another. The two may overlap or lie apart.</summary>
    public Region Union(Region other)
    {
        ArgumentNullException.ThrowIfNull(other);
        return new Region([.. solids.Union(other.solids)]);
    }

    /// <summary>Whether a point is inside, or within 10⁻⁶ Å of the surface.</summary>
    public bool Contains(Position point) => Contains(point.X.Angstroms, point.Y.Angstroms, point.Z.Angstroms);

    /// <summary>The bounds, in the invariant culture.</summary>
    public override string ToString() => $"{Lower} to {Upper}";

    internal static Solid RequireBox(Region box)
    {
        ArgumentNullException.ThrowIfNull(box);
        if (box.solids is not [{ IsCurved: false, HasVolume: true } solid])
        {
            throw Guard.Bad(nameof(box),
                $"The region from {box} is not a single box with a volume. " +
                $"Give a Region.Box whose corners differ along all three axes.");
        }

        return solid;
    }

    internal bool Contains(double x, double y, double z)
    {
        foreach (ref readonly var solid in solids.AsSpan())
        {
            if (solid.Contains(x, y, z))
            {
                return true;
            }
        }

        return false;
    }

    internal bool Touches(Region other) => solids.Any(a => other.solids.Any(a.Touches));

    /// <summary>Whether the parts of this region are the mirror images of those of another.</summary>
    internal bool IsImageOf(Region other, Mirrors mirror) =>
        solids.All(a => other.solids.Any(a.Mirrored(mirror).Matches))
        && other.solids.All(a => solids.Any(a.Mirrored(mirror).Matches));

    /// <summary>The region's volume as solids that do not overlap.</summary>
    internal IEnumerable<Solid> Tiles()
    {
        IEnumerable<(double From, double To)> Slabs(int axis)
        {
            double[] planes = [.. solids.SelectMany(s => new[] { s.Lower(axis), s.Upper(axis) }).Distinct().Order()];
            return planes.Zip(planes.Skip(1));
        }

        // The faces of all parts cut space into boxes, each of which is wholly in or out of the box of any part.
        var tiles =
            from x in Slabs(0)
            from y in Slabs(1)
            from z in Slabs(2)
            select new Solid(x.From, x.To, y.From, y.To, z.From, z.To);
        foreach (var tile in tiles)
        {
            // Within one box the parts differ only in their radii: take the rings from the axis outward.
            bool Covers(Solid part) => (part.Intersect(tile) with { Inner = 0, Outer = tile.Outer }) == tile;
            double reached = 0;
            foreach (var part in solids.Where(Covers).OrderBy(s => s.Inner))
            {
                if (part.Outer > reached)
                {
                    yield return tile with { Inner = Math.Max(reached, part.Inner), Outer = part.Outer };
                    reached = part.Outer;
                }
            }
        }
    }

    /// <summary>The exact area, Å², of the cross-section at z.</summary>
    internal double Area(double z) => Tiles().Where(t => t.Z0 <= z && z < t.Z1).Sum(t => t.Area);

    private static (double, double) Ordered(Length a, Length b) =>
        (Math.Min(a.Angstroms, b.Angstroms), Math.Max(a.Angstroms, b.Angstroms));

    private static Solid Between(Solid section, Length zFrom, Length zTo)
    {
        if (zTo.Angstroms - zFrom.Angstroms <= Solid.Slack)
        {
            throw Guard.Bad(nameof(zTo),
                $"A region from z = {zFrom} to z = {zTo} has no length. Give an end beyond its start.");
        }

        return section with { Z0 = zFrom.Angstroms, Z1 = zTo.Angstroms };
    }
}
