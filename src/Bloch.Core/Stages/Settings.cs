using System.Collections;
using System.Globalization;

namespace Bloch;

/// <summary>A built-in stage that can say what determines its results.</summary>
internal interface IHasSettings
{
    /// <summary>They are the same for equal stages, in any process and culture, and differ otherwise.</summary>
    Settings Settings { get; }
}

/// <summary>
/// Named values, such as <c>transport.holes = true</c>, in the order of their names. Each is kept as it is written in
/// the invariant culture, numbers with all their digits.
/// </summary>
internal sealed class Settings : IEnumerable<KeyValuePair<string, string>>
{
    private readonly SortedDictionary<string, string> values = new(StringComparer.Ordinal);

    /// <summary>The value of a setting; null if there is none of that name.</summary>
    public string? this[string name] => values.GetValueOrDefault(name);

    /// <summary>A value of several rows, one to a line.</summary>
    public static string Table(IEnumerable<IEnumerable<object>> rows) => string.Join('\n', rows.Select(Row));

    /// <summary>
    /// Adds a value, unless it is null or empty. The settings of a part go below the name, as <c>name.setting</c>, and
    /// those of a list of parts as <c>name.0.setting</c>.
    /// </summary>
    public void Add(string name, object? value)
    {
        if (value is Settings part)
        {
            foreach (var (inner, text) in part)
            {
                values.Add($"{name}.{inner}", text);
            }
        }
        else if (value is IEnumerable<Settings> parts)
        {
            foreach (var (index, item) in parts.Index())
            {
                Add($"{name}.{index}", item);
            }
        }
        else if (Text(value) is { Length: > 0 } text)
        {
            values.Add(name, text);
        }
    }

    /// <summary>Adds other settings under their own names.</summary>
    public void Add(IEnumerable<KeyValuePair<string, string>> others)
    {
        foreach (var (name, text) in others)
        {
            values.Add(name, text);
        }
    }

    /// <summary>A hash of all names and values.</summary>
    public string Digest() =>
        Fingerprints.Digest(string.Concat(values.Select(pair => $"{pair.Key} {pair.Value.Length} {pair.Value}\n")));

    public IEnumerator<KeyValuePair<string, string>> GetEnumerator() => values.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private static string Row(IEnumerable<object> items) => string.Join(' ', items.Select(Text));

    private static string? Text(object? value) => value switch
    {
        bool flag => flag ? "true" : "false",
        Energy energy => $"{Text(energy.ElectronVolts)} eV",
        Length length => $"{Text(length.Angstroms)} angstrom",
        Temperature temperature => $"{Text(temperature.Kelvins)} K",
        IEnumerable<double> numbers => Row(numbers.Cast<object>()),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };
}
