using static System.FormattableString;

namespace Bloch.IO;

/// <summary>XYZ and extended XYZ: frames of a count, a header line and the atoms.</summary>
internal static class XyzFormat
{
    // Other programs carry unknown keys along while they move or repeat the atoms. So the mark of a file that needs no
    // placing is the moments of its atoms, which such edits break.
    private const string MomentsKey = "bloch_moments";

    /// <summary>The frames; at least one.</summary>
    public static IEnumerable<Snapshot> Read(LineReader lines)
    {
        do
        {
            TextLine start = lines.Expect("the number of atoms");
            if (start.IsAtom)
            {
                throw start.Error(
                    $"An XYZ file starts with the number of atoms and a comment line, but this line is an atom. Add them.");
            }

            Snapshot frame = ReadFrame(lines, start);
            if (lines.PeekData() is { } next && (next.IsAtom || !next.StartsWithNumber))
            {
                throw next.Error(
                    $"Line {start.Number} counts {frame.Sites.Length} atoms, but '{TextLine.Short(next.Text)}' follows them. Correct the count, or remove this line.");
            }

            yield return frame;
        }
        while (lines.PeekData() is not null);
    }

    public static void Write(TextWriter writer, Crystal crystal)
    {
        CrossSection box = crystal.CrossSection;
        double width = box.Width.Angstroms, height = box.Height.Angstroms, shear = box.Shear.Angstroms;
        Cartesian[] points = [.. crystal.Atoms.Select(a => Cartesian.Of(a.Position))];
        writer.WriteLine(Invariant($"{points.Length}"));
        writer.Write(Invariant($"Lattice=\"{width} 0 0 {shear} {height} 0 0 0 {crystal.Period.Angstroms}\" "));
        writer.Write(Invariant($"Origin=\"{-(width + shear) / 2} {-height / 2} 0\" "));
        writer.Write("Properties=species:S:1:pos:R:3 pbc=\"F F T\" ");
        writer.WriteLine($"{MomentsKey}=\"{string.Join(' ', Moments(points).Select(m => Invariant($"{m:F8}")))}\"");
        foreach (var (atom, point) in crystal.Atoms.Zip(points))
        {
            writer.WriteLine(Invariant($"{atom.Element,-2} {point.X,24} {point.Y,24} {point.Z,24}"));
        }
    }

    private static Snapshot ReadFrame(LineReader lines, TextLine start)
    {
        int count = start.Count(start.Words[0]);
        TextLine second = lines.Next()
            ?? throw lines.ErrorAtEnd($"The file ends before its atoms. It may be cut short.");
        if (string.IsNullOrWhiteSpace(second.Text) && lines.PeekData() is { IsAtom: false } late
            && late.Text.Contains('='))
        {
            second = lines.Expect("its header");
        }

        var header = new XyzHeader(second);
        var sites = new List<Site>();
        while (sites.Count < count)
        {
            string cure = second.IsAtom ? "Its comment line, the second, seems to be missing." : "It may be cut short.";
            TextLine line = lines.NextData() ?? throw lines.ErrorAtEnd(
                $"The file ends after {sites.Count} of the {count} atoms that line {start.Number} counts. {cure}");
            Cartesian position = line.Vector(header.PositionColumn, "an atom's position");
            if (line.Words.Length < header.Columns)
            {
                throw line.Error($"This atom has {line.Words.Length} columns, but Properties names {header.Columns}.");
            }

            sites.Add(new Site(line.Element(line.Words[header.ElementColumn]), position, sites.Count + 1, line.Number));
        }

        return new Snapshot(lines.Path, second.Number, [.. sites], header.Lattice, header.Periodic)
        {
            Box = UnchangedBox(second, header, [.. sites.Select(s => s.Position)]),
        };
    }

    private static CrossSection? UnchangedBox(TextLine line, XyzHeader header, Cartesian[] points)
    {
        if (header.Lattice is not [( > 0 and var width, 0, 0), (var shear, > 0 and var height, 0), (0, 0, > 0) repeat]
            || !header.Periodic.SequenceEqual([repeat]) || header.Items(MomentsKey) is not { Length: 6 } items)
        {
            return null;
        }

        bool unchanged = items.Zip(Moments(points))
            .All(m => TextLine.IsNumber(m.First) && Math.Abs(line.Real(m.First, MomentsKey) - m.Second) < 1e-6);
        return unchanged
            ? CrossSection.Parallelogram(Length.FromAngstroms(width), Length.FromAngstroms(height),
                Length.FromAngstroms(shear))
            : null;
    }

    private static double[] Moments(Cartesian[] points) =>
    [
        points.Average(p => p.X), points.Average(p => p.Y), points.Average(p => p.Z),
        points.Average(p => p.X * p.X), points.Average(p => p.Y * p.Y), points.Average(p => p.X * p.Y),
    ];
}
