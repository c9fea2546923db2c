using System.Text.RegularExpressions;

namespace Bloch.IO;

/// <summary>Reads pseudopotentials in the Unified Pseudopotential Format, versions 1 and 2.</summary>
public static partial class UpfFile
{
    // A file that claims more projectors than this is broken.
    private const int MostProjectors = 64;

    // So is one whose radial mesh has more points than this.
    private const int MostPoints = 100_000;

    // Bohr. Quantum ESPRESSO integrates an atomic orbital out to the first point of its mesh beyond this.
    private const double OrbitalRadius = 10;

    // The extensions of formats that Quantum ESPRESSO reads besides UPF.
    private static readonly string[] NativeFormats =
        [".GTH", ".BHS", ".VDB", ".VAN", ".RRKJ3", ".CPI", ".FHI", ".PSML"];

    /// <summary>The valence and the projectors of a file. Its local potential is not used.</summary>
    /// <exception cref="StructureFormatException">The file is broken.</exception>
    /// <exception cref="IOException">The file cannot be opened.</exception>
    public static IonCore Read(string path)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        return ReadWithElement(path).Core;
    }

    /// <summary>The same with its element. Real files are seldom valid XML, so their tags are found as text.</summary>
    /// <param name="path">The file.</param>
    /// <param name="hubbardShell">The shell on which a Hubbard U acts, such as 3d, if one does.</param>
    internal static (IonCore Core, string? Element) ReadWithElement(string path, string? hubbardShell = null)
    {
        var file = DataText.Read(path);
        if (NativeFormats.Contains(Path.GetExtension(path).ToUpperInvariant()) && !Sections(file, "PP_HEADER").Any())
        {
            throw file.Error(
                $"This pseudopotential is in the native {Path.GetExtension(path)} format, and only UPF is read. " +
                $"Convert it with Quantum ESPRESSO's upfconv.x, and repeat the run with the UPF file.");
        }

        // The introduction is free text, which may quote any tag.
        int endOfInfo = file.Whole.IndexOf("</PP_INFO", StringComparison.OrdinalIgnoreCase);
        file = file.Part(Math.Max(0, endOfInfo), file.End);

        // The header of version 1 has each value on a fixed line. That of version 2 has it in a named attribute.
        var (tag, body) = Section(file, "PP_HEADER");
        bool isVersion1 = !tag.Text.Contains('=');
        var lines = isVersion1 ? body.Lines(11).Lines : [];
        string Word(int line, string name)
        {
            var value = isVersion1 ? lines[line] : Attribute(tag, name);
            return TextLine.Split(value.Text.ToString()).FirstOrDefault("");
        }

        double Number(int line, int place, string name) =>
            isVersion1 ? lines[line].Numbers(place + 1, name)[place] : Attribute(tag, name).Number(name);

        string type = Word(2, "pseudo_type");
        bool Flag(string name) => !isVersion1 && Find(tag, name) is { } flag && flag.Text.ContainsAny('T', 't');
        bool isAugmented = type.ToUpperInvariant() is "US" or "USPP" or "PAW" || Flag("is_ultrasoft");
        int points = tag.Count(Number(9, 0, "mesh_size"), 4, MostPoints, "the size of a mesh");
        int count = type == "1/r"
            ? 0
            : tag.Count(Number(10, 1, "number_of_proj"), 0, MostProjectors, "the number of projectors");
        try
        {
            var (projectors, strengths) =
                count == 0 ? ([], []) : ReadProjectors(file, (isVersion1, Flag("has_so"), isAugmented), points, count);
            var rows = strengths.Chunk(Math.Max(1, count)).Select(row => row.Select(Energy.FromRydbergs));
            var core = new IonCore(Number(5, 0, "z_valence"), projectors, rows)
            {
                Source = (Path.GetFileName(path), LocalDigest(file)),
                Charges = isAugmented && count > 0 ? ReadCharges(file, isVersion1, count) : null,
                HubbardOrbital = hubbardShell is null ? null : ReadOrbital(file, isVersion1, points, hubbardShell),
            };
            return (core, TextLine.ElementOf(Word(1, "element")));
        }
        catch (ArgumentException error)
        {
            string cause = error.Message.Replace($" (Parameter '{error.ParamName}')", "", StringComparison.Ordinal);
            throw tag.Error($"{cause}");
        }
    }

    /// <summary>A hash of the local potential as it is written, whatever its spaces and line ends.</summary>
    private static string LocalDigest(DataText file)
    {
        string text = Sections(file, "PP_LOCAL").Select(local => local.Body.Text.ToString()).FirstOrDefault("");
        return Fingerprints.Digest(string.Concat(text.Where(char.IsAsciiDigit)));
    }

    private static (RadialProjector[] Projectors, double[] Strengths) ReadProjectors(
        DataText file, (bool IsVersion1, bool HasSpinOrbit, bool IsAugmented) kind, int points, int count)
    {
        var (isVersion1, hasSpinOrbit, isAugmented) = kind;
        double[] radii = Section(file, "PP_R").Body.Numbers(points, "the mesh");
        var nonLocal = Section(file, "PP_NONLOCAL").Body;

        // From the tenth on, the tags' own numbers may be stars or repeat, so only their order counts.
        Beta[] betas = Array.ConvertAll(Several(nonLocal, "PP_BETA", count),
            beta => isVersion1 ? OldBeta(beta.Body, points) : NewBeta(beta.Tag, beta.Body, points));
        double[]? totalMomenta = isVersion1 ? OldTotalMomenta(file, count) : null;
        if (hasSpinOrbit)
        {
            totalMomenta = [.. Several(file, "PP_RELBETA", count).Select(j => Attribute(j.Tag, "jjj").Number("j"))];
        }

        // All projectors are integrated as far as the longest, or as the sphere of a PAW atom if that is larger.
        double[] reached = radii[..Math.Max(betas.Max(beta => beta.Extent), PointsOfSphere(nonLocal, points))];
        double[]? weights = isAugmented ? SimpsonWeights(file, reached.Length) : null;
        RadialProjector Projector(Beta beta, int index) =>
            new(beta.L, reached.Zip(beta.Values, InAngstroms), totalMomenta?[index]) { Weights = weights };

        var table = Section(nonLocal, "PP_DIJ").Body;
        RadialProjector[] projectors = [.. betas.Select(Projector)];
        double[] strengths = isVersion1 ? OldStrengths(table, count) : table.Numbers(count * count, "the strengths");
        return (projectors, strengths);
    }

    /// <summary>A row of a table of r β(r), from bohr.</summary>
    private static (Length Radius, double Value) InAngstroms(double radius, double value) =>
        (Length.FromAngstroms(radius * Constants.Bohr), value / Math.Sqrt(Constants.Bohr));

    /// <summary>
    /// The weights in Å of Simpson's rule on the first points of the mesh, whose steps the file gives.
    /// </summary>
    private static double[] SimpsonWeights(DataText file, int points)
    {
        // The factors are 1, 4, 2, 4, …, 4, 1. Of an even number of points, the last is left out.
        int last = (points - 1) / 2 * 2;
        int Factor(int point) => point switch
        {
            _ when point > last => 0,
            _ when point == 0 || point == last => 1,
            _ => int.IsOddInteger(point) ? 4 : 2,
        };
        double[] steps = Section(file, "PP_RAB").Body.Numbers(points, "the steps of the mesh");
        return [.. steps.Select((step, point) => Factor(point) * step * Constants.Bohr / 3)];
    }

    /// <summary>The points of the mesh within the augmentation sphere of a PAW atom; 0 for any other.</summary>
    private static int PointsOfSphere(DataText nonLocal, int points)
    {
        var indices = Sections(nonLocal, "PP_AUGMENTATION").Select(section => Find(section.Tag, "cutoff_r_index"));
        return (int)Math.Clamp(indices.FirstOrDefault()?.Number("cutoff_r_index") ?? 0, 0, points);
    }

    /// <summary>The integrals q of the augmentation functions, a row for each projector.</summary>
    private static double[][] ReadCharges(DataText file, bool isVersion1, int count)
    {
        if (!isVersion1)
        {
            return [.. Section(file, "PP_Q").Body.Numbers(count * count, "the augmentation charges").Chunk(count)];
        }

        // Version 1 has a line with the integral before the function of each pair i ≤ j.
        var table = Section(file, "PP_QIJ").Body;
        var lines = ChargeLine().Matches(table.Text.ToString());
        int pairs = count * (count + 1) / 2;
        if (lines.Count != pairs)
        {
            throw table.Error($"There are {lines.Count} lines with Q_int, and {pairs} should be. Give a whole file.");
        }

        double[][] charges = [.. Enumerable.Range(0, count).Select(_ => new double[count])];
        int pair = 0;
        for (int i = 0; i < count; i++)
        {
            for (int j = i; j < count; j++)
            {
                var number = lines[pair++].Groups[1];
                int start = table.Start + number.Index;
                charges[i][j] = table.Part(start, start + number.Length).Number("an augmentation charge");
                charges[j][i] = charges[i][j];
            }
        }

        return charges;
    }

    /// <summary>The atomic orbital of a shell such as 3d.</summary>
    private static RadialProjector ReadOrbital(DataText file, bool isVersion1, int points, string shell)
    {
        var section = Section(file, "PP_PSWFC").Body;
        var orbitals = isVersion1 ? OldOrbitals(section) : Sections(section, "PP_CHI").Select(NewOrbital);

        // A file need not label its orbitals. Then the last of the shell's angular momentum is taken.
        int l = "spdf".IndexOf(char.ToLowerInvariant(shell.LastOrDefault()), StringComparison.Ordinal);
        Orbital[] ofMomentum = [.. orbitals.Where(orbital => orbital.L == l)];
        bool IsLabelled(Orbital orbital) => orbital.Label.Equals(shell, StringComparison.OrdinalIgnoreCase);
        var found = Array.Find(ofMomentum, IsLabelled) ?? ofMomentum.LastOrDefault() ?? throw section.Error(
            $"There is no orbital {TextLine.Excerpt(shell)} for the run's Hubbard U. Give the file that the run used.");

        double[] radii = Section(file, "PP_R").Body.Numbers(points, "the mesh");
        int reached = radii.Count(radius => radius <= OrbitalRadius) + 1;
        return new(l, radii.Take(reached).Zip(found.Values.Numbers(points, "an orbital"), InAngstroms));
    }

    private static Orbital NewOrbital((DataText Tag, DataText Body) chi) =>
        new(Find(chi.Tag, "label")?.Text.Trim().ToString() ?? "", Attribute(chi.Tag, "l").Number("l"), chi.Body);

    // Version 1 has a line with each orbital's label, l and occupation, and then its values.
    private static IEnumerable<Orbital> OldOrbitals(DataText section) =>
        OrbitalLine().Matches(section.Text.ToString()).Select(line => new Orbital(
            line.Groups[1].Value,
            TextLine.Parse(line.Groups[2].Value),
            section.Part(section.Start + line.Index + line.Length, section.End)));

    // Version 2 gives a projector on the whole mesh, and may say where it ends.
    private static Beta NewBeta(DataText tag, DataText body, int points)
    {
        double end = Find(tag, "cutoff_radius_index")?.Number("cutoff_radius_index") ?? 0;
        double[] values = body.Numbers(points, "a projector");
        int l = tag.Count(Attribute(tag, "angular_momentum").Number("l"), 0, 3, "a projector's l");
        int extent = end is >= 4 and < MostPoints ? Math.Min((int)end, points) : points;
        return new(l, extent, values);
    }

    // Version 1 has a line with the projector's number and l, a line with its length, and then so many values.
    private static Beta OldBeta(DataText body, int points)
    {
        var (lines, rest) = body.Lines(2);
        int extent = lines[1].Count(lines[1].Numbers(1, "a projector")[0], 4, points, "a projector's length");
        int l = lines[0].Count(lines[0].Numbers(2, "a projector")[1], 0, 3, "a projector's l");
        return new(l, extent, [.. rest.Numbers(extent, "a projector"), .. new double[points - extent]]);
    }

    // Version 1 lists the elements that are not zero.
    private static double[] OldStrengths(DataText table, int count)
    {
        var (first, rest) = table.Lines(1);
        double[] strengths = new double[count * count];
        int listed = table.Count(first[0].Numbers(1, "the strengths")[0], 0, count * count, "the number of strengths");
        foreach (var line in rest.Lines(listed).Lines)
        {
            double[] row = line.Numbers(3, "a strength");
            int i = line.Count(row[0], 1, count, "an index") - 1;
            int j = line.Count(row[1], 1, count, "an index") - 1;
            strengths[(i * count) + j] = row[2];
            strengths[(j * count) + i] = row[2];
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

    private static (DataText Tag, DataText Body)[] Several(DataText within, string name, int count)
    {
        var found = Sections(within, name).Take(count).ToArray();
        if (found.Length < count)
        {
            throw within.Error(
                $"There are {found.Length} whole {name} sections, and {count} should be. Give a UPF file that is not " +
                $"truncated.");
        }

        return found;
    }

    private static IEnumerable<(DataText Tag, DataText Body)> Sections(DataText within, string name)
    {
        var first = OpeningTag().Match(within.Whole, within.Start, within.End - within.Start);
        for (var match = first; match.Success; match = match.NextMatch())
        {
            if (!match.Groups[1].Value.Equals(name, StringComparison.OrdinalIgnoreCase))
            {
                continue;
            }

            // A header of version 2 has no body, whether or not its tag closes itself.
            bool isEmpty = match.Value.EndsWith("/>", StringComparison.Ordinal) || match.Value.Contains("mesh_size=");
            int start = match.Index + match.Length;
            int end = isEmpty ? start : within.Whole.IndexOf($"</{name}", start, StringComparison.OrdinalIgnoreCase);
            if (end >= 0 && end <= within.End)
            {
                yield return (within.Part(match.Index, start), within.Part(start, end));
            }
        }
    }

    /// <summary>The value of a tag's attribute; null if it has none of that name.</summary>
    private static DataText? Find(DataText tag, string name)
    {
        var attribute = NamedValue().Matches(tag.Text.ToString())
            .FirstOrDefault(match => match.Groups[1].Value.Equals(name, StringComparison.OrdinalIgnoreCase));
        if (attribute is null)
        {
            return null;
        }

        var value = attribute.Groups[3];
        int start = tag.Start + value.Index;
        return tag.Part(start, start + value.Length);
    }

    private static DataText Attribute(DataText tag, string name) =>
        Find(tag, name) ?? throw tag.Error($"This tag lacks its {name}. Give a whole UPF file.");

    [GeneratedRegex("""<(PP_[A-Z_]+)(?>"[^"]{0,500}"|[^<>"])*>""", RegexOptions.IgnoreCase)]
    private static partial Regex OpeningTag();

    [GeneratedRegex("""\b(\w+)\s*=\s*(["'])(.*?)\2""", RegexOptions.Singleline)]
    private static partial Regex NamedValue();

    [GeneratedRegex(@"(?<!\S)(\S+)[ \t]+Q_int")]
    private static partial Regex ChargeLine();

    [GeneratedRegex(@"(?<!\S)(\S+)[ \t]+(\d)[ \t]+\S+[ \t]+Wavefunction")]
    private static partial Regex OrbitalLine();

    /// <summary>An atomic orbital: its label, its l, and the text that starts with r times its radial part.</summary>
    private sealed record Orbital(string Label, double L, DataText Values);

    /// <summary>A projector in the file's units: its l, the number of points that it reaches, and its values.</summary>
    private sealed record Beta(int L, int Extent, double[] Values);
}
