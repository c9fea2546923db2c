namespace Bloch;

/// <summary>Where a simulation keeps its converged points. Thread-safe.</summary>
internal interface IPointStore
{
    /// <summary>Where it keeps the Bloch waves.</summary>
    IWaveStore Waves { get; }

    /// <summary>The saved point at these terminals, if there is one.</summary>
    PointRecord? Find(Terminals terminals);

    void Save(Bias bias, PointRecord point);
}

/// <summary>Where Bloch waves are kept, by all that determines them. Thread-safe.</summary>
internal interface IWaveStore
{
    BlochWaves? Find(ICrystalHamiltonian hamiltonian, double k, int bands, RunControl control);

    void Save(ICrystalHamiltonian hamiltonian, int bands, BlochWaves waves);

    BlochWaves FindOrSolve(ICrystalHamiltonian hamiltonian, double k, int bands, RunControl control)
    {
        if (Find(hamiltonian, k, bands, control) is not { } waves)
        {
            Save(hamiltonian, bands, waves = hamiltonian.Solve(k, bands, control));
        }

        return waves;
    }
}

/// <summary>A Hamiltonian that finds the residuals of saved waves, which would take several times their room.</summary>
internal interface IResidualSource
{
    /// <summary>The waves with their residuals, or null if they are not laid out as this Hamiltonian's own.</summary>
    BlochWaves? WithResiduals(BlochWaves waves, RunControl control);
}
