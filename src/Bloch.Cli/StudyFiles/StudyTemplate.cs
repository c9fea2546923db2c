using System.Text;
using Bloch.Studies;

namespace Bloch.Cli;

/// <summary>A small study that runs as it is, with every other key in a comment.</summary>
internal static class StudyTemplate
{
    // The column in which the descriptions of the keys begin.
    private const int DescriptionColumn = 34;

    private const string Introduction = $$"""
        #:schema {{StudySchema.FileName}}
        # A study for Bloch. Try it with "bloch check FILE", and run it with "bloch run FILE".
        #
        # The name of each key ends in its unit, and paths count from this file. A list in the place of a value makes a
        # scan, and so does a range such as { from = 3, to = 9, step = 2 }. Several scans give every combination.

        """;

    private static readonly Dictionary<string, string> Values = new()
    {
        ["material.ribbon"] = "7",
        ["device.type"] = "\"n\"",
        ["device.gate_length_nm"] = "[4, 6]",
        ["device.underlap_nm"] = "1",
        ["device.eot_nm"] = "0.5",
        ["device.oxide_permittivity"] = "9",
        ["device.doping_per_nm"] = "0.5",
        ["figures.supply_V"] = "0.5",
        ["figures.off_current_uA"] = "1e-4",
    };

    public static string Text()
    {
        StringBuilder text = new(Introduction.ReplaceLineEndings("\n"));
        foreach (var (section, type) in StudyKey.Sections)
        {
            StudyKey[] keys = [.. StudyKey.All.Where(key => key.Section == section)];
            string mark = keys.Any(key => Values.ContainsKey(key.Path)) ? "" : "# ";
            text.Append(null, $"\n# {KeyDescriptions.Of(type)}\n{mark}[{section}]\n");
            foreach (var key in keys.OrderByDescending(key => Values.ContainsKey(key.Path)))
            {
                string line = Values.TryGetValue(key.Path, out string? value)
                    ? $"{key.Name} = {value}"
                    : $"# {key.Name} =";
                string choices = key.ItemType.IsEnum
                    ? $" Give {Spelling.Choices(key.Choices.Select(c => $"\"{c}\""))}."
                    : "";
                text.Append(null, $"{line.PadRight(DescriptionColumn)}# {KeyDescriptions.Of(key)}{choices}\n");
            }
        }

        return text.ToString();
    }
}
