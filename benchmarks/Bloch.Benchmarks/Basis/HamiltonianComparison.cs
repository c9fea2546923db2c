using System.Numerics;
using Bloch.Numerics;
using static Bloch.Benchmarks.PlaneWaveProblem;

namespace Bloch.Benchmarks;

/// <summary>H on a block of complex waves, with no use of symmetry, against the same through SciPy's FFT.</summary>
internal sealed class HamiltonianComparison : IPeerComparison
{
    public string Name => "hamiltonian";

    public IEnumerable<PeerRow> Run()
    {
        var hamiltonian = General(Hamiltonian(symmetry: false));
        int size = hamiltonian.Input.Waves.Length;
        Dense waves = Dense.Complex(size, Bands), products = Dense.Complex(size, Bands);
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < Bands; j++)
            {
                waves.Set(i, j, Complex.FromPolarCoordinates(1 / Math.Sqrt(size), i * (j + 1.0)));
            }
        }

        double ours = Timing.Best(() => hamiltonian.Apply([waves], [products], OneThread));
        var (peer, seconds) = Peer("apply",
            Enumerable.Range(0, Bands).Select(j => Blas.Dot(waves.ColumnRange(j, 1), products.ColumnRange(j, 1)).Real));
        yield return new($"H on {Bands} complex waves of {size} plane waves", ours, $"{peer} FFT", seconds, 3);
    }
}
