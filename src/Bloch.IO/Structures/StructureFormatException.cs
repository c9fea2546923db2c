namespace Bloch.IO;

/// <summary>A structure file is broken or ambiguous, or holds no wire. It names file, line and cause.</summary>
public sealed class StructureFormatException : FormatException
{
    internal StructureFormatException(string path, int line, InvariantText cause)
        : this(path, line, InvariantText.Of(cause))
    {
    }

    private StructureFormatException(string path, int line, string cause)
        : base(FormattableString.Invariant($"{path}, line {line}: {cause}"))
    {
        Path = path;
        Line = line;
        Cause = cause;
    }

    /// <summary>The file, as it was named to the reader.</summary>
    public string Path { get; }

    /// <summary>The line at fault, counted from 1. For a fault of the whole structure, the line of its cell.</summary>
    public int Line { get; }

    internal string Cause { get; }
}
