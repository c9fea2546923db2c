namespace Bloch;

/// <summary>Gates, dielectrics and doping in a box.</summary>
public sealed class Electrostatics
{
    /// <summary>The names of the gates.</summary>
    public IReadOnlyList<string> Gates { get; } = [];
}
