namespace Bloch;

/// <summary>
/// Wave vectors over half the zone across a sheet, with their weights in a mean. It starts evenly spaced, and intervals
/// are halved where a result needs it. Interval i runs from point i to point i + 1. Immutable.
/// </summary>
internal sealed class TransverseGrid : IChannelGrid
{
    // 1/Å. The longest step of the coarse grid.
    private const double LongestCoarseStep = 0.17;

    // No interval is halved more often than this.
    private const int MostHalvings = 14;

    // Refinement adds no more points than this, since each costs a basis.
    private const int MostAddedPoints = 1500;

    private readonly double[] places;

    /// <summary>An even grid.</summary>
    public TransverseGrid(int steps) : this(steps, [.. Enumerable.Range(0, steps + 1).Select(i => (double)i)])
    {
    }

    private TransverseGrid(int steps, double[] places)
    {
        Steps = steps;
        this.places = places;
        double[] weights = new double[places.Length];
        for (int interval = 0; interval < Intervals; interval++)
        {
            foreach (var (point, weight) in RuleOf(interval))
            {
                weights[point] += weight;
            }
        }

        Weights = weights;
    }

    /// <summary>The intervals of the even grid that this one began as.</summary>
    public int Steps { get; }

    public int Count => places.Length;

    public int Intervals => places.Length - 1;

    /// <summary>Each point's share of the mean. They add up to one.</summary>
    public IReadOnlyList<double> Weights { get; }

    /// <summary>The steps of a sheet's coarsest grid: a multiple of six, so that the points K lie on it.</summary>
    public static int CoarseSteps(Crystal sheet) =>
        6 * (int)Math.Ceiling(Math.PI / sheet.CrossSection.Width.Angstroms / (6 * LongestCoarseStep));

    /// <summary>Every so many points of an even grid. Halving their intervals gives back the others.</summary>
    public static TransverseGrid Thinned(int steps, int stride) =>
        new(steps, [.. Enumerable.Range(0, (steps / stride) + 1).Select(point => (double)point * stride)]);

    /// <summary>The same with every point of the even grid.</summary>
    public TransverseGrid WithAllSteps() => new(Steps, [.. places.Union(new TransverseGrid(Steps).places).Order()]);

    /// <summary>Each point's weight in a rule that has only every second one, and the last.</summary>
    public double[] WeightsOfEverySecond()
    {
        int[] kept = [.. Enumerable.Range(0, Count).Where(point => int.IsEvenInteger(point) || point == Intervals)];
        var thinned = new TransverseGrid(Steps, Array.ConvertAll(kept, point => places[point]));
        double[] weights = new double[Count];
        foreach (var (point, weight) in kept.Zip(thinned.Weights))
        {
            weights[point] = Math.Max(weight, 0);
        }

        return weights;
    }

    /// <summary>A point in steps of the even grid. Beyond either end the grid goes on as its mirror image.</summary>
    public double Place(int point)
    {
        if (point < 0)
        {
            return -places[-point];
        }

        return point > Intervals ? (2 * Steps) - places[Folded(point)] : places[point];
    }

    /// <summary>The point within the half zone that is equivalent to one beyond it.</summary>
    public int Folded(int point) => point > Intervals ? (2 * Intervals) - point : Math.Abs(point);

    /// <summary>In units of π/width.</summary>
    public double WaveVector(int point) => Place(point) / Steps;

    /// <summary>The length of an interval, as a share of the half zone.</summary>
    public double Width(int interval) => (Place(interval + 1) - Place(interval)) / Steps;

    /// <summary>The point that is nearest to a wave vector in units of π/width.</summary>
    public int Nearest(double waveVector) =>
        Enumerable.Range(0, Count).MinBy(point => Math.Abs(WaveVector(point) - waveVector));

    /// <summary>The weights with which the polynomial through some points gives its value at a place.</summary>
    public double[] Interpolation(ReadOnlySpan<int> points, double place)
    {
        double[] weights = new double[points.Length];
        for (int i = 0; i < points.Length; i++)
        {
            weights[i] = 1;
            foreach (int other in points)
            {
                if (other != points[i])
                {
                    weights[i] *= (place - Place(other)) / (Place(points[i]) - Place(other));
                }
            }
        }

        return weights;
    }

    /// <summary>The integral over one interval of the cubic through the four nearest points.</summary>
    /// <remarks>
    /// On an even grid these add up to the trapezoid rule, which is exponentially accurate for a smooth periodic
    /// function. Where the spacing changes, the trapezoid rule would be of second order only, and this is of fourth.
    /// </remarks>
    public (int Point, double Weight)[] RuleOf(int interval)
    {
        int[] points = [interval - 1, interval, interval + 1, interval + 2];

        // Simpson's rule is exact for a cubic.
        double[] weights = Interpolation(points, (Place(interval) + Place(interval + 1)) / 2);
        for (int i = 0; i < points.Length; i++)
        {
            double atAnEnd = i is 1 or 2 ? 1 : 0;
            weights[i] = Width(interval) * ((4 * weights[i]) + atAnEnd) / 6;
        }

        return [.. points.Select(Folded).Zip(weights)];
    }

    /// <summary>The grid with some intervals halved, and those beside them that would be left far longer.</summary>
    public TransverseGrid Halved(IEnumerable<int> intervals)
    {
        HashSet<int> halved = [];
        Queue<int> pending = new(intervals.Where(interval => interval >= 0 && interval < Intervals));
        while (pending.TryDequeue(out int interval))
        {
            if (!halved.Add(interval))
            {
                continue;
            }

            // Neighbours differ in length by a factor of two at most, which keeps every weight positive.
            foreach (int neighbour in (int[])[interval - 1, interval + 1])
            {
                if (neighbour >= 0 && neighbour < Intervals && Width(neighbour) > 1.5 * Width(interval))
                {
                    pending.Enqueue(neighbour);
                }
            }
        }

        int shortest = halved.MinBy(Width);
        bool isTooFine = Width(shortest) * Steps < 1.5 / (1 << MostHalvings);
        bool hasTooManyPoints = Intervals + halved.Count > Steps + MostAddedPoints;
        if (isTooFine || hasTooManyPoints)
        {
            throw Guard.Refusal(
                $"The sum over the sheet's transverse wave vectors has not settled with {Count} of them: near " +
                $"{WaveVector(shortest):F5} π/width the result still varies within {Width(shortest):G2} of that " +
                $"unit. Raise SheetOptions.Tolerance or the temperature, or ask for fewer energies at a time.");
        }

        var middles = halved.Select(interval => (places[interval] + places[interval + 1]) / 2);
        return new(Steps, [.. places.Concat(middles).Order()]);
    }
}
