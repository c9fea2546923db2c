using PureHDF;
using static Bloch.IO.StoreFile;

namespace Bloch.IO;

/// <summary>The file of a converged point, as docs/how-to/saving.md describes it.</summary>
internal sealed record PointFile(SavedInputs Inputs, Bias Bias, IReadOnlyList<string> GateNames, PointRecord Record)
{
    public const string Folder = "points";

    private const string Content = "point", Extrapolation = "extrapolation";
    private const string Cure = "Delete it, and the next run will solve that point again.";

    /// <summary>
    /// Whether it was read with error bars that name their extrapolation. Those that do not were extrapolated linearly,
    /// which falls short of a large error.
    /// </summary>
    public bool HasCurrentErrors { get; private init; }

    /// <summary>Voltages within a nanovolt share a name, so that 0.1 + 0.2 finds 0.3.</summary>
    public static string NameOf(Terminals at)
    {
        double[] volts = [.. at.Voltages.Select(v => Math.Round(v, 9) + 0.0)];
        var lines = volts.Select(v => InvariantText.Of($"{v:F9}"));
        string key = Fingerprints.Digest(string.Join('\n', lines))[..16];
        double gate = at.Gates.Length > 0 ? volts[0] : 0;
        return InvariantText.Of($"vg{gate:+0.000;-0.000}_vd{volts[^1]:+0.000;-0.000}_{key}.h5");
    }

    /// <summary>The points' files. Hidden ones, such as macOS leaves on foreign disks, are not among them.</summary>
    public static string[] In(string directory) => Directory.Exists(Path.Combine(directory, Folder))
        ? [.. Directory.GetFiles(Path.Combine(directory, Folder), "*.h5").Where(f => Path.GetFileName(f)[0] != '.')
            .Order(StringComparer.Ordinal)]
        : [];

    public static PointFile Read(string path)
    {
        var point = StoreFile.Read(path, Content, Cure, Parse);
        return NameOf(point.Record.Terminals) == Path.GetFileName(path) ? point : throw new SavedWorkException(path,
            $"'{path}' holds the point at {point.Bias}, whose file is '{NameOf(point.Record.Terminals)}'. Rename it "
                + $"so, or move it away.");
    }

    public void Write(string path)
    {
        var (at, grid, fold) = (Record.Terminals, Record.Grid, new MirrorFold(Record.Grid));
        static H5Dataset Axis(IReadOnlyList<Length> axis) => Quantity([.. axis.Select(v => v.Angstroms)], "angstrom");
        int[] shape = [grid.Z.Count, grid.X.Count, grid.Y.Count];
        var file = new H5File
        {
            ["inputs"] = Inputs.Settings.ToGroup(),
            ["gate_voltage"] = Quantity(Bias.Gate.Volts, "V"),
            ["gates"] = Numbered(GateNames.Zip(at.Gates, (name, volts) => new H5Dataset(volts)
            {
                Attributes =
                {
                    ["unit"] = "V", ["name"] = name, ["own_voltage"] = Bias.NamedGates.ContainsKey(name) ? 1 : 0,
                },
            })),
            ["drain_voltage"] = Quantity(at.Drain, "V"),
            ["temperature"] = Quantity(at.Kelvins, "K"),
            ["current"] = Quantity(Record.Amperes, "A"),
            ["steps"] = Record.Residuals.Length,
            ["residuals"] = Quantity(Record.Residuals, "eV"),
            ["elapsed"] = Quantity(Record.Seconds, "s"),
            ["warnings"] = Numbered(Record.Warnings.Select(SavedWarning.ToDataset)),
            ["valence_edge"] = Quantity([.. Record.Edges.Select(e => e.Valence.ElectronVolts)], "eV"),
            ["conduction_edge"] = Quantity([.. Record.Edges.Select(e => e.Conduction.ElectronVolts)], "eV"),
            ["x"] = Axis(grid.X),
            ["y"] = Axis(grid.Y),
            ["z"] = Axis(grid.Z),
            ["potential"] = Quantity(fold.Unfold(Record.Response.Potential, amount: false), "eV", shape),
            ["net_electrons"] = Quantity(fold.Unfold(Record.Response.Charge, amount: true), "1", shape),
            ["restart"] = new H5Group
            {
                ["mirrors"] = (int)grid.Mirrors,
                ["window"] = Quantity([Record.Window.Lowest.ElectronVolts, Record.Window.Highest.ElectronVolts], "eV"),
                ["gases"] = Quantity(Record.Response.Gases, "1, eV, 1, eV", Record.Edges.Count,
                    Record.Response.Gases.Length / Record.Edges.Count),
            },
        };
        if (Record.Errors is { } errors)
        {
            var dataset = Quantity(errors, "A");
            dataset.Attributes[Extrapolation] = "logarithmic";
            file["errors"] = dataset;
        }

        if (Record.Extrapolated is { } readings)
        {
            double[] numbers = [.. readings.SelectMany(reading => reading.Numbers)];
            file["extrapolated"] = Quantity(numbers, "A, e, e", readings.Length, Reading.Count);
        }

        if (Record.GateCharges is { Length: > 0 } charges)
        {
            file["gate_charges"] = Quantity(charges, "e");
        }

        if (Record.SpinUpAmperes is { } ofSpinUp)
        {
            file["current_up"] = Quantity(ofSpinUp, "A");
        }

        StoreFile.Write(path, Content, file);
    }

    private static PointFile Parse(IH5Group file)
    {
        IEnumerable<Length> Axis(string name) => file.Numbers(name).Select(Length.FromAngstroms);
        Energy[] Energies(string name) => [.. file.Numbers(name).Select(Energy.FromElectronVolts)];
        var gates = Items(file.Group("gates"));
        var at = new Terminals([.. gates.Select(g => g.Read<double>())], file.Number("drain_voltage"),
            file.Number("temperature"));
        var bias = gates.Where(g => g.Attribute("own_voltage").Read<int>() != 0).Aggregate(
            new Bias(Voltage.FromVolts(file.Number("gate_voltage")), Voltage.FromVolts(at.Drain)),
            (b, gate) => b.WithGate(gate.Text("name"), Voltage.FromVolts(gate.Read<double>())));
        var mirrors = (Mirrors)file.Dataset("restart/mirrors").Read<int>();
        var grid = new ChargeGrid(Axis("x"), Axis("y"), Axis("z")) { Mirrors = mirrors };
        var (fold, window) = (new MirrorFold(grid), Energies("restart/window"));
        return new(SavedInputs.Read(file), bias, [.. gates.Select(g => g.Text("name"))], new PointRecord(
            at, file.Number("current"), file.Number("elapsed"), file.Numbers("residuals"),
            new EnergyWindow(window[0], window[1]),
            [.. Energies("valence_edge")
                .Zip(Energies("conduction_edge"), (valence, conduction) => new BandEdges(valence, conduction))],
            [.. Items(file.Group("warnings")).Select(SavedWarning.Read)], grid,
            new ChargeResponse(
                fold.Fold(file.Numbers("potential"), amount: false),
                fold.Fold(file.Numbers("net_electrons"), amount: true),
                file.Numbers("restart/gases")))
        {
            Errors = file.LinkExists("errors") ? file.Numbers("errors") : null,
            Extrapolated = file.LinkExists("extrapolated") ? Reading.ListOf(file.Numbers("extrapolated")) : null,
            GateCharges = file.LinkExists("gate_charges") ? file.Numbers("gate_charges") : null,
            SpinUpAmperes = file.LinkExists("current_up") ? file.Number("current_up") : null,
        })
        {
            HasCurrentErrors = file.LinkExists("errors") && file.Dataset("errors").AttributeExists(Extrapolation),
        };
    }

    // Users' names are values, never links, in which a slash would open a group.
    private static H5Group Numbered(IEnumerable<object> items)
    {
        var group = new H5Group();
        foreach (var (index, item) in items.Index())
        {
            group[$"{index}"] = item;
        }

        return group;
    }

    private static IH5Dataset[] Items(IH5Group group) =>
        [.. group.Children().Select((_, index) => group.Dataset($"{index}"))];
}
