namespace Bloch;

/// <summary>
/// What every region is made of: the points of a box whose distance from the wire's axis is between
/// <paramref name="Inner"/> and <paramref name="Outer"/>. All in angstrom.
/// </summary>
internal readonly record struct Solid(
    double X0, double X1, double Y0, double Y1, double Z0, double Z1,
    double Inner = 0, double Outer = double.PositiveInfinity)
{
    /// <summary>Surfaces closer than this coincide, so that rounding in a user's sums opens no gap.</summary>
    public const double Slack = 1e-6;

    public bool IsCurved => Inner > 0 || double.IsFinite(Outer);

    public bool HasVolume => X1 - X0 > Slack && Y1 - Y0 > Slack && Z1 - Z0 > Slack;

    /// <summary>The distance from the axis to the nearest point of the box.</summary>
    public double Nearest => double.Hypot(Math.Max(0, Math.Max(X0, -X1)), Math.Max(0, Math.Max(Y0, -Y1)));

    /// <summary>The distance from the axis to the farthest point of the box.</summary>
    public double Farthest => double.Hypot(Math.Max(-X0, X1), Math.Max(-Y0, Y1));

    /// <summary>The exact area of the cross-section.</summary>
    public double Area => X1 > X0 && Y1 > Y0 && Outer > Inner ? AreaWithin(Outer) - AreaWithin(Inner) : 0;

    public double Volume => Area * Math.Max(0, Z1 - Z0);

    public double Lower(int axis) => axis switch { 0 => X0, 1 => Y0, _ => Z0 };

    public double Upper(int axis) => axis switch { 0 => X1, 1 => Y1, _ => Z1 };

    public bool Contains(double x, double y, double z)
    {
        if (z < Z0 - Slack || z > Z1 + Slack || x < X0 - Slack || x > X1 + Slack || y < Y0 - Slack || y > Y1 + Slack)
        {
            return false;
        }

        double radius = Math.Sqrt(x * x + y * y);
        return radius >= Inner - Slack && radius <= Outer + Slack;
    }

    /// <summary>The common part; its bounds are inverted when there is none.</summary>
    public Solid Intersect(Solid other) => new(
        Math.Max(X0, other.X0), Math.Min(X1, other.X1), Math.Max(Y0, other.Y0), Math.Min(Y1, other.Y1),
        Math.Max(Z0, other.Z0), Math.Min(Z1, other.Z1), Math.Max(Inner, other.Inner), Math.Min(Outer, other.Outer));

    public bool Touches(Solid other)
    {
        var both = Intersect(other);
        return both.X0 <= both.X1 + 2 * Slack && both.Y0 <= both.Y1 + 2 * Slack && both.Z0 <= both.Z1 + 2 * Slack
            && Math.Max(both.Inner, both.Nearest) <= Math.Min(both.Outer, both.Farthest) + 2 * Slack;
    }

    public Solid Mirrored(Mirrors mirror) =>
        mirror == Mirrors.X ? this with { X0 = -X1, X1 = -X0 } : this with { Y0 = -Y1, Y1 = -Y0 };

    public bool Matches(Solid other)
    {
        static bool Near(double a, double b) => a == b || Math.Abs(a - b) <= Slack;
        return Near(X0, other.X0) && Near(X1, other.X1) && Near(Y0, other.Y0) && Near(Y1, other.Y1)
            && Near(Z0, other.Z0) && Near(Z1, other.Z1) && Near(Inner, other.Inner) && Near(Outer, other.Outer);
    }

    /// <summary>The area of the box's cross-section that lies within <paramref name="radius"/> of the axis.</summary>
    private double AreaWithin(double radius)
    {
        if (radius >= Farthest)
        {
            return (X1 - X0) * (Y1 - Y0);
        }

        if (radius <= Nearest)
        {
            return 0;
        }

        return Corner(X1, Y1, radius) - Corner(X0, Y1, radius) - Corner(X1, Y0, radius) + Corner(X0, Y0, radius);
    }

    /// <summary>The signed area that a disc shares with the rectangle from the origin to (x, y).</summary>
    private static double Corner(double x, double y, double r)
    {
        // ∫ √(r² − s²) ds from 0 to t.
        double UnderArc(double t) => (t * Math.Sqrt(r * r - t * t) + r * r * Math.Asin(t / r)) / 2;
        double width = Math.Min(Math.Abs(x), r);
        double height = Math.Min(Math.Abs(y), r);

        // The rectangle's top bounds the area up to here, and the arc beyond.
        double flat = Math.Min(width, Math.Sqrt(r * r - height * height));
        return Math.Sign(x) * Math.Sign(y) * (flat * height + UnderArc(width) - UnderArc(flat));
    }
}
