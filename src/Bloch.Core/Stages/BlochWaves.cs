namespace Bloch;

/// <summary>The lowest states of a crystal at one wave vector. Immutable.</summary>
public sealed class BlochWaves
{
    // The norm of a wave may miss 1 by less than this.
    private const double NormTolerance = 1e-4;

    private readonly Func<PlaneWaveExpansion>? residuals;

    /// <summary>States from their energies and their coefficients.</summary>
    /// <param name="k">The wave vector, in units of π/period.</param>
    /// <param name="energies">The energies, ascending, from the vacuum level.</param>
    /// <param name="waves">One orthonormal function for each energy.</param>
    /// <param name="residuals">Computes what <see cref="Residuals"/> returns, when it is needed.</param>
    public BlochWaves(
        double k, IEnumerable<Energy> energies, PlaneWaveExpansion waves, Func<PlaneWaveExpansion>? residuals = null)
        : this(k, energies, waves, isAugmented: false, residuals)
    {
    }

    internal BlochWaves(
        double k, IEnumerable<Energy> energies, PlaneWaveExpansion waves, bool isAugmented,
        Func<PlaneWaveExpansion>? residuals)
    {
        ArgumentNullException.ThrowIfNull(energies);
        ArgumentNullException.ThrowIfNull(waves);
        WaveVector = Guard.Finite(k, "a wave vector");
        Energies = [.. energies];
        Waves = waves;
        IsAugmented = isAugmented;
        this.residuals = residuals;
        if (Energies.Count != waves.Count)
        {
            throw Guard.Bad(nameof(energies),
                $"There are {Energies.Count} energies for {waves.Count} waves. Give one for each column of "
                    + $"coefficients.");
        }

        double[] norms = waves.Norms();
        for (int n = 0; n < Energies.Count; n++)
        {
            if (n > 0 && Energies[n] < Energies[n - 1])
            {
                throw Guard.Bad(nameof(energies),
                    $"{Energies[n]} follows {Energies[n - 1]}. Sort the states by energy.");
            }

            if (!isAugmented && !(Math.Abs(norms[n] - 1) < NormTolerance))
            {
                throw Guard.Bad(nameof(waves),
                    $"Wave {n} has the norm {norms[n]:G6}. Scale its coefficients so that their squares sum to 1.");
            }
        }
    }

    /// <summary>The wave vector, in units of π/period.</summary>
    public double WaveVector { get; }

    /// <summary>The energies, ascending, from the vacuum level.</summary>
    public IReadOnlyList<Energy> Energies { get; }

    /// <summary>The wave functions, in the order of the energies.</summary>
    public PlaneWaveExpansion Waves { get; }

    /// <summary>
    /// Whether they are the smooth waves of ultrasoft or PAW atoms. Those are orthonormal only together with the charge
    /// that the atoms add to them, so the squares of their coefficients do not sum to 1.
    /// </summary>
    public bool IsAugmented { get; }

    internal bool HasResiduals => residuals is not null;

    /// <summary>
    /// Computes (H − e) p in eV for each wave p, or returns null if the Hamiltonian cannot. It lies beyond the cutoff,
    /// and is needed on every Z that H reaches, for each X and Y that the waves at any k contain.
    /// </summary>
    public PlaneWaveExpansion? Residuals()
    {
        var result = residuals?.Invoke();
        if (result is not null && result.Count != Waves.Count)
        {
            throw Guard.Refusal(
                $"There are {result.Count} residuals for {Waves.Count} waves. Return one column for each wave.");
        }

        return result;
    }
}
