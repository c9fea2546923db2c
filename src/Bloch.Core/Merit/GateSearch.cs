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

    // Points whose ln |I| differs by less than this give no slope, since each has an error.
    private const double LeastDifference = 0.02;

    // A. A smaller current counts as this, which has a logarithm.
    private const double LeastCurrent = 1e-30;

    private readonly SortedList<double, BiasPoint> points = [];

    /// <summary>The points so far, from off to on.</summary>
    public IReadOnlyList<BiasPoint> Points => [.. points.Values];

    private static double LogCurrent(double amperes) => Math.Log(Math.Max(Math.Abs(amperes), LeastCurrent));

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

    /// <summary>
    /// A point whose current is a target, and whose neighbour shows that it lies on the right branch.
    /// </summary>
    /// <param name="amperes">The size of the target, for a micrometre of a sheet.</param>
    /// <param name="start">The drive to try first.</param>
    /// <param name="slope">The likely d ln |I| / dV, until there are two points.</param>
    /// <param name="tolerance">The relative error that the current may have.</param>
    public BiasPoint Hit(double amperes, double start, double slope, double tolerance)
    {
        At(start);
        bool IsNear(Sample sample, Sample[] others) => others.Length > 0 && Math.Abs(sample.Excess) <= tolerance;
        return Find(amperes, slope, IsNear).Point;
    }

    /// <summary>
    /// Where the curve crosses a target, interpolated among the points so far and as few more as will do.
    /// </summary>
    /// <param name="amperes">The size of the target, for a micrometre of a sheet.</param>
    /// <param name="slope">The likely d ln |I| / dV, until there are two points.</param>
    /// <param name="tolerance">The relative error of the current at the interpolated voltage.</param>
    /// <param name="isSlopeKnown">
    /// Whether that slope is another curve's near this place, so that one point may do.
    /// </param>
    public Crossing Cross(double amperes, double slope, double tolerance, bool isSlopeKnown = false)
    {
        // A line through points that miss the target by a and b in ln |I| is off by a b times this, for a typical bend.
        const double ErrorPerProduct = 0.025;

        // A borrowed slope is as good as that to a point which misses by this much.
        const double BorrowedDistance = 5;

        // Where leakage bends the curve more, a parabola is off by this share of its distance from the line.
        const double ErrorPerBend = 0.4;

        bool IsNear(Sample sample, Sample[] others)
        {
            if (others is not [var nearest, ..])
            {
                return isSlopeKnown && ErrorPerProduct * sample.Miss * BorrowedDistance <= tolerance;
            }

            double bend = Math.Abs((Slope(sample, nearest) / SlopeToTarget([sample, .. others]) ?? 1) - 1);
            return sample.Miss * Math.Max(ErrorPerProduct * nearest.Miss, ErrorPerBend * bend) <= tolerance;
        }

        return Find(amperes, slope, IsNear);
    }

    /// <param name="amperes">The size of the target.</param>
    /// <param name="slope">The likely d ln |I| / dV.</param>
    /// <param name="isNear">Whether a sample will do, given the others on its branch, the nearest first.</param>
    private Crossing Find(double amperes, double slope, Func<Sample, Sample[], bool> isNear)
    {
        double target = Math.Log(amperes);
        for (int tried = 1; ; tried++)
        {
            Sample[] samples = [.. points.Select(point => SampleOf(point.Key, point.Value, target))];

            // The branch that turns on begins at the least current.
            var branch = samples.SkipWhile(sample => sample != samples.MinBy(other => other.Excess));
            var best = branch.MinBy(sample => sample.Miss)!;
            var distinct = branch.Where(other => Math.Abs(other.Excess - best.Excess) > LeastDifference);
            Sample[] others = [.. distinct.Where(other => Slope(best, other) > 0).OrderBy(other => other.Miss)];

            // The point of the least current may itself lie on the other branch, where it says nothing of a crossing.
            bool mayBeOnOtherBranch = best == branch.First() && best != samples[0];
            if (!mayBeOnOtherBranch && isNear(best, others))
            {
                var neighbour = others is [var nearest, ..] ? points[nearest.Drive] : null;
                return new(points[best.Drive], SlopeToTarget([best, .. others]) ?? slope, neighbour);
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

    /// <summary>
    /// The mean d ln |I| / dV from the first of some samples to the target, along the line through the first two or the
    /// parabola through the first three. It is null if those do not rise.
    /// </summary>
    private static double? SlopeToTarget(Sample[] nearestFirst)
    {
        if (nearestFirst is not [var first, var second, ..] || !(Slope(first, second) > 0))
        {
            return null;
        }

        double slope = Slope(first, second);
        if (nearestFirst is not [_, _, var third, ..] || !(Slope(second, third) > 0))
        {
            return slope;
        }

        // Newton's form of the drive as a function of ln |I|. The curve flattens towards its foot and towards its top.
        double bend = ((1 / slope) - (1 / Slope(second, third))) / (first.Excess - third.Excess);
        return slope / Math.Clamp(1 - (slope * bend * second.Excess), 0.5, 2);
    }

    private static Sample SampleOf(double drive, BiasPoint point, double target) =>
        new(drive, LogCurrent(point.ReportedCurrent.Amperes) - target);

    /// <summary>The drive to try next; null if even the least current is too large.</summary>
    private static double? NextDrive(Sample[] samples, double slope, bool bisects)
    {
        int lastBelow = Array.FindLastIndex(samples, sample => sample.Excess < 0);
        if (lastBelow == samples.Length - 1)
        {
            return Beyond([.. samples.Reverse()], slope, direction: 1);
        }

        if (lastBelow >= 0)
        {
            return Between(samples, lastBelow, bisects);
        }

        int least = Array.IndexOf(samples, samples.MinBy(sample => sample.Excess));
        if (least == 0)
        {
            return Beyond(samples, slope, direction: -1);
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

    /// <summary>A step beyond the known points, along the line or the parabola through the outermost ones.</summary>
    /// <param name="inward">The samples, from the end at which the step is taken.</param>
    /// <param name="likelySlope">The slope if there is only one sample.</param>
    /// <param name="direction">1 towards on, and −1 towards off.</param>
    private static double Beyond(Sample[] inward, double likelySlope, int direction)
    {
        // V. A step much shorter than this would give a slope that is mostly noise.
        const double ShortestStep = 4e-3;

        var last = inward[0];
        double? slope = inward.Length > 1 ? SlopeToTarget(inward) : likelySlope;
        double step = last.Miss / slope ?? LongestStep;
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

        // The samples that are nearest to the target know its slope best, even if they lie on one side.
        var nearby = samples[Math.Max(below - 1, 0)..Math.Min(below + 3, samples.Length)];
        Sample[] nearest = [.. nearby.OrderBy(sample => sample.Miss)];
        double guess = nearest[0].Drive - (nearest[0].Excess / SlopeToTarget(nearest) ?? double.NaN);
        bool isInside = guess > low.Drive && guess < high.Drive;
        return isInside ? guess : low.Drive - (low.Excess / Slope(low, high));
    }

    private static double Slope(Sample a, Sample b) => (b.Excess - a.Excess) / (b.Drive - a.Drive);

    private UnreachableCurrentException Unreachable(double amperes, Sample[] samples)
    {
        var nearest = points[samples.MinBy(sample => sample.Miss)!.Drive];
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
    private sealed record Sample(double Drive, double Excess)
    {
        public double Miss => Math.Abs(Excess);
    }
}
