using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Bloch.IO;

/// <summary>RFC 4180 in UTF-8, with numbers to full precision in the invariant culture.</summary>
internal static partial class CsvFormat
{
    private static readonly SearchValues<char> Separators = SearchValues.Create(",;\"\t\r\n");

    public static void Write(string path, string[] header, IEnumerable<object[]> rows, string newLine = "\r\n")
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);

        // Excel takes a file without a byte-order mark for a legacy code page; some scripts trip over one.
        var encoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: !header.All(name => Ascii.IsValid(name)));
        AtomicFile.Write(path, stream =>
        {
            using var writer = new StreamWriter(stream, encoding, leaveOpen: true) { NewLine = newLine };
            foreach (object[] row in rows.Prepend([.. header]))
            {
                writer.WriteLine(string.Join(',', row.Select(Cell)));
            }
        });
    }

    private static string? Cell(object value)
    {
        if (value is not string text)
        {
            return Convert.ToString(value, CultureInfo.InvariantCulture);
        }

        text = FormulaStart().Replace(text.Replace('\0', '\uFFFD'), "'");
        return text.AsSpan().ContainsAny(Separators)
            ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    /// <summary>
    /// Where a spreadsheet could begin a formula, quoted or not: at the start of a cell, or after what it splits cells
    /// by in another locale. An apostrophe there makes it text.
    /// </summary>
    [GeneratedRegex("""(?<=^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])""")]
    private static partial Regex FormulaStart();
}
