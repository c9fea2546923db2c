using Bloch.IO;

namespace Bloch.Samples;

/// <summary>The wire that the command line asks for, with its potentials and cutoff.</summary>
internal sealed class Wire
{
    public Wire(CommandLine options)
    {
        if (Structures.Where(options.Has).ToArray() is { Length: > 1 } conflict)
        {
            throw new ArgumentException($"{string.Join(" and ", conflict)} each name a wire. Give one of them.");
        }

        if (options.Has("--period") && !options.Has("--structure"))
        {
            throw options.Bad("--period", "a period belongs to a file. Add --structure FILE, or leave it out");
        }

        RibbonWidth = options.Has("--tube") || options.Has("--structure") ? null : options.Integer("--ribbon", 2);
        (Crystal, Name) = RibbonWidth is { } width ? (Crystal.ArmchairRibbon(width), $"{width}-wide armchair ribbon")
            : options.Has("--tube") ? Tube(options)
            : Read(options);
        PotentialsName = options.Has("--potentials") ? options.Text("--potentials").ToLowerInvariant() : SuitedSet(Crystal);
        Potentials = PotentialsName switch
        {
            "kurokawa" => PseudopotentialSet.Kurokawa,
            "mayer" => PseudopotentialSet.Mayer,
            "zunger" => PseudopotentialSet.Zunger,
            _ => throw options.Bad("--potentials", "there is no such set. Give kurokawa, mayer or zunger"),
        };
        PlaneWaves = new() { Cutoff = options.Has("--cutoff") ? Energy.FromRydbergs(options.Positive("--cutoff")) : null };
        Hamiltonian = new PlaneWaveHamiltonian(Crystal, Potentials, PlaneWaves);
    }

    public static Option[] Options =>
    [
        new("--ribbon", "N", "an armchair graphene ribbon of N dimer rows", "25"),
        new("--tube", "n,m", "the (n,m) carbon nanotube"),
        new("--structure", "FILE", "the wire in an XYZ, extended XYZ, POSCAR or XSF file"),
        new("--period", "A", "its period in angstrom, if the file gives no lattice"),
        new("--potentials", "SET", "kurokawa, mayer or zunger (default mayer for bare tubes, zunger for silicon, else kurokawa)"),
        new("--cutoff", "RY", "the plane-wave cutoff in rydberg (default that of the set: 25, 20 or 8)"),
    ];

    /// <summary>The width of a wire that --ribbon gave.</summary>
    public int? RibbonWidth { get; }

    public string Name { get; }

    public Crystal Crystal { get; }

    public string PotentialsName { get; }

    public PseudopotentialSet Potentials { get; }

    public PlaneWaveOptions PlaneWaves { get; }

    public PlaneWaveHamiltonian Hamiltonian { get; }

    private static string[] Structures => ["--ribbon", "--tube", "--structure"];

    public override string ToString() =>
        $"{Name}: {Crystal.Atoms.Count} atoms in a period of {Crystal.Period.Angstroms:G5} A, " +
        $"{PotentialsName} potentials at {Hamiltonian.Cutoff.Rydbergs:G6} Ry";

    private static (Crystal, string) Tube(CommandLine options) => options.Integers("--tube", 0) is [int n, int m]
        ? (Crystal.Nanotube(n, m), $"({n},{m}) nanotube")
        : throw options.Bad("--tube", "a tube has two indices. Write them like 10,0");

    private static (Crystal, string) Read(CommandLine options)
    {
        string path = options.Text("--structure");
        Length? period = options.Has("--period") ? Length.FromAngstroms(options.Positive("--period")) : null;
        return File.Exists(path)
            ? (StructureFile.Read(path, new StructureOptions { Period = period }), Path.GetFileName(path))
            : throw options.Bad("--structure", "there is no such file. Check the path");
    }

    // A bare tube is all carbon, and hollow.
    private static string SuitedSet(Crystal crystal) =>
        crystal.Atoms.Any(a => a.Element == "Si") ? "zunger"
        : crystal.Atoms.All(a => a.Element == "C" && double.Hypot(a.Position.X.Angstroms, a.Position.Y.Angstroms) > 1) ? "mayer"
        : "kurokawa";
}
