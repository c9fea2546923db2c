namespace Bloch.IO;

/// <summary>Reads wires from the files of other programs, and writes them. Safe to call from several threads.</summary>
public static class StructureFile
{
    /// <summary>
    /// Reads one period of a wire from an XYZ, extended XYZ, POSCAR, XSF, CIF, PDB, pw.x input, SIESTA fdf or XV, or
    /// DFTB+ gen file. The wire is made whole, reduced to its shortest period, turned to run along z with its mirror
    /// planes or principal axes on x and y, centred, and surrounded by vacuum. An unchanged file from
    /// <see cref="Write(string, Crystal)"/> is read back as it was.
    /// </summary>
    /// <param name="path">The file. Its name gives the format, or failing that its content.</param>
    /// <param name="options">What the file leaves unsaid, such as the period of a plain XYZ file.</param>
    /// <exception cref="StructureFormatException">The file is broken or ambiguous, or holds no wire.</exception>
    /// <exception cref="IOException">The file cannot be opened.</exception>
    public static Crystal Read(string path, StructureOptions? options = null) => Read(path, options, ToCrystal);

    /// <summary>
    /// Reads a device from a file of any of those formats: either a stretch whose ends are perfect wires, as
    /// <see cref="WireStretch.FromAtoms"/> takes it, or a periodic supercell with a defect.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="options">A period makes the atoms of a file without a lattice a supercell of that length.</param>
    /// <exception cref="StructureFormatException">The file is broken, or its ends do not repeat.</exception>
    /// <exception cref="IOException">The file cannot be opened.</exception>
    public static WireStretch ReadStretch(string path, StructureOptions? options = null) =>
        Read(path, options, ToStretch);

    /// <summary>Reads a sheet from a file of any of those formats, as <see cref="Crystal.Sheet"/> builds it.</summary>
    /// <param name="path">The file. Two of its lattice vectors must lie in the sheet.</param>
    /// <param name="direction">The direction of transport, as multiples of those two.</param>
    /// <param name="options">Only its frame, elements and vacuum count.</param>
    /// <exception cref="StructureFormatException">The file is broken, or holds no sheet.</exception>
    /// <exception cref="IOException">The file cannot be opened.</exception>
    public static Crystal ReadSheet(string path, (int U, int V) direction, StructureOptions? options = null) =>
        Read(path, options, (file, given) =>
        {
            Cartesian[] periodic = Lattices.HasRoomForAtoms(file.Periodic) ? file.Periodic : [];
            Bonds.RejectOverlaps(file, file.Sites, periodic, "Remove the duplicate, or check the unit of length.");
            var graph = new BondGraph(file.Sites, periodic, Bonds.Covalent);
            var plane = periodic.SelectMany((a, i) => periodic[(i + 1)..].Select(b => new[] { a, b })).FirstOrDefault(
                pair => new BondGraph(graph.Unwrapped, pair, Bonds.Covalent) is { Dimensions: 2, Components.Count: 1 });
            if (graph.Dimensions != 2 || plane is null)
            {
                throw file.Error(
                    $"The atoms are not one sheet that is bonded along two of the file's lattice vectors, with " +
                    $"vacuum " +
                    $"along the third. Give such a cell, or for a wire leave out the direction.");
            }

            var sheet = Crystal.Sheet(
                graph.Unwrapped.Select(site => new Atom(site.Element, site.Position.ToPosition())),
                plane[0].ToPosition(), plane[1].ToPosition(), direction);
            return given.Vacuum is { } vacuum ? sheet.WithVacuum(vacuum) : sheet;
        });

    /// <summary>Writes a crystal and its box as extended XYZ, to full precision, replacing any such file.</summary>
    /// <param name="path">The file, usually with the extension .xyz.</param>
    /// <param name="crystal">The crystal.</param>
    public static void Write(string path, Crystal crystal)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        ArgumentNullException.ThrowIfNull(crystal);
        Guard.AtLeast(crystal.Atoms.Count, 1, "the number of atoms of a structure file", nameof(crystal));
        RequireXyz(path);
        using var writer = new StreamWriter(path) { NewLine = "\n" };
        XyzFormat.Write(writer, crystal);
    }

    /// <summary>Writes a stretch as plain XYZ, to full precision, replacing the file if it exists.</summary>
    public static void Write(string path, WireStretch stretch)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        ArgumentNullException.ThrowIfNull(stretch);
        RequireXyz(path);
        using var writer = new StreamWriter(path) { NewLine = "\n" };
        XyzFormat.Write(writer, stretch);
    }

    private static void RequireXyz(string path)
    {
        if (FileFormat.Named(path) is { } format && format != FileFormat.Xyz)
        {
            throw Guard.Bad(nameof(path),
                $"'{path}' names another format, but extended XYZ is written. End the name in .xyz.");
        }
    }

    private static T Read<T>(string path, StructureOptions? options, Func<Snapshot, StructureOptions, T> convert)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        options ??= new StructureOptions();
        options.Validate(nameof(options));
        using var lines = new LineReader(path);
        var frames = FileFormat.Of(lines).Read(lines, options);
        if (options.Frame is { } index)
        {
            return convert(Choose(frames, index, path), options);
        }

        // The first frame is checked before the user is asked to choose one, which is no use if none holds a wire.
        Snapshot[] first = [.. frames.Take(2)];
        if (first.Length == 0)
        {
            throw lines.ErrorAtEnd(
                $"The file ends without atoms. Give them under PRIMCOORD or ATOMS in XSF, under _atom_site_fract_x, y "
                + $"and z in CIF, or as ATOM records in PDB.");
        }

        T structure = convert(first[0], options);
        if (first.Length > 1)
        {
            throw new StructureFormatException(path, first[1].Sites[0].Line,
                $"The file holds several frames, and a second has its atoms here. Set the Frame option: "
                + $"from 0, the first, to ^1, the last.");
        }

        return structure;
    }

    private static WireStretch ToStretch(Snapshot file, StructureOptions options)
    {
        static Atom[] Atoms(IEnumerable<Site> sites) =>
            [.. sites.Select(s => new Atom(s.Element, s.Position.ToPosition()))];
        Cartesian[] periodic = Lattices.HasRoomForAtoms(file.Periodic) ? file.Periodic : [];
        Bonds.RejectOverlaps(file, file.Sites, periodic, "Remove the duplicate, or check the unit of length.");
        var graph = new BondGraph(file.Sites, periodic, Bonds.Covalent);
        try
        {
            if (graph.Dimensions == 0 && options.Period is null)
            {
                return WireStretch.FromAtoms(Atoms(graph.Components.Count == 1 ? graph.Unwrapped : file.Sites),
                    options.Tolerance);
            }

            // The whole cell is the period, however little the defect displaces its atoms.
            var period = options.Period ?? Length.FromAngstroms(graph.Repeat.Norm);
            var supercell = ToCrystal(file, options with { Period = period, Tolerance = null });
            return supercell.Period < 0.9 * period ? WireStretch.Of(supercell, 2)
                : WireStretch.FromSupercell(supercell, options.Tolerance);
        }
        catch (ArgumentException error)
        {
            string cause = error.Message.Replace($" (Parameter '{error.ParamName}')", "", StringComparison.Ordinal);
            throw file.Error($"{cause.Replace("the tolerance", "the Tolerance option", StringComparison.Ordinal)}");
        }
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
            $"There is no frame {index}: the file holds {count}. "
            + $"Set the Frame option from 0, the first, to ^1, the last.");
    }
}
