namespace Bloch;

/// <summary>Settings of a <see cref="PlaneWaveHamiltonian"/>.</summary>
public sealed record PlaneWaveOptions
{
    /// <summary>The largest kinetic energy of a plane wave. The default is that of the set of potentials.</summary>
    public Energy? Cutoff
    {
        get;
        init
        {
            if (value is { Rydbergs: <= 0 })
            {
                throw Guard.Bad(nameof(Cutoff), $"A cutoff of {value} leaves no plane waves. Give a value above zero.");
            }

            field = value;
        }
    }

    /// <summary>Whether to look for symmetries. They change the cost and nothing else.</summary>
    internal bool UseSymmetry { get; init; } = true;

    /// <summary>The wave vector across z, in turns over the box's sides, if one is chosen.</summary>
    internal (double X, double Y)? Across { get; init; }

    /// <summary>The wave vector along x, in turns, whose plane waves are taken in place of those at that one.</summary>
    internal double? Anchor { get; init; }

    /// <summary>Whether a sheet's mirror x → −x may halve its chain. A stretch's parts must agree.</summary>
    internal bool UseMirrorAcross { get; init; } = true;

    /// <summary>The largest residual of a wave in eV, if it is not the default.</summary>
    internal double? Tolerance { get; init; }

    /// <summary>Waves at nearby wave vectors across, from which those at the same k along the current start.</summary>
    internal IReadOnlyList<BlochWaves> Neighbours { get; init; } = [];

    /// <summary>Whether waves need only span the states, as on a wide node, which keeps their residuals.</summary>
    internal bool Rough { get; init; }
}
