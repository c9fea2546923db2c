using MathNet.Numerics.Integration;

namespace Bloch;

/// <summary>Points and weights that integrate a product of two basis functions over a cell.</summary>
internal static class CellQuadrature
{
    /// <summary>
    /// The midpoint rule across the plane-wave box, on the positive side alone where a mirror allows. It is exact for
    /// wave numbers below 2π/step. The step divides <paramref name="spacing"/>, so hats have their kinks between
    /// points.
    /// </summary>
    public static (double[] Points, double[] Weights) Across(BasisCell cell, Mirrors axis, Mirrors mirrors,
        double spacing)
    {
        var box = cell.Wire.Crystal.CrossSection;
        double half =
            (axis == Mirrors.X ? box.Width.Angstroms + Math.Abs(box.Shear.Angstroms) : box.Height.Angstroms) / 2;
        double step = spacing / Math.Max(2, Math.Ceiling(spacing * cell.Sampler.LargestWaveNumber / Math.PI));

        // Across a sheet the steps must all be equal, and there are no hats.
        step = box.IsSheet && axis == Mirrors.X
            ? half / Math.Ceiling(0.5 + (half * cell.Sampler.LargestWaveNumber / Math.PI))
            : step;
        int count = (int)Math.Ceiling((half / step) - 1e-9);
        bool folded = mirrors.HasFlag(axis);
        var intervals = (folded ? Enumerable.Range(0, count) : Enumerable.Range(-count, 2 * count))
            .Select(i => (From: Math.Max(i * step, -half), To: Math.Min((i + 1) * step, half))).ToArray();
        return ([.. intervals.Select(i => (i.From + i.To) / 2)],
            [.. intervals.Select(i => (i.To - i.From) * (folded ? 2 : 1))]);
    }

    /// <summary>
    /// Gauss points over one of so many slices of a cell, in fractions of its length. They are enough for twice the
    /// largest wave number of any cell's functions, times a cubic.
    /// </summary>
    public static (double[] Points, double[] Weights) Along(DeviceModel basis, int slice, int slices)
    {
        double radians = basis.Cells.Distinct().Max(cell => cell.Sampler.LargestWaveNumber * cell.Length) / slices;
        var rule = new GaussLegendreRule(
            (double)slice / slices, (slice + 1.0) / slices, 5 + (int)Math.Ceiling(radians / 2));
        return (rule.Abscissas, rule.Weights);
    }

    /// <summary>The points under each node's hat, with the hat times the weight. End hats stay at 1 outside.</summary>
    public static (int Point, double Weight)[][] Hats(double[] nodes, (double[] Points, double[] Weights) rule)
    {
        double Hat(int j, double x) => x < nodes[j]
            ? (j == 0 ? 1 : (x - nodes[j - 1]) / (nodes[j] - nodes[j - 1]))
            : (j == nodes.Length - 1 ? 1 : (nodes[j + 1] - x) / (nodes[j + 1] - nodes[j]));
        return
        [
            .. nodes.Select((_, j) => rule.Points.Select((x, i) => (Point: i, Weight: Hat(j, x) * rule.Weights[i]))
                .Where(p => p.Weight > 0).ToArray()),
        ];
    }
}
