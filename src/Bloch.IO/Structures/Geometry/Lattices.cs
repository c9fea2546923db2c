namespace Bloch.IO;

/// <summary>Lattices of up to three vectors.</summary>
internal static class Lattices
{
    /// <summary>
    /// Atoms this near each other after a translation or a symmetry are taken for the same, Å. It is under half the
    /// closest approach of two atoms, so a place has at most one such atom.
    /// </summary>
    public const double SamePlace = 0.24;

    private const double Endless = 1e4 * Snapshot.Farthest;

    public static Cartesian Combine(Cartesian[] vectors, Cartesian weights) =>
        (weights.X * vectors[0]) + (weights.Y * vectors[1]) + (weights.Z * vectors[2]);

    /// <summary>The periodic vectors, then vectors normal to them that are too long for any image to matter.</summary>
    public static Cartesian[] Complete(Cartesian[] periodic) => periodic switch
    {
        [] => Complete([new Cartesian(0, 0, Endless)]),
        [var a] => Complete([a, Endless * Normal(a)]),
        [var a, var b] => [a, b, Endless * a.Cross(b).Unit],
        _ => periodic,
    };

    /// <summary>Whether the cell is thick enough, between each pair of its faces, to be a cell of atoms.</summary>
    public static bool IsSound(Cartesian[] periodic) => periodic.All(v => v.Norm >= Crystal.ClosestApproach)
        && NeighbourSearch.Dual(Complete(periodic)).All(d => 1 / d.Norm >= SamePlace);

    /// <summary>A unit vector normal to this one; x for a vector along z.</summary>
    public static Cartesian Normal(Cartesian vector) =>
        (Math.Abs(vector.Unit.Y) < 0.9 ? new Cartesian(0, 1, 0) : new Cartesian(1, 0, 0)).Cross(vector).Unit;

    /// <summary>Whether two vectors lie along one line, to about a degree.</summary>
    public static bool AreParallel(Cartesian a, Cartesian b) => a.Unit.Cross(b.Unit).Norm < 0.02;

    public static Cartesian Mean(IReadOnlyCollection<Cartesian> points) =>
        1.0 / points.Count * points.Aggregate((a, b) => a + b);

    public static NeighbourSearch Search(Site[] sites, Cartesian[] periodic, double reach) =>
        new([.. sites.Select(s => s.Position)], Complete(periodic), reach);
}
