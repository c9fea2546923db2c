namespace Bloch;

/// <summary>A finite length or coordinate.</summary>
public readonly record struct Length : IComparable<Length>
{
    private Length(double value) => Angstroms = Guard.Finite(value, "a length");

    /// <summary>The value in angstrom.</summary>
    public double Angstroms { get; }

    /// <summary>The value in nanometres.</summary>
    public double Nanometres => Angstroms / 10;

    /// <summary>The value in Bohr radii.</summary>
    public double Bohrs => Angstroms / Constants.Bohr;

    /// <summary>A length given in angstrom.</summary>
    public static Length FromAngstroms(double value) => new(value);

    /// <summary>A length given in nanometres.</summary>
    public static Length FromNanometres(double value) => new(value * 10);

    /// <summary>A length given in Bohr radii.</summary>
    public static Length FromBohrs(double value) => new(value * Constants.Bohr);

    /// <summary>The sum.</summary>
    public static Length operator +(Length a, Length b) => new(a.Angstroms + b.Angstroms);

    /// <summary>The difference.</summary>
    public static Length operator -(Length a, Length b) => new(a.Angstroms - b.Angstroms);

    /// <summary>The opposite.</summary>
    public static Length operator -(Length a) => new(-a.Angstroms);

    /// <summary>A multiple.</summary>
    public static Length operator *(double factor, Length a) => new(factor * a.Angstroms);

    /// <summary>A multiple.</summary>
    public static Length operator *(Length a, double factor) => factor * a;

    /// <summary>A fraction.</summary>
    public static Length operator /(Length a, double divisor) => new(a.Angstroms / divisor);

    /// <summary>The ratio.</summary>
    public static double operator /(Length a, Length b) => a.Angstroms / b.Angstroms;

    /// <summary>Compares the values.</summary>
    public static bool operator <(Length a, Length b) => a.Angstroms < b.Angstroms;

    /// <summary>Compares the values.</summary>
    public static bool operator >(Length a, Length b) => a.Angstroms > b.Angstroms;

    /// <summary>Compares the values.</summary>
    public static bool operator <=(Length a, Length b) => a.Angstroms <= b.Angstroms;

    /// <summary>Compares the values.</summary>
    public static bool operator >=(Length a, Length b) => a.Angstroms >= b.Angstroms;

    /// <inheritdoc/>
    public int CompareTo(Length other) => Angstroms.CompareTo(other.Angstroms);

    /// <summary>The value and its unit, in the invariant culture.</summary>
    public override string ToString() => FormattableString.Invariant($"{Angstroms:G6} Å");
}
