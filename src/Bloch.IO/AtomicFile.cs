namespace Bloch.IO;

/// <summary>
/// Writes a file so that it is either whole or as it was, whenever the process dies or the disk fills.
/// </summary>
internal static class AtomicFile
{
    private const string Suffix = ".bloch-partial";

    /// <summary>Writes beside the file, flushes to the disk, and renames.</summary>
    public static void Write(string path, Action<Stream> write)
    {
        path = Path.GetFullPath(path);
        string folder = Path.GetDirectoryName(path) ?? path;
        string temporary = Path.Combine(folder, $".{Guid.NewGuid():N}{Suffix}");
        try
        {
            Directory.CreateDirectory(folder);
            using (var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.None))
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(temporary, path, overwrite: true);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new IOException(IsDiskFull(e)
                ? $"'{path}' could not be written: the disk is full. What was written before is whole. Free some space and run again."
                : $"'{path}' could not be written: {e.Message.TrimEnd('.')}. What was written before is whole. Check the path and its permissions.", e);
        }
        finally
        {
            TryDelete(temporary);
        }
    }

    /// <summary>Deletes what killed writers have left. A younger file may belong to a live one.</summary>
    public static void RemoveLeftovers(string folder)
    {
        foreach (string file in Directory.Exists(folder) ? Directory.GetFiles(folder, "*" + Suffix) : [])
        {
            if (DateTime.UtcNow - File.GetLastWriteTimeUtc(file) > TimeSpan.FromHours(1))
            {
                TryDelete(file);
            }
        }
    }

    public static void TryDelete(string path)
    {
        try
        {
            File.Delete(path);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // No reader looks at these files, and an error here would hide the one that matters.
        }
    }

    // ENOSPC, EDQUOT on Linux and on macOS, and Windows' two codes for a full disk.
    private static bool IsDiskFull(Exception e) =>
        e.HResult is 28 or 122 or 69 or unchecked((int)0x80070070) or unchecked((int)0x80070027);
}
