using System.ComponentModel.DataAnnotations;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Bloch.Studies;

/// <summary>Checks the sections, keys and values of a study, and tells its scans from its lists.</summary>
internal static class StudyReader
{
    // A range may have no more values than this.
    private const int LongestRange = 100_000;

    public static Study Read(JsonNode? root)
    {
        if (root is not JsonObject sections)
        {
            throw new StudyException("", "a study is a table of sections. Begin with [material].");
        }

        JsonObject plain = [];
        List<Scan> scans = [];
        foreach (var (section, keys) in sections)
        {
            var given = KeysOf(section, keys);
            plain[section] = new JsonObject();
            foreach (var (name, written) in given)
            {
                var key = StudyKey.Named($"{section}.{name}");
                var value = WithRangesSpeltOut(key, written);
                if (DepthOf(value) > key.Depth)
                {
                    scans.Add(ScanOf(key, value.AsArray()));
                }
                else
                {
                    key.SetIn(plain, Checked(key, value, key.Depth));
                }
            }
        }

        return plain.Deserialize<Study>(StudyKey.Json)! with { Scans = scans };
    }

    public static Scan ScanOf(StudyKey key, JsonArray values)
    {
        if (values.Count == 0)
        {
            throw new StudyException(key.Path, "the list is empty. Give a value, or leave the key out.");
        }

        JsonNode[] each = [.. values.Select(value => Checked(key, WithRangesSpeltOut(key, value), key.Depth))];
        return new(key, [.. each.DistinctBy(value => value.ToJsonString())]);
    }

    /// <summary>
    /// The numbers from one to another in steps of a size. The last is left out if no step lands on it.
    /// </summary>
    public static double[] Steps(double from, double to, double step)
    {
        // In decimal, so that -0.7 + 14 * 0.05 is 0, and a range gives the same numbers as the list that spells it out.
        int count = (int)Math.Floor(Math.Abs((to - from) / step) + 1e-9) + 1;
        decimal stride = (decimal)Math.CopySign(step, to - from);
        return [.. Enumerable.Range(0, count).Select(i => (double)((decimal)from + (i * stride)) + 0.0)];
    }

    private static JsonObject KeysOf(string section, JsonNode? keys)
    {
        string[] names = [.. StudyKey.Sections.Select(known => known.Name)];
        if (names.Contains(section))
        {
            return keys as JsonObject
                ?? throw new StudyException(section, $"this is a section. Write [{section}] once, and its keys below.");
        }

        if (keys is not JsonObject)
        {
            // No key stands outside a section, so this throws, and says where it belongs.
            StudyKey.Named(section);
        }

        string nearest = names.MinBy(name => Spelling.Distance(section, name))!;
        throw new StudyException(section, $"there is no such section. The nearest is [{nearest}].");
    }

    private static int DepthOf(JsonNode? value) =>
        value is JsonArray list ? 1 + list.Select(DepthOf).Append(0).Max() : 0;

    /// <summary>A value, in which a table of from, to and step has become the list of its numbers.</summary>
    private static JsonNode WithRangesSpeltOut(StudyKey key, JsonNode? value)
    {
        if (value is not JsonObject range)
        {
            return value ?? throw new StudyException(key.Path, "it has no value. Give one, or leave the key out.");
        }

        string[] parts = ["from", "to", "step"];
        if (range.Count != parts.Length || !parts.All(range.ContainsKey))
        {
            throw new StudyException(key.Path, "that is no range. Write one as { from = 1, to = 2, step = 0.5 }.");
        }

        double from = InRange(key, Number(key, range["from"]));
        double to = InRange(key, Number(key, range["to"]));
        double step = Number(key, range["step"]);
        if (step == 0 || (step < 0 && to > from))
        {
            throw new StudyException(
                key.Path, $"a step of {step} never leads from {from} to {to}. Give a positive one.");
        }

        if (Math.Abs((to - from) / step) >= LongestRange)
        {
            throw new StudyException(key.Path, $"that is more than {LongestRange} values. Take a larger step.");
        }

        // A longer step than the range gives only its start, whatever its size.
        double[] numbers = Math.Abs(step) > 2 * Math.Abs(to - from) ? [from] : Steps(from, to, step);
        return JsonSerializer.SerializeToNode(numbers)!;
    }

    /// <summary>
    /// A value of a key, or an item that lies so many lists deep in one, in the form that the key has.
    /// </summary>
    private static JsonNode Checked(StudyKey key, JsonNode? value, int depth)
    {
        if (depth == 0)
        {
            return CheckedItem(key, value);
        }

        // A single item stands for the list that holds only it.
        bool isList = DepthOf(value) >= depth || value is JsonArray { Count: 0 };
        JsonNode?[] items = isList ? [.. value!.AsArray()] : [value];
        if (depth == 1 && key.Property.GetCustomAttribute<LengthAttribute>() is { MinimumLength: var length }
            && items.Length != length)
        {
            string count = length == 2 ? "two" : "three";
            throw new StudyException(key.Path, $"it takes {count} numbers, and has {items.Length}. Give {count}.");
        }

        if (depth == 1 && items.Length == 0)
        {
            throw new StudyException(key.Path, "the list is empty. Give a value, or leave the key out.");
        }

        return new JsonArray([.. items.Select(item => Checked(key, item, depth - 1))]);
    }

    private static JsonNode CheckedItem(StudyKey key, JsonNode? value)
    {
        var type = key.ItemType;
        if (type == typeof(double))
        {
            return InRange(key, Number(key, value));
        }

        if (type == typeof(int))
        {
            double number = InRange(key, Number(key, value));
            return double.IsInteger(number)
                ? (int)number
                : throw new StudyException(key.Path, $"'{number}' is not a whole number. Give one.");
        }

        if (type == typeof(bool))
        {
            return value?.GetValueKind() is JsonValueKind.True or JsonValueKind.False
                ? value.DeepClone()
                : throw new StudyException(key.Path, $"{Quoted(value)} is no switch. Write true or false, unquoted.");
        }

        if (value?.GetValueKind() != JsonValueKind.String || string.IsNullOrWhiteSpace(value.GetValue<string>()))
        {
            throw new StudyException(key.Path, $"{Quoted(value)} is no text. Write one between quotation marks.");
        }

        return type.IsEnum ? Choice(key, value.GetValue<string>()) : value.DeepClone();
    }

    /// <summary>The member of an enum that a text names, whatever its case and hyphens: "P-I-N" is pin.</summary>
    private static string Choice(StudyKey key, string text)
    {
        static string Letters(string word) => string.Concat(word.Where(char.IsLetterOrDigit)).ToUpperInvariant();
        string[] choices = key.Choices;
        return choices.FirstOrDefault(choice => Letters(choice) == Letters(text))
            ?? throw new StudyException(key.Path, $"there is no choice '{text}'. Give {Spelling.Choices(choices)}.");
    }

    private static double Number(StudyKey key, JsonNode? value)
    {
        if (value?.GetValueKind() == JsonValueKind.Number && value.Deserialize<double>() is var number
            && double.IsFinite(number))
        {
            // Adding zero turns -0 into 0.
            return number + 0.0;
        }

        string unit = key.Unit == "" ? "" : $", and in {key.Unit}";
        throw new StudyException(key.Path,
            $"{Quoted(value)} is not a finite number. Write one like 0.25 or 1e-3, with no quotation marks or " +
            $"unit{unit}.");
    }

    private static double InRange(StudyKey key, double number)
    {
        if (key.Property.GetCustomAttribute<AllowedValuesAttribute>() is { Values: var allowed }
            && !allowed.Any(choice => (int)choice! == number))
        {
            string choices = Spelling.Choices(allowed.Select(choice => $"{choice}"));
            throw new StudyException(key.Path, $"there is no choice {number}. Give {choices}.");
        }

        if (key.Property.GetCustomAttribute<RangeAttribute>() is not { } range)
        {
            return number;
        }

        var (least, most) = EndsOf(range);
        if (range.MinimumIsExclusive && number <= least)
        {
            throw new StudyException(key.Path, $"{number:G6} is not positive. Give a value above zero.");
        }

        string unit = key.Unit == "" ? "" : $" {key.Unit}";
        return number >= least && number <= most
            ? number
            : throw new StudyException(key.Path, $"{number:G6} is out of range. Give {least:G6} to {most:G6}{unit}.");
    }

    /// <summary>The least and the largest value of a range, whichever type they were written in.</summary>
    public static (double Least, double Most) EndsOf(RangeAttribute range) =>
        (Convert.ToDouble(range.Minimum, null), Convert.ToDouble(range.Maximum, null));

    private static string Quoted(JsonNode? value) =>
        value?.GetValueKind() == JsonValueKind.String ? $"'{value}'" : value?.ToJsonString() ?? "nothing";
}
