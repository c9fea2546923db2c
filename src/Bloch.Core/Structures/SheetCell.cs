using MathNet.Numerics;

namespace Bloch;

/// <summary>
/// The least rectangular cell of a sheet that has a side along a lattice direction. That side is z, the sheet's normal
/// is y, and x = 0 is a mirror if the sheet has one.
/// </summary>
internal sealed class SheetCell
{
    // The side across is sought among the multiples of each lattice vector up to this one.
    private const int Search = 24;

    // The cosine of the angle between the two sides is below this.
    private const double Slant = 1e-4;

    // Å. An atom this near the image of another is its mirror image.
    private const double Tolerance = 1e-4;

    /// <param name="a">The first lattice vector.</param>
    /// <param name="b">The second.</param>
    /// <param name="direction">The direction of transport, in those.</param>
    /// <param name="atoms">The atoms of one cell, all in one layer.</param>
    public SheetCell(Cartesian a, Cartesian b, (int U, int V) direction, IReadOnlyList<Atom> atoms)
    {
        int divisor = (int)Euclid.GreatestCommonDivisor(direction.U, direction.V);
        if (divisor == 0 || !(a.Cross(b).Norm > 0.1) || atoms.Count == 0)
        {
            throw Guard.Bad(nameof(direction),
                $"The direction {direction} in {a} and {b}, with {atoms.Count} atoms, makes no sheet. Give atoms, " +
                $"two independent vectors, and a direction such as (1, 0).");
        }

        Cartesian Vector((int U, int V) n) => (n.U * a) + (n.V * b);
        Along = (direction.U / divisor, direction.V / divisor);
        var normal = a.Cross(b).Unit;
        Across = ShortestAcross(Vector, Vector(Along).Unit, normal);
        if (Across == default)
        {
            throw Guard.Bad(nameof(direction),
                $"No lattice vector is at right angles to the direction {direction}, so there is no rectangular " +
                $"cell. Take another direction, or give the lattice with more digits.");
        }

        Width = Vector(Across).Norm;
        Period = Vector(Along).Norm;
        double midPlane = atoms.Average(atom => Cartesian.Of(atom.Position).Dot(normal));
        var tiled = Tiled(atoms, Vector, normal, midPlane);
        double mirror = MirrorPlane(tiled, atoms);
        Origin = (mirror / Width * Vector(Across)) + (midPlane * normal);
        Atoms = Array.ConvertAll(tiled,
            atom => (atom.Index, atom.Place with { X = Math.IEEERemainder(atom.Place.X - mirror, Width) }));
    }

    /// <summary>The side along x, in the lattice vectors.</summary>
    public (int U, int V) Across { get; }

    /// <summary>The side along z.</summary>
    public (int U, int V) Along { get; }

    /// <summary>In Å.</summary>
    public double Width { get; }

    /// <summary>In Å.</summary>
    public double Period { get; }

    /// <summary>The new origin, in the given coordinates.</summary>
    public Cartesian Origin { get; }

    /// <summary>The atoms of the cell, each with the place of its original in the given list.</summary>
    public (int Index, Cartesian Place)[] Atoms { get; }

    /// <summary>The shortest lattice vector along x = y × z; (0, 0) if there is none.</summary>
    private static (int U, int V) ShortestAcross(Func<(int U, int V), Cartesian> vector, Cartesian z, Cartesian y)
    {
        var x = y.Cross(z);
        var multiples = Enumerable.Range(-Search, (2 * Search) + 1);
        var candidates =
            from u in multiples
            from v in multiples
            let side = vector((u, v))
            where side.Dot(x) > 0 && Math.Abs(side.Unit.Dot(z)) < Slant
            orderby side.Norm
            select (u, v);
        return candidates.FirstOrDefault();
    }

    /// <summary>The given atoms, repeated over the primitive cells that the rectangle holds, in its axes.</summary>
    private (int Index, Cartesian Place)[] Tiled(
        IReadOnlyList<Atom> atoms, Func<(int U, int V), Cartesian> vector, Cartesian normal, double midPlane)
    {
        int cells = Math.Abs((Across.U * Along.V) - (Across.V * Along.U));
        var dual = NeighbourSearch.Dual([vector(Across), normal, vector(Along)]);
        Cartesian Fractions(Cartesian r) => new(dual[0].Dot(r), dual[1].Dot(r), dual[2].Dot(r));

        // A lattice vector is a whole number of steps of 1/cells along each side. Equal residues mark the same cell.
        int Residue(double fraction) => (((int)Math.Round(cells * fraction) % cells) + cells) % cells;
        var shifts = Enumerable.Range(0, cells * cells)
            .Select(i => vector(Math.DivRem(i, cells)))
            .DistinctBy(shift => (Residue(Fractions(shift).X), Residue(Fractions(shift).Z)));
        List<(int Index, Cartesian Place)> tiled = [];
        foreach (var shift in shifts)
        {
            foreach (var (i, atom) in atoms.Index())
            {
                var r = Fractions(Cartesian.Of(atom.Position) + shift);
                tiled.Add((i, new(Width * r.X, r.Y - midPlane, Period * (r.Z - Math.Floor(r.Z + 1e-9)))));
            }
        }

        return [.. tiled];
    }

    /// <summary>The x of a mirror, which lies midway between the first atom and another; 0 if there is none.</summary>
    private double MirrorPlane((int Index, Cartesian Place)[] tiled, IReadOnlyList<Atom> atoms)
    {
        Cartesian[] lattice = [new(Width, 0, 0), new(0, 1e6, 0), new(0, 0, Period)];
        var search = new NeighbourSearch([.. tiled.Select(atom => atom.Place)], lattice, Tolerance);
        List<(int Index, Cartesian Step)> near = [];
        bool IsMirror(double plane) => tiled.All(atom =>
        {
            search.Find(atom.Place with { X = (2 * plane) - atom.Place.X }, near);
            return near is [var (image, _)] && atoms[tiled[image].Index].Element == atoms[atom.Index].Element;
        });
        return tiled.Select(atom => (atom.Place.X + tiled[0].Place.X) / 2).FirstOrDefault(IsMirror);
    }
}
