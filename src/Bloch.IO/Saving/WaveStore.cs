using PureHDF;

namespace Bloch.IO;

/// <summary>A directory of Bloch waves, one file for each Hamiltonian, wave vector and number of bands.</summary>
internal sealed class WaveStore(string directory) : IWaveStore
{
    private const string Content = "waves";
    private const string Cure = "Delete it, and the next run will compute those waves again.";

    // A file is built in one array.
    private const double LargestFile = 1.9e9;

    public BlochWaves? Find(ICrystalHamiltonian hamiltonian, double k, int bands, RunControl control)
    {
        string key = Key(hamiltonian, k, bands), path = PathOf(key);
        if (!File.Exists(path))
        {
            return null;
        }

        control.Report(Stage.PlaneWaves, $"Reading {bands} saved bands at k = {k:G4}");
        var waves = StoreFile.Read(path, Content, Cure, file => file.Text("key") == Fingerprints.Digest(key)
            ? WaveArrays.Read(k, file.Numbers)
            : throw new SavedWorkException(path, $"'{path}' holds other waves than its name says. {Cure}"));
        return hamiltonian is IResidualSource source ? source.WithResiduals(waves, control) : waves;
    }

    public void Save(ICrystalHamiltonian hamiltonian, int bands, BlochWaves waves)
    {
        string key = Key(hamiltonian, waves.WaveVector, bands);
        var file = new H5File { ["inputs"] = key, ["k"] = StoreFile.Quantity(waves.WaveVector, "pi/period") };
        file.Attributes["key"] = Fingerprints.Digest(key);
        double bytes = 0;
        WaveArrays.Write(waves, hamiltonian is IResidualSource ? null : waves.Residuals(), (name, values, columns) =>
        {
            bool energy = name == "energies" || (name.StartsWith("residuals", StringComparison.Ordinal)
                && name.Split('_')[^1] is "real" or "imaginary");
            file[name] = StoreFile.Quantity(values, energy ? "eV" : "1",
                columns > 1 ? [values.Length / columns, columns] : []);
            bytes += 8.0 * values.Length;
        });

        // Waves that are not kept are computed again, which costs time and changes no result.
        if (bytes < LargestFile)
        {
            StoreFile.Write(PathOf(key), Content, file);
        }
    }

    // The library's version is part of the key, so that a corrected solver never meets the waves of the old one.
    private static string Key(ICrystalHamiltonian hamiltonian, double k, int bands) => Fingerprints.Lines(
        $"Bloch {StoreFile.LibraryVersion}", $"k {k:R}", $"bands {bands}", $"electrons {hamiltonian.Electrons:R}",
        $"{Fingerprints.Of(hamiltonian)}", $"{Fingerprints.OfCrystal(hamiltonian.Crystal)}");

    private string PathOf(string key) => Path.Combine(directory, $"{Fingerprints.Digest(key)[..32]}.h5");
}
