using System.Diagnostics;
using Bloch.IO;
using Bloch.Testing;

namespace Bloch.Benchmarks;

/// <summary>Imported runs beside pw.x and pwcond.x. The ribbon needs PseudoDojo's files, in BLOCH_PSEUDO.</summary>
internal sealed class EspressoComparison : IPeerComparison
{
    private static readonly RunControl OneThread = new() { Threads = 1 };

    public string Name => "espresso";

    public IEnumerable<PeerRow> Run()
    {
        if (!Espresso.IsInstalled)
        {
            yield break;
        }

        using var espresso = new Espresso();
        yield return Spectrum(espresso);
        foreach (var row in Espresso.HasDojo ? Bands(espresso.Finish("ribbon7")) : [])
        {
            yield return row;
        }
    }

    // pwcond.x solves each energy afresh, so a few stand for all.
    private static PeerRow Spectrum(Espresso espresso)
    {
        const int Energies = 200;
        var (rows, seconds) = espresso.Conduct(3, 1.6, 0.1, -0.1, -1.45, -3, -5, -6);
        var clock = Stopwatch.StartNew();
        var joined = StretchHamiltonian.Import(EspressoRun.Read(espresso["al"]), EspressoRun.Read(espresso["al-h"]),
            null, Alignment.FermiLevel, OneThread);
        var basis = StretchBasis.Compute(joined, null, OneThread)
            .Cover(new(Energy.FromElectronVolts(-6.3), Energy.FromElectronVolts(3.1)), OneThread);
        new OpenSystem(basis.InAxialPotential(_ => default, OneThread)).Transmission(
            Enumerable.Range(0, Energies).Select(i => Energy.FromElectronVolts(3 - (9.2 * i / Energies))), OneThread);
        return new($"{Energies} energies through H in an Al chain, import included", clock.Elapsed.TotalSeconds,
            $"pwcond.x, scaled from {rows.Length} energies", seconds * Energies / rows.Length, 20);
    }

    private static IEnumerable<PeerRow> Bands(string folder)
    {
        var crystal = RunImporter.Import(EspressoRun.Read(folder), OneThread).AsElement();
        double seconds = Espresso.Run(folder, "pw.x", "bands.in");
        var levels = EspressoRun.Read(folder).Levels;
        foreach (bool symmetric in (bool[])[true, false])
        {
            var clock = Stopwatch.StartNew();
            var wire = new PlaneWaveHamiltonian(crystal, new() { UseSymmetry = symmetric });
            double error = levels.Max(point => wire.Solve(2 * point.WaveVector.C, point.Energies.Count, OneThread)
                .Energies.Zip(point.Energies, (a, b) => Math.Abs((a - b).ElectronVolts + crystal.Zero)).Max());
            yield return new(
                $"{levels[0].Energies.Count} bands of the 7-wide ribbon at {levels.Count} k, " +
                $"{(symmetric ? "with" : "without")} symmetry", clock.Elapsed.TotalSeconds, "pw.x", seconds,
                    symmetric ? 3 : 1)
            { Note = $"within {1000 * error:F2} meV" };
        }
    }
}
