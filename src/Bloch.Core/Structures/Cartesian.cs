using MathNet.Numerics.LinearAlgebra;

namespace Bloch;

/// <summary>A point or a displacement in angstrom, for the geometry of structures.</summary>
internal readonly record struct Cartesian(double X, double Y, double Z)
{
    public double Norm => Math.Sqrt(Dot(this));

    public Cartesian Unit => 1 / Norm * this;

    /// <summary>A unit vector normal to this one; x for a vector along z.</summary>
    public Cartesian Normal
    {
        get
        {
            Cartesian notParallel = Math.Abs(Unit.Y) < 0.9 ? new(0, 1, 0) : new(1, 0, 0);
            return notParallel.Cross(this).Unit;
        }
    }

    /// <summary>The directions in which some atoms spread, the longest first.</summary>
    public static Cartesian[] PrincipalAxes(IReadOnlyList<Atom> atoms)
    {
        var rows = CreateMatrix.DenseOfRows(PlacesOf(atoms).Select(r => new[] { r.X, r.Y, r.Z }));
        var mean = rows.ColumnSums() / atoms.Count;
        var covariance = (rows.TransposeThisAndMultiply(rows) / atoms.Count) - mean.OuterProduct(mean);
        var shortestFirst = covariance.Evd(Symmetricity.Symmetric).EigenVectors.EnumerateColumns();
        return [.. shortestFirst.Reverse().Select(v => new Cartesian(v[0], v[1], v[2]))];
    }

    public static Cartesian Of(Position p) => new(p.X.Angstroms, p.Y.Angstroms, p.Z.Angstroms);

    public static Cartesian[] PlacesOf(IEnumerable<Atom> atoms) => [.. atoms.Select(atom => Of(atom.Position))];

    public static Cartesian Sum(IEnumerable<Cartesian> vectors) =>
        vectors.Aggregate(default(Cartesian), (sum, vector) => sum + vector);

    public static Cartesian operator +(Cartesian a, Cartesian b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Cartesian operator -(Cartesian a, Cartesian b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Cartesian operator *(double factor, Cartesian a) => new(factor * a.X, factor * a.Y, factor * a.Z);

    public double Dot(Cartesian b) => (X * b.X) + (Y * b.Y) + (Z * b.Z);

    public Cartesian Cross(Cartesian b) => new((Y * b.Z) - (Z * b.Y), (Z * b.X) - (X * b.Z), (X * b.Y) - (Y * b.X));

    /// <summary>The image nearest to x = 0 in a sheet of this width; the same vector if there is no width.</summary>
    public Cartesian WrappedAcross(double? width) =>
        width is { } repeat ? this with { X = Math.IEEERemainder(X, repeat) } : this;

    public Position ToPosition() => Position.FromAngstroms(X, Y, Z);

    public override string ToString() => FormattableString.Invariant($"({X:G6}, {Y:G6}, {Z:G6})");
}
