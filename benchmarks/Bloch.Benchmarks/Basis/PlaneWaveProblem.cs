using System.Runtime.InteropServices;
using System.Text.Json;
using Bloch.Numerics;

namespace Bloch.Benchmarks;

/// <summary>124 bands of the 25-wide ribbon halfway to the zone's edge, for us and for SciPy.</summary>
internal static class PlaneWaveProblem
{
    public const int Bands = 124;
    public const double K = 0.5;

    public static RunControl OneThread { get; } = new() { Threads = 1 };

    public static PlaneWaveHamiltonian Hamiltonian(bool symmetry) =>
        new(Crystal.ArmchairRibbon(25), PseudopotentialSet.Kurokawa, Cutoffs.Ribbon with { UseSymmetry = symmetry });

    /// <summary>The operator on plain complex plane waves.</summary>
    public static PackedHamiltonian General(PlaneWaveHamiltonian hamiltonian)
    {
        var space = hamiltonian.Space(K, Lattice.Of(hamiltonian.Crystal).Sphere(K, hamiltonian.Cutoff.ElectronVolts),
            OneThread);
        return new(hamiltonian.Potential(OneThread), space, space, PackedHamiltonian.Exact);
    }

    /// <summary>
    /// Runs SciPy on our grid, potential and tolerance, and checks that it gets our values. It takes one preconditioner
    /// for all bands, so it gets ours for a band in the middle.
    /// </summary>
    public static (string Name, double? Seconds) Peer(string task, IEnumerable<double> ours)
    {
        var folder = Directory.CreateTempSubdirectory("bloch-");
        try
        {
            Write(folder.FullName);
            if (PeerDriver.Python("scipy_plane_waves.py", task, folder.FullName) is not { } result)
            {
                return ("SciPy", null);
            }

            double error = result.GetProperty("values").EnumerateArray()
                .Zip(ours, (a, b) => Math.Abs(a.GetDouble() - b)).Max();
            return error < 1e-4
                ? ($"SciPy {result.GetProperty("version")}", result.GetProperty("seconds").GetDouble())
                : throw new InvalidOperationException($"SciPy's energies differ from ours by {error} eV.");
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static void Write(string folder)
    {
        var general = General(Hamiltonian(symmetry: false));
        GridConvolution grid = general.Convolution;
        double[] waves = [.. general.Input.Waves.Zip(general.Input.Kinetic)
            .SelectMany(w => (double[])[w.First.X, w.First.Y, w.First.Z, w.Second, 1 / double.Hypot(w.Second, 15)])];
        File.WriteAllBytes(Path.Combine(folder, "waves"), MemoryMarshal.AsBytes(waves.AsSpan()));
        File.WriteAllBytes(Path.Combine(folder, "potential"), MemoryMarshal.AsBytes(grid.Potential.AsSpan()));
        File.WriteAllText(Path.Combine(folder, "problem.json"), JsonSerializer.Serialize(new
        {
            Grid = (int[])[grid.X.Length, grid.Y.Length, grid.Z.Length],
            Bands,
            Tolerance = PlaneWaveHamiltonian.ResidualTolerance,
        }));
    }
}
