namespace Bloch;

/// <summary>A finite energy.</summary>
public readonly record struct Energy : IComparable<Energy>
{
    private Energy(double value) => ElectronVolts = Guard.Finite(value, "an energy");

    /// <summary>The value in electronvolts.</summary>
    public double ElectronVolts { get; }

    /// <summary>The value in rydberg.</summary>
    public double Rydbergs => ElectronVolts / Constants.Rydberg;

    /// <summary>An energy given in electronvolts.</summary>
    public static Energy FromElectronVolts(double value) => new(value);

    /// <summary>An energy given in rydberg.</summary>
    public static Energy FromRydbergs(double value) => new(value * Constants.Rydberg);

    /// <summary>The sum.</summary>
    public static Energy operator +(Energy a, Energy b) => new(a.ElectronVolts + b.ElectronVolts);

    /// <summary>The difference.</summary>
    public static Energy operator -(Energy a, Energy b) => new(a.ElectronVolts - b.ElectronVolts);

    /// <summary>The opposite.</summary>
    public static Energy operator -(Energy a) => new(-a.ElectronVolts);

    /// <summary>A multiple.</summary>
    public static Energy operator *(double factor, Energy a) => new(factor * a.ElectronVolts);

    /// <summary>A multiple.</summary>
    public static Energy operator *(Energy a, double factor) => factor * a;

    /// <summary>A fraction.</summary>
    public static Energy operator /(Energy a, double divisor) => new(a.ElectronVolts / divisor);

    /// <summary>The ratio.</summary>
    public static double operator /(Energy a, Energy b) => a.ElectronVolts / b.ElectronVolts;

    /// <summary>Compares the values.</summary>
    public static bool operator <(Energy a, Energy b) => a.ElectronVolts < b.ElectronVolts;

    /// <summary>Compares the values.</summary>
    public static bool operator >(Energy a, Energy b) => a.ElectronVolts > b.ElectronVolts;

    /// <summary>Compares the values.</summary>
    public static bool operator <=(Energy a, Energy b) => a.ElectronVolts <= b.ElectronVolts;

    /// <summary>Compares the values.</summary>
    public static bool operator >=(Energy a, Energy b) => a.ElectronVolts >= b.ElectronVolts;

    /// <inheritdoc/>
    public int CompareTo(Energy other) => ElectronVolts.CompareTo(other.ElectronVolts);

    /// <summary>The value and its unit, in the invariant culture.</summary>
    public override string ToString() => FormattableString.Invariant($"{ElectronVolts:G6} eV");
}
