namespace Bloch.IO;

/// <summary>
/// A structure file is broken or ambiguous, or holds no wire. The message gives file, line and cause.
/// </summary>
public sealed class StructureFormatException : FormatException
{
    internal StructureFormatException(string path, int line, FormattableString cause)
        : base(FormattableString.Invariant($"{path}, line {line}: {FormattableString.Invariant(cause)}")) =>
        (Path, Line, Cause) = (path, line, FormattableString.Invariant(cause));

    /// <summary>The file, as it was named to the reader.</summary>
    public string Path { get; }

    /// <summary>The line at fault, counted from 1. For a fault of the whole structure, the line of its cell.</summary>
    public int Line { get; }

    internal string Cause { get; }
}
