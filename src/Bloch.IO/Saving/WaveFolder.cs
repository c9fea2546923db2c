namespace Bloch.IO;

/// <summary>
/// A directory that keeps the Bloch waves and the reductions of any basis: of wires, sheets and stretches. Give it as
/// the Storage of the basis's options.
/// </summary>
/// <remarks>A Hamiltonian of your own must override ToString to give every setting that changes a result.</remarks>
public sealed class WaveFolder : WaveStorage
{
    /// <summary>Any Hamiltonians and simulations may share a directory. It is created if need be.</summary>
    public WaveFolder(string directory)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(directory);
        Store = new WaveStore(Path.GetFullPath(directory));
    }

    internal override IWaveStore Store { get; }
}
