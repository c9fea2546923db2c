using System.Globalization;

namespace Bloch.IO;

/// <summary>A line of a structure file, and the numbers and elements in it.</summary>
internal sealed class TextLine(string path, int number, string text)
{
    public string Path => path;

    public int Number => number;

    public string Text => text;

    /// <summary>The words before any comment, which starts with # or !.</summary>
    public string[] Words { get; private init; } =
        Split(text.IndexOfAny(['#', '!']) is >= 0 and var comment ? text[..comment] : text);

    public bool StartsWithNumber => Words.Length > 0 && IsNumber(Words[0]);

    /// <summary>How many numbers it starts with.</summary>
    public int Numbers => Words.TakeWhile(IsNumber).Count();

    public bool IsVector => Numbers == 3;

    /// <summary>Whether it starts with a label and three numbers.</summary>
    public bool IsAtom => Words.Length >= 4 && !Words[0].Contains('=') && Words[1..4].All(IsNumber);

    /// <summary>The same line, for a format that has its own way to split it into words.</summary>
    public TextLine WithWords(IEnumerable<string> words) => new(path, number, text) { Words = [.. words] };

    public static string[] Split(string text) => text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    public static bool IsNumber(string word) => double.IsFinite(Parse(word));

    /// <summary>The element of a symbol in any case, a label such as Si1 or C_sv, or its number; else null.</summary>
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
        $"'{Excerpt(label)}' is no chemical element. Give a symbol such as Si, a label such as Si1, or an atomic "
        + $"number.");

    /// <summary>
    /// The element of an atom's name, such as C1, HB2 or Si. In capitals, CA may be calcium or a protein's α carbon.
    /// </summary>
    /// <param name="name">The name.</param>
    /// <param name="cure">What the format offers to state the element.</param>
    public string ElementOfAtomName(string name, string cure)
    {
        string letters = string.Concat(name.SkipWhile(c => !char.IsLetter(c)).TakeWhile(char.IsLetter).Take(2));
        string[] readings = letters is [var first, var second] && !(char.IsUpper(first) && char.IsLower(second))
            ? [letters[..1], letters] : [letters];
        return readings.Select(ElementOf).OfType<string>().ToArray() is [var element] ? element
            : throw Error($"The name '{Excerpt(name)}' does not settle this atom's element. Add {cure}.");
    }

    /// <summary>The word at this place, counted from 0.</summary>
    public string Word(int index, string what) =>
        Words.ElementAtOrDefault(index) ?? throw Error($"'{Excerpt(text)}' lacks {what}. Add it.");

    /// <summary>The number in a word, which is a plain decimal unless the format has another way to parse it.</summary>
    public double Real(string word, string what, Func<string, double>? parse = null)
    {
        double value = (parse ?? Parse)(word);
        if (!double.IsFinite(value))
        {
            string cure = word.Contains(',', StringComparison.Ordinal)
                ? "Write decimals with a point, and separate numbers by spaces." : "Correct it.";
            throw Error($"'{Excerpt(word)}' is not a finite number, as {what} needs. {cure}");
        }

        return value;
    }

    /// <summary>Three numbers from this word on.</summary>
    public Cartesian Vector(int first, string what, Func<string, double>? parse = null)
    {
        double[] values = [.. Words.Skip(first).Take(3).Select(word => Real(word, what, parse))];
        if (values is not [var x, var y, var z])
        {
            throw Error(
                $"Expected the three numbers of {what}, but found '{Excerpt(text)}'. "
                + $"Give all three, with spaces between.");
        }

        return Bounded(new Cartesian(x, y, z), what);
    }

    /// <summary>Three numbers and no more.</summary>
    public Cartesian LatticeVector()
    {
        Cartesian vector = Vector(0, "a lattice vector");
        if (!IsVector)
        {
            throw Error($"A lattice vector has three numbers, and this line has more. Remove the others.");
        }

        return vector;
    }

    public Cartesian Bounded(Cartesian vector, string what)
    {
        if (!(vector.Norm <= Snapshot.LargestCoordinate))
        {
            throw Error($"{vector} is too large for {what}. Check the number and its unit.");
        }

        return vector;
    }

    /// <summary>A number of atoms, refused before anything is allocated for it if it is absurd.</summary>
    public int Count(string word, int least = 1)
    {
        if (word.TrimStart('+') is not { Length: > 0 } digits || !digits.All(char.IsAsciiDigit) || Parse(word) < least)
        {
            throw Error($"'{Excerpt(word)}' is no number of atoms. Give a whole number, {least} or more.");
        }

        if (Parse(word) > Crystal.MostAtoms)
        {
            throw Error(
                $"The file claims {Excerpt(word)} atoms, and no more than {Crystal.MostAtoms} can be read. "
                + $"Check the count, or give one period only.");
        }

        return (int)Parse(word);
    }

    public StructureFormatException Error(InvariantText cause) => new(path, number, cause);

    /// <summary>Text from the file, fit to be quoted in a message.</summary>
    public static string Excerpt(string text) =>
        string.Concat(text.Trim().Take(60).Select(c => char.IsControl(c) ? ' ' : c))
            + (text.Trim().Length > 60 ? "..." : "");

    /// <summary>A decimal number, whose exponent may be written with D as in Fortran; else NaN.</summary>
    public static double Parse(string word) => double.TryParse(word.Replace('D', 'E').Replace('d', 'e'),
        NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;
}
