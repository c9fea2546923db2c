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
        yield return Spectrum(espresso, ("al", "al-h"), ["cond.in"], (-6.2, 3), "H in an Al chain");
        yield return Spectrum(
            espresso, ("ni", "ni-gap"), ["cond-up.in", "cond-down.in"], (-3, 1.5), "a gap in a Ni chain, both spins");
        yield return PawBands(espresso.Finish("polyacetylene-paw"));
        foreach (var row in Espresso.HasDojo ? Bands(espresso.Finish("ribbon7")) : [])
        {
            yield return row;
        }
    }

    // pwcond.x solves each energy afresh, so a few stand for all. Its set-up, a run with one energy, counts only once.
    private static PeerRow Spectrum(
        Espresso espresso, (string Lead, string Scatterer) decks, string[] inputs, (double Low, double High) range,
        string name)
    {
        const int Energies = 200, Sampled = 8;
        double[] Spread(int count) =>
            [.. Enumerable.Range(0, count).Select(i => double.Lerp(range.Low, range.High, (i + 0.5) / count))];
        double Seconds(int count) =>
            inputs.Sum(input => espresso.Conduct(decks.Lead, decks.Scatterer, input, Spread(count)).Seconds);
        double first = Seconds(1);
        double seconds = first + ((Seconds(Sampled) - first) * (Energies - 1) / (Sampled - 1));

        var clock = Stopwatch.StartNew();
        var joined = StretchHamiltonian.Import(EspressoRun.Read(espresso[decks.Lead]),
            EspressoRun.Read(espresso[decks.Scatterer]), null, Alignment.FermiLevel, OneThread);
        var window = new EnergyWindow(Energy.FromElectronVolts(range.Low), Energy.FromElectronVolts(range.High));
        var basis = StretchBasis.Compute(joined, null, OneThread).Cover(window, OneThread);
        new OpenSystem(basis.InAxialPotential(_ => default, OneThread))
            .Transmission(Spread(Energies).Select(Energy.FromElectronVolts), OneThread);
        return new($"{Energies} energies through {name}, import included", clock.Elapsed.TotalSeconds,
            $"pwcond.x, scaled from {Sampled} energies", seconds, 20);
    }

    // The bands run replaces the waves that the import needs, so it comes second.
    private static PeerRow PawBands(string folder)
    {
        double[] waveVectors = [0, 0.2, 0.4, 0.6, 0.7, 0.8, 0.9, 1];
        var clock = Stopwatch.StartNew();
        var wire = PlaneWaveHamiltonian.Import(EspressoRun.Read(folder), OneThread);
        var bands = Array.ConvertAll(waveVectors, k => wire.Solve(k, 12, OneThread).Energies);
        double own = clock.Elapsed.TotalSeconds;

        double seconds = Espresso.Run(folder, "pw.x", "bands.in");
        var exact = EspressoRun.Read(folder).Levels.SelectMany(point => point.Energies);
        double error = bands.SelectMany(levels => levels)
            .Zip(exact, (a, b) => Math.Abs((a + wire.Imported!.VacuumLevel - b).ElectronVolts)).Max();
        return new($"12 bands of PAW polyacetylene at {waveVectors.Length} k, import included", own, "pw.x", seconds, 3)
        {
            Note = $"within {1000 * error:F2} meV",
        };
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
