using System.Runtime.Intrinsics;
using Four = System.Runtime.Intrinsics.Vector256<double>;

namespace Bloch;

/// <summary>One linear element. A <see cref="Vector256{T}"/> holds a value for each of its four corners.</summary>
internal readonly record struct Tetrahedron(Four X, Four Y, Four Z)
{
    public double Volume => Math.Abs(Determinant(X, Y, Z)) / 6;

    public Solid Bounds => new(Least(X), -Least(-X), Least(Y), -Least(-Y), Least(Z), -Least(-Z));

    /// <summary>Whether the volume is lost in rounding, beside the cube of the element's size.</summary>
    public bool IsFlat => Bounds is var b && !(Volume > 1e-12 * Math.Pow(b.X1 - b.X0 + b.Y1 - b.Y0 + b.Z1 - b.Z0, 3));

    public static double Least(Four v) => Math.Min(Math.Min(v[0], v[1]), Math.Min(v[2], v[3]));

    /// <summary>The three components of the gradients of the four hat functions.</summary>
    public (Four X, Four Y, Four Z) Gradients()
    {
        double scale = 1 / Determinant(X, Y, Z);
        return (scale * Cofactors(Y, Z), scale * Cofactors(Z, X), scale * Cofactors(X, Y));
    }

    /// <summary>The values of the four hat functions at a point: its barycentric coordinates.</summary>
    public Four Hats(double x, double y, double z)
    {
        var g = Gradients();
        return Vector256.Create(1.0, 0, 0, 0) + (x - X[0]) * g.X + (y - Y[0]) * g.Y + (z - Z[0]) * g.Z;
    }

    public (double X, double Y, double Z) At(Four hats) =>
        (Vector256.Dot(hats, X), Vector256.Dot(hats, Y), Vector256.Dot(hats, Z));

    /// <summary>Each hat's integral inside a solid: exact for flat faces, second order for round ones.</summary>
    public Four Integrals(in Solid s)
    {
        var radius = Vector256.Sqrt(X * X + Y * Y);
        ReadOnlySpan<Four> depths =
        [
            Z - Vector256.Create(s.Z0), Vector256.Create(s.Z1) - Z,
            X - Vector256.Create(s.X0), Vector256.Create(s.X1) - X,
            Y - Vector256.Create(s.Y0), Vector256.Create(s.Y1) - Y,
            radius - Vector256.Create(s.Inner), Vector256.Create(Math.Min(s.Outer, 1e100)) - radius,
        ];
        foreach (var depth in depths)
        {
            if (Least(-depth) >= 0)
            {
                return default;
            }
        }

        var none = Four.Zero;
        return Volume * Clip(depths, none.WithElement(0, 1), none.WithElement(1, 1), none.WithElement(2, 1),
            none.WithElement(3, 1));
    }

    /// <summary>
    /// Clips the tetrahedron a, b, c, d, given in barycentric coordinates, to where every depth is positive, and
    /// integrates the hat functions over the rest. A depth is the distance inside one face of a solid, at each corner.
    /// </summary>
    private static Four Clip(ReadOnlySpan<Four> depths, Four a, Four b, Four c, Four d)
    {
        if (depths.IsEmpty)
        {
            return Math.Abs(Determinant(Vector256.Create(a[0], b[0], c[0], d[0]),
                Vector256.Create(a[1], b[1], c[1], d[1]),
                Vector256.Create(a[2], b[2], c[2], d[2]))) * (a + b + c + d) / 4;
        }

        var depth = depths[0];
        var rest = depths[1..];
        Span<Four> p = [a, b, c, d];
        int inside = 0;
        for (int i = 0; i < 4; i++)
        {
            if (Vector256.Dot(p[i], depth) >= 0)
            {
                (p[i], p[inside]) = (p[inside], p[i]);
                inside++;
            }
        }

        Four Cut(Four from, Four to) =>
            from + (to - from) * (Vector256.Dot(from, depth) / (Vector256.Dot(from, depth) - Vector256.Dot(to, depth)));
        return inside switch
        {
            0 => default,
            1 => Clip(rest, p[0], Cut(p[0], p[1]), Cut(p[0], p[2]), Cut(p[0], p[3])),
            2 => Prism(rest, [p[0], Cut(p[0], p[2]), Cut(p[0], p[3]), p[1], Cut(p[1], p[2]), Cut(p[1], p[3])]),
            3 => Prism(rest, [p[0], p[1], p[2], Cut(p[0], p[3]), Cut(p[1], p[3]), Cut(p[2], p[3])]),
            _ => Clip(rest, a, b, c, d),
        };
    }

    private static Four Prism(ReadOnlySpan<Four> depths, ReadOnlySpan<Four> p) =>
        Clip(depths, p[0], p[1], p[2], p[3]) + Clip(depths, p[1], p[2], p[3], p[4])
            + Clip(depths, p[2], p[3], p[4], p[5]);

    /// <summary>Six times the signed volume.</summary>
    private static double Determinant(Four x, Four y, Four z) =>
        Vector256.Dot(x - Vector256.Create(x[0]), Cofactors(y, z));

    /// <summary>Twice the signed area of the face opposite each corner, projected on the plane of u and v.</summary>
    private static Four Cofactors(Four u, Four v)
    {
        double Area(int i, int j) => (u[i] - u[0]) * (v[j] - v[0]) - (u[j] - u[0]) * (v[i] - v[0]);
        double first = Area(2, 3), second = Area(3, 1), third = Area(1, 2);
        return Vector256.Create(-first - second - third, first, second, third);
    }
}
