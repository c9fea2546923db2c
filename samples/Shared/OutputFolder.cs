using System.Text;
using Bloch.Plotting;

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
        Replace(PathOf(file), string.Concat(lines.Select(line => line + "\n")));
        return PathOf(file);
    }

    /// <summary>The lines of a file; none if it is not there.</summary>
    public string[] ReadLines(string file) => File.Exists(PathOf(file)) ? File.ReadAllLines(PathOf(file)) : [];

    /// <summary>Writes a picture.</summary>
    public void Draw(string file, Figure figure) => Replace(PathOf(file), figure.Save);

    /// <summary>Replaces any text file in one step.</summary>
    public static void Replace(string path, string text) => Replace(path, aside =>
    {
        using var stream = new FileStream(aside, FileMode.Create, FileAccess.Write);
        stream.Write(Encoding.UTF8.GetBytes(text));
        stream.Flush(flushToDisk: true);
    });

    public void Dispose() => claim.Dispose();

    private static void Replace(string path, Action<string> write)
    {
        string aside = Path.Combine(Path.GetDirectoryName(path)!, $".partial.{Path.GetFileName(path)}");
        try
        {
            write(aside);
            File.Move(aside, path, overwrite: true);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            File.Delete(aside);
            throw new IOException($"Cannot write {path} ({e.Message.TrimEnd('.')}). What was there is unchanged.", e);
        }
    }
}
