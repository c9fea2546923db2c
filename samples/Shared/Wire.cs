using System.Globalization;
using System.Text.RegularExpressions;
using Bloch.IO;

namespace Bloch.Samples;

/// <summary>The wire that the command line asks for, with its potentials and cutoff.</summary>
internal sealed class Wire
{
    private readonly string model;

    public Wire(CommandLine options, RunControl control)
    {
        if (Structures.Where(options.Has).ToArray() is { Length: > 1 } conflict)
        {
            throw new ArgumentException($"{string.Join(" and ", conflict)} each name a wire. Give one of them.");
        }

        string? file = Files.FirstOrDefault(options.Has);
        bool imported = options.Has("--espresso");
        Require(file is not null, FileOptions, "this option belongs to a file. Add --structure FILE, or leave it out");
        Require(imported, ["--scatterer"], "it needs its lead. Add --espresso FOLDER");
        Require(options.Has("--scatterer"), ["--drain-lead", "--align"], "it belongs to --scatterer. Add that");
        Require(imported || file == "--structure", ["--direction"],
            "it is for a sheet from --structure or --espresso. Give a sheet's defect as a --scatterer");
        Require(!imported, ["--potentials", "--cutoff"], "an imported run has its own. Leave it out");
        void Require(bool condition, string[] names, string causeAndCure)
        {
            if (!condition && names.FirstOrDefault(options.Has) is { } stray)
            {
                throw options.Bad(stray, causeAndCure);
            }
        }

        BasisOptions = new() { Scissor = Energy.FromElectronVolts(options.Number("--scissor", limit: 10)) };
        if (imported)
        {
            Name = Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(options.Text("--espresso"))));
            (Hamiltonian, Stretch, model) = Runs.Import(options, Direction(options), control);
            return;
        }

        RibbonWidth = options.Has("--tube") || file is not null ? null : options.Integer("--ribbon", 2);
        var stretch = file == "--device" ? Read(options, file, StructureFile.ReadStretch) : null;
        (var crystal, Name) = RibbonWidth is { } width
            ? (Crystal.ArmchairRibbon(width), $"{width}-wide armchair ribbon")
            : file is null ? Tube(options)
            : Direction(options) is { } direction
                ? (Read(options, file, (path, reading) => StructureFile.ReadSheet(path, direction, reading)),
                    Path.GetFileName(options.Text(file)))
            : (stretch?.Source ?? Read(options, file, StructureFile.Read), Path.GetFileName(options.Text(file)));
        var (setName, potentials) = ChooseSet(options, stretch?.Atoms ?? crystal.Atoms,
            () => stretch is null ? PseudopotentialSet.For(crystal) : PseudopotentialSet.For(stretch));
        Energy? cutoff = options.Has("--cutoff") ? Energy.FromRydbergs(options.Positive("--cutoff")) : null;
        Hamiltonian = new PlaneWaveHamiltonian(crystal, potentials, new() { Cutoff = cutoff });
        Stretch = stretch is null ? null : new(stretch, potentials, new() { Cutoff = cutoff });
        model = $"{setName} potentials at {Hamiltonian.Cutoff.Rydbergs:G6} Ry";
    }

    /// <summary>The options of samples that also take defects and junctions.</summary>
    public static Option[] DeviceOptions =>
    [
        .. Options,
        new("--device", "FILE", "a stretch with defects or junctions whose ends are perfect wires, or a supercell"),
        new("--scatterer", "FOLDER", "a pw.x run of a supercell, between leads of --espresso"),
        new("--drain-lead", "FOLDER", "a pw.x run of the drain wire, if it is another"),
        new("--align", "potential|fermi", "what must agree where those runs meet", "potential"),
    ];

    public static Option[] Options =>
    [
        new("--ribbon", "N", "an armchair graphene ribbon of N dimer rows", "25"),
        new("--tube", "n,m", "the (n,m) carbon nanotube"),
        new("--structure", "FILE", "the wire in an XYZ, POSCAR, XSF, CIF, PDB, pw.x input, fdf, XV or gen file"),
        new("--espresso", "FOLDER", "a finished pw.x run of a wire, with the potential that pp.x wrote"),
        new("--direction", "u,v", "for a sheet, the direction of transport in the file's two lattice vectors"),
        new("--period", "A", "its period in angstrom, if the file gives no lattice"),
        new("--axis", "x,y,z", "its direction in the file, if the atoms leave it open or it touches its images"),
        new("--tolerance", "A", "how far an atom may be moved to its periodic place (default 0.002 to 0.015)"),
        new("--elements", "C,H", "the elements of a version 4 POSCAR, one for each count"),
        new("--frame", "N", "which of the file's frames to read: 0 is the first and ^1 the last"),
        new("--potentials", "SET",
            "kurokawa, mayer or zunger (default mayer for all-sp2 carbon, zunger for silicon, else kurokawa)"),
        new("--cutoff", "RY", "the plane-wave cutoff in rydberg (default that of the set: 32, 20 or 48)"),
        new("--scissor", "EV", "by how much to raise the empty bands of the Bloch basis", "0"),
    ];

    /// <summary>The width of a wire that --ribbon gave.</summary>
    public int? RibbonWidth { get; }

    public string Name { get; }

    public Crystal Crystal => Hamiltonian.Crystal;

    /// <summary>The width of a sheet's cell, by which its results are divided.</summary>
    public Length? SheetWidth => Crystal.IsSheet ? Crystal.CrossSection.Width : null;

    public BlochBasisOptions BasisOptions { get; }

    public PlaneWaveHamiltonian Hamiltonian { get; }

    /// <summary>The whole device, if it has defects or junctions. The rest then describes its source wire.</summary>
    public StretchHamiltonian? Stretch { get; }

    private static string[] Structures => ["--ribbon", "--tube", "--espresso", .. Files];

    private static string[] Files => ["--structure", "--device"];

    private static string[] FileOptions => ["--period", "--axis", "--tolerance", "--elements", "--frame"];

    private static (string Name, PseudopotentialSet Set)[] Sets =>
    [
        ("kurokawa", PseudopotentialSet.Kurokawa), ("mayer", PseudopotentialSet.Mayer),
        ("zunger", PseudopotentialSet.Zunger),
    ];

    public override string ToString()
    {
        static string Period(Crystal wire) => $"{wire.Atoms.Count} atoms in a period of {wire.Period.Angstroms:G5} A"
            + (wire.IsSheet ? $" and a width of {wire.CrossSection.Width.Angstroms:G5} A" : "");
        string leads = Stretch?.Stretch is not { } stretch ? Period(Crystal)
            : $"a source of {Period(stretch.Source)}, a drain of {Period(stretch.Drain)}, " +
                $"{Stretch.Supercells} supercell{(Stretch.Supercells == 1 ? "" : "s")} between";
        return $"{Name}: {leads}, {model}";
    }

    private static (Crystal, string) Tube(CommandLine options) => options.Integers("--tube", 0) is [int n, int m]
        ? (Crystal.Nanotube(n, m), $"({n},{m}) nanotube")
        : throw options.Bad("--tube", "a tube has two indices. Write them like 10,0");

    private static T Read<T>(CommandLine options, string option, Func<string, StructureOptions, T> read)
    {
        string path = options.Text(option);
        if (!File.Exists(path))
        {
            throw options.Bad(option, "there is no such file. Check the path");
        }

        Length? Angstroms(string name) => options.Has(name) ? Length.FromAngstroms(options.Positive(name)) : null;
        var reading = new StructureOptions
        {
            Period = Angstroms("--period"),
            Tolerance = Angstroms("--tolerance"),
            Axis = options.Has("--axis") ? Axis(options) : null,
            Elements = options.Has("--elements") ? options.Text("--elements").Split(',') : null,
            Frame = options.Has("--frame") ? Frame(options) : null,
        };
        try
        {
            return read(path, reading);
        }
        catch (StructureFormatException error)
        {
            // The cure must be one that can be typed here, so "the Axis option" becomes "--axis".
            string message = Regex.Replace(error.Message, "the (Period|Axis|Tolerance|Elements|Frame) option",
                match => "--" + match.Groups[1].Value.ToLowerInvariant());
            throw new ArgumentException(message, error);
        }
    }

    private static (double, double, double) Axis(CommandLine options) =>
        !options.Text("--axis").Contains(':') && options.List("--axis", 1e6) is [var x, var y, var z] ? (x, y, z)
        : throw options.Bad("--axis", "a direction has three numbers. Write them like 0,0,1");

    private static (int, int)? Direction(CommandLine options) => !options.Has("--direction") ? null
        : options.Integers("--direction", -1000) is [var u, var v] && (u, v) != default ? (u, v)
        : throw options.Bad("--direction", "a direction has two whole numbers, not both zero. Write them like 1,2");

    private static Index Frame(CommandLine options)
    {
        string text = options.Text("--frame");
        bool fromEnd = text[0] is '^' or '-';
        return int.TryParse(text[(fromEnd ? 1 : 0)..], NumberStyles.None, CultureInfo.InvariantCulture, out int index)
            ? new Index(index, fromEnd)
            : throw options.Bad("--frame", "that is no frame. Give 0 for the first, or ^1 for the last");
    }

    // The library's own refusals advise calls that cannot be typed on a command line.
    private static (string, PseudopotentialSet) ChooseSet(
        CommandLine options, IReadOnlyList<Atom> atoms, Func<PseudopotentialSet> suitedSet)
    {
        string[] elements = [.. atoms.Select(a => a.Element).Distinct().Order(StringComparer.Ordinal)];
        if (!Sets.Any(s => elements.All(s.Set.Potentials.ContainsKey)))
        {
            var held = Sets.Select(s => $"{s.Name} has {string.Join(" and ", s.Set.Potentials.Keys)}");
            var best = Sets.MaxBy(s => atoms.Count(atom => s.Set.Potentials.ContainsKey(atom.Element))).Set;
            var odd = atoms.First(atom => !best.Potentials.ContainsKey(atom.Element));
            throw options.Bad(Files.First(options.Has),
                $"no set has all of {string.Join(", ", elements)}: {string.Join(", ", held)}. The first atom that does "
                + $"not fit is {odd.Element} at {odd.Position}. Give a wire of one set's "
                + "elements. Others need a program of your own: see docs/how-to/own-potential.md");
        }

        var suited = suitedSet();
        string suitedName = Sets.Single(s => s.Set == suited).Name;
        string name = options.Has("--potentials") ? options.Text("--potentials").ToLowerInvariant() : suitedName;
        var set = Sets.FirstOrDefault(s => s.Name == name).Set
            ?? throw options.Bad("--potentials", "there is no such set. Give kurokawa, mayer or zunger");
        if (elements.FirstOrDefault(e => !set.Potentials.ContainsKey(e)) is { } missing)
        {
            throw options.Bad("--potentials", $"an atom is {missing}, which this set lacks. Give {suitedName}");
        }

        return (name, set);
    }
}
