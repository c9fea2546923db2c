namespace Bloch.IO;

/// <summary>Reads wires from the files of other programs, and writes them. Safe to call from several threads.</summary>
public static class StructureFile
{
    private enum Format
    {
        Xyz,
        Poscar,
        Xsf,
    }

    /// <summary>
    /// Reads one period of a wire from an XYZ, extended XYZ, POSCAR, CONTCAR or XSF file in angstrom. The wire is made
    /// whole, reduced to its shortest period, turned to run along z with its mirror planes or principal axes on x and
    /// y, centred, and surrounded by vacuum. An unchanged file from <see cref="Write"/> is read back as it was.
    /// </summary>
    /// <param name="path">The file. Its name gives the format, or failing that its content.</param>
    /// <param name="options">What the file leaves unsaid, such as the period of a plain XYZ file.</param>
    /// <exception cref="StructureFormatException">The file is broken or ambiguous, or holds no wire.</exception>
    /// <exception cref="IOException">The file cannot be opened.</exception>
    public static Crystal Read(string path, StructureOptions? options = null)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        options ??= new StructureOptions();
        options.Validate(nameof(options));
        using var lines = new LineReader(path);
        var frames = FormatOf(lines) switch
        {
            Format.Xyz => XyzFormat.Read(lines),
            Format.Xsf => XsfFormat.Read(lines),
            _ => [PoscarFormat.Read(lines, options.Elements)],
        };
        if (options.Frame is { } index)
        {
            return ToCrystal(Choose(frames, index, path), options);
        }

        // The first frame's own faults come first: choosing among frames is no cure if they hold no wire.
        Snapshot[] first = [.. frames.Take(2)];
        Crystal crystal = ToCrystal(first[0], options);
        return first.Length == 1 ? crystal : throw new StructureFormatException(path, first[1].Sites[0].Line,
            $"The file holds several frames, and a second has its atoms here. Set the Frame option: 0 is the first, ^1 the last.");
    }

    /// <summary>
    /// Writes a crystal and its box as extended XYZ, to full precision, replacing the file if it exists.
    /// </summary>
    /// <param name="path">The file, usually with the extension .xyz.</param>
    /// <param name="crystal">The crystal.</param>
    public static void Write(string path, Crystal crystal)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        ArgumentNullException.ThrowIfNull(crystal);
        Guard.AtLeast(crystal.Atoms.Count, 1, "the number of atoms of a structure file", nameof(crystal));
        if (FormatNamed(path) is Format.Poscar or Format.Xsf)
        {
            throw Guard.Bad(nameof(path),
                $"'{path}' names another format, but extended XYZ is written. End the name in .xyz.");
        }

        using var writer = new StreamWriter(path) { NewLine = "\n" };
        XyzFormat.Write(writer, crystal);
    }

    private static Crystal ToCrystal(Snapshot snapshot, StructureOptions options)
    {
        bool asWritten = snapshot.Box is not null && options.Period is null && options.Axis is null;
        double tolerance = options.Tolerance?.Angstroms ?? Math.Clamp(1.5 * snapshot.LastDigit, 0.002, 0.015);
        Wire wire = asWritten ? new Wire(snapshot.Sites, snapshot.Lattice[2])
            : Placement.Place(new WireFinder(snapshot, options, tolerance).Find(), tolerance);
        Crystal crystal;
        try
        {
            crystal = new Crystal(wire.Sites.Select(s => new Atom(s.Element, s.Position.ToPosition())),
                Length.FromAngstroms(wire.Repeat.Z), asWritten ? snapshot.Box : null);
        }
        catch (ArgumentException error)
        {
            throw snapshot.Error($"{error.Message}");
        }

        return options.Vacuum is { } vacuum ? crystal.WithVacuum(vacuum) : crystal;
    }

    private static Snapshot Choose(IEnumerable<Snapshot> frames, Index index, string path)
    {
        int count = 0;
        IEnumerable<Snapshot> Counted()
        {
            foreach (Snapshot frame in frames)
            {
                count++;
                yield return frame;
            }
        }

        return Counted().ElementAtOrDefault(index) ?? throw new StructureFormatException(path, 1,
            $"There is no frame {index}: the file holds {count}. Set the Frame option from 0 (the first) to ^1 (the last).");
    }

    private static Format FormatOf(LineReader lines)
    {
        TextLine[] head = [.. lines.Peek(200).Where(line => line.Words.Length > 0).Take(5)];
        if (head.Length == 0 && lines.Peek(200).Count < 200)
        {
            throw lines.ErrorAtEnd($"The file is empty, or holds only comments.");
        }

        // A POSCAR's title may be anything or nothing, so it is known by its three lattice vectors.
        return FormatNamed(lines.Path) ?? head switch
        {
            [_, { StartsWithNumber: true }, { IsVector: true }, { IsVector: true }, _] => Format.Poscar,
            [var first, ..] when XsfFormat.Opens(first) => Format.Xsf,
            [{ StartsWithNumber: true }, ..] => Format.Xyz,
            _ => throw new StructureFormatException(lines.Path, 1,
                $"The format is none of XYZ, extended XYZ, POSCAR and XSF. Convert the file, or end its name in .xyz, .vasp or .xsf."),
        };
    }

    private static Format? FormatNamed(string path) => Path.GetExtension(path).ToUpperInvariant() switch
    {
        ".XYZ" or ".EXTXYZ" => Format.Xyz,
        ".XSF" or ".AXSF" => Format.Xsf,
        ".VASP" or ".POSCAR" or ".CONTCAR" => Format.Poscar,
        _ => Path.GetFileName(path).Split('.', '_', '-')[0].ToUpperInvariant() is "POSCAR" or "CONTCAR"
            ? Format.Poscar : null,
    };
}
