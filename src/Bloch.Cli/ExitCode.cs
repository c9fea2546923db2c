namespace Bloch.Cli;

/// <summary>How the tool ends.</summary>
internal static class ExitCode
{
    /// <summary>It has finished, with or without warnings.</summary>
    public const int Finished = 0;

    /// <summary>A calculation was refused, or failed.</summary>
    public const int Failed = 1;

    /// <summary>An option, a study or a file is wrong.</summary>
    public const int BadInput = 2;

    /// <summary>It was stopped by Ctrl-C. Shells give 128 plus the number of that signal.</summary>
    public const int Cancelled = 130;
}
