using Bloch.Numerics;

namespace Bloch;

/// <summary>Where a simulation keeps its converged points and its Bloch waves. Thread-safe.</summary>
internal interface IWorkStore
{
    /// <summary>The saved point at these terminals, if there is one.</summary>
    PointRecord? Find(Terminals terminals);

    void Save(Bias bias, PointRecord point);

    IWaveStore Waves { get; }
}

/// <summary>Where Bloch waves are kept, by all that determines them. Thread-safe.</summary>
internal interface IWaveStore : IMatrixStore
{
    BlochWaves? Find(ICrystalHamiltonian hamiltonian, double k, int bands, RunControl control);

    void Save(ICrystalHamiltonian hamiltonian, int bands, BlochWaves waves);

    /// <summary>The same Hamiltonian, but it reads the waves that are here, and saves those that it solves.</summary>
    ICrystalHamiltonian Around(ICrystalHamiltonian hamiltonian);
}

/// <summary>Where the results of long work on matrices are kept. Thread-safe.</summary>
internal interface IMatrixStore
{
    /// <summary>The matrices that were made from the same inputs before, or else new ones.</summary>
    /// <param name="work">What is done, with every setting.</param>
    /// <param name="inputs">What it is done to. They count to the last bit.</param>
    /// <param name="make">Does it.</param>
    Dense[] Remember(string work, IEnumerable<Dense> inputs, Func<Dense[]> make);
}

/// <summary>A place where Bloch waves and reduced bases are kept, so that later runs need not compute them.</summary>
public abstract class WaveStorage
{
    internal WaveStorage()
    {
    }

    internal abstract IWaveStore Store { get; }
}
