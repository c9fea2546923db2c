namespace Bloch.IO;

/// <summary>The results that a simulation has saved to a directory, read without computing. Immutable.</summary>
public sealed class SavedSweep
{
    private SavedSweep(SavedInputs inputs, string version, IEnumerable<SavedPoint> points)
    {
        Inputs = new SortedDictionary<string, string>(inputs.Settings.ToDictionary(), StringComparer.Ordinal)
            .AsReadOnly();
        LibraryVersion = version;
        Points = [.. points];
    }

    /// <summary>The settings that determine the points, by name: "transport.holes" is "true", say.</summary>
    public IReadOnlyDictionary<string, string> Inputs { get; }

    /// <summary>The version of Bloch that began the directory.</summary>
    public string LibraryVersion { get; }

    /// <summary>The points, by ascending drain voltage, then by the voltage of each gate.</summary>
    public IReadOnlyList<SavedPoint> Points { get; }

    /// <summary>Reads and checks every point. A sweep may be running meanwhile.</summary>
    /// <exception cref="SavedWorkException">There is no saved work, or a file is damaged, foreign or too
    /// new.</exception>
    public static SavedSweep Read(string directory)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(directory);
        string path = Path.Combine(directory, SavedInputs.FileName);
        if (!File.Exists(path))
        {
            throw new SavedWorkException(directory,
                $"'{directory}' holds no saved sweep: there is no {SavedInputs.FileName} in it. Give the directory "
                    + $"that was given to SaveTo.");
        }

        var (inputs, version) = StoreFile.Read(
            path, SavedInputs.Content, SavedInputs.Cure, file =>
                (SavedInputs.Read(file), file.Text("library_version")));
        List<PointFile> files = [];
        foreach (string file in PointFile.In(directory))
        {
            files.Add(PointFile.Read(file));
            inputs.Require(files[^1].Inputs, file, "Move that file away.");
        }

        var byGates = Comparer<double[]>.Create((a, b) => a.AsSpan().SequenceCompareTo(b));
        return new(inputs, version,
            files.OrderBy(f => f.Record.Terminals.Drain).ThenBy(f => f.Record.Terminals.Gates, byGates)
            .Select(f => new SavedPoint(f.Bias, f.Record, inputs.SheetWidth)));
    }
}
