using System.Text.RegularExpressions;

namespace Bloch.Samples;

/// <summary>
/// summary.csv and the Markdown tables. A run of some parts keeps the others' rows, if the inputs are the same.
/// </summary>
internal sealed class Report
{
    private const string Header = "quantity,paper,as_published,default";

    // What the paper states. It gives 25 s against 5 ms for the bands, and "a factor of two" for DIIS.
    private static readonly (string Quantity, string Label, double Value)[] Paper =
    [
        ("gap_eV", "Gap (eV)", 0.52),
        ("band_rms_meV", "Error of the bands, rms (meV)", 24),
        ("basis_ratio", "Plane waves for each function in transport", 100),
        ("band_speedup", "Speed of the bands over plane waves", 5000),
        ("simpson_energies", "Energies for one density", 289),
        ("diis_speedup", "Newton's steps over those with DIIS", 2),
        ("slope_mV_per_decade", "Slope (mV/decade)", 160),
    ];

    private readonly OutputFolder output;
    private readonly string inputs;
    private readonly Dictionary<string, string> ours = [];
    private readonly Dictionary<string, string[]> tables = [];

    public Report(OutputFolder output, string inputs)
    {
        (this.output, this.inputs) = (output, inputs);
        if (output.ReadLines("summary.inputs") is [var before] && before == inputs)
        {
            foreach (string[] row in output.ReadLines("summary.csv").Skip(1).Select(line => line.Split(','))
                .Where(r => r.Length == 4))
            {
                ours[row[0]] = $"{row[2]},{row[3]}";
            }
        }
    }

    private IEnumerable<string> Rows =>
        Paper.Select(p => $"{p.Quantity},{p.Value},{ours.GetValueOrDefault(p.Quantity, ",")}");

    /// <summary>A label as it stands in a CSV file: "As published" becomes as_published.</summary>
    public static string Key(string label) => Regex.Replace(label.ToLowerInvariant(), @"\W+", "_");

    /// <summary>Sets a row of the summary. Null, for what could not be measured, leaves its field empty.</summary>
    public void Summarise(string quantity, double? asPublished, double? byDefault)
    {
        static string Text(double? value) => value >= 100 ? $"{value:F0}" : $"{value:G3}";
        ours[quantity] = $"{Text(asPublished)},{Text(byDefault)}";
        output.WriteLines("summary.csv", [Header, .. Rows]);
        output.WriteLines("summary.inputs", [inputs]);
        Table("summary", "Quantity | Paper | As published | Default",
            Paper.Zip(Rows, (p, row) => string.Join(" | ", row.Split(',').Skip(1).Prepend(p.Label))));
    }

    /// <summary>Writes a table as NAME.md. Its header and rows are cells joined by " | ".</summary>
    public void Table(string name, string header, IEnumerable<string> rows)
    {
        string rule = string.Concat(Enumerable.Repeat("|---", header.Split(" | ").Length)) + "|";
        tables[name] = [$"| {header} |", rule, .. rows.Select(row => $"| {row} |")];
        output.WriteLines($"{name}.md", tables[name]);
    }

    /// <summary>
    /// Prints this run's tables, and puts each under the line &lt;!-- table: NAME --&gt; of the page.
    /// </summary>
    public void Finish(string? page)
    {
        foreach (string[] table in tables.Values)
        {
            Console.WriteLine($"\n{string.Join('\n', table)}");
        }

        if (page is not null)
        {
            string text = Regex.Replace(File.ReadAllText(page), @"(<!-- table: (\w+) -->)\r?\n(\|.*\n)*", old =>
                tables.TryGetValue(old.Groups[2].Value, out string[]? table)
                    ? $"{old.Groups[1].Value}\n{string.Join('\n', table)}\n"
                    : old.Value);
            File.WriteAllText(page, text);
        }
    }
}
