using static Bloch.Tests.GaussianRun;

namespace Bloch.Tests;

/// <summary>
/// Runs of ultrasoft atoms with closed forms. Each atom has strengths of its own, which are not those of its file.
/// </summary>
internal static class UltrasoftRuns
{
    public const int Bands = 12;

    private static readonly double[] StoredWaveVectors = [0, 0.2, 0.35, 0.5];

    private static readonly double[][] Charges =
        [[-10, 8, 0, 0, 0], [8, 12, 0, 0, 0], [0, 0, 250, 0, 0], [0, 0, 0, 0, 0], [0, 0, 0, 0, 0]];

    private static readonly Lazy<GaussianStates[]> StatesOfUp = new(() => Solve(Magnetised(0)));

    private static readonly Lazy<GaussianStates[]> StatesOfDown = new(() => Solve(Magnetised(1)));

    /// <summary>The crystal of the run without magnetism, which is also that of the magnet's spin up.</summary>
    public static GaussianRun Up { get; } = Magnetised(0);

    public static GaussianRun Down { get; } = Magnetised(1);

    public static GaussianStates[] States => StatesOfUp.Value;

    /// <summary>The same with a share of the exchange field that spin down feels.</summary>
    public static GaussianRun Magnetised(double share)
    {
        var chain = Chain(rydbergs: 3);
        double[] screening = [-3 + (0.5 * share), -5 + share];
        double[][][] strengths = Array.ConvertAll(screening, potential => Strengths
            .Zip(Charges, (bare, charges) => bare.Zip(charges, (d, q) => d + (potential * q)).ToArray()).ToArray());
        return chain with
        {
            Atoms = Array.ConvertAll(chain.Atoms, atom => (atom.Place, atom.Depth - (0.8 * share))),
            Charges = Charges,
            StrengthsOf = atom => strengths[atom],
        };
    }

    public static RunFolder Plain(int upfVersion = 2) => new([(Up, States)], upfVersion);

    public static RunFolder Magnet() => new([(Up, States), (Down, StatesOfDown.Value)]);

    /// <summary>The lowest levels of an import at a k that no run stores, less the exact ones.</summary>
    public static IEnumerable<double> Errors(PlaneWaveHamiltonian imported, GaussianRun exact)
    {
        var levels = imported.Solve(0.2, 6).Energies.Select(level => level + imported.Imported!.VacuumLevel);
        return levels.Zip(exact.Levels(At(0, 0, 0.1), 6), (own, level) => own.ElectronVolts - level);
    }

    private static GaussianStates[] Solve(GaussianRun run) =>
        Array.ConvertAll(StoredWaveVectors, k => run.States(At(0, 0, k), Bands));
}
