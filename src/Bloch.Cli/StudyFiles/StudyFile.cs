using System.Text.Json;
using System.Text.Json.Serialization;
using Bloch.Studies;
using Tomlyn;
using Tomlyn.Model;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Bloch.Cli;

/// <summary>A study in TOML or JSON. It knows the line of each key, for the messages of errors.</summary>
/// <param name="path">The file, or <see cref="Input"/>.</param>
internal sealed class StudyFile(string path) : IStudyOrigin
{
    /// <summary>The name that stands for JSON on the standard input.</summary>
    public const string Input = "-";

    // TOML has nan and inf. As texts they reach the study's reader, which says what is wrong with them.
    private static readonly JsonSerializerOptions WithNamedNumbers =
        new() { NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals };

    // The line of each section and key, from 1.
    private readonly Dictionary<string, int> lines = [];

    public Study Read()
    {
        if (path == Input)
        {
            using var input = new StreamReader(Console.OpenStandardInput());
            return Study.FromJson(input.ReadToEnd());
        }

        if (!File.Exists(path))
        {
            throw new ArgumentException(
                $"There is no such file as '{path}'. Check the path, or start one with bloch new.");
        }

        // Text that was pasted from a page may hold no-break spaces, which look like plain ones.
        string text = File.ReadAllText(path).ReplaceLineEndings("\n").Replace('\u00A0', ' ');
        var study = path.EndsWith(".json", StringComparison.OrdinalIgnoreCase) ? Study.FromJson(text) : FromToml(text);
        return study with { Folder = Path.GetDirectoryName(path) ?? "" };
    }

    public string Explain(Exception error)
    {
        if (error is not StudyException known || path == Input)
        {
            return Wording.ForStudy(error);
        }

        // A key in an inline table, or one that is missing, has the line of its section.
        string section = known.Key.Split('.')[0];
        int line = lines.GetValueOrDefault(known.Key, lines.GetValueOrDefault(section));
        return $"{path}{(line > 0 ? $", line {line}" : "")}: {known.Message}";
    }

    private static string NameOf(KeySyntax? key)
    {
        static string? Part(BareKeyOrStringValueSyntax? part) =>
            part is StringValueSyntax quoted ? quoted.Value : (part as BareKeySyntax)?.Key?.Text;
        return string.Join('.', key!.DotKeys.Select(item => Part(item.Key)).Prepend(Part(key.Key)));
    }

    private Study FromToml(string text)
    {
        var document = SyntaxParser.Parse(text, path);
        if (document.HasErrors)
        {
            throw NotToml(text, document.Diagnostics.First(each => each.Kind == DiagnosticMessageKind.Error));
        }

        NoteLines("", document.KeyValues);
        foreach (var table in document.Tables)
        {
            string section = NameOf(table.Name);
            lines.TryAdd(section, table.Name!.Span.Start.Line + 1);
            NoteLines($"{section}.", table.Items);
        }

        var values = TomlSerializer.Deserialize<TomlTable>(text);
        return StudyReader.Read(JsonSerializer.SerializeToNode(values, WithNamedNumbers));
    }

    private void NoteLines(string section, IEnumerable<KeyValueSyntax> keys)
    {
        foreach (var key in keys)
        {
            lines.TryAdd(section + NameOf(key.Key), key.Key!.Span.Start.Line + 1);
        }
    }

    private ArgumentException NotToml(string text, DiagnosticMessage fault)
    {
        int line = fault.Span.Start.Line;
        string written = text.Split('\n').ElementAtOrDefault(line)?.Trim() ?? "";
        return new(
            $"{path}, line {line + 1}: '{written}' is not TOML. {fault.Message.TrimEnd('.')}. Give each key once, " +
            "numbers like 0.5 with no unit, and texts in straight quotation marks, with / between folders.");
    }
}
