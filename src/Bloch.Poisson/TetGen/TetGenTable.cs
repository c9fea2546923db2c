using System.Globalization;

namespace Bloch;

/// <summary>The rows of numbers in one of TetGen's text files, with errors that give the file and the line.</summary>
internal sealed class TetGenTable : IDisposable
{
    private readonly string path;
    private readonly StreamReader reader;
    private string[] fields = [];
    private int line;

    public TetGenTable(string path)
    {
        this.path = path;
        if (!File.Exists(path))
        {
            throw new FileNotFoundException(
                $"There is no file {path}. " +
                $"A TetGen mesh is a .node and an .ele file with one name, in one folder.", path);
        }

        reader = new StreamReader(path);
    }

    public int Width => fields.Length;

    /// <summary>Moves to the next line that holds more than a comment.</summary>
    public bool Next()
    {
        while (reader.ReadLine() is { } text)
        {
            line++;
            if (text.Contains('\0'))
            {
                throw Error($"this is not text: it holds a zero byte. Unpack the file, or save it as text in UTF-8.");
            }

            int end = text.AsSpan().IndexOfAny('#', '\u001a');
            fields = (end < 0 ? text : text[..end]).Replace(',', ' ')
                .Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
            if (fields.Length > 0)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Reads the first line, and returns the number of rows that it promises.</summary>
    public int Header(string what, int mostFields)
    {
        if (!Next())
        {
            throw Error($"the file is empty. Its first line must give the number of {what}.");
        }

        int count = Integer(0);
        if (count <= 0 || Width > mostFields)
        {
            throw Error(
                $"this is not a header. The first line must give the number of {what}, which is positive, and at " +
                $"most {mostFields - 1} more numbers.");
        }

        return count;
    }

    /// <summary>Moves to one of the promised rows.</summary>
    public void Row(int index, int count, long width, string what)
    {
        if (!Next())
        {
            throw Error(
                $"the file ends after {index} of the {count} {what} that its header promises. " +
                $"Check that it was written completely.");
        }

        if (Width != width)
        {
            throw Error(
                $"there are {Width} fields where the header asks for {width}. " +
                $"Spaces and commas separate fields, so write numbers with a decimal point, and check the header.");
        }
    }

    public void End(int count, string what)
    {
        if (Next())
        {
            throw Error($"there is more after the {count} {what} that the header promises. Correct the header.");
        }
    }

    /// <summary>A whole number, or <paramref name="absent"/> if the row is shorter.</summary>
    public int Integer(int field, int absent = 0)
    {
        if (field >= Width)
        {
            return absent;
        }

        if (int.TryParse(fields[field], NumberStyles.Integer, CultureInfo.InvariantCulture, out int value))
        {
            return value;
        }

        double real = Real(field);
        if (!double.IsInteger(real) || Math.Abs(real) > int.MaxValue)
        {
            throw Error($"'{Shown(field)}' is not a whole number of up to nine digits. Check the columns.");
        }

        return (int)real;
    }

    public double Real(int field)
    {
        // Fortran writes exponents with D, and word processors have their own minus sign.
        string text = fields[field].Replace('D', 'E').Replace('d', 'e').Replace('−', '-');
        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        if (!isNumber || !(Math.Abs(value) < 1e100))
        {
            throw Error(
                $"'{Shown(field)}' is not a finite number. " +
                $"Write numbers with a decimal point, separated by spaces or commas, and start comments with #.");
        }

        return value;
    }

    public InvalidDataException Error(InvariantText cause) =>
        new($"{path}, line {Math.Max(line, 1)}: {InvariantText.Of(cause)}");

    public void Dispose() => reader.Dispose();

    private string Shown(int field) => string.Concat(fields[field].Take(40).Select(c => char.IsControl(c) ? '?' : c));
}
