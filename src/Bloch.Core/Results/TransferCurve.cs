namespace Bloch;

/// <summary>
/// The figures of merit of a gate sweep at one drain voltage. They describe the on-branch: the side of the least
/// current that reaches the larger current. Derivatives are differences between neighbouring points. Immutable.
/// </summary>
public sealed class TransferCurve
{
    // The points from the least current to the largest, with the size of each current.
    private readonly (double Volts, double Amperes)[] branch;

    /// <summary>A curve from any source.</summary>
    public TransferCurve(IEnumerable<(Voltage Gate, Current Current)> points, Voltage drain)
    {
        ArgumentNullException.ThrowIfNull(points);
        Points = [.. points.OrderBy(p => p.Gate)];
        Drain = drain;
        (double Volts, double Amperes)[] all = [.. Points.Select(p => (p.Gate.Volts, Math.Abs(p.Current.Amperes)))];
        bool repeatsVoltage = all.DistinctBy(p => p.Volts).Count() < all.Length;
        bool isFlat = all.All(p => p.Amperes == all[0].Amperes);
        if (all.Length < 2 || repeatsVoltage || isFlat || all.Any(p => p.Amperes == 0))
        {
            throw Guard.Bad(nameof(points),
                $"These {all.Length} points make no transfer curve. Give two or more different gate voltages, at a "
                    + $"drain voltage that drives a current.");
        }

        int off = Array.IndexOf(all, all.MinBy(p => p.Amperes));
        int on = Array.IndexOf(all, all.MaxBy(p => p.Amperes));
        branch = on > off ? all[off..(on + 1)] : [.. all[on..(off + 1)].Reverse()];
    }

    /// <summary>The points, by ascending gate voltage.</summary>
    public IReadOnlyList<(Voltage Gate, Current Current)> Points { get; }

    /// <summary>The drain voltage.</summary>
    public Voltage Drain { get; }

    /// <summary>Whether its currents are those of a micrometre of width, as they are for a sheet.</summary>
    public bool IsPerMicrometre { get; init; }

    /// <summary>The least gate voltage that raises the current tenfold, per decade.</summary>
    public Voltage SubthresholdSlope
    {
        get
        {
            double decadesPerVolt =
                Steps.Max(s => Math.Log10(s.To.Amperes / s.From.Amperes) / Math.Abs(s.To.Volts - s.From.Volts));
            return Voltage.FromVolts(1 / decadesPerVolt);
        }
    }

    /// <summary>The largest current over the least.</summary>
    public double OnOffRatio => branch[^1].Amperes / branch[0].Amperes;

    /// <summary>The largest |dI/dV|, in siemens.</summary>
    public double PeakTransconductance =>
        Steps.Max(s => (s.To.Amperes - s.From.Amperes) / Math.Abs(s.To.Volts - s.From.Volts));

    private IEnumerable<((double Volts, double Amperes) From, (double Volts, double Amperes) To)> Steps =>
        branch.Zip(branch.Skip(1));

    /// <summary>The curve of a sweep. That of a sheet is for a micrometre of width.</summary>
    /// <param name="points">The points, in any order.</param>
    /// <param name="gate">The name of the swept gate, if it has a voltage of its own.</param>
    public static TransferCurve Of(IEnumerable<BiasPoint> points, string? gate = null)
    {
        ArgumentNullException.ThrowIfNull(points);
        BiasPoint[] all = [.. points];
        return new(all.Select(p => (GateOf(p, gate), p.ReportedCurrent)), OneDrain(all))
        {
            IsPerMicrometre = AreOfSheets(all.Select(point => point.Device.Crystal.IsSheet)),
        };
    }

    /// <summary>The gate voltage where the current first reaches a size, interpolated in its logarithm.</summary>
    public Voltage Threshold(Current current)
    {
        double amperes = Math.Abs(current.Amperes);
        foreach (var (from, to) in Steps)
        {
            if (from.Amperes <= amperes && amperes <= to.Amperes && from.Amperes < to.Amperes)
            {
                double fraction = Math.Log(amperes / from.Amperes, to.Amperes / from.Amperes);
                return Voltage.FromVolts(from.Volts + ((to.Volts - from.Volts) * fraction));
            }
        }

        throw Guard.Bad(nameof(current),
            $"The curve runs from {branch[0].Amperes:G3} to {branch[^1].Amperes:G3} A{(IsPerMicrometre ? "/µm" : "")} "
                + $"and never passes {current}. Choose a current in that range, or extend the sweep.");
    }

    /// <summary>
    /// Drain-induced barrier lowering, −ΔV(threshold)/ΔV(drain) in V/V, against a curve at another drain voltage.
    /// </summary>
    public double Dibl(TransferCurve other, Current threshold)
    {
        ArgumentNullException.ThrowIfNull(other);
        if (other.Drain == Drain)
        {
            throw Guard.Bad(nameof(other), $"Both curves are at a drain voltage of {Drain}. Give one at another.");
        }

        return (Threshold(threshold) - other.Threshold(threshold)) / (other.Drain - Drain);
    }

    /// <summary>Whether some results are all of sheets. Those of wires and of sheets cannot share a unit.</summary>
    internal static bool AreOfSheets(IEnumerable<bool> isOfSheet)
    {
        bool[] kinds = [.. isOfSheet.Distinct()];
        if (kinds.Length > 1)
        {
            throw Guard.Bad("points",
                $"Some of these currents are a wire's, in A, and some a sheet's, in A/µm. Keep the two apart.");
        }

        return kinds is [true];
    }

    private static Voltage GateOf(BiasPoint point, string? gate)
    {
        if (gate is null)
        {
            return point.Bias.Gate;
        }

        if (!point.Bias.NamedGates.TryGetValue(gate, out var voltage))
        {
            throw Guard.Bad(nameof(gate),
                $"The point at {point.Bias} gives '{gate}' no voltage of its own. Name the swept gate, or none.");
        }

        return voltage;
    }

    private static Voltage OneDrain(BiasPoint[] points)
    {
        Voltage[] drains = [.. points.Select(p => p.Bias.Drain).Distinct()];
        if (drains.Length > 1)
        {
            throw Guard.Bad(nameof(points),
                $"The points have {drains.Length} drain voltages. Group them by drain voltage, and make a curve of " +
                $"each.");
        }

        return drains.FirstOrDefault();
    }
}
