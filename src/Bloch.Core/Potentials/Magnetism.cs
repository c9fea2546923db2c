namespace Bloch;

/// <summary>
/// What a run with collinear magnetism has besides the potential and the levels of spin up. Immutable, as long as the
/// memory of its potential is left alone.
/// </summary>
public sealed record Magnetism
{
    /// <summary>
    /// The local potential energy of spin down in eV, laid out as <see cref="GroundState.Potential"/>.
    /// </summary>
    /// <remarks>
    /// The files of pp.x do not say which spin they are for. So an import finds out which of a run's two potentials
    /// gives which spin's levels, and they may come in either order.
    /// </remarks>
    public required ReadOnlyMemory<double> SpinDownPotential { get; init; }

    /// <summary>The eigenvalues of spin down, at the wave vectors of <see cref="GroundState.Levels"/>.</summary>
    public required
        IReadOnlyList<((double A, double B, double C) WaveVector, IReadOnlyList<Energy> Energies)> SpinDownLevels
    {
        get;
        init => field = [.. value];
    }

    /// <summary>The waves of those levels, if the run has stored them.</summary>
    internal IReadOnlyList<IStoredWaves> SpinDownWaves { get; init; } = [];

    /// <summary>A sentence that says how to make the potential of spin down, if that is known.</summary>
    internal string? SpinDownRecipe { get; init; }
}
