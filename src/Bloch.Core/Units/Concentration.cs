namespace Bloch;

/// <summary>A finite number of particles per volume.</summary>
public readonly record struct Concentration : IComparable<Concentration>
{
    private Concentration(double value) => PerCubicCentimetre = Guard.Finite(value, "a concentration");

    /// <summary>The value in cm⁻³.</summary>
    public double PerCubicCentimetre { get; }

    /// <summary>The value in nm⁻³.</summary>
    public double PerCubicNanometre => PerCubicCentimetre / 1e21;

    /// <summary>The value in Å⁻³.</summary>
    public double PerCubicAngstrom => PerCubicCentimetre / 1e24;

    /// <summary>A concentration given in cm⁻³.</summary>
    public static Concentration FromPerCubicCentimetre(double value) => new(value);

    /// <summary>A concentration given in nm⁻³.</summary>
    public static Concentration FromPerCubicNanometre(double value) => new(value * 1e21);

    /// <summary>A concentration given in Å⁻³.</summary>
    public static Concentration FromPerCubicAngstrom(double value) => new(value * 1e24);

    /// <summary>The sum.</summary>
    public static Concentration operator +(Concentration a, Concentration b) =>
        new(a.PerCubicCentimetre + b.PerCubicCentimetre);

    /// <summary>The difference.</summary>
    public static Concentration operator -(Concentration a, Concentration b) =>
        new(a.PerCubicCentimetre - b.PerCubicCentimetre);

    /// <summary>The opposite.</summary>
    public static Concentration operator -(Concentration a) => new(-a.PerCubicCentimetre);

    /// <summary>A multiple.</summary>
    public static Concentration operator *(double factor, Concentration a) => new(factor * a.PerCubicCentimetre);

    /// <summary>A multiple.</summary>
    public static Concentration operator *(Concentration a, double factor) => factor * a;

    /// <summary>A fraction.</summary>
    public static Concentration operator /(Concentration a, double divisor) => new(a.PerCubicCentimetre / divisor);

    /// <summary>The ratio.</summary>
    public static double operator /(Concentration a, Concentration b) => a.PerCubicCentimetre / b.PerCubicCentimetre;

    /// <summary>Compares the values.</summary>
    public static bool operator <(Concentration a, Concentration b) => a.PerCubicCentimetre < b.PerCubicCentimetre;

    /// <summary>Compares the values.</summary>
    public static bool operator >(Concentration a, Concentration b) => a.PerCubicCentimetre > b.PerCubicCentimetre;

    /// <summary>Compares the values.</summary>
    public static bool operator <=(Concentration a, Concentration b) => a.PerCubicCentimetre <= b.PerCubicCentimetre;

    /// <summary>Compares the values.</summary>
    public static bool operator >=(Concentration a, Concentration b) => a.PerCubicCentimetre >= b.PerCubicCentimetre;

    /// <inheritdoc/>
    public int CompareTo(Concentration other) => PerCubicCentimetre.CompareTo(other.PerCubicCentimetre);

    /// <summary>The value and its unit, in the invariant culture.</summary>
    public override string ToString() => FormattableString.Invariant($"{PerCubicCentimetre:G6} cm⁻³");
}
