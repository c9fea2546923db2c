using System.Reflection;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using System.Text.RegularExpressions;

namespace Bloch.Studies;

/// <summary>A key of a study file, which is a property of one of a <see cref="Study"/>'s sections.</summary>
/// <param name="Section">The name of its section.</param>
/// <param name="Name">Its own, which ends in its unit.</param>
/// <param name="Property">The property.</param>
internal sealed partial record StudyKey(string Section, string Name, PropertyInfo Property)
{
    // The units whose symbols have capitals.
    private static readonly string[] Symbols = ["V", "eV", "uA", "K", "Ry"];

    public static JsonSerializerOptions Json { get; } = new()
    {
        PropertyNamingPolicy = new NamingPolicy(),
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower) },
        NumberHandling = JsonNumberHandling.Strict,
        TypeInfoResolver = new DefaultJsonTypeInfoResolver(),
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        WriteIndented = true,
    };

    /// <summary>The sections by name, each with its type.</summary>
    public static IReadOnlyList<(string Name, Type Type)> Sections { get; } =
    [
        .. typeof(Study).GetProperties().Where(property => property.PropertyType != typeof(string))
            .Select(property => (NameOf(property), property.PropertyType)),
    ];

    public static IReadOnlyList<StudyKey> All { get; } =
    [
        .. Sections.SelectMany(
            section => section.Type.GetProperties(),
            (section, property) => new StudyKey(section.Name, NameOf(property), property)),
    ];

    /// <summary>The key that a scan of gate lengths is over.</summary>
    public static StudyKey GateLength { get; } = Named("device.gate_length_nm");

    /// <summary>Its name for people to read, such as "Gate length (nm)".</summary>
    public string Label
    {
        get
        {
            string words = UnitSuffix().Replace(Name, "").Replace('_', ' ');
            return char.ToUpperInvariant(words[0]) + words[1..] + (Unit == "" ? "" : $" ({Unit})");
        }
    }

    /// <summary>Such as "device.eot_nm".</summary>
    public string Path => $"{Section}.{Name}";

    /// <summary>0 for a single value, 1 for a list, and 2 for a list of lists.</summary>
    public int Depth => Nested().Count() - 1;

    /// <summary>The type of a single value in it.</summary>
    public Type ItemType => Nested().Last();

    /// <summary>The words that it may hold, if its type is an enum.</summary>
    public string[] Choices => [.. Enum.GetNames(ItemType).Select(JsonNamingPolicy.SnakeCaseLower.ConvertName)];

    /// <summary>The unit that its name ends in; empty if it has none.</summary>
    public string Unit => UnitSuffix().Match(Name).Groups[1].Value.Replace('_', ' ');

    /// <exception cref="StudyException">There is no such key. It names the nearest.</exception>
    public static StudyKey Named(string path)
    {
        if (All.FirstOrDefault(key => key.Path == path) is { } known)
        {
            return known;
        }

        string name = path[(path.IndexOf('.', StringComparison.Ordinal) + 1)..];
        bool IsInSection(StudyKey key) => path.StartsWith($"{key.Section}.", StringComparison.Ordinal);
        if (All.FirstOrDefault(key => key.Name == name) is { } misplaced)
        {
            throw new StudyException(path, $"this key belongs in the section [{misplaced.Section}]. Move it there.");
        }

        // A key whose name differs only in its unit is most likely what was meant.
        StudyKey[] inOtherUnits = [.. All.Where(key => IsInSection(key) && key.DiffersOnlyInUnitFrom(name))];
        if (inOtherUnits.Length > 0)
        {
            string keys = string.Join(" or ", inOtherUnits.Select(key => key.Name));
            throw new StudyException(path, $"there is no such key in that unit. Write {keys}, and convert the value.");
        }

        var nearest = All.MinBy(key => Spelling.Distance(name, key.Name) + (IsInSection(key) ? 0 : 1))!;
        string place = IsInSection(nearest) ? "" : $", in [{nearest.Section}]";
        throw new StudyException(path, $"there is no such key. The nearest is {nearest.Name}{place}.");
    }

    /// <summary>The keys of a section that have values in it.</summary>
    public static IEnumerable<StudyKey> GivenIn(object? section) =>
        All.Where(key => key.Property.DeclaringType == section?.GetType()
            && key.Property.GetValue(section) is not null);

    public void SetIn(JsonObject root, JsonNode value)
    {
        root[Section] ??= new JsonObject();
        root[Section]![Name] = value;
    }

    private static string NameOf(PropertyInfo property) => Json.PropertyNamingPolicy!.ConvertName(property.Name);

    [GeneratedRegex("_(uA_per_um|km_per_s|per_nm|per_cm2|per_cm3|nm|angstrom|V|eV|K|Ry|uA)$")]
    private static partial Regex UnitSuffix();

    /// <summary>Whether a name is this key's without its unit, or with what could be another.</summary>
    private bool DiffersOnlyInUnitFrom(string name)
    {
        string stem = UnitSuffix().Replace(Name, "");
        string anyUnit = @"(_\w{1,3}|_angstroms?|_bohrs?|_(\w{1,2}_)?per_\w{1,3})?";
        return stem != Name && Regex.IsMatch(name, $"^{stem}{anyUnit}$", RegexOptions.IgnoreCase);
    }

    /// <summary>The property's type, then that of its items if it is a list, and so on.</summary>
    private IEnumerable<Type> Nested()
    {
        var type = Nullable.GetUnderlyingType(Property.PropertyType) ?? Property.PropertyType;
        yield return type;
        while (type.IsGenericType)
        {
            type = type.GetGenericArguments()[0];
            yield return type;
        }
    }

    /// <summary>Turns SupplyV into supply_V: snake case, in which a unit keeps its capitals.</summary>
    private sealed class NamingPolicy : JsonNamingPolicy
    {
        public override string ConvertName(string name)
        {
            static string AsSymbol(string word) =>
                Symbols.FirstOrDefault(symbol => symbol.Equals(word, StringComparison.OrdinalIgnoreCase)) ?? word;
            string[] words = SnakeCaseLower.ConvertName(name).Split('_');
            return string.Join('_', words[1..].Select(AsSymbol).Prepend(words[0]));
        }
    }
}
