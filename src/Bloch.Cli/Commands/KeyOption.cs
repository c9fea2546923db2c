using System.CommandLine;
using System.Globalization;
using System.Text.Json.Nodes;
using Bloch.Studies;

namespace Bloch.Cli;

/// <summary>An option of a command that gives a value to a key of a study.</summary>
internal sealed class KeyOption
{
    private readonly Option<string[]> option;

    /// <param name="name">With its dashes.</param>
    /// <param name="value">What the help calls its value.</param>
    /// <param name="key">Such as "material.ribbon".</param>
    /// <param name="help">What it means, if that is not just what the key does.</param>
    public KeyOption(string name, string value, string key, string? help = null)
    {
        Key = StudyKey.Named(key);
        option = new(name)
        {
            HelpName = value,
            Description = help ?? KeyDescriptions.Of(Key),
            Arity = Key.Depth > 1 ? ArgumentArity.OneOrMore : ArgumentArity.ExactlyOne,
            CustomParser = given => [.. given.Tokens.Select(token => token.Value)],
        };
    }

    public Option Option => option;

    public StudyKey Key { get; }

    /// <summary>Puts the option's text into a study, if that is not simply the key's value.</summary>
    public Action<JsonObject, string>? Apply { get; init; }

    /// <summary>A number, or else the text, of which the study's reader then says what is wrong.</summary>
    public static JsonNode Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
        && double.IsFinite(number)
            ? number
            : text;

    /// <summary>What the user wrote after it; null if it was not given.</summary>
    public string? TextIn(ParseResult parsed) =>
        parsed.GetValue(option) is [_, ..] texts ? string.Join(' ', texts) : null;

    public void SetIn(JsonObject study, ParseResult parsed)
    {
        if (parsed.GetValue(option) is not [var text, ..] texts)
        {
            return;
        }

        if (Apply is not null)
        {
            Apply(study, text);
            return;
        }

        Key.SetIn(study, Key.Depth switch
        {
            0 => Item(text),
            1 => List(text),
            _ => new JsonArray([.. texts.Select(List)]),
        });
    }

    private JsonNode Item(string text) =>
        Key.ItemType == typeof(double) || Key.ItemType == typeof(int) ? Number(text) : text;

    private JsonNode List(string text) => text.Split(':') switch
    {
        [_] => new JsonArray([.. text.Split(',').Select(Item)]),
        [var from, var to, var step] =>
            new JsonObject { ["from"] = Item(from), ["to"] = Item(to), ["step"] = Item(step) },
        _ => throw new StudyException(Key.Path, "that is no list. Write a,b,c or from:to:step."),
    };
}
