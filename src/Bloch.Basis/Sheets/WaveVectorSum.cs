namespace Bloch;

/// <summary>The bands of a sheet's lead in one spin channel.</summary>
/// <param name="Edges">For each point of the grid that has chains, the band edges there.</param>
/// <param name="Modes">The modes between the points.</param>
internal sealed record SheetBands(SortedDictionary<int, BandEdges> Edges, SheetModes Modes);

/// <summary>The chains of a sheet as the points of a rule for the mean over its zone. Immutable.</summary>
/// <param name="Grid">All wave vectors. Each stands for its opposite too.</param>
/// <param name="Bands">Those of each spin of a magnet that has chains, or else of both spins together.</param>
/// <param name="Tolerance">The relative error that was asked for.</param>
internal sealed record WaveVectorSum(TransverseGrid Grid, Dictionary<Spin, SheetBands> Bands, double Tolerance)
    : IChannelSum
{
    // A valley is not seen if its bottom lies more than so many kT below every point of the grid.
    private const double DeepestValley = 2;

    private readonly Dictionary<double, int> points = Enumerable.Range(0, Grid.Count).ToDictionary(Grid.WaveVector);

    /// <summary>Whether the device has line defects, which have bands of their own.</summary>
    public bool HasRegions { get; init; }

    public BandEdges? EdgesOf(Channel channel) => HasRegions ? null : BandsOf(channel.Spin).Edges[PointOf(channel)];

    public IEnumerable<int> Unresolved(IReadOnlyList<Chain> chains, double[] terms, double allowedError) =>
        TransverseError.Of(Grid, AtPoints(chains, terms)).IntervalsToHalve(allowedError);

    public IEnumerable<int> Occupied(IReadOnlyList<Chain> chains, double[] terms, double part)
    {
        double[] values = AtPoints(chains, terms);
        double least = part * values.Max();
        bool IsOccupied(int interval) => Math.Max(values[interval], values[interval + 1]) > least;
        return Enumerable.Range(0, Grid.Intervals).Where(IsOccupied);
    }

    /// <summary>
    /// Cold carriers fill so little of a valley that they may all lie between two points. These are the intervals about
    /// each such bottom of a band in the lead.
    /// </summary>
    public IEnumerable<int> HiddenValleys(double kT) =>
        Bands.Values.SelectMany(bands => HiddenValleys(bands.Edges, kT));

    public ChannelMean Mean(ChainFlux[] fluxes, double? energyInLead)
    {
        // The modes of each spin open in steps of their own.
        var means = fluxes.GroupBy(flux => flux.Channel.Spin).ToDictionary(own => own.Key, own =>
            new MeanTransmission(
                this, [.. own], energyInLead is { } energy ? BandsOf(own.Key).Modes.At(energy) : null));
        return new(
            Array.ConvertAll(fluxes, flux => means[flux.Channel.Spin].FactorAt(PointOf(flux.Channel))),
            means.Values.Sum(mean => mean.Modes),
            () => means.Values.SelectMany(mean => mean.Unresolved()));
    }

    public double[] Thinned(IReadOnlyList<Chain> chains)
    {
        double[] weights = Grid.WeightsOfEverySecond();
        return [.. chains.Select(chain => PointOf(chain.Channel)).Select(at => weights[at] / Grid.Weights[at])];
    }

    public IChannelGrid Halved(IEnumerable<int> intervals) => Grid.Halved(intervals);

    /// <summary>The point of the grid that a channel belongs to.</summary>
    public int PointOf(Channel channel) => points[channel.WaveVector!.Value];

    private SheetBands BandsOf(Spin spin) => Bands[spin == Spin.Mixed ? Spin.Both : spin];

    private IEnumerable<int> HiddenValleys(SortedDictionary<int, BandEdges> byPoint, double kT)
    {
        // The carriers' own energy: for holes, minus the valence edge.
        static double OfElectrons(BandEdges edges) => edges.Conduction.ElectronVolts;
        static double OfHoles(BandEdges edges) => -edges.Valence.ElectronVolts;
        Func<BandEdges, double>[] carriers = [OfElectrons, OfHoles];
        foreach (var energy in carriers)
        {
            foreach (var (point, here) in byPoint)
            {
                if (!byPoint.TryGetValue(Grid.Folded(point - 1), out var before)
                    || !byPoint.TryGetValue(Grid.Folded(point + 1), out var after))
                {
                    continue;
                }

                double riseBefore = energy(before) - energy(here);
                double riseAfter = energy(after) - energy(here);
                bool isBottom = Math.Min(riseBefore, riseAfter) > 0;
                if (isBottom && DepthOfParabola(point, riseBefore, riseAfter) > DeepestValley * kT)
                {
                    yield return Math.Max(point - 1, 0);
                    yield return Math.Min(point, Grid.Intervals - 1);
                }
            }
        }
    }

    /// <summary>The size of the chains' weighted terms at each point of the grid, without its weight.</summary>
    private double[] AtPoints(IReadOnlyList<Chain> chains, double[] terms)
    {
        double[] values = new double[Grid.Count];
        foreach (var (chain, term) in chains.Zip(terms))
        {
            int point = PointOf(chain.Channel);
            values[point] += term / Grid.Weights[point];
        }

        return Array.ConvertAll(values, Math.Abs);
    }

    /// <summary>How far below a point the parabola dips that rises by so much to its two neighbours.</summary>
    private double DepthOfParabola(int point, double before, double after)
    {
        double left = Grid.Place(point) - Grid.Place(point - 1);
        double right = Grid.Place(point + 1) - Grid.Place(point);
        double curvature = ((before / left) + (after / right)) / (left + right);
        double slope = (after / right) - (curvature * right);
        return slope * slope / (4 * curvature);
    }
}
