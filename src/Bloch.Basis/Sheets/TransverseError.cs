namespace Bloch;

/// <summary>An estimate of how far a mean over a <see cref="TransverseGrid"/> is from the integral.</summary>
/// <param name="Total">Its error, in which those of the intervals partly cancel.</param>
/// <param name="ByInterval">The size of each interval's own error.</param>
internal sealed record TransverseError(double Total, double[] ByInterval)
{
    /// <summary>
    /// The share of the doubt about a midpoint that counts as an error. Its sign alternates from one interval to the
    /// next. With this share, the estimate for a degenerate Fermi gas is about its true error.
    /// </summary>
    public const double DoubtShare = 0.08;

    // Values below this share of the largest count as that much, which keeps their logarithms finite.
    private const double Floor = 1e-9;

    // A guess at a midpoint is at most so many times the larger of the interval's two ends.
    private const double LargestOvershoot = 3;

    // An interval whose error is so many times smaller than the worst is not halved in this round.
    private const double FarBetter = 30;

    // Intervals are halved until the errors of the others add up to so many times less than is allowed.
    private const double SafetyFactor = 3;

    /// <summary>The error in the mean of a function that is given at every point, and is not negative.</summary>
    public static TransverseError Of(TransverseGrid grid, double[] values)
    {
        double[] byInterval = new double[grid.Intervals];
        double missed = 0;
        double doubts = 0;
        double floor = Floor * values.Max();
        for (int i = 0; i < grid.Intervals; i++)
        {
            double rule = grid.RuleOf(i).Sum(term => term.Weight * values[term.Point]);
            var (middle, doubt) = Midpoint(grid, i, point => values[point], floor);
            double simpson = grid.Width(i) * (values[i] + (4 * middle) + values[i + 1]) / 6;
            doubt *= DoubtShare * grid.Width(i);
            missed += simpson - rule;
            doubts += doubt;
            byInterval[i] = Math.Abs(simpson - rule) + doubt;
        }

        // Where the rule converges exponentially, Simpson's differs from it by 4/3 of its error.
        return new((0.75 * Math.Abs(missed)) + doubts, byInterval);
    }

    /// <summary>The value in the middle of an interval, and how far two guesses at it lie apart.</summary>
    /// <remarks>
    /// Carriers in a valley and waves that tunnel are Gaussians in the wave vector. So each guess is a parabola in the
    /// logarithm, which is exact for them even on a coarse grid: one through the point before, and one through the
    /// next.
    /// </remarks>
    public static (double Value, double Doubt) Midpoint(
        TransverseGrid grid, int interval, Func<int, double> values, double floor)
    {
        double larger = Math.Max(values(interval), values(interval + 1));
        if (!(larger > floor))
        {
            return (larger, 0);
        }

        double Guess(int first)
        {
            int[] points = [first, first + 1, first + 2];
            double[] weights = grid.Interpolation(points, (grid.Place(interval) + grid.Place(interval + 1)) / 2);
            double logarithm = 0;
            for (int i = 0; i < points.Length; i++)
            {
                double value = Math.Max(values(grid.Folded(points[i])), floor);
                logarithm += Math.Log(value) * weights[i];
            }

            // Beside a step down to zero, a parabola would overshoot without limit.
            return Math.Min(Math.Exp(logarithm), LargestOvershoot * larger);
        }

        double before = Guess(interval - 1);
        double after = Guess(interval);
        return ((before + after) / 2, Math.Abs(before - after));
    }

    /// <summary>The intervals to halve if the error is too large: the worst ones, until the rest could stay.</summary>
    public IEnumerable<int> IntervalsToHalve(double allowed)
    {
        if (!(Total > allowed))
        {
            yield break;
        }

        // Those that are far better than the worst wait for a later round, which they may not need.
        double rest = ByInterval.Sum();
        double least = ByInterval.Max() / FarBetter;
        foreach (var (interval, error) in ByInterval.Index().OrderByDescending(part => part.Item))
        {
            if (rest < allowed / SafetyFactor || error < least)
            {
                yield break;
            }

            rest -= error;
            yield return interval;
        }
    }
}
