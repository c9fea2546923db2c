namespace Bloch.IO;

/// <summary>
/// A directory of one simulation's points. Any number of runs with the same inputs may use it at once.
/// </summary>
internal sealed class PointStore : IPointStore
{
    private const string Cure = "Save to another directory, or delete the old work.";

    private readonly string directory;
    private readonly SavedInputs inputs;
    private readonly string[] gateNames;

    public PointStore(string directory, string wavesDirectory, SimulationBuilder stages)
    {
        (this.directory, inputs, Waves) = (directory, SavedInputs.Of(stages), new WaveStore(wavesDirectory));
        gateNames = [.. stages.Device.Electrostatics.Gates.Select(g => g.Name)];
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

    public PointRecord? Find(Terminals terminals)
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

    public void Save(Bias bias, PointRecord point)
    {
        // Another run may have saved it meanwhile.
        if (Find(point.Terminals) is null)
        {
            new PointFile(inputs, bias, gateNames, point).Write(PathOf(point.Terminals));
        }
    }

    private string PathOf(Terminals terminals) =>
        Path.Combine(directory, PointFile.Folder, PointFile.NameOf(terminals));

    /// <summary>
    /// Writes the inputs under a lock, so that of two runs that start together the second sees the first's.
    /// </summary>
    private void Claim(string path)
    {
        if (PointFile.In(directory) is [var orphan, ..])
        {
            inputs.Require(PointFile.Read(orphan).Inputs, directory, Cure);
        }

        string latch = Path.Combine(directory, ".bloch-lock");
        using (Lock(latch))
        {
            if (!File.Exists(path))
            {
                StoreFile.Write(path, SavedInputs.Content, new() { ["inputs"] = inputs.ToGroup() });
            }
        }

        AtomicFile.TryDelete(latch);
    }

    // The system releases the lock of a process that dies.
    private FileStream Lock(string latch)
    {
        for (int attempt = 0; ; attempt++)
        {
            try
            {
                Directory.CreateDirectory(directory);
                return new FileStream(latch, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
            }
            catch (IOException e) when (attempt < 1500 && IsLocked(e))
            {
                Thread.Sleep(20);
            }
            catch (Exception e) when (e is IOException or UnauthorizedAccessException)
            {
                throw new SavedWorkException(directory,
                    $"Nothing can be saved in '{directory}': {e.Message.TrimEnd('.')}. Give a directory that you may write to, on a disk with room.", e);
            }
        }
    }

    // EWOULDBLOCK on Linux and on macOS, and Windows' sharing violation.
    private static bool IsLocked(IOException e) => e.HResult is 11 or 35 or unchecked((int)0x80070020);
}
