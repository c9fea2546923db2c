namespace Bloch.IO;

/// <summary>Keeps long work on disk, in HDF5 files.</summary>
public static class SavingExtensions
{
    /// <summary>
    /// Saves each point as it converges, and takes the points that are there instead of solving them again. Build
    /// throws a <see cref="SavedWorkException"/> if the directory holds work with other inputs.
    /// </summary>
    /// <remarks>A stage of your own must override ToString to give every setting that changes a result.</remarks>
    /// <param name="builder">The simulation.</param>
    /// <param name="directory">For this simulation alone. It is created if need be.</param>
    /// <param name="wavesDirectory">
    /// For the Bloch waves of UseBlochBasis; any simulations may share one. By default "waves" in the directory.
    /// </param>
    public static SimulationBuilder SaveTo(this SimulationBuilder builder, string directory,
        string? wavesDirectory = null)
    {
        ArgumentNullException.ThrowIfNull(builder);
        string points = FullPath(directory, nameof(directory));
        string waves = FullPath(wavesDirectory ?? Path.Combine(points, "waves"), nameof(wavesDirectory));
        return builder with { Store = stages => new PointStore(points, waves, stages) };
    }

    /// <summary>
    /// The same for a scan, whose simulations share one directory. Each saves its points in a folder there that is
    /// named after its inputs, and all keep their waves in the folder "waves".
    /// </summary>
    public static SimulationBuilder SaveUnder(this SimulationBuilder builder, string directory)
    {
        ArgumentNullException.ThrowIfNull(builder);
        string root = FullPath(directory, nameof(directory));
        string FolderOf(SimulationBuilder stages) => Path.Combine(root, Fingerprints.Inputs(stages).Digest()[..16]);
        return builder with { Store = stages => new PointStore(FolderOf(stages), Path.Combine(root, "waves"), stages) };
    }

    /// <summary>The same Hamiltonian, but it saves the waves that it solves, and reads those that are there.</summary>
    /// <remarks>A Hamiltonian of your own must override ToString to give every setting that changes a result.</remarks>
    /// <param name="hamiltonian">Solves what is not saved yet.</param>
    /// <param name="directory">Any Hamiltonians and simulations may share one. It is created if need be.</param>
    public static ICrystalHamiltonian SaveTo(this ICrystalHamiltonian hamiltonian, string directory)
    {
        ArgumentNullException.ThrowIfNull(hamiltonian);
        return new WaveFolder(directory).Store.Around(hamiltonian);
    }

    private static string FullPath(string directory, string name)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(directory, name);
        return Path.GetFullPath(directory);
    }
}
