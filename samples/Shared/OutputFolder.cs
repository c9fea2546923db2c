using System.Text;

namespace Bloch.Samples;

/// <summary>
/// A folder that one run of a sample holds for itself. Each file is written aside and then moved into place, so a run
/// that fails or is killed leaves either the old file or the new one.
/// </summary>
internal sealed class OutputFolder : IDisposable
{
    private readonly string directory;
    private readonly FileStream claim;

    public OutputFolder(string directory, string owner)
    {
        this.directory = directory;
        try
        {
            Directory.CreateDirectory(directory);
            claim = new FileStream(
                PathOf($".{owner}.lock"), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 1, FileOptions.DeleteOnClose);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new ArgumentException(
                $"--out {directory}: cannot write there ({e.Message.TrimEnd('.')}). Give a writable folder that no other run is using.", e);
        }
    }

    public string PathOf(string file) => Path.Combine(directory, file);

    /// <summary>Writes a table, with its numbers in full, and returns the path.</summary>
    public string WriteCsv(string file, string header, IEnumerable<object?[]> rows) =>
        WriteLines(file, rows.Select(row => string.Join(',', row)).Prepend(header));

    /// <summary>Writes a text file and returns the path.</summary>
    public string WriteLines(string file, IEnumerable<string> lines)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(string.Concat(lines.Select(line => line + "\n")));
        string aside = PathOf($".{file}.tmp");
        try
        {
            using (var stream = new FileStream(aside, FileMode.Create, FileAccess.Write))
            {
                stream.Write(bytes);
                stream.Flush(flushToDisk: true);
            }

            File.Move(aside, PathOf(file), overwrite: true);
            return PathOf(file);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            File.Delete(aside);
            throw new IOException($"Cannot write {PathOf(file)} ({e.Message.TrimEnd('.')}). What was there is unchanged.", e);
        }
    }

    public void Dispose() => claim.Dispose();
}
