using PureHDF;

namespace Bloch.IO;

/// <summary>Everything that determines a sweep's points, as named texts, and their hash.</summary>
internal sealed record SavedInputs(SortedDictionary<string, string> Texts, string Digest)
{
    public const string FileName = "inputs.h5";
    public const string Content = "inputs";
    public const string Cure = "Delete it and run the sweep again: the saved points carry their own inputs.";

    public static SavedInputs Of(SimulationBuilder stages)
    {
        var texts = Fingerprints.Inputs(stages);
        return new(texts,
            Fingerprints.Digest(string.Concat(texts.Select(t => $"{t.Key} {t.Value.Length}\n{t.Value}\n"))));
    }

    public static SavedInputs Read(IH5Group file)
    {
        var group = file.Group("inputs");
        var texts = group.Children().OfType<IH5Dataset>().ToDictionary(d => d.Name, d => d.Read<string>());
        return new(new(texts, StringComparer.Ordinal), group.Text("sha256"));
    }

    public H5Group ToGroup()
    {
        var group = new H5Group { Attributes = { ["sha256"] = Digest } };
        foreach (var (name, text) in Texts)
        {
            group[name] = text;
        }

        return group;
    }

    /// <summary>Refuses what was saved with other inputs, naming the first line that differs in each.</summary>
    public void Require(SavedInputs saved, string path, string cure)
    {
        if (saved.Digest != Digest)
        {
            var differences = Texts.Keys.Union(saved.Texts.Keys).Select(name =>
                Difference(name, saved.Texts.GetValueOrDefault(name, ""), Texts.GetValueOrDefault(name, "")));
            string corrected = Texts.ContainsKey(Fingerprints.Model) && !saved.Texts.ContainsKey(Fingerprints.Model)
                ? "Points that an earlier version solved with a since-corrected model still open with SavedSweep. "
                : "";
            throw new SavedWorkException(path,
                $"'{path}' was saved with other inputs. {string.Concat(differences)}{corrected}Nothing was " +
                $"overwritten. {cure}");
        }
    }

    private static string Difference(string name, string saved, string now)
    {
        string[] before = saved.Split('\n'), after = now.Split('\n');
        static string Show(string? line) => string.IsNullOrEmpty(line) ? "nothing" : $"'{line}'";
        for (int i = 0; i < Math.Max(before.Length, after.Length); i++)
        {
            if (before.ElementAtOrDefault(i) != after.ElementAtOrDefault(i))
            {
                return $"For {name} it has {Show(before.ElementAtOrDefault(i))}, not "
                    + $"{Show(after.ElementAtOrDefault(i))}. ";
            }
        }

        return "";
    }
}
