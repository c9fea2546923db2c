using static System.BitConverter;
using static System.FormattableString;
using static Bloch.Tests.GaussianRun;

namespace Bloch.Tests;

/// <summary>A run with analytic projectors, in the files that Quantum ESPRESSO would write.</summary>
internal sealed class RunFolder : IDisposable
{
    public const string Xml = "w.save/data-file-schema.xml", Upf = "w.save/X.upf", Plot = "w.potential";

    public RunFolder(GaussianRun run, double[] levels, int upfVersion = 2)
        : this(run, Bands(run, Invariant($"<nbnd>{levels.Length}</nbnd>"), Point([0, 0, 0], 0, levels)), upfVersion) =>
        WritePotential(Plot, run);

    /// <summary>A run with its waves.</summary>
    /// <param name="spins">The crystal of each spin, or of both, with its states at each wave vector.</param>
    /// <param name="upfVersion">1 or 2.</param>
    public RunFolder((GaussianRun Run, GaussianStates[] States)[] spins, int upfVersion = 2)
        : this(spins[0].Run, BandsOf(spins), upfVersion)
    {
        string[] names = spins.Length == 1 ? [""] : ["up", "dw"];
        foreach (var (spin, (run, points)) in spins.Index())
        {
            WritePotential($"w{names[spin]}.potential", run);
            foreach (var (index, states) in points.Index())
            {
                WriteWaves($"w.save/wfc{names[spin]}{index + 1}.dat", states, spin + 1);
            }
        }
    }

    private RunFolder(GaussianRun run, string bands, int upfVersion)
    {
        Directory.CreateDirectory(this["w.save"]);
        File.WriteAllText(this[Xml], XmlOf(run, bands));
        File.WriteAllText(this[Upf], upfVersion == 1 ? OldUpf(run.Charges) : NewUpf(run.Charges));
    }

    public string Path { get; } = Directory.CreateTempSubdirectory("bloch-run-").FullName;

    public string this[string name] => System.IO.Path.Combine(Path, name);

    public void Replace(string file, string text, string by)
    {
        Assert.Contains(text, File.ReadAllText(this[file]), StringComparison.Ordinal);
        File.WriteAllText(this[file], File.ReadAllText(this[file]).Replace(text, by, StringComparison.Ordinal));
    }

    public void WritePotential(string file, GaussianRun run) => File.WriteAllText(this[file], Invariant($"""

         {string.Join(' ', run.Grid)} {string.Join(' ', run.Grid)} {run.Atoms.Length} 1
         0 1.0 0 0 0 0 0
        {string.Join('\n', run.Lattice.Select(a => Words(a / Bohr)))}
         100.0 4.0 {run.Rydbergs} 1
         1 C 2.00
        {string.Join('\n', run.Atoms.Select((atom, i) => Invariant($"{i + 1} {Words(atom.Place / Bohr)} 1")))}
        {Table(run.Potential().Select(v => v / Rydberg))}

        """));

    /// <summary>Writes some states as the Fortran records of pw.x.</summary>
    public void WriteWaves(string file, GaussianStates states, int spin)
    {
        using var writer = new BinaryWriter(File.Create(this[file]));
        void Record(params IEnumerable<byte[]> values)
        {
            byte[] bytes = [.. values.SelectMany(value => value)];
            writer.Write(bytes.Length);
            writer.Write(bytes);
            writer.Write(bytes.Length);
        }

        int count = states.Indices.Length;
        var waveVector = (Bohr * states.WaveVector).Select(GetBytes);
        Record([GetBytes(1), .. waveVector, GetBytes(spin), GetBytes(0), GetBytes(1.0)]);
        Record(GetBytes(count), GetBytes(count), GetBytes(1), GetBytes(states.Levels.Length));
        Record(new byte[72]);
        Record(states.Indices.SelectMany(g => g).Select(index => GetBytes((int)index)));
        foreach (var wave in states.Waves.EnumerateColumns())
        {
            Record(wave.SelectMany(c => new[] { GetBytes(c.Real), GetBytes(c.Imaginary) }));
        }
    }

    public void Dispose() => Directory.Delete(Path, recursive: true);

    private static string Words(IEnumerable<double> values) =>
        string.Join(' ', values.Select(v => Invariant($"{v:0.000000000E+00}")));

    private static string Table(IEnumerable<double> values) => string.Join('\n', values.Chunk(5).Select(Words));

    private static string Beta((int, double) p) => Table(Radii.Select(r => Radial(p, r) * Math.Sqrt(Bohr)));

    private static string Mesh(bool withSteps) => $"<PP_MESH>\n<PP_R>\n{Table(Radii.Select(r => r / Bohr))}\n</PP_R>\n"
        + (withSteps ? $"<PP_RAB>\n{Table(Radii.Select(_ => Radii[1] / Bohr))}\n</PP_RAB>\n" : "") + "</PP_MESH>";

    private static string Bands(GaussianRun run, string counts, string points) =>
        Invariant($"<band_structure>{counts}<nelec>{2 * run.Atoms.Length}</nelec>\n{points}</band_structure>");

    // The wave vector is in 1/Å, and the file's unit is 2π/bohr.
    private static string Point(IEnumerable<double> k, int planeWaves, IEnumerable<double> levels) => Invariant($"""
        <ks_energies><k_point>{Words(k.Select(part => part * Bohr / Math.Tau))}</k_point><npw>{planeWaves}</npw>
        <eigenvalues>{Words(levels.Select(e => e / Rydberg / 2))}</eigenvalues></ks_energies>
        """);

    private static string BandsOf((GaussianRun Run, GaussianStates[] States)[] spins)
    {
        var (run, points) = spins[0];
        int bands = points[0].Levels.Length;
        string counts = spins.Length == 1 ? Invariant($"<nbnd>{bands}</nbnd>")
            : Invariant($"<lsda>true</lsda><nbnd_up>{bands}</nbnd_up><nbnd_dw>{bands}</nbnd_dw>");
        return Bands(run, counts, string.Concat(points.Select((point, index) =>
            Point(point.WaveVector, point.Indices.Length, spins.SelectMany(spin => spin.States[index].Levels)))));
    }

    private static string XmlOf(GaussianRun run, string bands) => Invariant($"""
        <?xml version="1.0" encoding="UTF-8"?>
        <qes:espresso xmlns:qes="urn:qes"><general_info><creator NAME="PWSCF" VERSION="7.2"/></general_info>
        <input><calculation>scf</calculation></input>
        <output>
        <convergence_info><scf_conv><convergence_achieved>true</convergence_achieved></scf_conv></convergence_info>
        <algorithmic_info><uspp>false</uspp><paw>false</paw></algorithmic_info>
        <atomic_species><species name="C1"><pseudo_file>X.upf</pseudo_file></species></atomic_species>
        <atomic_structure alat="1.0"><atomic_positions>
        {string.Concat(run.Atoms.Select(atom => $"<atom name='C1'>{Words(atom.Place / Bohr)}</atom>"))}
        </atomic_positions><cell>
        {string.Concat(run.Lattice.Select((a, i) => $"<a{i + 1}>{Words(a / Bohr)}</a{i + 1}>"))}
        </cell></atomic_structure>
        <basis_set><ecutwfc>{run.Rydbergs / 2}</ecutwfc>
        <fft_grid nr1="{run.Grid[0]}" nr2="{run.Grid[1]}" nr3="{run.Grid[2]}"/></basis_set>
        <dft><functional>PBE</functional></dft>
        <magnetization><lsda>false</lsda><noncolin>false</noncolin></magnetization>
        {bands}</output></qes:espresso>
        """);

    // With the oddities of real files: a declaration, a raw ampersand, stars, padding and a value too many.
    private static string NewUpf(double[][]? charges) => $"""
        <?xml version="1.0"?>
        <UPF version="2.1.2"><PP_INFO> &input <PP_R> </PP_INFO>
        <PP_HEADER author="a > b" element=" C" pseudo_type="{(charges is null ? "NC" : "USPP")}" has_so=".false."
          z_valence="  2.0D0" mesh_size=" 300" number_of_proj="5"/>
        {Mesh(charges is not null)}
        <PP_NONLOCAL>
        {string.Concat(
            Projectors.Select(p => $"<PP_BETA.* index='*' angular_momentum=\"{p.L}\">{Beta(p)} 1.0-100</PP_BETA.*>"))}
        <PP_DIJ>{Table(Strengths.SelectMany(row => row).Select(d => d / Rydberg))}</PP_DIJ>
        {(charges is null ? ""
            : $"<PP_AUGMENTATION><PP_Q>{Table(charges.SelectMany(q => q))}</PP_Q></PP_AUGMENTATION>")}
        </PP_NONLOCAL></UPF>
        """;

    private static string OldUpf(double[][]? charges) => $"""
        <PP_HEADER>
        {string.Join('\n', "0", "C Element", charges is null ? "NC" : "US", "F", "PZ", "2.0 Z", "-1.0", "0 0", "3",
            "300 points", "0 5 projectors")}
        </PP_HEADER>
        {Mesh(charges is not null)}
        <PP_NONLOCAL>
        {string.Concat(
            Projectors.Select((p, i) => $"<PP_BETA>\n{i + 1} {p.L} Beta L\n300\n{Beta(p)}\n2S\n</PP_BETA>\n"))}
        <PP_DIJ>
        6 Number of nonzero Dij
        1 2 {Words([Strengths[0][1] / Rydberg])}
        {string.Concat(Strengths.Select((row, i) => $"{i + 1} {i + 1} {Words([row[i] / Rydberg])}\n"))}</PP_DIJ>
        {(charges is null ? "" : OldCharges(charges))}</PP_NONLOCAL>
        """;

    private static string OldCharges(double[][] charges)
    {
        var pairs = charges.SelectMany((row, i) => row.Index().Skip(i).Select(own =>
            $"{i + 1} {own.Index + 1} 0 i j (l(j))\n {Words([own.Item])} Q_int\n{Table(new double[Radii.Length])}\n"));
        return $"<PP_QIJ>\n0 nqf\n{string.Concat(pairs)}</PP_QIJ>\n";
    }
}
