using System.Globalization;

namespace Bloch.IO;

/// <summary>A line of a structure file, and the numbers and elements in it.</summary>
internal sealed class TextLine(string path, int number, string text)
{
    public int Number => number;

    public string Text => text;

    /// <summary>The words before any comment, which starts with # or !.</summary>
    public string[] Words { get; } =
        Split(text.IndexOfAny(['#', '!']) is >= 0 and var comment ? text[..comment] : text);

    public bool StartsWithNumber => Words.Length > 0 && IsNumber(Words[0]);

    /// <summary>Whether it starts with exactly three numbers.</summary>
    public bool IsVector => Words.TakeWhile(IsNumber).Count() == 3;

    /// <summary>Whether it starts with a label and three numbers.</summary>
    public bool IsAtom => Words.Length >= 4 && !Words[0].Contains('=') && Words[1..4].All(IsNumber);

    public static string[] Split(string text) => text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    public static bool IsNumber(string word) => double.IsFinite(Parse(word));

    /// <summary>
    /// The element of a symbol in any case, a label such as Si1 or C_sv, or an atomic number; else null.
    /// </summary>
    public static string? ElementOf(string label)
    {
        if (int.TryParse(label, NumberStyles.None, CultureInfo.InvariantCulture, out int atomic))
        {
            return Elements.Symbols.ElementAtOrDefault(atomic - 1);
        }

        string letters = string.Concat(label.Trim('"', '\'').TakeWhile(c => char.IsLetter(c) || c == '\uFFFD'));
        return letters is "D" or "d" ? "H"
            : Elements.Symbols.FirstOrDefault(s => s.Equals(letters, StringComparison.OrdinalIgnoreCase));
    }

    public string Element(string label) => ElementOf(label) ?? throw Error(
        $"'{Short(label)}' is no chemical element. Give a symbol such as Si, a label such as Si1, or an atomic number.");

    public double Real(string word, string what)
    {
        double value = Parse(word);
        if (!double.IsFinite(value))
        {
            string cure = word.Contains(',', StringComparison.Ordinal)
                ? " Write decimals with a point, and separate numbers by spaces." : "";
            throw Error($"'{Short(word)}' is not a finite number, as {what} needs.{cure}");
        }

        return value;
    }

    /// <summary>Three numbers from this word on.</summary>
    public Cartesian Vector(int first, string what)
    {
        double[] values = [.. Words.Skip(first).Take(3).Select(word => Real(word, what))];
        return values is [var x, var y, var z] ? Bounded(new Cartesian(x, y, z), what)
            : throw Error($"Expected the three numbers of {what}, separated by spaces, but found '{Short(text)}'.");
    }

    public Cartesian Bounded(Cartesian vector, string what) => vector.Norm <= Snapshot.Farthest ? vector
        : throw Error($"{vector} is too large for {what}. Check the number and its unit, which must be angstrom.");

    /// <summary>A number of atoms, refused before anything is allocated for it if it is absurd.</summary>
    public int Count(string word, int least = 1)
    {
        if (word.TrimStart('+') is not { Length: > 0 } digits || !digits.All(char.IsAsciiDigit) || Parse(word) < least)
        {
            throw Error($"Expected a number of atoms, {least} or more, but found '{Short(word)}'.");
        }

        return Parse(word) <= Crystal.MostAtoms ? (int)Parse(word) : throw Error(
            $"The file claims {Short(word)} atoms, and no more than {Crystal.MostAtoms} can be read. Check the count, or give one period only.");
    }

    public StructureFormatException Error(FormattableString cause) => new(path, number, cause);

    /// <summary>Text from the file, fit to be quoted in a message.</summary>
    public static string Short(string text) =>
        string.Concat(text.Trim().Take(60).Select(c => char.IsControl(c) ? ' ' : c))
            + (text.Trim().Length > 60 ? "..." : "");

    // Fortran writes the exponent of a double with D.
    private static double Parse(string word) => double.TryParse(word.Replace('D', 'E').Replace('d', 'e'),
        NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;
}
