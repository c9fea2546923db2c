using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace Bloch.Studies;

/// <summary>
/// A plain description of a calculation: a material, a device, the physics, what to compute, and scans over any of
/// those values. Each section is one of a study file, and a value that is null has its default. Immutable.
/// </summary>
public sealed record Study
{
    // A scan may have no more cases than this.
    private const int MostCases = 10_000;

    /// <inheritdoc cref="MaterialSection"/>
    public MaterialSection? Material { get; init; }

    /// <inheritdoc cref="DefectsSection"/>
    public DefectsSection? Defects { get; init; }

    /// <inheritdoc cref="DeviceSection"/>
    public DeviceSection? Device { get; init; }

    /// <inheritdoc cref="PhysicsSection"/>
    public PhysicsSection? Physics { get; init; }

    /// <inheritdoc cref="NumericsSection"/>
    public NumericsSection? Numerics { get; init; }

    /// <inheritdoc cref="FiguresSection"/>
    public FiguresSection? Figures { get; init; }

    /// <inheritdoc cref="CurvesSection"/>
    public CurvesSection? Curves { get; init; }

    /// <inheritdoc cref="BandsSection"/>
    public BandsSection? Bands { get; init; }

    /// <inheritdoc cref="TransmissionSection"/>
    public TransmissionSection? Transmission { get; init; }

    /// <summary>The folder from which its paths count. By default that is the current one.</summary>
    [JsonIgnore]
    public string Folder { get; init; } = "";

    /// <summary>The scanned keys with their values. The last changes fastest.</summary>
    internal IReadOnlyList<Scan> Scans { get; init; } = [];

    /// <summary>Reads the JSON form of a study file, in which a list in the place of a value makes a scan.</summary>
    /// <exception cref="StudyException">A key or a value is wrong.</exception>
    public static Study FromJson(string json)
    {
        ArgumentNullException.ThrowIfNull(json);
        JsonDocumentOptions asTyped = new()
        {
            AllowDuplicateProperties = false,
            AllowTrailingCommas = true,
            CommentHandling = JsonCommentHandling.Skip,
        };
        try
        {
            return StudyReader.Read(JsonNode.Parse(json, documentOptions: asTyped));
        }
        catch (JsonException error)
        {
            throw new StudyException("", $"this is not JSON. {error.Message}", error);
        }
    }

    /// <summary>The JSON form, with the scans, which <see cref="FromJson"/> reads.</summary>
    public string ToJson() => ToNode().ToJsonString(StudyKey.Json);

    /// <summary>The same study, for each of some values of a key. Several scans give every combination.</summary>
    /// <param name="key">As in a study file, such as "device.gate_length_nm".</param>
    /// <param name="values">Numbers, texts, members of an enum, or arrays.</param>
    /// <exception cref="StudyException">The key or a value is wrong.</exception>
    public Study Over<T>(string key, params IEnumerable<T> values)
    {
        ArgumentNullException.ThrowIfNull(key);
        ArgumentNullException.ThrowIfNull(values);
        var known = StudyKey.Named(key);
        var list = JsonSerializer.SerializeToNode(values.ToArray(), StudyKey.Json)!.AsArray();
        var scan = StudyReader.ScanOf(known, list);
        return this with { Scans = [.. Scans.Where(other => other.Key != known), scan] };
    }

    /// <summary>Reads the files and checks every case, without solving any.</summary>
    /// <exception cref="StudyException">A value is wrong, or does not go with another.</exception>
    public StudyPlan Plan(RunControl? control = null) => new(this, control ?? new());

    /// <summary>Plans the study, and runs it.</summary>
    public StudyResult Run(StudyOptions? options = null, RunControl? control = null) =>
        Plan(control).Run(options, control);

    internal JsonObject ToNode()
    {
        var root = JsonSerializer.SerializeToNode(this, StudyKey.Json)!.AsObject();
        foreach (var scan in Scans)
        {
            scan.Key.SetIn(root, new JsonArray([.. scan.Values.Select(value => value.DeepClone())]));
        }

        return root;
    }

    /// <summary>Every combination of the scans in some sections. Other scanned keys have their first values.</summary>
    internal StudyCase[] CasesOver(IReadOnlyCollection<string> sections)
    {
        Scan[] scans = [.. Scans.Where(scan => sections.Contains(scan.Key.Section))];
        double count = scans.Aggregate(1.0, (product, scan) => product * scan.Values.Count);
        if (count > MostCases)
        {
            throw new StudyException(scans[^1].Key.Path,
                $"the scans make {count:G6} cases, and a study may have {MostCases}. Scan fewer values.");
        }

        IEnumerable<ScannedValue[]> combinations = [[]];
        foreach (var scan in scans)
        {
            combinations = combinations.SelectMany(
                _ => scan.Values, (earlier, value) => (ScannedValue[])[.. earlier, new(scan.Key, value)]);
        }

        return [.. combinations.Select(values => new StudyCase(With(values), values))];
    }

    private Study With(ScannedValue[] values)
    {
        var root = ToNode();
        var firstValues = Scans.Select(scan => new ScannedValue(scan.Key, scan.Values[0]));
        foreach (var (key, value) in firstValues.Concat(values))
        {
            key.SetIn(root, value.DeepClone());
        }

        // Reading it checks the values that were given in C# too.
        return StudyReader.Read(root) with { Folder = Folder };
    }
}

/// <summary>The values that a key takes in turn.</summary>
internal sealed record Scan(StudyKey Key, IReadOnlyList<JsonNode> Values);
