namespace Bloch.IO;

/// <summary>Writes results for other programs. A file is replaced in one step, and is kept if writing fails.</summary>
public static class Export
{
    /// <summary>A sweep as CSV: a row for each point, with its voltages, current, steps and warnings.</summary>
    /// <remarks>The current of a sheet is that of a micrometre of width.</remarks>
    public static void Csv(string path, IEnumerable<BiasPoint> points)
    {
        ArgumentNullException.ThrowIfNull(points);
        Curve(path, points.Select(p => new CurveRow(p.Bias, p.Current, p.CurrentPerMicrometre, p.Steps, p.Warnings)));
    }

    /// <summary>A saved sweep as CSV: a row for each point, with its voltages, current, steps and warnings.</summary>
    public static void Csv(string path, IEnumerable<SavedPoint> points)
    {
        ArgumentNullException.ThrowIfNull(points);
        Curve(path, points.Select(p => new CurveRow(p.Bias, p.Current, p.CurrentPerMicrometre, p.Steps, p.Warnings)));
    }

    /// <summary>A transmission spectrum as CSV.</summary>
    public static void Csv(string path, IEnumerable<(Energy Energy, double Transmission, int Modes)> points)
    {
        ArgumentNullException.ThrowIfNull(points);
        CsvFormat.Write(path, ["energy (eV)", "transmission", "modes"], points.Select(p => (object[])
            [p.Energy.ElectronVolts, Guard.Finite(p.Transmission, "a transmission", nameof(points)), p.Modes]));
    }

    /// <summary>Fields on one grid as CSV: a row for each node, with x, y and z in Å.</summary>
    public static void Csv(string path, params IEnumerable<GridField> fields)
    {
        var all = OnOneGrid(fields);
        var grid = all[0].Grid;
        CsvFormat.Write(path, ["x (angstrom)", "y (angstrom)", "z (angstrom)", .. all.Select(f => f.Label)],
            from node in Enumerable.Range(0, grid.Count)
            let at = grid[node]
            select (object[])[at.X.Angstroms, at.Y.Angstroms, at.Z.Angstroms,
                .. all.Select(f => (object)f.Values[node])]);
    }

    /// <summary>A field as a Gaussian cube file, for VESTA or ASE, in atomic units.</summary>
    /// <param name="path">The file, usually with the extension .cube.</param>
    /// <param name="field">Its grid must be evenly spaced along each axis.</param>
    /// <param name="crystal">Its atoms are repeated over the grid's range of z.</param>
    public static void Cube(string path, GridField field, Crystal crystal)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        ArgumentNullException.ThrowIfNull(field);
        ArgumentNullException.ThrowIfNull(crystal);
        CubeFormat.Write(path, field, CubeFormat.Atoms(crystal, field.Grid.Z[0].Angstroms, field.Grid.Z[^1].Angstroms));
    }

    /// <summary>The same with all the atoms of a stretch.</summary>
    public static void Cube(string path, GridField field, WireStretch stretch)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        ArgumentNullException.ThrowIfNull(field);
        ArgumentNullException.ThrowIfNull(stretch);
        CubeFormat.Write(path, field, stretch.Atoms);
    }

    /// <summary>Fields on one grid as a VTK unstructured grid, for ParaView, with lengths in Å.</summary>
    public static void Vtu(string path, params IEnumerable<GridField> fields)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        VtuFormat.Write(path, OnOneGrid(fields));
    }

    private static void Curve(string path, IEnumerable<CurveRow> points)
    {
        // The points may be a sweep that has not run yet.
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        var rows = points.ToArray();
        string[] gates = [.. rows.SelectMany(p => p.Bias.NamedGates.Keys).Distinct().Order(StringComparer.Ordinal)];
        bool ofSheet = TransferCurve.AreOfSheets(rows.Select(row => row.PerMicrometre is not null));
        string current = ofSheet ? "current (A/um)" : "current (A)";
        CsvFormat.Write(path,
            ["gate (V)", .. gates.Select(name => $"gate {name} (V)"), "drain (V)", current, "steps", "warnings"],
            rows.Select(p => (object[])
            [
                p.Bias.Gate.Volts,
                .. gates.Select(name => (object)p.Bias.NamedGates.GetValueOrDefault(name, p.Bias.Gate).Volts),
                p.Bias.Drain.Volts, (p.PerMicrometre ?? p.Current).Amperes, p.Steps,
                string.Join(' ', p.Warnings.Select(warning => $"{warning.Kind}: {warning.Message}")),
            ]));
    }

    private static GridField[] OnOneGrid(IEnumerable<GridField> fields)
    {
        ArgumentNullException.ThrowIfNull(fields);
        GridField[] all = [.. fields.Select(f => f ?? throw new ArgumentNullException(nameof(fields)))];
        Guard.AtLeast(all.Length, 1, "the number of fields", nameof(fields));
        var grid = all[0].Grid;
        foreach (var field in all)
        {
            if (!field.Grid.X.SequenceEqual(grid.X) || !field.Grid.Y.SequenceEqual(grid.Y)
                || !field.Grid.Z.SequenceEqual(grid.Z))
            {
                throw Guard.Bad(nameof(fields),
                    $"'{field.Name}' is on another grid than '{all[0].Name}'. Use one grid, or a file for each.");
            }

            if (all.Count(other => other.Label == field.Label) > 1)
            {
                throw Guard.Bad(nameof(fields),
                    $"Two fields are named '{field.Name}', and one would hide the other. Give each its own name.");
            }
        }

        return all;
    }

    private sealed record CurveRow(
        Bias Bias, Current Current, Current? PerMicrometre, int Steps, IReadOnlyList<ResultWarning> Warnings);
}
