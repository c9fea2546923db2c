namespace Bloch.IO;

/// <summary>
/// Saved work cannot be used or written: it has other inputs, a file is damaged, foreign or too new, or the disk is
/// full. Nothing that was saved has been changed.
/// </summary>
public sealed class SavedWorkException : IOException
{
    internal SavedWorkException(string path, string message, Exception? cause = null)
        : base(message, cause) => Path = path;

    /// <summary>The file or directory at fault.</summary>
    public string Path { get; }
}
