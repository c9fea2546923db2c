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

    // The first guess is rounded to this many decimals of a volt, so that a resumed search finds its saved points.
    private const int GuessDecimals = 2;

    private readonly Device device = stages.Device;

    private double ThermalEnergy => Constants.Boltzmann * stages.Temperature.Kelvins;

    private double LikelySlope => 1 / (LikelyIdeality * Math.Max(ThermalEnergy, Constants.Boltzmann * 77));

    /// <summary>A point whose current is a given one, to the simulation's accuracy.</summary>
    public BiasPoint FindGate(double amperes, Voltage drain) =>
        new GateSearch(device, drain, solve)
            .Hit(amperes, FirstGuess(amperes, drain), LikelySlope, stages.RelativeError);

    public FiguresOfMerit Characterise(MeritOptions options)
    {
        double tolerance = stages.RelativeError;
        double offCurrent = options.OffCurrent.Amperes;
        double supply = options.Supply.Volts;
        var high = new GateSearch(device, device.Polarity * options.Supply, solve);
        high.At(FirstGuess(offCurrent, options.Supply));
        var off = high.Cross(offCurrent, LikelySlope, tolerance);

        // The point of the off state may lie some millivolts from it, and so beyond the first of many small steps.
        double offDrive = off.DriveFor(offCurrent);
        double step = supply / options.Steps;
        double leastDrive = (device.Polarity * off.Point.Bias.Gate.Volts) + (step / 4);
        var drives = Enumerable.Range(1, options.Steps).Select(i => offDrive + (supply * i / options.Steps));
        BiasPoint[] rise = [off.Point, .. drives.Where(drive => drive > leastDrive).Select(high.At)];
        var tenfold = high.Cross(10 * offCurrent, off.Slope, tolerance);

        var low = new GateSearch(device, device.Polarity * options.LowDrain, solve);
        low.At(tenfold.DriveFor(10 * offCurrent) + (LikelyDibl * (supply - options.LowDrain.Volts)));
        var lowTenfold = low.Cross(10 * offCurrent, tenfold.Slope, tolerance, isSlopeKnown: true);
        var lowOn = low.At(offDrive + supply);

        var chosen = new MeritPoints(off, tenfold, lowTenfold, rise, lowOn) { All = [.. high.Points, .. low.Points] };
        return new(options, chosen, Reading.Of);
    }

    /// <summary>
    /// The drive at which a barrier that follows the gate would let a current pass by thermal emission.
    /// </summary>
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
