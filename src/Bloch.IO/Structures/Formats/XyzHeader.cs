using System.Globalization;
using System.Text.RegularExpressions;

namespace Bloch.IO;

/// <summary>The second line of an XYZ frame: free text, or the key=value pairs of extended XYZ.</summary>
internal sealed partial class XyzHeader
{
    private readonly TextLine line;
    private readonly ILookup<string, string> values;

    public XyzHeader(TextLine line)
    {
        this.line = line;
        values = Pair().Matches(line.Text).Select(m => m.Value.Split('=', 2, StringSplitOptions.TrimEntries))
            .ToLookup(pair => pair[0].Trim('"'), pair => pair[1], StringComparer.OrdinalIgnoreCase);
        Lattice = ReadLattice();
        bool[] repeats = ReadPeriodicity();
        Periodic = [.. Lattice.Where((vector, i) => repeats[i] && vector != default)];
        if (Items("Properties") is { } properties)
        {
            (ElementColumn, PositionColumn, Columns) = ReadColumns(string.Concat(properties));
        }
    }

    public Cartesian[] Lattice { get; }

    public Cartesian[] Periodic { get; }

    public int ElementColumn { get; }

    public int PositionColumn { get; } = 1;

    /// <summary>The number of columns that the header promises; 0 if it does not say.</summary>
    public int Columns { get; }

    /// <summary>The items of a key's value, however they are quoted and bracketed; null without the key.</summary>
    public string[]? Items(string key) => values[key].Distinct().ToArray() switch
    {
        [] => null,
        [var value] => TextLine.Split(string.Concat(value.Select(c => "\"'{}[],".Contains(c) ? ' ' : c))),
        _ => throw line.Error($"{key} is given twice, with different values. Remove one."),
    };

    [GeneratedRegex("""
        "?[\w-]+"?\s*=\s*(?:"(?:\\.|[^"\\])*"|'[^']*'|\{[^}]*\}|\[(?:[^\[\]]|\[[^\]]*\])*\]|\S+)
        """, RegexOptions.NonBacktracking | RegexOptions.CultureInvariant)]
    private static partial Regex Pair();

    private Cartesian[] ReadLattice()
    {
        // Free text such as "lattice = 5.43" is no cell.
        if (Items("Lattice") is not { } items || (values["Lattice"].First()[0] is not ('"' or '\'' or '{' or '[')
            && !values.Contains("Properties") && !values.Contains("pbc")))
        {
            return [];
        }

        if (items.Length != 9)
        {
            throw line.Error(
                $"Lattice has {items.Length} items. Give nine numbers between quotes, with decimal points: three for each vector.");
        }

        return [.. items.Select(word => line.Real(word, "Lattice")).Chunk(3)
            .Select(v => line.Bounded(new Cartesian(v[0], v[1], v[2]), "a lattice vector"))];
    }

    private bool[] ReadPeriodicity()
    {
        bool?[] flags = [.. (Items("pbc") ?? ["T", "T", "T"]).Select(item => item.Trim('.').ToUpperInvariant() switch
        {
            "T" or "TRUE" or "1" => true,
            "F" or "FALSE" or "0" => false,
            _ => (bool?)null,
        })];
        return flags is [bool a, bool b, bool c] ? [a, b, c] : Lattice.Length == 0 ? []
            : throw line.Error($"pbc needs one flag for each lattice vector, between quotes, such as pbc=\"F F T\".");
    }

    private (int Element, int Position, int Total) ReadColumns(string properties)
    {
        int symbol = -1, atomic = -1, position = -1, total = 0;
        foreach (string[] column in properties.ToUpperInvariant().Split(':').Chunk(3))
        {
            if (column is not [var name, "S" or "R" or "I" or "L", var count]
                || !ushort.TryParse(count, NumberStyles.None, CultureInfo.InvariantCulture, out ushort width)
                || width == 0 || total > ushort.MaxValue)
            {
                throw line.Error(
                    $"Properties has the broken entry '{TextLine.Short(string.Join(':', column))}'. Write name:type:columns, as in species:S:1:pos:R:3.");
            }

            symbol = name is "SPECIES" or "ELEMENT" ? total : symbol;
            atomic = name is "Z" or "NUMBERS" ? total : atomic;
            position = name is "POS" or "POSITIONS" && width == 3 ? total : position;
            total += width;
        }

        return position >= 0 && Math.Max(symbol, atomic) >= 0 ? (symbol >= 0 ? symbol : atomic, position, total)
            : throw line.Error($"Properties must name the columns species:S:1 (or Z:I:1) and pos:R:3.");
    }
}
