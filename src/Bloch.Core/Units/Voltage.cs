namespace Bloch;

/// <summary>A finite voltage.</summary>
public readonly record struct Voltage : IComparable<Voltage>
{
    private Voltage(double value) => Volts = Guard.Finite(value, "a voltage");

    /// <summary>The value in volts.</summary>
    public double Volts { get; }

    /// <summary>A voltage given in volts.</summary>
    public static Voltage FromVolts(double value) => new(value);

    /// <summary>The sum.</summary>
    public static Voltage operator +(Voltage a, Voltage b) => new(a.Volts + b.Volts);

    /// <summary>The difference.</summary>
    public static Voltage operator -(Voltage a, Voltage b) => new(a.Volts - b.Volts);

    /// <summary>The opposite.</summary>
    public static Voltage operator -(Voltage a) => new(-a.Volts);

    /// <summary>A multiple.</summary>
    public static Voltage operator *(double factor, Voltage a) => new(factor * a.Volts);

    /// <summary>A multiple.</summary>
    public static Voltage operator *(Voltage a, double factor) => factor * a;

    /// <summary>A fraction.</summary>
    public static Voltage operator /(Voltage a, double divisor) => new(a.Volts / divisor);

    /// <summary>The ratio.</summary>
    public static double operator /(Voltage a, Voltage b) => a.Volts / b.Volts;

    /// <summary>Compares the values.</summary>
    public static bool operator <(Voltage a, Voltage b) => a.Volts < b.Volts;

    /// <summary>Compares the values.</summary>
    public static bool operator >(Voltage a, Voltage b) => a.Volts > b.Volts;

    /// <summary>Compares the values.</summary>
    public static bool operator <=(Voltage a, Voltage b) => a.Volts <= b.Volts;

    /// <summary>Compares the values.</summary>
    public static bool operator >=(Voltage a, Voltage b) => a.Volts >= b.Volts;

    /// <inheritdoc/>
    public int CompareTo(Voltage other) => Volts.CompareTo(other.Volts);

    /// <summary>The value and its unit, in the invariant culture.</summary>
    public override string ToString() => FormattableString.Invariant($"{Volts:G6} V");
}
