namespace Bloch.IO;

/// <summary>An atom, with its number and line in the file for messages.</summary>
internal readonly record struct Site(string Element, Cartesian Position, int Number, int Line)
{
    public override string ToString() => FormattableString.Invariant($"atom {Number} ({Element}, line {Line})");

    /// <summary>The first few of some atoms, in words.</summary>
    public static string List(IReadOnlyCollection<Site> sites) => string.Join(", ", sites.Take(4))
        + (sites.Count > 4 ? FormattableString.Invariant($" and {sites.Count - 4} more") : "");
}

/// <summary>Atoms that repeat along one vector.</summary>
internal sealed record Wire(Site[] Sites, Cartesian Repeat);

/// <summary>One frame of a file as it stands, in Cartesian angstrom.</summary>
/// <param name="Path">The file.</param>
/// <param name="Line">The line that gives the cell, or would.</param>
/// <param name="Sites">The atoms; at least one.</param>
/// <param name="Lattice">The cell's three vectors, or none.</param>
/// <param name="Periodic">Those of them along which the file says that the atoms repeat.</param>
internal sealed record Snapshot(string Path, int Line, Site[] Sites, Cartesian[] Lattice, Cartesian[] Periodic)
{
    /// <summary>The largest coordinate, Å. Far beyond it doubles no longer resolve a structure.</summary>
    public const double Farthest = 1e6;

    /// <summary>What the last decimal of the coordinates is worth, Å.</summary>
    public double LastDigit { get; init; } = LastDigitOf(Sites);

    /// <summary>The box, if this library wrote the frame and nothing has moved since.</summary>
    public CrossSection? Box { get; init; }

    public static double LastDigitOf(IEnumerable<Site> sites)
    {
        double scale = 1;
        foreach (double value in sites.SelectMany(s => (double[])[s.Position.X, s.Position.Y, s.Position.Z]))
        {
            while (scale < 1e7 && Math.Abs(Math.IEEERemainder(value * scale, 1)) > 1e-6)
            {
                scale *= 10;
            }
        }

        return 1 / scale;
    }

    public StructureFormatException Error(FormattableString cause) => new(Path, Line, cause);

    public StructureFormatException Error(Site site, FormattableString cause) => new(Path, site.Line, cause);
}
