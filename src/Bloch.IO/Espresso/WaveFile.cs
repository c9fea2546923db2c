using System.Numerics;
using Bloch.Numerics;

namespace Bloch.IO;

/// <summary>What the waves of a run at one wave vector must be like, according to its XML file.</summary>
/// <param name="WaveVector">Cartesian, in 1/bohr.</param>
/// <param name="Spin">1, or 2 for spin down.</param>
/// <param name="PlaneWaves">The number of those that are stored.</param>
/// <param name="Components">2 for spinors, else 1.</param>
/// <param name="Bands">The number of bands.</param>
internal sealed record WaveHeader(Cartesian WaveVector, int Spin, int PlaneWaves, int Components, int Bands)
{
    // 1/bohr. Wave vectors that are nearer than this are the same.
    private const double SameWaveVector = 1e-6;

    /// <summary>What shows that a file with this header is not the one expected; null if nothing does.</summary>
    public string? DifferenceFrom(WaveHeader expected) => this switch
    {
        _ when !((WaveVector - expected.WaveVector).Norm < SameWaveVector) => "wave vector",
        _ when Spin != expected.Spin || Components != expected.Components => "spin",
        _ when PlaneWaves != expected.PlaneWaves => "number of plane waves",
        _ when Bands != expected.Bands => "number of bands",
        _ => null,
    };
}

/// <summary>A file in which pw.x has stored the waves of one spin at one wave vector.</summary>
/// <remarks>
/// A run at Γ alone has real waves, and stores only one of G and −G. The other half of the sphere is added here.
/// </remarks>
internal abstract class WaveFile(string path, RunSummary run, WaveHeader expected) : IStoredWaves
{
    private const string Cure = "Run pw.x again, so that all files of its .save folder are whole and from one run.";

    // A wave's squared norm is 1 but for its augmentation, so no part of a coefficient comes near this.
    private const double LargestCoefficient = 10;

    public string Name => path;

    protected WaveHeader Expected => expected;

    /// <summary>
    /// The file of some waves in either format, once its header has been checked; null if there is none.
    /// </summary>
    /// <param name="stem">Its path without the extension.</param>
    /// <param name="run">The run.</param>
    /// <param name="expected">What it must hold.</param>
    public static WaveFile? Find(string stem, RunSummary run, WaveHeader expected)
    {
        WaveFile[] formats =
            [new FortranWaveFile($"{stem}.dat", run, expected), new Hdf5WaveFile($"{stem}.hdf5", run, expected)];

        // A build of another kind may have left its files in the folder before.
        var file = formats.Where(own => File.Exists(own.Name)).MaxBy(own => File.GetLastWriteTimeUtc(own.Name));
        if (file?.ReadHeader().DifferenceFrom(expected) is { } difference)
        {
            throw file.Error($"These are not the waves of this run: they differ in their {difference}.");
        }

        return file;
    }

    public PlaneWave[] ReadPlaneWaves()
    {
        PlaneWave[] stored = [.. ReadIndices().Chunk(3).Select(g => new PlaneWave(g[0], g[1], g[2]))];
        bool isGamma = run.IsGammaOnly;
        PlaneWave[] all = isGamma ? [.. stored, .. stored[1..].Select(g => new PlaneWave(-g.X, -g.Y, -g.Z))] : stored;
        bool areWithinCutoff = all.All(g => run.IsWithinCutoff(expected.WaveVector, g));
        if (!areWithinCutoff || all.Distinct().Count() < all.Length || (isGamma && stored[0] != default))
        {
            throw Error($"The plane waves are not those within the cutoff of this run.");
        }

        return all;
    }

    public void Read(int firstBand, Dense coefficients)
    {
        int stored = expected.PlaneWaves;
        int components = expected.Components;
        foreach (var (column, numbers) in ReadBands(firstBand, coefficients.Columns).Index())
        {
            if (!Array.TrueForAll(numbers, number => Math.Abs(number) < LargestCoefficient))
            {
                throw Error($"Band {firstBand + column + 1} has a coefficient that no wave can have.");
            }

            // The file has all plane waves of spin up, and then all of spin down.
            for (int place = 0; place < components * stored; place++)
            {
                var (spin, wave) = Math.DivRem(place, stored);
                var value = new Complex(numbers[2 * place], numbers[(2 * place) + 1]);
                coefficients.Set((wave * components) + spin, column, value);
                if (run.IsGammaOnly && wave > 0)
                {
                    coefficients.Set(stored + wave - 1, column, Complex.Conjugate(value));
                }
            }
        }
    }

    protected abstract WaveHeader ReadHeader();

    /// <summary>The three Miller indices of each stored plane wave in turn.</summary>
    protected abstract int[] ReadIndices();

    /// <summary>For each of some bands, the real and the imaginary part of each stored coefficient in turn.</summary>
    protected abstract IEnumerable<double[]> ReadBands(int first, int count);

    protected StructureFormatException Error(InvariantText cause) => new(path, 1, $"{InvariantText.Of(cause)} {Cure}");
}
