using System.ComponentModel.DataAnnotations;
using System.Reflection;
using System.Text.Json.Nodes;
using System.Text.Json.Schema;
using Bloch.Studies;

namespace Bloch.Cli;

/// <summary>The JSON schema of a study file, from which an editor completes and checks its keys.</summary>
internal static class StudySchema
{
    public const string FileName = "study.schema.json";

    public static string Text()
    {
        JsonObject sections = [];
        foreach (var (name, type) in StudyKey.Sections)
        {
            var keys = StudyKey.All.Where(key => key.Section == name);
            var schemas = keys.Select(key => KeyValuePair.Create(key.Name, (JsonNode?)Of(key)));
            sections[name] = Table(KeyDescriptions.Of(type), new(schemas));
        }

        var schema = Table("A study for Bloch. A list or a range in the place of a value makes a scan.", sections);
        var range = Table(
            "Evenly spaced numbers.", new() { ["from"] = Number(), ["to"] = Number(), ["step"] = Number() });
        range["required"] = new JsonArray("from", "to", "step");
        schema.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        schema["definitions"] = new JsonObject { ["range"] = range };
        return schema.ToJsonString(StudyKey.Json).ReplaceLineEndings("\n") + "\n";
    }

    private static JsonObject Number() => new() { ["type"] = "number" };

    private static JsonObject Table(string description, JsonObject keys) => new()
    {
        ["description"] = description,
        ["type"] = "object",
        ["properties"] = keys,
        ["additionalProperties"] = false,
    };

    private static JsonObject ListOf(JsonNode item) => new() { ["type"] = "array", ["items"] = item };

    private static JsonObject Of(StudyKey key)
    {
        // The forms that it may have: a value, a scan of values, and one item in the place of a list.
        var length = key.Property.GetCustomAttribute<LengthAttribute>();
        List<JsonNode> forms = [Item(key)];
        for (int depth = 1; depth <= key.Depth + 1; depth++)
        {
            var list = ListOf(forms[^1].DeepClone());
            if (depth == 1 && length is not null)
            {
                list["minItems"] = length.MinimumLength;
                list["maxItems"] = length.MaximumLength;
            }

            forms.Add(list);
        }

        if (length is not null)
        {
            forms.RemoveAt(0);
        }
        else if (key.ItemType == typeof(double) || key.ItemType == typeof(int))
        {
            forms.Add(new JsonObject { ["$ref"] = "#/definitions/range" });
        }

        return new() { ["description"] = KeyDescriptions.Of(key), ["anyOf"] = new JsonArray([.. forms]) };
    }

    private static JsonNode Item(StudyKey key)
    {
        var item = StudyKey.Json.GetJsonSchemaAsNode(key.ItemType, new() { TreatNullObliviousAsNonNullable = true });
        if (key.Property.GetCustomAttribute<RangeAttribute>() is { } range)
        {
            var (least, most) = StudyReader.EndsOf(range);
            item[range.MinimumIsExclusive ? "exclusiveMinimum" : "minimum"] = least;
            item["maximum"] = most;
        }

        if (key.Property.GetCustomAttribute<AllowedValuesAttribute>() is { } allowed)
        {
            item["enum"] = new JsonArray([.. allowed.Values.Select(value => (JsonNode)(int)value!)]);
        }

        return item;
    }
}
