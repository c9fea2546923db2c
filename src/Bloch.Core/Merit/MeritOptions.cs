namespace Bloch;

/// <summary>The conditions at which a transistor's <see cref="FiguresOfMerit"/> are taken. All are sizes.</summary>
public sealed record MeritOptions
{
    /// <summary>The supply voltage: that on the drain, and the gate's swing from off to on.</summary>
    public required Voltage Supply { get; init => field = Positive(value, "a supply voltage"); }

    /// <summary>The current that counts as off. For a sheet it is that of a micrometre of width.</summary>
    public required Current OffCurrent
    {
        get;
        init => field = Current.FromAmperes(Guard.Positive(value.Amperes, "an off-current", nameof(OffCurrent)));
    }

    /// <summary>The low drain voltage, for the DIBL and the resistance. The default is 0.05 V.</summary>
    public Voltage LowDrain { get; init => field = Positive(value, "a low drain voltage"); } = Voltage.FromVolts(0.05);

    /// <summary>The equal steps of the gate voltage from off to on. The default is 5.</summary>
    public int Steps { get; init => field = Guard.AtLeast(value, 1, "the number of steps"); } = 5;

    /// <summary>Refuses two drain voltages that would give no DIBL.</summary>
    internal void Validate()
    {
        if (LowDrain >= Supply)
        {
            throw Guard.Bad("options",
                $"The low drain voltage of {LowDrain} is not below the supply of {Supply}. Give a lower one.");
        }
    }

    private static Voltage Positive(Voltage value, string what) =>
        Voltage.FromVolts(Guard.Positive(value.Volts, $"the size of {what}", nameof(value)));
}
