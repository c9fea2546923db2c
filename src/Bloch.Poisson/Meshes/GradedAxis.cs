namespace Bloch;

/// <summary>
/// The planes of a tensor mesh along one axis: those that are required, and between them enough to follow a spacing
/// h(t) that rises linearly away from each refined place, up to a limit. Mirrored input gives mirrored planes.
/// </summary>
internal sealed class GradedAxis(double lower, double upper, double largest, double growth)
{
    /// <summary>
    /// An interval may exceed a whole number of elements by this fraction of one before it gets another. The value is
    /// not round, so that round input never lands where rounding error would decide.
    /// </summary>
    public const double Overrun = 0.137;
    private readonly List<double> required = [lower, upper];
    private readonly List<(double From, double To, double Spacing)> refined = [];

    // With dh/dt = ln g, each element is g times its neighbour.
    private readonly double slope = Math.Log(growth);

    /// <summary>The number of planes, known before they are made.</summary>
    public double Count => 1 + required.Zip(required.Skip(1), (a, b) => Gap(a, b).Elements).Sum();

    /// <summary>Adds a plane, unless it is outside or within <paramref name="tolerance"/> of another.</summary>
    public void Require(double plane, double tolerance)
    {
        if (plane > lower && plane < upper && Clearance(plane) > tolerance)
        {
            required.Insert(~required.BinarySearch(plane), plane);
        }
    }

    /// <summary>Adds those planes that would make no sliver: no element under a fifth of the local spacing.</summary>
    public void Suggest(IEnumerable<double> planes)
    {
        double[] all = [.. planes.Where(p => p > lower && p < upper)];
        bool Roomy(double plane)
        {
            int next = required.BinarySearch(plane);
            double least = next >= 0
                ? double.PositiveInfinity : Math.Min(Spacing(plane), required[~next] - required[~next - 1]) / 5;
            return Clearance(plane) > least
                && !all.Any(p => Math.Abs(p - plane) is > Solid.Slack and var d && d < least);
        }

        all.Where(Roomy).ToList().ForEach(plane => Require(plane, Solid.Slack));
    }

    /// <summary>Limits the spacing between two required planes, or at one.</summary>
    public void Refine(double from, double to, double spacing) => refined.Add((from, to, spacing));

    /// <summary>Lets the spacing grow from that at the two ends of a grid.</summary>
    public void GradeOutward(double first, double firstSpacing, double last, double lastSpacing)
    {
        // Half a step of growth makes the first element outside g times the last one inside.
        Refine(first, first, firstSpacing * Math.Sqrt(growth));
        Refine(last, last, lastSpacing * Math.Sqrt(growth));
    }

    public double[] Planes()
    {
        List<double> planes = [lower];
        foreach (var (a, b) in required.Zip(required.Skip(1)))
        {
            var gap = Gap(a, b);
            for (int i = 1; i < gap.Elements; i++)
            {
                double s = gap.Measure * i / gap.Elements;
                planes.Add(s <= gap.Left
                    ? a + Distance(s, gap.First, gap.Cap) : b - Distance(gap.Measure - s, gap.Last, gap.Cap));
            }

            planes.Add(b);
        }

        return [.. planes];
    }

    private double Clearance(double plane)
    {
        int next = required.BinarySearch(plane);
        return next >= 0 ? 0 : Math.Min(required[~next] - plane, plane - required[~next - 1]);
    }

    private double Spacing(double t) =>
        refined.Aggregate(largest, (h, r) =>
            Math.Min(h, r.Spacing + slope * Math.Max(0, Math.Max(r.From - t, t - r.To))));

    private Interval Gap(double a, double b)
    {
        double middle = (a + b) / 2;
        double cap = refined.Where(r => r.From < middle && middle < r.To)
            .Aggregate(largest, (h, r) => Math.Min(h, r.Spacing));
        double first = Math.Min(cap, Spacing(a)), last = Math.Min(cap, Spacing(b));

        // h rises from both ends, and the two lines meet here.
        double peak = Math.Clamp(middle + (last - first) / (2 * slope), a, b);
        double left = Measure(peak - a, first, cap);
        return new Interval(first, last, cap, left, left + Measure(b - peak, last, cap));
    }

    /// <summary>∫ dt/h over a distance, as h rises from <paramref name="start"/> to <paramref name="cap"/>.</summary>
    private double Measure(double distance, double start, double cap)
    {
        double rising = Math.Min(distance, (cap - start) / slope);
        return Math.Log(1 + slope * rising / start) / slope + (distance - rising) / cap;
    }

    /// <summary>The inverse of <see cref="Measure"/>.</summary>
    private double Distance(double measure, double start, double cap)
    {
        double rising = Math.Min(measure, Math.Log(cap / start) / slope);
        return start * (Math.Exp(slope * rising) - 1) / slope + (measure - rising) * cap;
    }

    private readonly record struct Interval(double First, double Last, double Cap, double Left, double Measure)
    {
        public double Elements => Math.Max(1, Math.Ceiling(Measure - Overrun));
    }
}
