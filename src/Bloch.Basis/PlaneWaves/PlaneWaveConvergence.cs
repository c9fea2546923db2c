namespace Bloch;

/// <summary>
/// How far the bands near the gap are from their limit. See <see cref="PlaneWaveHamiltonian.CheckConvergence"/>.
/// </summary>
public sealed record PlaneWaveConvergence
{
    internal PlaneWaveConvergence(Energy cutoffError, Energy vacuumError)
    {
        CutoffError = cutoffError;
        VacuumError = vacuumError;
    }

    /// <summary>The largest change of a difference between two of the energies, when the cutoff is raised.</summary>
    public Energy CutoffError { get; }

    /// <summary>The same when the box is enlarged.</summary>
    public Energy VacuumError { get; }
}
