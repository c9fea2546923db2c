using System.Globalization;
using System.Reflection;
using System.Text.Json.Nodes;
using System.Xml.Linq;

namespace Bloch.Studies;

/// <summary>
/// One page that holds a study's figures, warnings, pictures and inputs, and needs no other file. It is built as a tree
/// of elements, so no text of a user's can become markup.
/// </summary>
/// <param name="result">The study.</param>
/// <param name="pictures">Its pictures, each with the content of its PNG file.</param>
internal sealed class Report(StudyResult result, IReadOnlyList<(StudyPicture Picture, byte[] Png)> pictures)
{
    // More columns of figures would not fit across the page.
    private const int FiguresInTable = 7;

    private const string Style = """
        body { font: 15px/1.5 system-ui, sans-serif; color: #1c1c1c; max-width: 76em;
            margin: 2em auto; padding: 0 1em; }
        h2 { border-bottom: 1px solid #ccc; margin-top: 1.8em; }
        table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
        th, td { padding: 0.25em 0.7em; border-bottom: 1px solid #e2e2e2; text-align: left; vertical-align: top; }
        th { vertical-align: bottom; }
        .numbers { overflow-x: auto; margin-bottom: 1.5em; }
        .numbers td, .numbers th { text-align: right; white-space: pre-line; }
        .pictures { display: flex; flex-wrap: wrap; gap: 1em; }
        figure { margin: 0; width: 24.5em; max-width: 100%; }
        img { width: 100%; }
        figcaption, .note { color: #555; font-size: 0.9em; }
        .warning { background: #fff4dc; border-left: 4px solid #d98e04; padding: 0.4em 0.8em; margin: 0.4em 0; }
        """;

    private static string Version =>
        typeof(Report).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    public override string ToString()
    {
        var materials = result.Results.Select(each => each.Calculation.Material.Name).Distinct();
        string title = string.Join(", ", materials.Take(3));
        var head = new XElement("head",
            new XElement("meta", new XAttribute("charset", "utf-8")),
            new XElement("meta", new XAttribute("name", "viewport"), new XAttribute("content", "width=device-width")),
            Element("title", $"Bloch: {title}"),
            Element("style", Style));
        var body = Element("body",
            Element("h1", $"A study of {title}"),
            Classed("p", "note", $"Computed by Bloch {Version}. Every table beside this page has all the digits."),
            Figures(),
            Pictures(null),
            Warnings(),
            Cases(),
            Definitions(),
            Inputs());
        return $"<!DOCTYPE html>\n{Element("html", new XAttribute("lang", "en"), head, body)}\n";
    }

    /// <summary>An element that keeps its closing tag when it is empty, as HTML needs.</summary>
    private static XElement Element(string name, params object?[] content) =>
        new(name, "", content.Select(part => part is string text ? Printable(text) : part));

    private static XElement Classed(string name, string style, params object?[] content) =>
        Element(name, [new XAttribute("class", style), .. content]);

    /// <summary>A page cannot hold control characters, which a file's name may have.</summary>
    private static string Printable(string text) => string.Concat(text.EnumerateRunes().Select(letter =>
        letter.Value is (< ' ' and not '\n') or 0xFFFE or 0xFFFF ? System.Text.Rune.ReplacementChar : letter));

    private static XElement Table(IEnumerable<string> header, IEnumerable<IEnumerable<string>> rows) => Element("table",
        Element("thead", Element("tr", header.Select(text => Element("th", text)))),
        Element("tbody", rows.Select(row => Element("tr", row.Select(text => Element("td", text))))));

    private static string Text(object? value) => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";

    private XElement[] Figures()
    {
        TransistorResult[] rows = [.. result.Transistors.Where(each => each.Case.Study.Figures is not null)];
        if (rows.Length == 0)
        {
            return [];
        }

        XElement TableOf(MeritColumn[] columns)
        {
            string[] header =
            [
                .. rows[0].Case.Scanned.Select(value => value.Key.Label),
                .. columns.Select(column => $"{column.Label}\n({column.SymbolIn(rows[0])})"),
            ];
            IEnumerable<string> Row(TransistorResult each) =>
                [.. each.Case.Scanned.Select(value => Text(value.Cell)), .. columns.Select(c => c.TextOf(each, rows))];
            return Classed("div", "numbers", Table(header, rows.Select(Row)));
        }

        return [Element("h2", "Figures of merit"), .. MeritColumn.All.Chunk(FiguresInTable).Select(TableOf)];
    }

    private XElement Pictures(CalculationResult? of)
    {
        static XElement Shown(StudyPicture picture, byte[] png) => Element("figure",
            new XElement("img",
                new XAttribute("alt", picture.Caption),
                new XAttribute("src", $"data:image/png;base64,{Convert.ToBase64String(png)}")),
            Element("figcaption", picture.Caption));
        var own = pictures.Where(each => each.Picture.Of == of);
        return Classed("div", "pictures", own.Select(each => Shown(each.Picture, each.Png)));
    }

    private XElement[] Warnings()
    {
        string[] notes = [.. result.Results.SelectMany(Notes.Of)];
        XElement[] shown = [.. notes.Select(note => Classed("p", "warning", note))];
        return [Element("h2", "Warnings"), .. notes.Length == 0 ? [Element("p", "There are none.")] : shown];
    }

    private IEnumerable<XElement> Cases()
    {
        yield return Element("h2", "Each calculation");
        foreach (var each in result.Results)
        {
            var calculation = each.Calculation;
            string work = each is TransistorResult transistor
                ? $"A transistor of {TransistorCalculation.Describe(transistor.Device)}."
                : $"This is {calculation.Description}.";
            string gap = each.Gap is { } width ? InvariantText.Of($" The gap is {width.ElectronVolts:F3} eV.") : "";
            yield return Element("h3", each.Case.Scanned.Count > 0 ? $"{each.Case}" : calculation.Material.Name);
            yield return Element("p", $"{calculation.MaterialDescription}.{gap} {work}");
            yield return Pictures(each);
        }
    }

    private XElement[] Definitions()
    {
        if (result.Transistors.All(each => each.Case.Study.Figures is null))
        {
            return [];
        }

        return
        [
            Element("h2", "Definitions"),
            Element("p",
                "A transistor is off where it carries the off-current with the supply voltage on its drain. " +
                "All figures but the gate voltage of that state are sizes, whatever the type."),
            Table(["Figure", "Definition"],
                MeritColumn.All.Select(column => new[] { column.Label, column.Definition })),
        ];
    }

    private XElement[] Inputs()
    {
        List<string[]> rows = [];
        foreach (var (section, keys) in result.Study.ToNode())
        {
            rows.AddRange(keys!.AsObject().Select(key => new[] { section, key.Key, Written(key.Value!) }));
        }

        return
        [
            Element("h2", "Inputs"),
            Table(["Section", "Key", "Value"], rows),
            Classed("p", "note", "Every other key has its default."),
        ];
    }

    private static string Written(JsonNode value) =>
        value is JsonArray list ? $"[{string.Join(", ", list.Select(item => Written(item!)))}]" : $"{value}";
}
