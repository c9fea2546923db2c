namespace Bloch;

/// <summary>Chooses and solves the points from which a transistor's figures of merit are taken.</summary>
/// <param name="stages">The simulation.</param>
/// <param name="edges">The band edges of its source.</param>
/// <param name="solve">Solves a point, from the nearest one so far.</param>
internal sealed class MeritSweep(SimulationBuilder stages, BandEdges edges, Func<Bias, BiasPoint> solve)
{
    // A first guess takes a micrometre of a sheet to have so many modes within kT of its band edge.
    private const double ModesPerMicrometre = 300;

    // It takes the swing to be this many times the thermal limit.
    private const double LikelyIdeality = 1.3;

    // It takes the drain to lower the barrier by this share of its voltage.
    private const double LikelyDibl = 0.06;

    // A point may miss its current by this many times the accuracy. It is moved there along the slope of the curve,
    // which is known to about a tenth.
    private const double CrossingLooseness = 10;

    // It never misses by more than this share.
    private const double LoosestCrossing = 0.2;

    // The first guess is rounded to this many decimals of a volt, so that a resumed search finds its saved points.
    private const int GuessDecimals = 2;

    private readonly Device device = stages.Device;

    private double ThermalEnergy => Constants.Boltzmann * stages.Temperature.Kelvins;

    private double LikelySlope => 1 / (LikelyIdeality * Math.Max(ThermalEnergy, Constants.Boltzmann * 77));

    /// <summary>A point whose current is a given one, to the simulation's accuracy.</summary>
    public BiasPoint FindGate(double amperes, Voltage drain) => new GateSearch(device, drain, solve)
        .Find(amperes, FirstGuess(amperes, drain), LikelySlope, stages.RelativeError, isOnBranch: false).Point;

    public FiguresOfMerit Characterise(MeritOptions options)
    {
        double tolerance = Math.Min(CrossingLooseness * stages.RelativeError, LoosestCrossing);
        double offCurrent = options.OffCurrent.Amperes;
        double supply = options.Supply.Volts;
        var high = new GateSearch(device, device.Polarity * options.Supply, solve);
        var off = high.Find(offCurrent, FirstGuess(offCurrent, options.Supply), LikelySlope, tolerance, isOnBranch: false);
        var tenfold = high.Find(10 * offCurrent, start: null, off.Slope, tolerance, isOnBranch: true);

        double offDrive = off.DriveFor(offCurrent);
        List<BiasPoint> rise = [off.Point];
        for (int step = 1; step <= options.Steps; step++)
        {
            rise.Add(high.At(offDrive + (supply * step / options.Steps)));
        }

        var low = new GateSearch(device, device.Polarity * options.LowDrain, solve);
        double lowGuess = tenfold.DriveFor(10 * offCurrent) + (LikelyDibl * (supply - options.LowDrain.Volts));
        var lowTenfold = low.Find(10 * offCurrent, lowGuess, tenfold.Slope, tolerance, isOnBranch: true);
        var lowOn = low.At(offDrive + supply);

        var chosen = new MeritPoints(off, tenfold, lowTenfold, rise, lowOn) { All = [.. high.Points, .. low.Points] };
        return new(options, chosen, Reading.Of);
    }

    /// <summary>The drive at which a barrier that follows the gate would let a current pass by thermal emission.</summary>
    private double FirstGuess(double amperes, Voltage drain)
    {
        double modes = device.Crystal.IsSheet ? ModesPerMicrometre : 1;
        double overNoBarrier = modes * Constants.ConductanceQuantum * ThermalEnergy;

        // A barrier that reaches mid-gap lets the other carriers in. A tunnel FET starts to conduct at none.
        double gap = edges.Gap.ElectronVolts;
        double highest = device.HasOppositeLeads ? 0 : Math.Max(gap - Math.Abs(drain.Volts), gap / 2) / 2;
        double barrier = Math.Clamp(ThermalEnergy * Math.Log(overNoBarrier / amperes), 0, highest);

        // The conduction edge under the gate is U = −V + W − χ, and the valence edge lies a gap below it.
        double edge = device.Polarity > 0 ? barrier : gap - barrier;
        var offset = device.Electrostatics.Gates[0].WorkFunction + edges.Conduction ?? default;
        return Math.Round(device.Polarity * (offset.ElectronVolts - edge), GuessDecimals);
    }
}
