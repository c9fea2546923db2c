namespace Bloch.IO;

/// <summary>A directory of one simulation's points. Several runs with the same inputs may use it at once.</summary>
internal sealed class PointStore : IWorkStore
{
    private const string Cure = "Save to another directory, or delete the old work.";

    private readonly string directory;
    private readonly SavedInputs inputs;
    private readonly string[] gateNames;
    private readonly bool needsErrors;
    private readonly Mirrors keptMirrors;

    public PointStore(string directory, string wavesDirectory, SimulationBuilder stages)
    {
        this.directory = directory;
        inputs = SavedInputs.Of(stages);
        Waves = new WaveStore(wavesDirectory);
        gateNames = [.. stages.Device.Electrostatics.Gates.Select(g => g.Name)];
        needsErrors = stages.EstimatesErrors;
        keptMirrors = stages.KeptMirrors;
        string path = Path.Combine(directory, SavedInputs.FileName);
        if (!File.Exists(path))
        {
            Claim(path);
        }

        inputs.Require(StoreFile.Read(path, SavedInputs.Content, SavedInputs.Cure, SavedInputs.Read), directory, Cure);
        AtomicFile.RemoveLeftovers(directory);
        AtomicFile.RemoveLeftovers(Path.Combine(directory, PointFile.Folder));
        AtomicFile.RemoveLeftovers(wavesDirectory);
    }

    public IWaveStore Waves { get; }

    public PointRecord? Find(Terminals terminals)
    {
        if (Read(terminals) is not { } file || (needsErrors && !file.HasCurrentErrors))
        {
            return null;
        }

        return Format1.WithSymmetryChecked(file.Record, keptMirrors);
    }

    public void Save(Bias bias, PointRecord point)
    {
        // Another run may have saved it meanwhile, or without its errors.
        if (Read(point.Terminals) is { } old)
        {
            if (old.HasCurrentErrors || point.Errors is null)
            {
                return;
            }

            var warnings = old.Record.Warnings.Union(point.Warnings);
            point = old.Record with
            {
                Errors = point.Errors,
                Extrapolated = point.Extrapolated,
                Warnings = [.. warnings],
            };
        }

        new PointFile(inputs, bias, gateNames, point).Write(PathOf(point.Terminals));
    }

    private PointFile? Read(Terminals terminals)
    {
        string path = PathOf(terminals);
        if (!File.Exists(path))
        {
            return null;
        }

        var point = PointFile.Read(path);
        inputs.Require(point.Inputs, path, "Move that file away.");
        return point;
    }

    private string PathOf(Terminals terminals) =>
        Path.Combine(directory, PointFile.Folder, PointFile.NameOf(terminals));

    /// <summary>Writes the inputs under a lock, so that the second of two runs sees the first's.</summary>
    private void Claim(string path)
    {
        if (PointFile.In(directory) is [var orphan, ..])
        {
            inputs.Require(PointFile.Read(orphan).Inputs, directory, Cure);
        }

        using (FolderLock.Take(directory))
        {
            if (!File.Exists(path))
            {
                StoreFile.Write(path, SavedInputs.Content, new() { ["inputs"] = inputs.Settings.ToGroup() });
            }
        }
    }
}
