using Bloch.Plotting;

namespace Bloch.Samples;

/// <summary>The folder for the tables and pictures.</summary>
internal sealed class OutputFolder(string directory)
{
    private readonly string root = Directory.CreateDirectory(directory).FullName;

    /// <summary>Writes a table, with its numbers in full.</summary>
    public void WriteCsv(string file, string header, IEnumerable<object?[]> rows) =>
        WriteLines(file, rows.Select(row => string.Join(',', row)).Prepend(header));

    public void WriteLines(string file, IEnumerable<string> lines) =>
        File.WriteAllText(PathOf(file), string.Concat(lines.Select(line => line + "\n")));

    /// <summary>The lines of a file; none if it is not there.</summary>
    public string[] ReadLines(string file) => File.Exists(PathOf(file)) ? File.ReadAllLines(PathOf(file)) : [];

    public void Draw(string file, Figure figure) => figure.Save(PathOf(file));

    private string PathOf(string file) => Path.Combine(root, file);
}
