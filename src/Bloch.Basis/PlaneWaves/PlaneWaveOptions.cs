namespace Bloch;

/// <summary>Settings of a <see cref="PlaneWaveHamiltonian"/>.</summary>
public sealed record PlaneWaveOptions
{
    /// <summary>The largest kinetic energy of a plane wave. The default is that of the set of potentials.</summary>
    public Energy? Cutoff
    {
        get;
        init => field = value is not { Rydbergs: <= 0 } ? value : throw Guard.Bad(
            nameof(Cutoff), $"A cutoff of {value} leaves no plane waves. Give a value above zero.");
    }

    /// <summary>Whether to look for symmetries. They change the cost and nothing else.</summary>
    internal bool UseSymmetry { get; init; } = true;
}
