using System.Numerics;
using Point = (double X, double Y, double Z);

namespace Bloch;

/// <summary>
/// The walls and the interfaces of a problem as facets that meet only along their edges, which is what TetGen needs.
/// Every region is a prism along z. So all their outlines are cut against each other once, in the plane, and between
/// two levels of z a piece of outline makes a facet if it separates different materials.
/// </summary>
internal sealed class SurfaceComplex
{
    /// <summary>A circle becomes a polygon with this many sides and a corner on each axis.</summary>
    private const int Sides = 64;

    /// <summary>Planes closer than this, in Å, are merged.</summary>
    private const double Merge = 2e-5;
    private readonly List<IReadOnlyList<Solid>> regions;
    private readonly int gateCount;
    private readonly PlanarGraph outlines;

    public SurfaceComplex(Electrostatics problem, Solid domain)
    {
        // Flat doping is integrated exactly on any mesh, so only round doping needs facets.
        regions = [.. problem.Gates.Select(g => g.Region.Solids), .. problem.Dielectrics.Select(d => d.Region.Solids),
            .. problem.Doped.Select(d => d.Region.Solids).Where(solids => solids.Any(s => s.IsCurved))];
        (gateCount, Domain) = (problem.Gates.Count, domain);
        Solid[] all = [.. regions.SelectMany(r => r)];
        Planes = [.. Enumerable.Range(0, 3).Select(a =>
            Levels(all.SelectMany(s => new[] { s.Lower(a), s.Upper(a) }), domain.Lower(a), domain.Upper(a)))];
        Radii = Levels(all.SelectMany(s => new[] { s.Inner, s.Outer }), 0, double.PositiveInfinity)[1..^1];
        regions = [.. regions.Select(r => r.Select(Snapped).ToList())];
        Complex Corner(double r, int n) => new(r * double.CosPi(2.0 * n / Sides), r * double.SinPi(2.0 * n / Sides));
        outlines = new PlanarGraph(
            [
                .. Planes[0].Select(x => (new Complex(x, domain.Y0), new Complex(x, domain.Y1))),
                .. Planes[1].Select(y => (new Complex(domain.X0, y), new Complex(domain.X1, y))),
                .. Radii.SelectMany(r => Enumerable.Range(0, Sides).Select(n => (Corner(r, n), Corner(r, n + 1)))),
            ],
            domain);
    }

    /// <summary>How far the polygons fall inside their circles, relative to the radius.</summary>
    public static double Sag => 1 - double.CosPi(1.0 / Sides);

    public Solid Domain { get; }

    /// <summary>For each axis, the ascending coordinates at which there may be a flat facet.</summary>
    public double[][] Planes { get; }

    public double[] Radii { get; }

    /// <summary>The facets, each as the edges that bound and divide it.</summary>
    public IEnumerable<(Point From, Point To)[]> Facets()
    {
        double[] z = Planes[2];
        Point At(int vertex, int k) => (outlines.Vertices[vertex].Real, outlines.Vertices[vertex].Imaginary, z[k]);
        for (int k = 0; k < z.Length; k++)
        {
            double below = (z[Math.Max(k - 1, 0)] + z[k]) / 2, above = (z[Math.Min(k + 1, z.Length - 1)] + z[k]) / 2;

            // The whole cross-section is one facet, bounded and divided by the outlines that reach it.
            var edges = outlines.Segments.FindAll(
                s => NeedsFacet(s, below) || NeedsFacet(s, z[k]) || NeedsFacet(s, above));
            yield return [.. edges.Select(s => (At(s.From, k), At(s.To, k)))];
            foreach (var (from, to) in edges.FindAll(s => k + 1 < z.Length && NeedsFacet(s, above)))
            {
                Point a = At(from, k), b = At(to, k), c = At(to, k + 1), d = At(from, k + 1);
                yield return [(a, b), (b, c), (c, d), (d, a)];
            }
        }
    }

    private static double[] Levels(IEnumerable<double> values, double lower, double upper)
    {
        List<double> levels = [lower];
        foreach (double value in values.Order())
        {
            if (value > levels[^1] + Merge && value < upper - Merge)
            {
                levels.Add(value);
            }
        }

        return [.. levels, upper];
    }

    /// <summary>The radius of the circle whose polygon passes through a point.</summary>
    private static double PolygonRadius(Complex point)
    {
        double fromMidside = (Math.Abs(point.Phase) / Math.Tau * Sides % 1 - 0.5) * Math.Tau / Sides;
        return point.Magnitude * Math.Cos(fromMidside) / (1 - Sag);
    }

    private Solid Snapped(Solid s)
    {
        static double Snap(double[] levels, double t) =>
            levels.FirstOrDefault(level => Math.Abs(level - t) <= Merge, t);
        return new Solid(Snap(Planes[0], s.X0), Snap(Planes[0], s.X1), Snap(Planes[1], s.Y0), Snap(Planes[1], s.Y1),
            Snap(Planes[2], s.Z0), Snap(Planes[2], s.Z1), Snap(Radii, s.Inner), Snap(Radii, s.Outer));
    }

    /// <summary>Whether a piece of outline is, at some z, a wall, a plate or a surface outside the metal.</summary>
    private bool NeedsFacet((int From, int To) segment, double z)
    {
        Complex from = outlines.Vertices[segment.From], to = outlines.Vertices[segment.To];
        Complex middle = (from + to) / 2;
        Complex aside = Complex.ImaginaryOne * (to - from) / (to - from).Magnitude * Merge / 4;
        bool Holds(Solid s, Complex p) =>
            (s with { Inner = 0, Outer = double.PositiveInfinity }).Contains(p.Real, p.Imaginary, z)
            && PolygonRadius(p) >= s.Inner - Solid.Slack && PolygonRadius(p) <= s.Outer + Solid.Slack;
        bool Has(IReadOnlyList<Solid> region, Complex p) => region.Any(s => Holds(s, p));
        bool Divides(IReadOnlyList<Solid> region) =>
            Has(region, middle) && !(Has(region, middle + aside) && Has(region, middle - aside));
        return Divides([Domain]) || (regions.Find(r => regions.IndexOf(r) < gateCount && Has(r, middle)) is { } metal
            ? Divides(metal) : regions.Exists(Divides));
    }
}
