namespace Bloch.IO;

/// <summary>Writes a file so that it is whole or as it was, whenever the process dies or the disk fills.</summary>
internal static class AtomicFile
{
    public const string Suffix = ".bloch-partial";

    // Linux gives up after as many.
    private const int MostLinks = 40;

    /// <summary>
    /// Writes beside the file, flushes to the disk, and renames. Symbolic links are followed, and the old file's
    /// permissions are kept.
    /// </summary>
    public static void Write(string path, Action<Stream> write)
    {
        path = Path.GetFullPath(path);
        string? temporary = null;
        try
        {
            var target = new FileInfo(FollowLinks(path));
            if (target is { Exists: true, Length: 0 } && TryWriteToDevice(target.FullName, write))
            {
                return;
            }

            string folder = Directory.CreateDirectory(target.DirectoryName ?? path).FullName;
            temporary = Path.Combine(folder, $".{Guid.NewGuid():N}{Suffix}");
            using (var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.None))
            {
                // A file system that gives all files one mode may refuse even to set that.
                if (!OperatingSystem.IsWindows() && target.Exists
                    && File.GetUnixFileMode(temporary) != target.UnixFileMode)
                {
                    File.SetUnixFileMode(temporary, target.UnixFileMode);
                }

                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(temporary, target.FullName, overwrite: true);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            var (cause, cure) = IsDiskFull(e)
                ? ("the disk is full", "Free some space and run again.")
                : (e.Message.TrimEnd('.'), "Check the path and its permissions.");
            throw new IOException(
                $"'{path}' could not be written: {cause}. What was written before is whole. {cure}", e);
        }
        finally
        {
            if (temporary is not null)
            {
                TryDelete(temporary);
            }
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

    /// <summary>The path without links. File.ResolveLinkTarget misreads ".." in a link in a linked folder.</summary>
    private static string FollowLinks(string path, int followed = 0)
    {
        if (followed > MostLinks)
        {
            throw new IOException("its symbolic links form a loop");
        }

        if (Path.GetDirectoryName(path) is not { } parent)
        {
            return path;
        }

        string folder = FollowLinks(parent, followed);
        var entry = new FileInfo(Path.Combine(folder, Path.GetFileName(path)));
        return entry.LinkTarget is { } link ? FollowLinks(Path.Combine(folder, link), followed + 1) : entry.FullName;
    }

    /// <summary>
    /// A pipe or a device, such as /dev/null, must never be replaced. It looks like an empty file to .NET, but cannot
    /// be truncated.
    /// </summary>
    private static bool TryWriteToDevice(string path, Action<Stream> write)
    {
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        try
        {
            stream.SetLength(0);
            return false;
        }
        catch (Exception e) when (e is IOException or NotSupportedException)
        {
            write(stream);
            return true;
        }
    }

    // ENOSPC, EDQUOT on Linux and on macOS, and Windows' two codes for a full disk.
    private static bool IsDiskFull(Exception e) =>
        e.HResult is 28 or 122 or 69 or unchecked((int)0x80070070) or unchecked((int)0x80070027);
}
