using System.Text.RegularExpressions;

namespace Bloch.IO;

/// <summary>Reads norm-conserving pseudopotentials in the Unified Pseudopotential Format, versions 1 and 2.</summary>
public static partial class UpfFile
{
    private const int MostProjectors = 64, MostPoints = 100_000;

    /// <summary>The valence and the projectors of a file. Its local potential is not used.</summary>
    /// <exception cref="StructureFormatException">The file is broken, or ultrasoft or PAW.</exception>
    /// <exception cref="IOException">The file cannot be opened.</exception>
    public static IonCore Read(string path)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        return ReadWithElement(path).Core;
    }

    // Real files are seldom valid XML, so their tags are found as text.
    internal static (IonCore Core, string? Element) ReadWithElement(string path)
    {
        var file = DataText.Read(path);
        if (Path.GetExtension(path).ToUpperInvariant() is ".GTH" or ".BHS" or ".VDB" or ".VAN" or ".RRKJ3" or ".CPI"
            or ".FHI" or ".PSML" && !Sections(file, "PP_HEADER").Any())
        {
            throw file.Error(
                $"This pseudopotential is in the native {Path.GetExtension(path)} format, and only UPF is read. " +
                $"Convert it with Quantum ESPRESSO's upfconv.x, and repeat the run with the UPF file.");
        }

        file = file.Part(Math.Max(0, file.Whole.IndexOf("</PP_INFO", StringComparison.OrdinalIgnoreCase)), file.End);
        var (tag, body) = Section(file, "PP_HEADER");
        bool old = !tag.Text.Contains('=');
        var lines = old ? body.Lines(11).Lines : [];
        string Word(int line, string name) =>
            (TextLine.Split((old ? lines[line] : Attribute(tag, name)).Text.ToString()) is [var first,
                ..] ? first : "");
        if (Word(2, "pseudo_type").ToUpperInvariant() is "US" or "USPP" or "PAW")
        {
            throw tag.Error(
                $"This pseudopotential is ultrasoft or PAW, so its projectors are not the whole Hamiltonian. " +
                $"Repeat the run with a norm-conserving one.");
        }

        double Header(int line, int place, string name) =>
            old ? lines[line].Numbers(place + 1, name)[place] : Attribute(tag, name).Number(name);
        int points = tag.Count(Header(9, 0, "mesh_size"), 4, MostPoints, "the size of a mesh");
        int count = Word(2, "pseudo_type") == "1/r" ? 0
            : tag.Count(Header(10, 1, "number_of_proj"), 0, MostProjectors, "the number of projectors");
        try
        {
            bool hasJ = old || Find(tag, "has_so") is { } flag && flag.Text.ContainsAny('T', 't');
            var (projectors, strengths) = count == 0 ? ([], []) : ReadProjectors(file, old, hasJ, points, count);
            var rows = strengths.Chunk(Math.Max(1, count)).Select(row => row.Select(Energy.FromRydbergs));
            var core = new IonCore(Header(5, 0, "z_valence"), projectors, rows)
            {
                Source = (Path.GetFileName(path), LocalDigest(file)),
            };
            return (core, TextLine.ElementOf(Word(1, "element")));
        }
        catch (ArgumentException error)
        {
            throw tag.Error(
                $"{error.Message.Replace($" (Parameter '{error.ParamName}')", "", StringComparison.Ordinal)}");
        }
    }

    /// <summary>A hash of the local potential as it is written, whatever its spaces and line ends.</summary>
    private static string LocalDigest(DataText file) => Fingerprints.Digest(string.Concat(
        Sections(file, "PP_LOCAL").Take(1).SelectMany(local => local.Body.Text.ToString().Where(char.IsAsciiDigit))));

    private static (RadialProjector[], double[]) ReadProjectors(
        DataText file, bool old, bool hasJ, int points, int count)
    {
        double[] radii = Section(file, "PP_R").Body.Numbers(points, "the mesh");
        var nonLocal = Section(file, "PP_NONLOCAL").Body;

        // From the tenth on, the tags' own numbers may be stars or repeat, so only their order counts.
        (int L, int Extent, double[] Values)[] betas = [.. Several(nonLocal, "PP_BETA", count).Select(beta =>
        {
            if (!old)
            {
                double extent = Find(beta.Tag, "cutoff_radius_index")?.Number("cutoff_radius_index") ?? 0;
                double[] values = beta.Body.Numbers(points, "a projector");
                return (beta.Tag.Count(Attribute(beta.Tag, "angular_momentum").Number("l"), 0, 3, "a projector's l"),
                    extent is >= 4 and < MostPoints ? Math.Min((int)extent, points) : points, values);
            }

            var (lines, rest) = beta.Body.Lines(2);
            int length = lines[1].Count(lines[1].Numbers(1, "a projector")[0], 4, points, "a projector's length");
            return (lines[0].Count(lines[0].Numbers(2, "a projector")[1], 0, 3, "a projector's l"), length,
                [.. rest.Numbers(length, "a projector"), .. new double[points - length]]);
        })];
        double[]? totals = !hasJ ? null : old ? OldTotalMomenta(file, count)
            : [.. Several(file, "PP_RELBETA", count).Select(beta => Attribute(beta.Tag, "jjj").Number("j"))];

        // All projectors are integrated as far as the longest.
        int last = betas.Max(beta => beta.Extent);
        var table = Section(nonLocal, "PP_DIJ").Body;
        return ([.. betas.Select((beta, i) => new RadialProjector(beta.L, radii[..last].Zip(beta.Values, (r, value) =>
                (Length.FromAngstroms(r * Constants.Bohr), value / Math.Sqrt(Constants.Bohr))), totals?[i]))],
            old ? OldStrengths(table, count) : table.Numbers(count * count, "the strengths"));
    }

    // Version 1 lists the elements that are not zero.
    private static double[] OldStrengths(DataText table, int count)
    {
        var (first, rest) = table.Lines(1);
        double[] strengths = new double[count * count];
        foreach (var line in rest.Lines(table.Count(first[0].Numbers(1, "the strengths")[0], 0, count * count,
            "the number of strengths")).Lines)
        {
            double[] row = line.Numbers(3, "a strength");
            int i = line.Count(row[0], 1, count, "an index") - 1, j = line.Count(row[1], 1, count, "an index") - 1;
            strengths[(i * count) + j] = strengths[(j * count) + i] = row[2];
        }

        return strengths;
    }

    // Version 1 has a line of five words for each wave function, and then l and j of each projector.
    private static double[]? OldTotalMomenta(DataText file, int count)
    {
        if (!Sections(file, "PP_ADDINFO").Any())
        {
            return null;
        }

        var rest = Section(file, "PP_ADDINFO").Body;
        while (rest.Lines(1) is var (line, after) && TextLine.Split(line[0].Text.ToString()).Length != 2)
        {
            rest = after;
        }

        double[] totals = [.. rest.Lines(count).Lines.Select(line => line.Numbers(2, "l and j")[1])];
        return totals.All(j => j == 0) ? null : totals;
    }

    private static (DataText Tag, DataText Body) Section(DataText within, string name) => Several(within, name, 1)[0];

    private static (DataText Tag, DataText Body)[] Several(DataText within, string name, int count) =>
        Sections(within, name).Take(count).ToArray() is var found && found.Length == count ? found : throw within.Error(
            $"There are {found.Length} whole {name} sections, and {count} should be. Give a UPF file that is not " +
            $"truncated.");

    private static IEnumerable<(DataText Tag, DataText Body)> Sections(DataText within, string name)
    {
        for (var match = OpeningTag().Match(within.Whole, within.Start, within.End - within.Start); match.Success;
            match = match.NextMatch())
        {
            if (match.Groups[1].Value.Equals(name, StringComparison.OrdinalIgnoreCase))
            {
                int start = match.Index + match.Length;
                int end = match.Value.EndsWith("/>", StringComparison.Ordinal) || match.Value.Contains("mesh_size=")
                    ? start : within.Whole.IndexOf($"</{name}", start, StringComparison.OrdinalIgnoreCase);
                if (end >= 0 && end <= within.End)
                {
                    yield return (within.Part(match.Index, start), within.Part(start, end));
                }
            }
        }
    }

    private static DataText? Find(DataText tag, string name) =>
        NamedValue().Matches(tag.Text.ToString())
            .FirstOrDefault(match => match.Groups[1].Value.Equals(name, StringComparison.OrdinalIgnoreCase))?.Groups[3]
            is { } value ? tag.Part(tag.Start + value.Index, tag.Start + value.Index + value.Length) : null;

    private static DataText Attribute(DataText tag, string name) =>
        Find(tag, name) ?? throw tag.Error($"This tag lacks its {name}. Give a whole UPF file.");

    [GeneratedRegex("""<(PP_[A-Z_]+)(?>"[^"]{0,500}"|[^<>"])*>""", RegexOptions.IgnoreCase)]
    private static partial Regex OpeningTag();

    [GeneratedRegex("""\b(\w+)\s*=\s*(["'])(.*?)\2""", RegexOptions.Singleline)]
    private static partial Regex NamedValue();
}
