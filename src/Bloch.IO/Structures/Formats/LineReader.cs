using System.Text;

namespace Bloch.IO;

/// <summary>The lines of a text file with any line ends, read as they are needed.</summary>
internal sealed class LineReader : IDisposable
{
    private const int LongestLine = 1 << 20;

    private readonly StreamReader reader;
    private readonly StringBuilder text = new();
    private readonly Queue<TextLine> ahead = new();
    private int count;

    // The line ends that have been read but not yet returned as lines, and the character read after them, or -1.
    private int pendingEnds;
    private int lookahead = -1;

    public LineReader(string path)
    {
        Path = path;
        reader = new StreamReader(path);
    }

    public string Path { get; }

    /// <summary>The next line, blank or not; null at the end.</summary>
    public TextLine? Next() => ahead.TryDequeue(out TextLine? line) ? line : Read();

    /// <summary>The next line that holds more than a comment; null at the end.</summary>
    public TextLine? NextData()
    {
        PeekData();
        return Next();
    }

    /// <summary>Skips to the next line that holds more than a comment, and leaves it unread.</summary>
    public TextLine? PeekData()
    {
        while (Peek(1).Count > 0 && ahead.Peek().Words.Length == 0)
        {
            ahead.Dequeue();
        }

        return ahead.TryPeek(out TextLine? line) ? line : null;
    }

    public TextLine Expect(string what) =>
        NextData() ?? throw ErrorAtEnd($"The file ends before {what}. Complete it, or copy it again.");

    /// <summary>At least so many of the coming lines, if there are as many, left unread.</summary>
    public IReadOnlyCollection<TextLine> Peek(int lines)
    {
        while (ahead.Count < lines && Read() is { } line)
        {
            ahead.Enqueue(line);
        }

        return ahead;
    }

    /// <summary>Three lines of three numbers.</summary>
    public Cartesian[] Lattice() =>
        [.. Enumerable.Range(0, 3).Select(_ => Expect("its three lattice vectors").LatticeVector())];

    /// <summary>As many lines of atoms as the first word of an earlier line counts.</summary>
    public IEnumerable<TextLine> CountedRows(TextLine countLine)
    {
        int total = countLine.Count(countLine.Words[0]);
        return Enumerable.Range(0, total).Select(read => NextData() ?? throw CutShort(read, total, countLine));
    }

    /// <summary>Refuses anything after the atoms that a line counts, since a wrong count would drop some.</summary>
    public void ExpectEnd(TextLine countLine)
    {
        if (NextData() is { } next)
        {
            throw next.Error(
                $"Line {countLine.Number} counts {countLine.Words[0]} atoms, but '{TextLine.Excerpt(next.Text)}' "
                + $"follows them. Correct the count, or remove this line.");
        }
    }

    public StructureFormatException CutShort(int read, int total, TextLine countLine) => ErrorAtEnd(
        $"The file ends after {read} of the {total} atoms that line {countLine.Number} counts. "
        + $"Correct the count, or copy the file again if it is cut short.");

    public StructureFormatException ErrorAtEnd(InvariantText cause) => new(Path, Math.Max(count, 1), cause);

    public void Dispose() => reader.Dispose();

    // A line ends in LF, CR, or any number of CRs and an LF, as repeated conversions leave it.
    private TextLine? Read()
    {
        text.Clear();
        while (pendingEnds == 0)
        {
            int c = lookahead >= 0 ? lookahead : reader.Read();
            lookahead = -1;
            if (c < 0 && text.Length == 0)
            {
                return null;
            }

            if (c is < 0 or '\n')
            {
                pendingEnds = 1;
            }
            else if (c == '\r')
            {
                ReadCarriageReturns();
            }
            else
            {
                Append((char)c);
            }
        }

        pendingEnds--;
        return new TextLine(Path, ++count, text.ToString());
    }

    private void ReadCarriageReturns()
    {
        pendingEnds = 1;
        while ((lookahead = reader.Read()) == '\r')
        {
            pendingEnds++;
        }

        if (lookahead == '\n')
        {
            pendingEnds = 1;
            lookahead = -1;
        }
    }

    private void Append(char c)
    {
        if (c == 0 || text.Length == LongestLine)
        {
            throw new StructureFormatException(Path, count + 1,
                $"This is not text: it holds a zero byte or a line of over a million characters. "
                + $"Unpack the file, or save it as plain text in UTF-8.");
        }

        // Editors and web pages put in typographic signs and invisible marks; DOS ended its files with Ctrl-Z.
        if (c is not ('\uFEFF' or '\u200B' or '\u200E' or '\u200F' or '\u001A'))
        {
            text.Append(c switch
            {
                '\u2212' or '\u2013' => '-',
                '\u201C' or '\u201D' or '\u201E' => '"',
                '\u2018' or '\u2019' => '\'',
                _ => c,
            });
        }
    }
}
