namespace Bloch;

/// <summary>A point or a displacement in angstrom, for the geometry of structures.</summary>
internal readonly record struct Cartesian(double X, double Y, double Z)
{
    public double Norm => Math.Sqrt(Dot(this));

    public Cartesian Unit => 1 / Norm * this;

    public static Cartesian Of(Position p) => new(p.X.Angstroms, p.Y.Angstroms, p.Z.Angstroms);

    public static Cartesian operator +(Cartesian a, Cartesian b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Cartesian operator -(Cartesian a, Cartesian b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Cartesian operator *(double factor, Cartesian a) => new(factor * a.X, factor * a.Y, factor * a.Z);

    public double Dot(Cartesian b) => (X * b.X) + (Y * b.Y) + (Z * b.Z);

    public Cartesian Cross(Cartesian b) => new((Y * b.Z) - (Z * b.Y), (Z * b.X) - (X * b.Z), (X * b.Y) - (Y * b.X));

    public Position ToPosition() => Position.FromAngstroms(X, Y, Z);

    public override string ToString() => FormattableString.Invariant($"({X:G6}, {Y:G6}, {Z:G6})");
}
