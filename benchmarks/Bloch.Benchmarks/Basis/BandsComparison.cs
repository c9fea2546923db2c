using static Bloch.Benchmarks.PlaneWaveProblem;

namespace Bloch.Benchmarks;

/// <summary>The plane-wave eigensolver against SciPy's, which takes minutes. Our time includes all set-up.</summary>
internal sealed class BandsComparison : IPeerComparison
{
    public string Name => "bands";

    public IEnumerable<PeerRow> Run()
    {
        IReadOnlyList<Energy> energies = [];
        double Time(bool symmetry, int runs) =>
            Timing.Best(() => energies = Hamiltonian(symmetry).Solve(K, Bands, OneThread).Energies, runs);
        double ours = Time(symmetry: true, 2), general = Time(symmetry: false, 1);
        var (peer, seconds) = Peer("solve", energies.Select(e => e.ElectronVolts));
        yield return new($"{Bands} bands of the 25-wide ribbon at one k", ours, $"{peer} lobpcg", seconds, 5);
        yield return new("The same without our use of symmetry", general, $"{peer} lobpcg", seconds, 8);
    }
}
