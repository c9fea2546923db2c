namespace Bloch;

/// <summary>The points from which a transistor's figures of merit are taken.</summary>
/// <param name="Off">At the off-current, with the supply voltage on the drain.</param>
/// <param name="Tenfold">The same at ten times that current.</param>
/// <param name="LowTenfold">The same with the low drain voltage.</param>
/// <param name="Rise">From the point of <paramref name="Off"/> to the on state, in equal steps.</param>
/// <param name="LowOn">At the gate voltage of the on state, with the low drain voltage.</param>
internal sealed record MeritPoints(
    Crossing Off, Crossing Tenfold, Crossing LowTenfold, IReadOnlyList<BiasPoint> Rise, BiasPoint LowOn)
{
    /// <summary>These, and the others that the searches tried.</summary>
    public required IReadOnlyList<BiasPoint> All { get; init; }

    public BiasPoint[] Used => [.. Rise.Concat([Off.Neighbour!, Tenfold.Point, LowTenfold.Point, LowOn]).Distinct()];
}

/// <summary>A point near where a transfer curve crosses a current.</summary>
/// <param name="Point">The point.</param>
/// <param name="Slope">
/// d ln |I| / dV from there to the crossing, where V is the drive: the gate voltage times the polarity.
/// </param>
/// <param name="Neighbour">The next nearest point, if there is one.</param>
internal sealed record Crossing(BiasPoint Point, double Slope, BiasPoint? Neighbour)
{
    /// <summary>The drive of the crossing itself, in volts.</summary>
    /// <param name="amperes">The current, for a micrometre of a sheet.</param>
    /// <param name="read">Gives the point's own current, if that is not to be taken as it is.</param>
    public double DriveFor(double amperes, Func<BiasPoint, Reading>? read = null)
    {
        var device = Point.Device;
        double own = device.ReportedCells * Math.Abs(read?.Invoke(Point).Amperes ?? Point.Current.Amperes);
        return (device.Polarity * Point.Bias.Gate.Volts) + (Math.Log(amperes / own) / Slope);
    }
}

/// <summary>What the figures of merit take from a point, for a wire or for one cell of a sheet.</summary>
/// <param name="Amperes">The current.</param>
/// <param name="GateCharge">That on all gates, in elementary charges.</param>
/// <param name="ChannelCharge">That of the carriers under the gates.</param>
internal readonly record struct Reading(double Amperes, double GateCharge, double ChannelCharge)
{
    /// <summary>How many numbers it has.</summary>
    public const int Count = 3;

    public static Reading Unknown => new(double.NaN, double.NaN, double.NaN);

    public double[] Numbers => [Amperes, GateCharge, ChannelCharge];

    public static Reading Of(BiasPoint point) =>
        new(point.Current.Amperes, point.GateCharges?.Sum() ?? double.NaN, point.ChannelCharge);

    public static Reading Of(PointRecord record, Device device) =>
        new(record.Amperes, record.GateCharges?.Sum() ?? double.NaN, record.ChannelCharge(device));

    /// <summary>The readings whose <see cref="Numbers"/> follow one another in a list.</summary>
    public static Reading[] ListOf(double[] numbers) =>
        [.. numbers.Chunk(Count).Select(row => new Reading(row[0], row[1], row[2]))];
}
