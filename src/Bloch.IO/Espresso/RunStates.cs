using System.Xml.Linq;
using Levels = (
    (double A, double B, double C) WaveVector, System.Collections.Generic.IReadOnlyList<Bloch.Energy> Energies)[];

namespace Bloch.IO;

/// <summary>The states of a run: its levels and Fermi level from the XML file, and the files of its waves.</summary>
/// <param name="run">The run.</param>
/// <param name="bands">The element band_structure.</param>
/// <param name="needsWaves">Whether the run cannot be imported without its waves.</param>
internal sealed class RunStates(RunSummary run, XElement bands, bool needsWaves)
{
    // More bands or plane waves than this show that the file is broken.
    private const int MostBands = 1_000_000, MostPlaneWaves = 50_000_000;

    // eV. The two Fermi levels of a fixed magnetisation count as one if they are nearer than this.
    private const double SameLevel = 0.01;

    private readonly XElement[] points =
        [.. bands.Elements("ks_energies").DefaultIfEmpty(run.Child(bands, "ks_energies"))];

    /// <summary>The levels of a spin at each wave vector, and their waves if those are of use.</summary>
    public (Levels Levels, IStoredWaves[] Waves) Of(Spin spin)
    {
        // The waves of a norm-conserving magnet only help to tell its two potentials apart.
        bool usesWaves = needsWaves || run.IsMagnetic;
        return (LevelsOf(spin), usesWaves ? WavesOf(spin) : []);
    }

    /// <summary>The Fermi level, or the top of the filled bands; null if the run gives neither.</summary>
    public Energy? FermiLevel()
    {
        if (bands.Element("two_fermi_energies") is not { } both)
        {
            var level = bands.Element("fermi_energy") ?? bands.Element("highestOccupiedLevel");
            return level is null ? null : FromHartrees(run.Number(level));
        }

        // With a fixed magnetisation each spin has a Fermi level of its own.
        Energy[] own = Array.ConvertAll(run.Text(both).Numbers(2, "the Fermi levels"), FromHartrees);
        if (Math.Abs((own[0] - own[1]).ElectronVolts) < SameLevel)
        {
            return (own[0] + own[1]) / 2;
        }

        // One level serves for both all the same, if it parts their filled states from their empty ones.
        int count = Bands(Spin.Up) + Bands(Spin.Down);
        double[] Numbers(string name) =>
            [.. points.SelectMany(point => run.Text(run.Child(point, name)).Numbers(count, $"the {name}"))];
        var byFilling = Numbers("eigenvalues").Zip(Numbers("occupations"))
            .ToLookup(own => own.Second > 0.5, own => own.First);
        double highestFilled = byFilling[true].DefaultIfEmpty(double.PositiveInfinity).Max();
        if (highestFilled < byFilling[false].DefaultIfEmpty(double.PositiveInfinity).Min())
        {
            return FromHartrees(highestFilled);
        }

        throw run.Error(both,
            $"The run has a fixed magnetisation, and its two spins are filled to {own[0]} and {own[1]}. A device " +
            $"has one Fermi level. Repeat the run without tot_magnetization.");
    }

    private static Energy FromHartrees(double value) => Energy.FromElectronVolts(RunSummary.Hartree * value);

    private int Count(XElement parent, string name, int most) =>
        run.Text(parent).Count(run.Number(run.Child(parent, name)), 1, most, $"the number {name}");

    private int Bands(Spin spin) =>
        Count(bands, spin switch { Spin.Up => "nbnd_up", Spin.Down => "nbnd_dw", _ => "nbnd" }, MostBands);

    /// <summary>A wave vector in turns per Å. The file has it in units of 2π/alat.</summary>
    private Cartesian Turns(XElement point) =>
        1 / Math.Max(run.LatticeConstant, 1e-9) * run.Vector(run.Child(point, "k_point"));

    private Levels LevelsOf(Spin spin)
    {
        // At each wave vector, the levels of spin down follow those of spin up.
        int first = spin == Spin.Down ? Bands(Spin.Up) : 0;
        int end = first + Bands(spin);
        return Array.ConvertAll(points, point =>
        {
            var k = Turns(point);
            double[] levels = run.Text(run.Child(point, "eigenvalues")).Numbers(end, "the eigenvalues");
            IReadOnlyList<Energy> energies = Array.ConvertAll(levels[first..], FromHartrees);
            return ((k.Dot(run.Lattice[0]), k.Dot(run.Lattice[1]), k.Dot(run.Lattice[2])), energies);
        });
    }

    private IStoredWaves[] WavesOf(Spin spin)
    {
        string stem = spin switch { Spin.Up => "wfcup", Spin.Down => "wfcdw", _ => "wfc" };
        int components = RunSummary.IsSet(bands.Element("noncolin")) ? 2 : 1;
        List<IStoredWaves> files = [];
        foreach (var (index, point) in points.Index())
        {
            var expected = new WaveHeader(2 * Math.PI * Constants.Bohr * Turns(point), spin == Spin.Down ? 2 : 1,
                Count(point, "npw", MostPlaneWaves), components, Bands(spin));
            string name = InvariantText.Of($"{stem}{index + 1}");
            if (WaveFile.Find(Path.Combine(run.Folder, name), run, expected) is not { } file)
            {
                return !needsWaves ? [] : throw run.Error(bands,
                    $"The waves {name}.dat or {name}.hdf5 are missing from '{run.Folder}'. Ultrasoft and PAW " +
                    $"pseudopotentials and a Hubbard U need them. Copy them there, or repeat the run with this line " +
                    $"in &control:\n  disk_io = 'low', wf_collect = .true.");
            }

            files.Add(file);
        }

        return [.. files];
    }
}
