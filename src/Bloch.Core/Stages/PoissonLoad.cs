namespace Bloch;

/// <summary>
/// What drives one linear solve. Node j of the grid holds Electrons[j] − Screening[j] U[j] electrons, where U is the
/// unknown potential energy in eV: the second term is the linear response of Newton's method.
/// </summary>
public sealed record PoissonLoad
{
    /// <summary>An electron's potential energy on each gate, ordered as <see cref="Electrostatics.Gates"/>.</summary>
    public required IReadOnlyList<Energy> Gates { get; init; }

    /// <summary>Electrons on each node of the grid at U = 0; holes count as negative. Empty means none.</summary>
    public ReadOnlyMemory<double> Electrons { get; init; }

    /// <summary>Electrons that each node loses per eV of U; never negative. Empty means none.</summary>
    public ReadOnlyMemory<double> Screening { get; init; }

    /// <summary>The error in U that the caller accepts.</summary>
    public Energy Tolerance { get; init; } = Energy.FromElectronVolts(1e-8);
}
