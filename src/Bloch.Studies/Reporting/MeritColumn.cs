using System.Globalization;

namespace Bloch.Studies;

/// <summary>A figure of merit as a study reports it.</summary>
/// <param name="Name">Its column's name, without the unit.</param>
/// <param name="Label">Its name on an axis.</param>
/// <param name="Unit">Its unit for a whole wire, as a column's name spells it.</param>
/// <param name="WidthPower">1 if it grows with the width, −1 if it falls, and 0 if it does neither.</param>
/// <param name="Read">Gives it in that unit; NaN if it has no value.</param>
/// <param name="Definition">What it is.</param>
internal sealed record MeritColumn(
    string Name, string Label, string Unit, int WidthPower, Func<FiguresOfMerit, double> Read, string Definition)
{
    public static IReadOnlyList<MeritColumn> All { get; } =
    [
        new("on_current", "On-current", "uA", 1, f => 1e6 * f.OnCurrent.Amperes,
            "The current one supply voltage beyond the off state, with the supply voltage on the drain."),
        new("swing", "Swing", "mV_per_decade", 0, f => 1e3 * f.Swing.Volts,
            "The least gate voltage per decade of current: in the first decade, or in a step from off to on."),
        new("dibl", "DIBL", "mV_per_V", 0, f => 1e3 * f.Dibl,
            "The shift of the gate voltage of ten times the off-current, for each volt on the drain."),
        new("delay", "Delay", "ps", 0, f => 1e12 * f.Delay,
            "The change of the gate's charge from off to on, over the on-current."),
        new("power_delay", "Power-delay product", "fJ", 1, f => 1e15 * f.PowerDelayProduct,
            "That charge times the supply voltage."),
        new("swing_at_off", "Swing at the off state", "mV_per_decade", 0, f => 1e3 * f.SwingAtOff.Volts,
            "The gate voltage from the off-current to ten times that."),
        new("transconductance", "Transconductance", "uS", 1, f => 1e6 * f.Transconductance,
            "The largest ΔI/ΔV among the steps from off to on."),
        new("threshold", "Threshold", "V", 0, f => f.Threshold.Volts,
            "How far beyond the off state the line through that step reaches zero current."),
        new("off_gate", "Gate voltage when off", "V", 0, f => f.OffGate.Volts,
            "The gate voltage of the off-current. A work function that is less by as much moves it to 0."),
        new("gate_capacitance", "Gate capacitance", "fF", 1, f => 1e15 * f.GateCapacitance,
            "ΔQ/ΔV of the gate's charge over the last step to the on state, with the fringes."),
        new("channel_capacitance", "Channel capacitance", "fF", 1, f => 1e15 * f.ChannelCapacitance,
            "The same for the carriers under the gate."),
        new("on_resistance", "On-resistance", "ohm", -1, f => f.OnResistance,
            "The low drain voltage over its current, at the gate voltage of the on state."),
        new("contact_resistance", "Contact resistance", "ohm", -1, f => f.ContactResistance ?? double.NaN,
            "Half the on-resistance of an open ballistic channel. " +
            "With phonons, half of its value at a gate length of zero, from a scan of lengths."),
    ];

    private static MeritColumn ContactResistance => All[^1];

    private static CultureInfo Invariant => CultureInfo.InvariantCulture;

    /// <summary>The unit as a column's name spells it.</summary>
    public string UnitIn(TransistorResult result) => (result.Micrometres is null ? 0 : WidthPower) switch
    {
        > 0 => $"{Unit}_per_um",
        < 0 => $"{Unit}_um",
        _ => Unit,
    };

    /// <summary>The unit for people to read.</summary>
    public string SymbolIn(TransistorResult result) => UnitIn(result)
        .Replace("_per_", "/", StringComparison.Ordinal)
        .Replace("ohm", "Ω", StringComparison.Ordinal)
        .Replace('_', ' ')
        .Replace('u', 'µ');

    /// <summary>A value of the whole device in that unit; null if there is none.</summary>
    public double? Scaled(double? value, TransistorResult result) =>
        value is not { } number || !double.IsFinite(number)
            ? null
            : value / Math.Pow(result.Micrometres ?? 1, WidthPower);

    public double? ValueOf(TransistorResult result) => result.Figures is { } f ? Scaled(Read(f), result) : null;

    /// <summary>The same among the other transistors of a study, from which a contact resistance may come.</summary>
    public double? ValueOf(TransistorResult result, IEnumerable<TransistorResult> all) =>
        this == ContactResistance && HasResistiveChannel(result) ? ByTransferLength(result, all) : ValueOf(result);

    /// <summary>That value to four digits, with any error bar; a dash if there is none.</summary>
    public string TextOf(TransistorResult result, IEnumerable<TransistorResult> all)
    {
        // Rounding through a decimal keeps exponents out of numbers such as 12,000.
        static string Rounded(double value, int digits) => InvariantText.Of(
            $"{decimal.Parse(value.ToString($"G{digits}", Invariant), NumberStyles.Float, Invariant)}");
        string text = ValueOf(result, all) is { } known ? Rounded(known, 4) : "-";
        return ErrorOf(result) is { } bar ? $"{text} ± {Rounded(bar, 2)}" : text;
    }

    public double? ErrorOf(TransistorResult result) =>
        ValueOf(result) is null ? null : Scaled(result.Figures!.ErrorOf(Read)?.Total, result);

    /// <summary>Whether its resistance grows with its length, as phonons make it in a uniform channel.</summary>
    private static bool HasResistiveChannel(TransistorResult result) =>
        result.Figures is { ContactResistance: null, HasOpenChannel: true };

    private double? ByTransferLength(TransistorResult result, IEnumerable<TransistorResult> all)
    {
        string others = result.Case.LabelWithout(StudyKey.GateLength);
        var alike = all.Where(other => other.Case.LabelWithout(StudyKey.GateLength) == others)
            .Where(HasResistiveChannel);
        FiguresOfMerit[] byLength = [.. alike.Select(other => other.Figures).OfType<FiguresOfMerit>()];
        return Scaled(FiguresOfMerit.ByTransferLength(byLength), result);
    }
}
