namespace Bloch;

/// <summary>
/// Finds gate voltages that give currents at one drain voltage, on the branch on which the transistor turns on. It
/// interpolates in ln |I|, which is nearly linear below the threshold, and remembers every point for the next search.
/// </summary>
/// <remarks>
/// It works in the drive, which is the gate voltage for an n-type device and its opposite for a p-type one.
/// </remarks>
/// <param name="device">The transistor.</param>
/// <param name="drain">The drain voltage.</param>
/// <param name="solve">Solves a point.</param>
internal sealed class GateSearch(Device device, Voltage drain, Func<Bias, BiasPoint> solve)
{
    // Drives are rounded to this many decimals of a volt.
    private const int Decimals = 5;

    // V. No step beyond the known points is longer, since the curve may bend or turn round within it.
    private const double LongestStep = 0.3;

    // V. The search gives up when its points would span more than this.
    private const double WidestRange = 3;

    // V. The least current is located to within this.
    private const double MinimumWidth = 0.03;

    // After so many points of one search, it bisects, which is slower than interpolating but cannot stall.
    private const int PointsBeforeBisecting = 10;

    // A. A smaller current counts as this, which has a logarithm.
    private const double LeastCurrent = 1e-30;

    private readonly SortedList<double, BiasPoint> points = [];

    /// <summary>The points so far, from off to on.</summary>
    public IReadOnlyList<BiasPoint> Points => [.. points.Values];

    public static double LogCurrent(double amperes) => Math.Log(Math.Max(Math.Abs(amperes), LeastCurrent));

    /// <summary>The point at a drive in volts.</summary>
    public BiasPoint At(double drive)
    {
        drive = Math.Round(drive, Decimals);
        if (!points.TryGetValue(drive, out var point))
        {
            // Adding 0 turns −0 into 0.
            point = solve(new(Voltage.FromVolts((device.Polarity * drive) + 0.0), drain));
            points.Add(drive, point);
        }

        return point;
    }

    /// <summary>A point whose current is near a target.</summary>
    /// <param name="amperes">The size of the target, for a micrometre of a sheet.</param>
    /// <param name="start">The drive to try first; null to go on from the points so far.</param>
    /// <param name="slope">The likely d ln |I| / dV, until there are two points.</param>
    /// <param name="tolerance">The relative error that the current may have.</param>
    /// <param name="isOnBranch">Whether the start is known to lie on the branch that turns on.</param>
    public Crossing Find(double amperes, double? start, double slope, double tolerance, bool isOnBranch)
    {
        double target = Math.Log(amperes);
        if (start is { } first)
        {
            At(first);
        }

        for (int tried = 1; ; tried++)
        {
            Sample[] samples = [.. points.Select(point => SampleOf(point.Key, point.Value, target))];
            bool IsHit(Sample sample, int i) =>
                Math.Abs(sample.Excess) <= tolerance && (samples.Length == 1 ? isOnBranch : Rises(samples, i));
            if (samples.Where(IsHit).MinBy(sample => Math.Abs(sample.Excess)) is { } hit)
            {
                return new(points[hit.Drive], SlopeAt(hit, samples) ?? slope);
            }

            double? next = NextDrive(samples, slope, bisects: tried >= PointsBeforeBisecting);
            double drive = Math.Round(next ?? samples[0].Drive, Decimals);
            double range = Math.Max(drive - samples[0].Drive, samples[^1].Drive - drive);
            if (range > WidestRange || points.ContainsKey(drive))
            {
                throw Unreachable(amperes, samples);
            }

            At(drive);
        }
    }

    /// <summary>d ln |I| / dV from a sample to the nearest one that differs by more than noise, if any does.</summary>
    private static double? SlopeAt(Sample sample, Sample[] samples)
    {
        const double LeastDifference = 0.05;

        var distinct = samples.Where(other => Math.Abs(other.Excess - sample.Excess) > LeastDifference);
        var nearest = distinct.Where(other => Slope(sample, other) > 0)
            .MinBy(other => Math.Abs(other.Drive - sample.Drive));
        return nearest is null ? null : Slope(sample, nearest);
    }

    private static Sample SampleOf(double drive, BiasPoint point, double target) =>
        new(drive, LogCurrent(point.ReportedCurrent.Amperes) - target);

    /// <summary>Whether the current is seen to rise with the drive at a sample.</summary>
    private static bool Rises(Sample[] samples, int i) => i + 1 < samples.Length
        ? samples[i + 1].Excess > samples[i].Excess && (i == 0 || samples[i - 1].Excess < samples[i + 1].Excess)
        : i > 0 && samples[i - 1].Excess < samples[i].Excess;

    /// <summary>The drive to try next; null if even the least current is too large.</summary>
    private static double? NextDrive(Sample[] samples, double slope, bool bisects)
    {
        int lastBelow = Array.FindLastIndex(samples, sample => sample.Excess < 0);
        if (lastBelow == samples.Length - 1)
        {
            return Beyond(samples[^1], samples.Length > 1 ? Slope(samples[^2], samples[^1]) : slope, direction: 1);
        }

        if (lastBelow >= 0)
        {
            return Between(samples, lastBelow, bisects);
        }

        int least = Array.IndexOf(samples, samples.MinBy(sample => sample.Excess));
        if (least == 0)
        {
            return Beyond(samples[0], samples.Length > 1 ? Slope(samples[0], samples[1]) : slope, direction: -1);
        }

        // The current falls with the drive, so these points lie on the branch of the other carriers.
        if (least == samples.Length - 1)
        {
            return samples[^1].Drive + LongestStep;
        }

        // The least current lies between the neighbours of this point. Halve the wider side.
        double below = samples[least].Drive - samples[least - 1].Drive;
        double above = samples[least + 1].Drive - samples[least].Drive;
        if (Math.Max(below, above) < MinimumWidth)
        {
            return null;
        }

        return samples[least].Drive + (above > below ? above / 2 : -below / 2);
    }

    /// <summary>Newton's step from the last point in a direction.</summary>
    private static double Beyond(Sample last, double slope, int direction)
    {
        // A step much shorter than this would give a slope that is mostly noise.
        const double ShortestStep = 5e-4;

        double step = slope > 0 ? Math.Abs(last.Excess) / slope : LongestStep;
        return last.Drive + (direction * Math.Clamp(step, ShortestStep, LongestStep));
    }

    /// <summary>The drive between two neighbouring samples that lie on either side of the target.</summary>
    private static double Between(Sample[] samples, int below, bool bisects)
    {
        var low = samples[below];
        var high = samples[below + 1];
        if (bisects)
        {
            return (low.Drive + high.Drive) / 2;
        }

        // The two samples that are nearest to the target know its slope best, even if both lie on one side.
        var nearby = samples[Math.Max(below - 1, 0)..Math.Min(below + 3, samples.Length)];
        Sample[] nearest = [.. nearby.OrderBy(sample => Math.Abs(sample.Excess))];
        double secant = nearest[0].Drive - (nearest[0].Excess / Slope(nearest[0], nearest[1]));
        bool isInside = secant > low.Drive && secant < high.Drive;
        return isInside ? secant : low.Drive - (low.Excess / Slope(low, high));
    }

    private static double Slope(Sample a, Sample b) => (b.Excess - a.Excess) / (b.Drive - a.Drive);

    private UnreachableCurrentException Unreachable(double amperes, Sample[] samples)
    {
        var nearest = points[samples.MinBy(sample => Math.Abs(sample.Excess))!.Drive];
        string unit = device.CurrentUnit;
        string cause = "The current jumps past that value. Ask for another, or for a tighter accuracy.";
        if (samples.All(sample => sample.Excess > 0))
        {
            cause = "The device leaks more. Lengthen the gate or the underlap, or lower the drain voltage.";
        }
        else if (samples[^1].Excess < 0)
        {
            cause = "The device carries less. Ask for a smaller current, or dope the leads more.";
        }

        return new(
            InvariantText.Of(
                $"No gate voltage gives {amperes:G3} {unit}: the nearest is " +
                $"{Math.Abs(nearest.ReportedCurrent.Amperes):G3} {unit}, at {nearest.Bias}. {cause}"),
            Points);
    }

    /// <param name="Drive">In volts.</param>
    /// <param name="Excess">ln |I| less that of the target.</param>
    private sealed record Sample(double Drive, double Excess);
}
