using MathNet.Numerics.Integration;

namespace Bloch;

/// <summary>Points and weights that integrate a product of two basis functions over a cell.</summary>
internal static class CellQuadrature
{
    // A box that exceeds a whole number of steps by no more than this share of one gets no further point.
    private const double Rounding = 1e-9;

    // The Gauss points of a slice before any are added for the oscillation of the waves.
    private const int LeastOrder = 5;

    /// <summary>
    /// The midpoint rule across the plane-wave box, on the positive side alone where a mirror allows. It is exact for
    /// wave numbers below 2π/step. The step divides <paramref name="spacing"/>, so hats have their kinks between
    /// points.
    /// </summary>
    public static (double[] Points, double[] Weights) Across(
        BasisFunctions functions, Mirrors axis, Mirrors mirrors, double spacing)
    {
        var box = functions.Box;
        double side = axis == Mirrors.X ? box.Width.Angstroms + Math.Abs(box.Shear.Angstroms) : box.Height.Angstroms;
        double half = side / 2;
        double step = spacing / Math.Max(2, Math.Ceiling(spacing * functions.LargestWaveNumber / Math.PI));
        if (box.IsSheet && axis == Mirrors.X)
        {
            // The functions are periodic and there are no hats, so the steps must only be equal.
            step = half / Math.Ceiling(0.5 + (half * functions.LargestWaveNumber / Math.PI));
        }

        int count = (int)Math.Ceiling((half / step) - Rounding);
        bool folded = mirrors.HasFlag(axis);
        List<double> points = [];
        List<double> weights = [];
        for (int i = folded ? 0 : -count; i < count; i++)
        {
            double from = Math.Max(i * step, -half);
            double to = Math.Min((i + 1) * step, half);
            points.Add((from + to) / 2);
            weights.Add((to - from) * (folded ? 2 : 1));
        }

        return ([.. points], [.. weights]);
    }

    /// <summary>
    /// Gauss points over one of so many slices of a cell, in fractions of its length. They are enough for a cubic times
    /// the product of two waves, each of whose phase changes by so many radians over the cell.
    /// </summary>
    public static (double[] Points, double[] Weights) Along(double radians, int slice, int slices)
    {
        int order = LeastOrder + (int)Math.Ceiling(radians / slices / 2);
        var rule = new GaussLegendreRule((double)slice / slices, (slice + 1.0) / slices, order);
        return (rule.Abscissas, rule.Weights);
    }

    /// <summary>The hat of one of some ascending nodes. Those of the end nodes stay at 1 outside.</summary>
    public static double Hat(double[] nodes, int node, double x)
    {
        int neighbour = x < nodes[node] ? node - 1 : node + 1;
        if (neighbour < 0 || neighbour == nodes.Length)
        {
            return 1;
        }

        return Math.Max((x - nodes[neighbour]) / (nodes[node] - nodes[neighbour]), 0);
    }

    /// <summary>The points under each node's hat, with the hat times the weight.</summary>
    public static (int Point, double Weight)[][] Hats(double[] nodes, (double[] Points, double[] Weights) rule)
    {
        (int Point, double Weight)[] Under(int node) =>
        [
            .. rule.Points.Select((x, point) => (Point: point, Weight: Hat(nodes, node, x) * rule.Weights[point]))
                .Where(term => term.Weight > 0),
        ];
        return [.. Enumerable.Range(0, nodes.Length).Select(Under)];
    }
}
