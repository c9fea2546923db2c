namespace Bloch;

/// <summary>A finite electric current.</summary>
public readonly record struct Current : IComparable<Current>
{
    private Current(double value) => Amperes = Guard.Finite(value, "a current");

    /// <summary>The value in amperes.</summary>
    public double Amperes { get; }

    /// <summary>A current given in amperes.</summary>
    public static Current FromAmperes(double value) => new(value);

    /// <summary>The sum.</summary>
    public static Current operator +(Current a, Current b) => new(a.Amperes + b.Amperes);

    /// <summary>The difference.</summary>
    public static Current operator -(Current a, Current b) => new(a.Amperes - b.Amperes);

    /// <summary>The opposite.</summary>
    public static Current operator -(Current a) => new(-a.Amperes);

    /// <summary>A multiple.</summary>
    public static Current operator *(double factor, Current a) => new(factor * a.Amperes);

    /// <summary>A multiple.</summary>
    public static Current operator *(Current a, double factor) => factor * a;

    /// <summary>A fraction.</summary>
    public static Current operator /(Current a, double divisor) => new(a.Amperes / divisor);

    /// <summary>The ratio.</summary>
    public static double operator /(Current a, Current b) => a.Amperes / b.Amperes;

    /// <summary>Compares the values.</summary>
    public static bool operator <(Current a, Current b) => a.Amperes < b.Amperes;

    /// <summary>Compares the values.</summary>
    public static bool operator >(Current a, Current b) => a.Amperes > b.Amperes;

    /// <summary>Compares the values.</summary>
    public static bool operator <=(Current a, Current b) => a.Amperes <= b.Amperes;

    /// <summary>Compares the values.</summary>
    public static bool operator >=(Current a, Current b) => a.Amperes >= b.Amperes;

    /// <inheritdoc/>
    public int CompareTo(Current other) => Amperes.CompareTo(other.Amperes);

    /// <summary>The value and its unit, in the invariant culture.</summary>
    public override string ToString() => FormattableString.Invariant($"{Amperes:G6} A");
}
