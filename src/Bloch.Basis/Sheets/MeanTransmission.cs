namespace Bloch;

/// <summary>A sheet's transmission at one energy, as a mean over its transverse wave vectors. Immutable.</summary>
/// <remarks>
/// The modes open in steps between the wave vectors, which no rule on the grid would integrate well. So the steps are
/// located from the lead's bands, and only the share of the modes that gets through is taken from the grid.
/// </remarks>
internal sealed class MeanTransmission
{
    // The reduced basis does not resolve a smaller share of the modes, so it is not refined further.
    private const double LeastShare = 1e-8;

    private readonly TransverseGrid grid;
    private readonly double tolerance;

    // For each point of the grid: the sums over its chains, and the factor with which they count in the mean.
    private readonly double[] modes;
    private readonly double[] transmissions;
    private readonly double[] factors;

    // For each interval, the modes that belong to its two ends. Null if the contact has no such steps.
    private readonly (double Left, double Right)[]? located;

    // The points that have modes.
    private readonly int[] open;

    public MeanTransmission(WaveVectorSum sum, ChainFlux[] fluxes, (double Left, double Right)[]? located)
    {
        this.located = located;
        grid = sum.Grid;
        tolerance = sum.Tolerance;
        modes = new double[grid.Count];
        transmissions = new double[grid.Count];
        factors = new double[grid.Count];
        foreach (var flux in fluxes)
        {
            int point = sum.PointOf(flux.Channel);
            modes[point] += flux.Modes;
            transmissions[point] += flux.Transmission;
            factors[point] = flux.Channel.WeightPerSpin;
        }

        open = [.. Enumerable.Range(0, grid.Count).Where(point => modes[point] > 0)];
        if (located is not null)
        {
            factors = LocatedFactors(located);
        }

        Modes = located?.Sum(interval => interval.Left + interval.Right) ?? Mean(modes);
    }

    /// <summary>The mean number of modes, per spin.</summary>
    public double Modes { get; }

    /// <summary>The factor with which the chains of a point count in the mean.</summary>
    public double FactorAt(int point) => factors[point];

    /// <summary>The intervals that this mean needs halved.</summary>
    public IEnumerable<int> Unresolved()
    {
        var error = located is null ? PlainError() : LocatedError(located);
        return error.IntervalsToHalve(tolerance * Math.Max(Mean(transmissions), LeastShare * Modes));
    }

    private double Mean(double[] values) => Numerics.Blas.Dot(values, factors);

    /// <summary>
    /// The point with modes that is nearest to an end of an interval. Of two that are equally near, it is the one on
    /// the side of the interval's middle.
    /// </summary>
    private int NearestOpen(int end, int interval)
    {
        double middle = (grid.Place(interval) + grid.Place(interval + 1)) / 2;
        double place = double.Lerp(grid.Place(end), middle, 0.01);
        return open.MinBy(point => Math.Abs(grid.Place(point) - place));
    }

    private double[] LocatedFactors((double Left, double Right)[] intervals)
    {
        double[] shares = new double[grid.Count];
        foreach (var (interval, (left, right)) in intervals.Index())
        {
            if (open.Length > 0 && left + right > 0)
            {
                int first = NearestOpen(interval, interval);
                int second = NearestOpen(interval + 1, interval);
                shares[first] += left / modes[first];
                shares[second] += right / modes[second];
            }
        }

        return shares;
    }

    private TransverseError PlainError()
    {
        var unweighted = transmissions.Select((value, point) => factors[point] * value / grid.Weights[point]);
        return TransverseError.Of(grid, [.. unweighted]);
    }

    private TransverseError LocatedError((double Left, double Right)[] intervals)
    {
        // The share of each open point's modes that gets through.
        var shares = open.ToDictionary(point => point, point => transmissions[point] / modes[point]);
        double[] byInterval = new double[grid.Intervals];
        double missed = 0;
        double doubts = 0;
        foreach (var (interval, ends) in intervals.Index().Where(interval => interval.Item != default))
        {
            var (signed, doubt) = ErrorIn(interval, ends, shares);
            missed += signed;
            doubts += doubt;
            byInterval[interval] = Math.Abs(signed) + doubt;
        }

        return new(Math.Abs(missed) + doubts, byInterval);
    }

    /// <summary>What the mean misses of Simpson's rule in an interval, and how uncertain that rule is there.</summary>
    private (double Missed, double Doubt) ErrorIn(
        int interval, (double Left, double Right) ends, Dictionary<int, double> shares)
    {
        double all = ends.Left + ends.Right;
        if (!shares.TryGetValue(interval, out double first) || !shares.TryGetValue(interval + 1, out double second))
        {
            return (0, all * DoubtAtStep(shares, interval));
        }

        double ShareAt(int point) => shares.GetValueOrDefault(point, point <= interval ? first : second);
        var middle = TransverseError.Midpoint(grid, interval, ShareAt, LeastShare / 1000);
        double simpson = all * (first + (4 * middle.Value) + second) / 6;
        double missed = simpson - (ends.Left * first) - (ends.Right * second);
        double doubt = 2 * TransverseError.DoubtShare * all * middle.Doubt;
        return (missed, doubt);
    }

    /// <summary>How far off the share that gets through may be, in an interval where the modes close.</summary>
    private double DoubtAtStep(Dictionary<int, double> shares, int interval)
    {
        var (end, inward) = shares.ContainsKey(interval) ? (interval, -1) : (interval + 1, 1);
        if (!shares.TryGetValue(end, out double last))
        {
            // The modes lie wholly between two points, so nothing is known of them.
            return 1;
        }

        // Without a second point to show a trend, only a perfect transmission is known to stay so.
        return shares.TryGetValue(grid.Folded(end + inward), out double previous)
            ? Math.Abs(last - previous) / 2
            : Math.Min(last, 1 - last);
    }
}
