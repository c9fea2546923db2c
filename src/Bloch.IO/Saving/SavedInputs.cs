using PureHDF;

namespace Bloch.IO;

/// <summary>Everything that determines a sweep's points.</summary>
/// <param name="Settings">Under today's names, whatever the format of the file.</param>
/// <param name="IsMigrated">Whether they come from format 1, which recorded less.</param>
internal sealed record SavedInputs(Settings Settings, bool IsMigrated = false)
{
    public const string FileName = "inputs.h5";
    public const string Content = "inputs";
    public const string Cure = "Delete it and run the sweep again: the saved points carry their own inputs.";

    // A refusal names no more than so many differences in each part of a simulation, such as its basis.
    private const int MostDifferences = 4;

    /// <summary>The width of the device's cell, if it is a sheet.</summary>
    public Length? SheetWidth
    {
        get
        {
            string crystal = Settings["crystal.sheet"] is null ? "stretch.source" : "crystal";
            if (Settings[$"{crystal}.sheet"] != "true")
            {
                return null;
            }

            string angstroms = Settings[$"{crystal}.width"]!.Split(' ')[0];
            return Length.FromAngstroms(double.Parse(angstroms, System.Globalization.CultureInfo.InvariantCulture));
        }
    }

    public static SavedInputs Of(SimulationBuilder stages) => new(Fingerprints.Inputs(stages));

    public static SavedInputs Read(IH5Group file)
    {
        var texts = file.Group("inputs").Children().OfType<IH5Dataset>()
            .ToDictionary(dataset => dataset.Name, dataset => dataset.Read<string>());
        return file.Attribute("format_version").Read<int>() == 1
            ? new(Format1.Migrate(texts), IsMigrated: true)
            : new(new Settings { texts });
    }

    /// <summary>Refuses what was saved with other inputs, and names the settings that differ.</summary>
    public void Require(SavedInputs saved, string path, string cure)
    {
        var before = saved.Settings;
        var now = Settings;
        if (IsMigrated || saved.IsMigrated)
        {
            before = Format1.AsFarAsRecorded(before);
            now = Format1.AsFarAsRecorded(now);
        }

        string[] differing = [.. now.Concat(before).Select(setting => setting.Key).Distinct()
            .Where(name => before[name] != now[name])];
        if (IsMigrated != saved.IsMigrated)
        {
            var (earlier, later) = saved.IsMigrated ? (before, now) : (now, before);
            differing = [.. differing.Where(name => !Format1.IsAsAccurate(name, earlier, later))];
        }
        if (differing.Length == 0)
        {
            return;
        }

        var named = differing.GroupBy(name => name.Split('.')[0]).SelectMany(part => part.Take(MostDifferences));
        string differences = string.Concat(named.Select(name => Difference(name, before[name], now[name])));
        if (differing.Any(name => IsRevision(name) && before[name] is null))
        {
            differences += "Points that an earlier version solved with a since-corrected model still open with " +
                "SavedSweep. ";
        }

        throw new SavedWorkException(path,
            $"'{path}' was saved with other inputs. {differences}Nothing was overwritten. {cure}");
    }

    private static bool IsRevision(string name) => name.Split('.').Contains(Fingerprints.Revisions);

    /// <summary>Quotes two unequal values; of tables, only the first rows that differ.</summary>
    private static string Difference(string name, string? saved, string? now)
    {
        string[] before = saved?.Split('\n') ?? [];
        string[] after = now?.Split('\n') ?? [];
        int row = before.AsSpan().CommonPrefixLength(after);
        string Quote(string[] rows) => row < rows.Length ? $"'{rows[row]}'" : "nothing";
        return $"For {name} it has {Quote(before)}, not {Quote(after)}. ";
    }
}
