namespace Bloch;

/// <summary>A point in space. The wire's axis is x = y = 0, and current flows along z.</summary>
/// <param name="X">Across the wire; in the plane of a ribbon.</param>
/// <param name="Y">Across the wire; normal to a ribbon.</param>
/// <param name="Z">Along the wire.</param>
public readonly record struct Position(Length X, Length Y, Length Z)
{
    /// <summary>A point given in angstrom.</summary>
    public static Position FromAngstroms(double x, double y, double z) =>
        new(Length.FromAngstroms(x), Length.FromAngstroms(y), Length.FromAngstroms(z));

    /// <summary>The coordinates and their unit, in the invariant culture.</summary>
    public override string ToString() =>
        FormattableString.Invariant($"({X.Angstroms:G6}, {Y.Angstroms:G6}, {Z.Angstroms:G6}) Å");
}
