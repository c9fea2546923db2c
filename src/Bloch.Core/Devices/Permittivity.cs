namespace Bloch;

/// <summary>
/// A relative permittivity ε/ε₀, which in a layered material differs in and across the plane. A number converts to
/// one that is the same in all directions.
/// </summary>
public readonly record struct Permittivity
{
    /// <summary>That of a layered material.</summary>
    /// <param name="inPlane">Along x and z, which span the plane of a sheet or a ribbon.</param>
    /// <param name="outOfPlane">Along y.</param>
    public Permittivity(double inPlane, double outOfPlane)
    {
        InPlane = Checked(inPlane, nameof(inPlane));
        OutOfPlane = Checked(outOfPlane, nameof(outOfPlane));
    }

    /// <summary>The permittivity along x and z.</summary>
    public double InPlane { get; }

    /// <summary>The permittivity along y.</summary>
    public double OutOfPlane { get; }

    internal bool IsIsotropic => InPlane == OutOfPlane;

    /// <summary>One number, or two if they differ.</summary>
    internal double[] Components => IsIsotropic ? [InPlane] : [InPlane, OutOfPlane];

    /// <summary>The same permittivity in all directions.</summary>
    public static implicit operator Permittivity(double relativePermittivity)
    {
        Checked(relativePermittivity, nameof(relativePermittivity));
        return new(relativePermittivity, relativePermittivity);
    }

    /// <summary>The value, or both, in the invariant culture.</summary>
    public override string ToString() => IsIsotropic
        ? InvariantText.Of($"{InPlane:G4}")
        : InvariantText.Of($"{InPlane:G4} in plane, {OutOfPlane:G4} across");

    /// <summary>Refuses the default of this type, which is zero.</summary>
    internal Permittivity Required(string name)
    {
        Checked(InPlane, name);
        return this;
    }

    private static double Checked(double value, string name)
    {
        if (!double.IsFinite(value) || value < 1)
        {
            throw Guard.Bad(name,
                $"{value} cannot be a relative permittivity: " +
                $"it must be finite and at least 1, that of vacuum. Give ε/ε₀, such as 3.9 for SiO₂.");
        }

        return value;
    }
}
