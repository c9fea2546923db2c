namespace Bloch;

/// <summary>A finite absolute temperature.</summary>
public readonly record struct Temperature : IComparable<Temperature>
{
    private Temperature(double value) => Kelvins = Guard.Finite(value, "a temperature");

    /// <summary>The value in kelvin.</summary>
    public double Kelvins { get; }

    /// <summary>A temperature given in kelvin.</summary>
    public static Temperature FromKelvins(double value) => new(value);

    /// <summary>Compares the values.</summary>
    public static bool operator <(Temperature a, Temperature b) => a.Kelvins < b.Kelvins;

    /// <summary>Compares the values.</summary>
    public static bool operator >(Temperature a, Temperature b) => a.Kelvins > b.Kelvins;

    /// <summary>Compares the values.</summary>
    public static bool operator <=(Temperature a, Temperature b) => a.Kelvins <= b.Kelvins;

    /// <summary>Compares the values.</summary>
    public static bool operator >=(Temperature a, Temperature b) => a.Kelvins >= b.Kelvins;

    /// <inheritdoc/>
    public int CompareTo(Temperature other) => Kelvins.CompareTo(other.Kelvins);

    /// <summary>The value and its unit, in the invariant culture.</summary>
    public override string ToString() => FormattableString.Invariant($"{Kelvins:G6} K");
}
