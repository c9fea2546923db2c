namespace Bloch;

/// <summary>
/// What a paper reports of a transistor, at a fixed off-current. All figures are sizes, whatever the polarity. Those of
/// a sheet are for a micrometre of width. Immutable.
/// </summary>
/// <remarks>
/// The device is off where its current is <see cref="MeritOptions.OffCurrent"/>, with the supply voltage on the drain.
/// It is on one supply voltage further. Charges are NaN if the Poisson solver does not give those of the gates.
/// </remarks>
public sealed class FiguresOfMerit
{
    private readonly MeritPoints points;
    private readonly Device device;

    internal FiguresOfMerit(MeritOptions options, MeritPoints points, Func<BiasPoint, Reading> read)
    {
        this.points = points;
        device = On.Device;
        Options = options;
        State StateOf(BiasPoint point) => State.Of(point, read(point));

        double offCurrent = options.OffCurrent.Amperes;
        double supply = options.Supply.Volts;
        double offDrive = points.Off.DriveFor(offCurrent, read);
        double tenfoldDrive = points.Tenfold.DriveFor(10 * offCurrent, read);
        OffGate = Voltage.FromVolts(device.Polarity * offDrive);
        Dibl = (points.LowTenfold.DriveFor(10 * offCurrent, read) - tenfoldDrive) / (supply - options.LowDrain.Volts);

        State[] rise = [.. points.Rise.Select(StateOf)];
        var steps = rise.Zip(rise[1..]);
        double decadesPerVolt = steps.Max(step => DecadesPerVolt(step.First, step.Second));
        SwingAtOff = Voltage.FromVolts(tenfoldDrive - offDrive);
        Swing = Voltage.FromVolts(1 / Math.Max(decadesPerVolt, 1 / SwingAtOff.Volts));

        var off = State.OnLine(rise[0], StateOf(points.Off.Neighbour!), offDrive);
        var on = State.OnLine(rise[^2], rise[^1], offDrive + supply);
        OnCurrent = Current.FromAmperes(on.Amperes);
        SwitchedCharge = on.GateCharge - off.GateCharge;
        var lastStep = State.Slope(rise[^2], rise[^1]);
        GateCapacitance = lastStep.GateCharge;
        ChannelCapacitance = -lastStep.ChannelCharge;

        var (foot, top) = steps.MaxBy(step => State.Slope(step.First, step.Second).Amperes);
        Transconductance = State.Slope(foot, top).Amperes;
        Threshold = Voltage.FromVolts(foot.Drive - (foot.Amperes / Transconductance) - offDrive);

        OnResistance = options.LowDrain.Volts / StateOf(points.LowOn).Amperes;
    }

    /// <summary>The conditions of the figures.</summary>
    public MeritOptions Options { get; }

    /// <summary>
    /// The gate voltage of the off state, with its sign. A work function less by as much moves it to 0.
    /// </summary>
    public Voltage OffGate { get; }

    /// <summary>The current of the on state.</summary>
    public Current OnCurrent { get; }

    /// <summary>The gate voltage that takes the current from the off-current to ten times that.</summary>
    public Voltage SwingAtOff { get; }

    /// <summary>
    /// The subthreshold swing, as the least gate voltage per decade of current: that of the first decade, or of the
    /// steepest step from off to on. The two differ where leakage flattens the foot of the curve.
    /// </summary>
    public Voltage Swing { get; }

    /// <summary>
    /// Drain-induced barrier lowering in V/V: how far the gate voltage of ten times the off-current moves for each volt
    /// on the drain, between the low drain voltage and the supply. That current lies clear of the leakage.
    /// </summary>
    public double Dibl { get; }

    /// <summary>The largest ΔI/ΔV among the steps from off to on, in siemens.</summary>
    public double Transconductance { get; }

    /// <summary>How far beyond the off state the line through that steepest step reaches zero current.</summary>
    public Voltage Threshold { get; }

    /// <summary>ΔQ/ΔV of the gate's charge over the last step to the on state, in farads. It has the fringes.</summary>
    public double GateCapacitance { get; }

    /// <summary>The same for the carriers under the gate alone: the intrinsic capacitance.</summary>
    public double ChannelCapacitance { get; }

    /// <summary>The change of the gate's charge from off to on, in coulombs.</summary>
    public double SwitchedCharge { get; }

    /// <summary>The switched charge over the on-current, in seconds.</summary>
    public double Delay => SwitchedCharge / OnCurrent.Amperes;

    /// <summary>The switched charge times the supply voltage, in joules.</summary>
    public double PowerDelayProduct => SwitchedCharge * Options.Supply.Volts;

    /// <summary>The low drain voltage over its current at the gate voltage of the on state, in ohms.</summary>
    public double OnResistance { get; }

    /// <summary>
    /// The resistance of one contact with its lead, in ohms: half the on-resistance, since an open ballistic channel
    /// has none. It is null with phonons, defects or a tunnel junction, and if the on state still has a barrier under
    /// the gate's middle. With phonons, see <see cref="ContactResistanceOf"/>.
    /// </summary>
    public double? ContactResistance => HasOpenChannel && !On.Transport.Traits.Scatters ? OnResistance / 2 : null;

    /// <summary>The solved point that is nearest to the off state.</summary>
    public BiasPoint Off => points.Rise[0];

    /// <summary>The point of the on state.</summary>
    public BiasPoint On => points.Rise[^1];

    /// <summary>Every point that was solved: those at the supply voltage from off to on, and then the others.</summary>
    public IReadOnlyList<BiasPoint> Points => points.All;

    /// <summary>The points that the figures are taken from. Read their warnings before you publish.</summary>
    public IReadOnlyList<BiasPoint> UsedPoints => points.Used;

    /// <summary>
    /// Whether the channel is uniform, and in the on state has its Fermi level within the leads' band.
    /// </summary>
    internal bool HasOpenChannel
    {
        get
        {
            var (from, to) = device.GatedSpan;
            int middle = Array.FindLastIndex(device.Planes, z => z <= (from + to) / 2);
            var edges = points.LowOn.Edges[middle];
            bool isOpen = device.Polarity > 0 ? edges.Conduction < default(Energy) : edges.Valence > default(Energy);
            return isOpen && device.Stretch?.DifferingPart is null && !device.HasOppositeLeads;
        }
    }

    /// <summary>
    /// The resistance of one contact by the transfer-length method, in ohms: half of where the least-squares line
    /// through the on-resistances reaches a gate length of zero.
    /// </summary>
    /// <remarks>
    /// The method needs the same carrier density at every length. So a gate is left out if it is so short that its off
    /// state lies over 2% of the supply voltage from that of the longest.
    /// </remarks>
    /// <param name="transistors">The figures of devices that differ only in the length of their gates.</param>
    public static double ContactResistanceOf(IEnumerable<FiguresOfMerit> transistors)
    {
        ArgumentNullException.ThrowIfNull(transistors);
        return ByTransferLength([.. transistors]) ?? throw Guard.Bad(nameof(transistors),
            $"The method needs two or more different gate lengths whose off states agree. Give longer gates.");
    }

    /// <summary>
    /// The error budget of a figure, or of any function of the figures; null unless the simulation was built
    /// <see cref="SimulationBuilder.WithErrorBars"/>.
    /// </summary>
    /// <remarks>
    /// A setting that moves all points alike, as by a shift of the threshold, moves the off state too, and so has
    /// little effect on most figures. Where only a bound is known, each point is taken to err in the worst direction.
    /// </remarks>
    /// <param name="figure">Picks the number, such as <c>f => f.OnCurrent.Amperes</c>.</param>
    public ErrorBudget? ErrorOf(Func<FiguresOfMerit, double> figure)
    {
        ArgumentNullException.ThrowIfNull(figure);
        BiasPoint[] used = points.Used;
        if (used.Any(point => point.Record.Errors is null))
        {
            return null;
        }

        double value = figure(this);
        double Change(Func<BiasPoint, Reading> read) => Math.Abs(figure(new(Options, points, read)) - value);
        double SizeFrom(int source)
        {
            if (used.Any(point => double.IsNaN(point.Record.Errors![source])))
            {
                return double.NaN;
            }

            if (used.All(point => point.Record.Extrapolated?[source].Amperes is { } limit && double.IsFinite(limit)))
            {
                return Change(point => point.Record.Extrapolated![source]);
            }

            return used.Sum(erring => Change(point => point == erring ? AtBound(point, source) : Reading.Of(point)));
        }

        return new(value, [.. Enum.GetValues<ErrorSource>().Select(source => SizeFrom((int)source))]);
    }

    /// <summary>As <see cref="ContactResistanceOf"/>, but null if too few lengths can be used.</summary>
    internal static double? ByTransferLength(FiguresOfMerit[] transistors)
    {
        const double ShareOfSupply = 0.02;

        static double LengthOf(FiguresOfMerit figures) =>
            Math.Round(figures.device.GatedSpan.To - figures.device.GatedSpan.From, 6);
        var longest = transistors.MaxBy(LengthOf);
        bool IsLong(FiguresOfMerit figures) =>
            Math.Abs((figures.OffGate - longest!.OffGate).Volts) <= ShareOfSupply * longest.Options.Supply.Volts;

        var usable = Array.FindAll(transistors, IsLong);
        double[] lengths = Array.ConvertAll(usable, LengthOf);
        double[] ohms = Array.ConvertAll(usable, figures => figures.OnResistance);
        return lengths.Distinct().Count() < 2 ? null : MathNet.Numerics.Fit.Line(lengths, ohms).A / 2;
    }

    private static double DecadesPerVolt(State a, State b) => Math.Log10(b.Amperes / a.Amperes) / (b.Drive - a.Drive);

    /// <summary>A point's reading, if its current is larger by all of its error from one source.</summary>
    private static Reading AtBound(BiasPoint point, int source) =>
        Reading.Of(point) with { Amperes = Math.Abs(point.Current.Amperes) + point.Record.Errors![source] };

    /// <summary>
    /// A point as that of an n-type device, in volts, amperes and coulombs, for a micrometre of a sheet.
    /// </summary>
    private readonly record struct State(double Drive, double Amperes, double GateCharge, double ChannelCharge)
    {
        public static State Of(BiasPoint point, Reading reading)
        {
            var device = point.Device;
            double coulombs = device.Polarity * device.ReportedCells * Constants.ElementaryCharge;
            return new(
                device.Polarity * point.Bias.Gate.Volts,
                device.ReportedCells * Math.Abs(reading.Amperes),
                coulombs * reading.GateCharge,
                coulombs * reading.ChannelCharge);
        }

        /// <summary>The change of each quantity per volt between two states.</summary>
        public static State Slope(State a, State b)
        {
            double volts = b.Drive - a.Drive;
            return new(
                Drive: 1,
                (b.Amperes - a.Amperes) / volts,
                (b.GateCharge - a.GateCharge) / volts,
                (b.ChannelCharge - a.ChannelCharge) / volts);
        }

        /// <summary>The state at a drive on the straight line through two others.</summary>
        public static State OnLine(State a, State b, double drive)
        {
            double share = (drive - a.Drive) / (b.Drive - a.Drive);
            return new(
                drive,
                double.Lerp(a.Amperes, b.Amperes, share),
                double.Lerp(a.GateCharge, b.GateCharge, share),
                double.Lerp(a.ChannelCharge, b.ChannelCharge, share));
        }
    }
}
