namespace Bloch.IO;

/// <summary>A directory of one simulation's points. Several runs with the same inputs may use it at once.</summary>
internal sealed class PointStore : IWorkStore
{
    private const string Cure = "Save to another directory, or delete the old work.";

    private readonly string directory;
    private readonly SavedInputs inputs;
    private readonly string[] gateNames;
    private readonly bool needsErrors;

    public PointStore(string directory, string wavesDirectory, SimulationBuilder stages)
    {
        this.directory = directory;
        inputs = SavedInputs.Of(stages);
        Waves = new WaveStore(wavesDirectory);
        gateNames = [.. stages.Device.Electrostatics.Gates.Select(g => g.Name)];
        needsErrors = stages.EstimatesErrors;
        string path = Path.Combine(directory, SavedInputs.FileName);
        if (!File.Exists(path))
        {
            Claim(path);
        }

        inputs.Require(StoreFile.Read(path, SavedInputs.Content, SavedInputs.Cure, SavedInputs.Read), directory, Cure);
        Array.ForEach([directory, Path.Combine(directory, PointFile.Folder), wavesDirectory],
            AtomicFile.RemoveLeftovers);
    }

    public IWaveStore Waves { get; }

    public PointRecord? Find(Terminals terminals) =>
        Read(terminals) is { } point && (point.HasCurrentErrors || !needsErrors) ? point : null;

    public void Save(Bias bias, PointRecord point)
    {
        // Another run may have saved it meanwhile, or without its errors.
        var old = Read(point.Terminals);
        if (old is null || (!old.HasCurrentErrors && point.HasCurrentErrors))
        {
            var whole = old is null ? point : old with
            {
                Errors = point.Errors,
                HasLinearErrors = false,
                Warnings = [.. old.Warnings.Union(point.Warnings)],
            };
            new PointFile(inputs, bias, gateNames, whole).Write(PathOf(point.Terminals));
        }
    }

    private PointRecord? Read(Terminals terminals)
    {
        string path = PathOf(terminals);
        if (!File.Exists(path))
        {
            return null;
        }

        var point = PointFile.Read(path);
        inputs.Require(point.Inputs, path, "Move that file away.");
        return point.Record;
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
