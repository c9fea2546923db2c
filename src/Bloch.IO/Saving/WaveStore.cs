using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Bloch.Numerics;
using PureHDF;

namespace Bloch.IO;

/// <summary>
/// A directory of Bloch waves, one file for each Hamiltonian, wave vector and number of bands, and of the reduced bases
/// that are made from them.
/// </summary>
internal sealed class WaveStore(string directory) : IWaveStore
{
    private const string Content = "waves", Reduced = "reduced";
    private const string Cure = "Delete it, and the next run will compute those waves again.";

    // Bytes. A file is built in one array, which holds no more than 2 GB.
    private const double LargestFile = 1.9e9;

    public BlochWaves? Find(ICrystalHamiltonian hamiltonian, double k, int bands, RunControl control)
    {
        var key = Key(hamiltonian, k, bands);
        string path = PathOf(key, directory);
        if (!File.Exists(path))
        {
            return null;
        }

        control.Report(Stage.PlaneWaves, $"Reading {bands} saved bands at k = {k:G4}");
        var waves = StoreFile.Read(path, Content, Cure, file => file.Text("key") == key.Digest()
            ? WaveArrays.Read(k, file.Numbers)
            : throw new SavedWorkException(path, $"'{path}' holds other waves than its name says. {Cure}"));
        return ResidualSource(hamiltonian) is { } source ? source.WithResiduals(waves, control) : waves;
    }

    public void Save(ICrystalHamiltonian hamiltonian, int bands, BlochWaves waves)
    {
        var key = Key(hamiltonian, waves.WaveVector, bands);
        var file = new H5File { ["inputs"] = key.ToGroup(), ["k"] = StoreFile.Quantity(waves.WaveVector, "pi/period") };
        file.Attributes["key"] = key.Digest();
        double bytes = 0;
        var residuals = ResidualSource(hamiltonian) is null ? waves.Residuals() : null;
        WaveArrays.Write(waves, residuals, (name, values, columns) =>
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
            StoreFile.Write(PathOf(key, directory), Content, file);
        }
    }

    public Dense[] Remember(string work, IEnumerable<Dense> inputs, Func<Dense[]> make)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (var plane in inputs.SelectMany(Blas.Planes))
        {
            for (int row = 0; row < plane.Rows; row++)
            {
                hash.AppendData(MemoryMarshal.AsBytes(plane.Row(row)));
            }
        }

        Settings key = new()
        {
            { "library_version", StoreFile.LibraryVersion },
            { "work", work },
            { "matrices", Convert.ToHexStringLower(hash.GetHashAndReset()) },
        };
        string path = PathOf(key, Path.Combine(directory, Reduced));
        if (File.Exists(path))
        {
            return StoreFile.Read(
                path, Reduced, "Delete it, and the next run will reduce the basis again.", ReadMatrices);
        }

        var matrices = make();
        var saved = new H5File
        {
            ["inputs"] = key.ToGroup(),
            ["shapes"] = StoreFile.Quantity([.. matrices.SelectMany(a => (double[])[a.Rows, a.Columns])], "1"),
        };
        foreach (var (index, matrix) in matrices.Index())
        {
            foreach (var (name, plane) in PlaneNames(index).Zip(Blas.Planes(matrix)))
            {
                double[] numbers = [.. Enumerable.Range(0, plane.Rows).SelectMany(row => plane.Row(row).ToArray())];
                saved[name] = StoreFile.Quantity(numbers, "1");
            }
        }

        StoreFile.Write(path, Reduced, saved);
        return matrices;
    }

    public ICrystalHamiltonian Around(ICrystalHamiltonian hamiltonian) => new SavedHamiltonian(hamiltonian, this);

    /// <summary>The datasets of a matrix's real part, and of its imaginary part if it has one.</summary>
    private static string[] PlaneNames(int index) => [$"{index}", $"{index}_imaginary"];

    private static Dense[] ReadMatrices(IH5Group file)
    {
        Dense Read(double[] shape, int index)
        {
            string[] names = PlaneNames(index);
            var matrix = Dense.Zeros((int)shape[0], (int)shape[1], file.LinkExists(names[1]));
            foreach (var (name, plane) in names.Zip(Blas.Planes(matrix)))
            {
                Blas.Copy(new Dense(file.Numbers(name), 0, -1, plane.Rows, plane.Columns, plane.Columns), plane);
            }

            return matrix;
        }

        return [.. file.Numbers("shapes").Chunk(2).Select(Read)];
    }

    private static IResidualSource? ResidualSource(ICrystalHamiltonian hamiltonian) =>
        HamiltonianWrapper.Capability<IResidualSource>(hamiltonian);

    // With the library's version in the key, a solver never meets the waves, or the layout, of another version.
    private static Settings Key(ICrystalHamiltonian hamiltonian, double k, int bands) => new()
    {
        { "library_version", StoreFile.LibraryVersion },
        { "k", k },
        { "bands", bands },
        { "electrons", hamiltonian.Electrons },
        { "crystal", Fingerprints.OfCrystal(hamiltonian.Crystal) },
        { "hamiltonian", Fingerprints.Of(hamiltonian) },
    };

    private static string PathOf(Settings key, string folder) => Path.Combine(folder, $"{key.Digest()[..32]}.h5");

    private sealed class SavedHamiltonian : HamiltonianWrapper, IMatrixStore
    {
        private readonly WaveStore store;

        public SavedHamiltonian(ICrystalHamiltonian inner, WaveStore store) : base(inner)
        {
            // One that cannot describe itself is refused now, before any work.
            _ = Settings;
            this.store = store;
        }

        public Dense[] Remember(string work, IEnumerable<Dense> inputs, Func<Dense[]> make) =>
            store.Remember(work, inputs, make);

        public override HamiltonianWrapper Around(ICrystalHamiltonian other) => new SavedHamiltonian(other, store);

        public override BlochWaves Solve(double k, int bands, RunControl? control = null)
        {
            if (store.Find(Inner, k, bands, control ?? RunControl.Default) is not { } waves)
            {
                waves = Inner.Solve(k, bands, control);
                store.Save(Inner, bands, waves);
            }

            return waves;
        }
    }
}
