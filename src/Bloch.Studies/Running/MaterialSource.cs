using Bloch.IO;

namespace Bloch.Studies;

/// <summary>The one source of atoms that a material's section names, and the keys that go with it.</summary>
internal sealed class MaterialSource
{
    private static readonly string[] Sources =
        ["ribbon", "tube", "silicon_wire", "silicon_film", "graphene", "espresso", "structure", "stretch"];

    private static readonly string[] Files = ["structure", "stretch"];

    // Each of these keys is of use only with one of some others.
    private static readonly Dictionary<string, string[]> Companions = new()
    {
        ["direction"] = ["espresso", "structure", "silicon_film", "graphene"],
        ["silicon_film"] = ["direction"],
        ["graphene"] = ["direction"],
        ["wire_size"] = ["silicon_wire"],
        ["drain_ribbon"] = ["ribbon"],
        ["scatterer"] = ["espresso"],
        ["drain_lead"] = ["scatterer"],
        ["align"] = ["scatterer"],
        ["period_angstrom"] = Files,
        ["axis"] = Files,
        ["tolerance_angstrom"] = Files,
        ["elements"] = Files,
        ["frame"] = Files,
    };

    private readonly MaterialSection section;
    private readonly string folder;

    public MaterialSource(MaterialSection section, string folder)
    {
        this.section = section;
        this.folder = folder;
        var switchedOn = section with { Graphene = section.Graphene == true ? true : null };
        string[] given = [.. StudyKey.GivenIn(switchedOn).Select(key => key.Name)];
        Key = $"material.{OnlySource(given)}";
        foreach (string key in given.Where(Companions.ContainsKey))
        {
            if (!Companions[key].Intersect(given).Any())
            {
                string needed = Spelling.Choices(Companions[key].Select(name => $"material.{name}"));
                throw new StudyException($"material.{key}", $"it needs {needed}. Add that, or leave this out.");
            }
        }

        if (section.Espresso is not null && given.Intersect(["potentials", "cutoff_Ry"]).FirstOrDefault() is { } own)
        {
            throw new StudyException($"material.{own}", "an imported run has its own. Leave it out.");
        }

        if (Direction == (0, 0))
        {
            throw new StudyException("material.direction", "both numbers are zero. Give a direction such as 1, 2.");
        }
    }

    /// <summary>The key that names the source.</summary>
    public string Key { get; }

    public (int U, int V)? Direction => section.Direction is [var u, var v] ? (u, v) : null;

    public string Name => section switch
    {
        { Ribbon: { } width, DrainRibbon: { } drain } => $"{width}-wide to {drain}-wide armchair ribbon",
        { Ribbon: { } width } => $"{width}-wide armchair ribbon",
        { Tube: [var n, var m] } => $"({n},{m}) nanotube",
        { SiliconWire: { } along } => $"[{along}] silicon wire",
        { SiliconFilm: { } layers } => $"silicon film of {layers} layers",
        { Graphene: true } => "graphene",
        _ => Path.GetFileName(Path.TrimEndingDirectorySeparator(
            FullPath(section.Espresso ?? section.Structure ?? section.Stretch!))),
    };

    public GroundState ReadRun(string key, string path) => Directory.Exists(FullPath(path))
        ? EspressoRun.Read(FullPath(path))
        : throw new StudyException(key, $"there is no such folder as '{FullPath(path)}'. Check the path.");

    /// <summary>A built-in structure or that of a file: a period of the source's lead, and any stretch.</summary>
    public (Crystal Crystal, WireStretch? Stretch) Atoms()
    {
        var stretch = section switch
        {
            { Stretch: { } file } => StructureFile.ReadStretch(ExistingFile(file), ReadingOptions()),
            { Ribbon: { } source, DrainRibbon: { } drain } => WireStretch.RibbonJunction(source, drain),
            _ => null,
        };
        return (stretch?.Source ?? PerfectCrystal(), stretch);
    }

    private static string OnlySource(string[] given)
    {
        string[] named = [.. Sources.Intersect(given)];
        if (named.Length == 0)
        {
            throw new StudyException("material", $"it names no atoms. Give one of {Spelling.Choices(Sources)}.");
        }

        if (named.Length > 1)
        {
            string keys = string.Join(" and ", named.Select(name => $"material.{name}"));
            throw new StudyException($"material.{named[1]}", $"{keys} each name a material. Give one of them.");
        }

        return named[0];
    }

    private Crystal PerfectCrystal() => section switch
    {
        { Ribbon: { } width } => Crystal.ArmchairRibbon(width),
        { Tube: [var n, var m] } => Crystal.Nanotube(n, m),
        { SiliconWire: { } along } =>
            Crystal.SiliconWire(Enum.Parse<WireDirection>($"Along{along}"), section.WireSize ?? 1),
        { SiliconFilm: { } layers } => Crystal.SiliconFilm(layers, Direction!.Value),
        { Graphene: true } => Crystal.Graphene(Direction!.Value),
        { Direction: null } => StructureFile.Read(ExistingFile(section.Structure!), ReadingOptions()),
        _ => StructureFile.ReadSheet(ExistingFile(section.Structure!), Direction!.Value, ReadingOptions()),
    };

    private StructureOptions ReadingOptions() => new()
    {
        Period = Units.Angstroms(section.PeriodAngstrom),
        Tolerance = Units.Angstroms(section.ToleranceAngstrom),
        Axis = section.Axis is [var x, var y, var z] ? (x, y, z) : null,
        Elements = section.Elements,
        Frame = section.Frame is { } frame ? new Index(Math.Abs(frame), fromEnd: frame < 0) : null,
    };

    private string FullPath(string path) => Path.GetFullPath(Path.Combine(folder, path));

    private string ExistingFile(string path) => File.Exists(FullPath(path))
        ? Path.Combine(folder, path)
        : throw new StudyException(Key, $"there is no such file as '{FullPath(path)}'. Check the path.");
}
