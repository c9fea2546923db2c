using System.Text.Json;
using System.Text.Json.Nodes;

namespace Bloch.Studies;

/// <summary>One combination of the values that a study scans. Immutable.</summary>
public sealed class StudyCase
{
    internal StudyCase(Study study, IReadOnlyList<ScannedValue> scanned)
    {
        Study = study;
        Scanned = scanned;
    }

    /// <summary>The study with those values in their places.</summary>
    public Study Study { get; }

    internal IReadOnlyList<ScannedValue> Scanned { get; }

    /// <summary>The scanned values, such as "type = n, gate_length_nm = 5"; empty if there are none.</summary>
    public override string ToString() => string.Join(", ", Scanned);

    /// <summary>The same without one key.</summary>
    internal string LabelWithout(StudyKey key) => string.Join(", ", Scanned.Where(value => value.Key != key));
}

/// <summary>The value that a scanned key has in one case.</summary>
internal sealed record ScannedValue(StudyKey Key, JsonNode Value)
{
    /// <summary>The value as a table holds it: a number or a text.</summary>
    public object Cell => Value.GetValueKind() switch
    {
        JsonValueKind.Number => Value.Deserialize<double>(),
        JsonValueKind.String => Value.GetValue<string>(),
        _ => Value.ToJsonString(),
    };

    public override string ToString() => InvariantText.Of($"{Key.Name} = {Cell}");
}
