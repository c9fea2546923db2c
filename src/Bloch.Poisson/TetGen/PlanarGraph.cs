using System.Numerics;

namespace Bloch;

/// <summary>Lines in the plane x + iy, cut wherever they meet so that the pieces share only their ends.</summary>
internal sealed class PlanarGraph
{
    /// <summary>Points closer than this, in Å, are one vertex.</summary>
    private const double Slack = 10 * Solid.Slack;

    /// <summary>The lines cross or touch, but do not run along each other. Parts out of bounds are dropped.</summary>
    public PlanarGraph(IReadOnlyList<(Complex From, Complex To)> lines, Solid bounds)
    {
        foreach (var (from, to) in lines)
        {
            int[] stops = [.. lines.Select(other => Crossing(from, to, other.From, other.To)).OfType<Complex>()
                .Append(from).Append(to)
                .Where(p => bounds.Contains(p.Real, p.Imaginary, bounds.Z0)).OrderBy(p => (p - from).Magnitude)
                    .Select(Vertex).Distinct()];
            Segments.AddRange(stops.Zip(stops.Skip(1)));
        }
    }

    public List<Complex> Vertices { get; } = [];

    public List<(int From, int To)> Segments { get; } = [];

    private static Complex? Crossing(Complex a, Complex b, Complex c, Complex d)
    {
        static double Cross(Complex u, Complex v) => u.Real * v.Imaginary - u.Imaginary * v.Real;
        static bool Within(double t, Complex line) => Math.Max(-t, t - 1) * line.Magnitude <= Slack;
        double area = Cross(b - a, d - c), t = Cross(c - a, d - c) / area, u = Cross(c - a, b - a) / area;
        if (Math.Abs(area) < 1e-9 * (b - a).Magnitude * (d - c).Magnitude || !Within(t, b - a) || !Within(u, d - c))
        {
            return null;
        }

        // A point on a line of constant x or y must have exactly that coordinate, or its facets would not be flat.
        var point = a + t * (b - a);
        return new Complex(
            c.Real == d.Real ? c.Real : point.Real, c.Imaginary == d.Imaginary ? c.Imaginary : point.Imaginary);
    }

    private int Vertex(Complex point)
    {
        int index = Vertices.FindIndex(v => (v - point).Magnitude <= Slack);
        if (index < 0)
        {
            Vertices.Add(point);
        }

        return index < 0 ? Vertices.Count - 1 : index;
    }
}
