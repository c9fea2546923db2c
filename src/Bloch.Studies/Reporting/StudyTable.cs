using Bloch.IO;

namespace Bloch.Studies;

/// <summary>A table of a study's results. The name of each column ends in its unit. Immutable.</summary>
public sealed class StudyTable
{
    internal StudyTable(string name, IEnumerable<(string Column, object? Value)[]> rows, string[]? columns = null)
    {
        var all = rows.Select(row => row.DistinctBy(cell => cell.Column).ToArray()).ToArray();
        Name = name;
        Columns = columns ?? [.. all.SelectMany(row => row).Select(cell => cell.Column).Distinct()];
        var byColumn = all.Select(row => row.ToDictionary());
        Rows = [.. byColumn.Select(cells => (object?[])[.. Columns.Select(column => cells.GetValueOrDefault(column))])];
    }

    /// <summary>The name of its file, without ".csv".</summary>
    public string Name { get; }

    /// <summary>The names of the columns. Those of the scanned keys come first.</summary>
    public IReadOnlyList<string> Columns { get; }

    /// <summary>The rows. A cell is a number, a text, or null where there is no value.</summary>
    public IReadOnlyList<IReadOnlyList<object?>> Rows { get; }

    /// <summary>Writes it into a folder as CSV, in one step, and returns the path.</summary>
    public string Write(string folder)
    {
        string path = Path.Combine(folder, $"{Name}.csv");
        var cells = Rows.Select(row => row.Select(cell => cell ?? "").ToArray());
        CsvFormat.Write(path, [.. Columns], cells, newLine: "\n");
        return path;
    }
}
