using System.Diagnostics;
using Spectre.Console;

namespace Bloch.Cli;

/// <summary>The console: results on standard output; progress, warnings and errors on standard error.</summary>
internal abstract class Display
{
    private readonly Stopwatch clock = Stopwatch.StartNew();

    /// <summary>Whether to print nothing, as every MPI rank but the first does.</summary>
    public bool IsSilent { get; set; }

    /// <summary>The time since the command began.</summary>
    public double Seconds => clock.Elapsed.TotalSeconds;

    /// <summary>What is being done.</summary>
    protected string Activity { get; private set; } = "Starting";

    /// <summary>How many points or calculations have ended.</summary>
    protected int Done { get; private set; }

    /// <summary>How many there are; 0 until that is known.</summary>
    protected int Total { get; private set; }

    protected TextWriter Results => IsSilent ? TextWriter.Null : Console.Out;

    protected TextWriter Notes => IsSilent ? TextWriter.Null : Console.Error;

    public static Display For(bool asJson)
    {
        if (asJson)
        {
            return new JsonDisplay();
        }

        bool isTerminal = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
        return isTerminal ? new TerminalDisplay() : new LogDisplay();
    }

    /// <summary>Does some work, and meanwhile shows its progress.</summary>
    public abstract T During<T>(Func<T> work);

    /// <param name="report">The work that begins.</param>
    /// <param name="label">The case that it belongs to, if there are several.</param>
    public void Show(ProgressReport report, string label)
    {
        string[] place =
        [
            label,
            report.Bias is { } bias ? $"gate {bias.Gate}" : "",
            report.Step > 0 ? $"step {report.Step}" : "",
            report.Residual is { } change ? $"residual {change.ElectronVolts:0.0e+0} eV" : "",
        ];
        string where = string.Join(", ", place.Where(part => part != ""));
        Activity = where == "" ? report.Message : $"{where}: {report.Message}";
        Changed();
    }

    public void Count(int done, int total)
    {
        Done = done;
        Total = total;
        Changed();
    }

    public virtual void Print(string line) => Results.WriteLine(line);

    /// <summary>Prints a line that is no result.</summary>
    public virtual void Note(string line) => Notes.WriteLine(line);

    public virtual void Warn(string message, string? where = null) =>
        Note(where is null ? $"warning: {message}" : $"warning ({where}): {message}");

    public virtual void Error(string message) => Note($"error: {message}");

    /// <summary>Says which tables a study has written into a folder.</summary>
    public virtual void Wrote(IEnumerable<string> tables, string folder) =>
        Print($"Wrote {string.Join(", ", tables.Select(name => $"{name}.csv"))} and report.html in {folder}");

    public void PrintTable(string[] header, IEnumerable<string[]> rows)
    {
        // Cells that are Text, and not strings, are never taken for markup.
        var table = new Table().Border(TableBorder.Ascii2);
        foreach (string name in header)
        {
            table.AddColumn(new TableColumn(new Text(name)).RightAligned());
        }

        foreach (string[] row in rows)
        {
            table.AddRow(row.Select(cell => new Text(cell)));
        }

        using StringWriter text = new();
        var page = AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(text), Ansi = AnsiSupport.No });
        page.Profile.Width = short.MaxValue;
        page.Write(table);
        Print(text.ToString().TrimEnd());
    }

    /// <summary>Is called when the activity or the count has changed.</summary>
    protected virtual void Changed()
    {
    }
}
