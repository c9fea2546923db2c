using System.Globalization;
using System.Text.RegularExpressions;

namespace Bloch.IO;

/// <summary>
/// The migration from format 1, which versions 0.1 and 0.2 wrote. That format describes each part of a simulation in
/// one text, and only this class knows their wording. It works on what has been read, and changes no file.
/// </summary>
/// <remarks>Format 1 wrote numbers as <see cref="Settings"/> does, so their digits are copied.</remarks>
internal static class Format1
{
    // A crystal: its period, its box and a line for each atom.
    private const string CrystalText =
        @"\d+ atoms, period (?<period>\S+) angstrom\n" +
        @"box (?<width>\S+) by (?<height>\S+), shear (?<shear>[^\s,]+)(?<sheet>, a sheet)?(\n(?<atoms>.*))?";

    // The crystals of a stretch's two leads, and then its own atoms.
    private const string StretchText =
        @"(?<source>\d+ atoms, period .*?)\n(?<drain>\d+ atoms, period .*?)\n" +
        @"\d+ atoms over (?<length>\S+) angstrom(\n(?<atoms>.*))?";

    // A region: the numbers of each solid in brackets, joined by plus signs.
    private const string RegionText = @"\[[^\[\]\n]+\](\+\[[^\[\]\n]+\])*";

    // The box, and a line for each thing in it. A gate's name may hold any character.
    private const string ElectrostaticsText =
        $@"box (?<box>{RegionText}) (?<background>\S+)" +
        $@"(\ngate \d+:(?<name>.+?) (?<gate>{RegionText}) (?<work>\S*))*" +
        $@"(\ndielectric (?<dielectric>{RegionText}) (?<permittivity>\S+))*" +
        $@"(\ndoping (?<doped>{RegionText}) (?<density>\S+))*" +
        @"(\nprofile (?<samples>\S+))*";

    // A stage: its type and, if it has one, its description.
    private const string StageText = @"[^\s:;]+(: .*?)?";

    // A Bloch basis: its Hamiltonians, and then its options.
    private const string BasisText =
        @"(?<hamiltonians>.*)\nwave vectors (?<waveVectors>[^\n]+)\nbands (automatic|(?<bands>\d+))\n" +
        @"residual (?<residual>\w+)\nreduce (?<reduce>\w+)(\nscissor (?<scissor>\S+) eV)?" +
        @"(\nwave vectors to (?<tolerance>\S+) at (?<kelvins>\S*) K)?";

    // A Hamiltonian in plane waves, with empirical potentials or an imported one.
    private const string PlaneWavesText =
        @"cutoff (?<cutoff>\S+ Ry)(?<rough>, rough)?" +
        @"(\npotential of (?<element>[^\n]+): (?<electrons>\S+) electrons, form factor (?<formFactor>\w+))*" +
        @"(\nimported potential (?<imported>\w+), zero (?<zero>\S+ eV))?" +
        @"(\nacross (-?0\.0+|(?<across>\S+)), spins (?<spins>\d))?\ncrystal (?<crystal>\w+)";

    // The transport's options, and then the phonons if there are any.
    private const string TransportText =
        $@"(?<source>{StageText}); holes (?<holes>\w+); Simpson (?<simpson>[^;]*); Green's function (?<green>\w+)" +
        $"(; drain (?<drain>{StageText}))?(; solver (?<solver>{StageText}))?" +
        $"(; integrator (?<integrator>{StageText}))?(?<noSymmetry>; no symmetry)?" +
        @"(; phonons (?<acoustic>\S*) (?<speed>[^;]*); regions (?<regions>[^;]*); step (?<step>[^;]*)" +
        @"(; (?<optical>\S+) at (?<quantum>[^;]+))*)?";

    // The options of the self-consistent loop.
    private const string LoopText =
        @"tolerance (?<tolerance>\S+ eV)\ngrid spacing (?<spacing>\S+ angstrom)\n" +
        @"(DIIS history (?<history>\d+)|mixer (?<mixer>.+))\nnonlinear response (?<nonlinear>\w+)";

    // Poisson's equation by finite elements, with one of its three meshers.
    private const string PoissonText =
        @"Bloch\.FiniteElementPoisson: FiniteElementPoisson PoissonOptions \{ Mesher = \w+ \{ " +
        @"(Program = (?<program>.+), Timeout = \S+, Threshold = (?<threshold>\S+), )?" +
        @"(Spacing = ((?<spacing>\S+) Å)?, GateSpacing = ((?<gateSpacing>\S+) Å)?(, Growth = (?<growth>\S+))?" +
        @"|\d+ nodes, \d+ elements, (?<mesh>\w+)) \}, LinearSolver = (?<solver>\w+) \}";

    // The other built-in stages that have settings.
    private const string BuiltInText =
        @"Bloch\.(DiisMixer: DIIS history (?<history>\d+)|SimpsonIntegrator: Simpson (?<simpson>\S+)" +
        "|BlockElimination: (?<solver>Green's function|wave functions)" +
        @"|WideBandContact: barrier (?<barrier>\S+ eV), broadening (?<broadening>\S+ eV))";

    /// <summary>Today's settings from the texts of a file. They have no revisions, since all came later.</summary>
    public static Settings Migrate(IReadOnlyDictionary<string, string> texts)
    {
        Settings settings = [];
        foreach (var (name, text) in texts)
        {
            if (name == "crystal" && Read(text, StretchText, Stretch) is { } stretch)
            {
                settings.Add("stretch", stretch);
                continue;
            }

            var part = name switch
            {
                "crystal" => Read(text, CrystalText, Crystal),
                "electrostatics" => Read(text, ElectrostaticsText, Electrostatics),
                "basis" => Read(text, BasisText, Basis) ?? Stage(text),
                "transport" => Read(text, TransportText, Transport),
                "poisson" => Read(text, PoissonText, Poisson) ?? Stage(text),
                "self_consistency" => Read(text, LoopText, Loop),
                _ => null,
            };

            // The cells and the temperature are plain values. A text that is not understood is kept too, so that its
            // points open, and it matches no simulation.
            settings.Add(name, part ?? (object)text);
        }

        return settings;
    }

    /// <summary>
    /// Settings cut down to what format 1 recorded, in which form they can be compared with migrated ones. It left out
    /// whether the valence edge is kept, and of a Hamiltonian's crystal it held only a hash. A mesh's spacings had six
    /// digits.
    /// </summary>
    public static Settings AsFarAsRecorded(Settings settings)
    {
        Settings recorded = [];
        foreach (var (name, value) in settings)
        {
            var ofCrystal = Regex.Match(name, @"^(basis\.hamiltonians\.\d+\.crystal)\.");
            string crystal = ofCrystal.Groups[1].Value;
            if (ofCrystal.Success && recorded[crystal] is null)
            {
                recorded.Add(crystal, CrystalHash(setting => settings[$"{crystal}.{setting}"]));
            }
            else if (name is "poisson.mesher.spacing" or "poisson.mesher.gate_spacing")
            {
                double angstroms = double.Parse(value.Split(' ')[0], CultureInfo.InvariantCulture);
                recorded.Add(name, InvariantText.Of($"{angstroms:G6} angstrom"));
            }
            else if (!ofCrystal.Success && name != "basis.keep_valence_edge")
            {
                recorded.Add(name, value);
            }
        }

        return recorded;
    }

    /// <summary>
    /// Whether a setting differs only in that format 1's points are more accurate than later ones need be.
    /// </summary>
    /// <remarks>They were solved to the default accuracy or better, and their loop had a far tighter default.</remarks>
    public static bool IsAsAccurate(string name, Settings ofFormat1, Settings later)
    {
        static double Number(string text) => double.Parse(text.Split(' ')[0], CultureInfo.InvariantCulture);
        return name switch
        {
            "accuracy" => Number(later[name]!) >= Accuracy.DefaultRelativeError,
            "self_consistency.tolerance" => Number(later[name]!) >= Number(ofFormat1[name]!),
            _ => false,
        };
    }

    /// <summary>Warns of a point that was averaged over a mirror which the stages do not keep.</summary>
    /// <remarks>Version 0.1 used the mirrors of the device, whatever the stages were.</remarks>
    public static PointRecord WithSymmetryChecked(PointRecord record, Mirrors kept)
    {
        if (kept.HasFlag(record.Grid.Mirrors))
        {
            return record;
        }

        var warning = new ResultWarning(WarningKind.AssumedSymmetry,
            "This saved point assumed a mirror symmetry that your Poisson solver or contact does not declare. "
            + "If that stage keeps the symmetry, implement IKeepsMirrors; if not, delete the point.");
        return record with { Warnings = [.. record.Warnings, warning] };
    }

    /// <summary>The hash of a crystal's text, which is rebuilt from its settings.</summary>
    private static string CrystalHash(Func<string, string?> setting)
    {
        string Angstroms(string name) => setting(name)!.Split(' ')[0];
        string[] atoms = setting("atoms")?.Split('\n') ?? [];
        string sheet = setting("sheet") == "true" ? ", a sheet" : "";
        string[] lines =
        [
            $"{atoms.Length} atoms, period {Angstroms("period")} angstrom",
            $"box {Angstroms("width")} by {Angstroms("height")}, shear {Angstroms("shear")}{sheet}",
            .. atoms,
        ];
        return Fingerprints.Digest(string.Join('\n', lines))[..32];
    }

    private static Settings Crystal(Match text) => new()
    {
        { "period", text.Quantity("period", "angstrom") },
        { "width", text.Quantity("width", "angstrom") },
        { "height", text.Quantity("height", "angstrom") },
        { "shear", text.Quantity("shear", "angstrom") },
        { "sheet", text.Value("sheet") is not null },
        { "atoms", text.Value("atoms") },
    };

    private static Settings Stretch(Match text) => new()
    {
        { "source", Read(text.Value("source")!, CrystalText, Crystal) },
        { "drain", Read(text.Value("drain")!, CrystalText, Crystal) },
        { "length", text.Quantity("length", "angstrom") },
        { "atoms", text.Value("atoms") },
    };

    private static Settings Electrostatics(Match text)
    {
        Settings Part(string region, string name, string? value, int index)
        {
            string rows = text.Value(region, index)!.Trim('[', ']').Replace("]+[", "\n", StringComparison.Ordinal);
            return new() { { "region", rows }, { name, value } };
        }

        Settings Gate(int i) => new()
        {
            { "name", text.Value("name", i) },
            Part("gate", "work_function", text.Quantity("work", "eV", i), i),
        };

        Settings Dielectric(int i) => Part("dielectric", "permittivity", text.Value("permittivity", i), i);
        Settings Doping(int i) => Part("doped", "donors_per_cubic_angstrom", text.Value("density", i), i);
        Settings Profile(int i) => new() { { "samples", text.Value("samples", i) } };
        return new()
        {
            { "box", Part("box", "permittivity", text.Value("background"), 0) },
            { "gates", text.Each("gate", Gate) },
            { "dielectrics", text.Each("dielectric", Dielectric) },
            { "doping", text.Each("doped", Doping) },
            { "profiles", text.Each("samples", Profile) },
        };
    }

    private static Settings Basis(Match text) => new()
    {
        { "hamiltonians", Hamiltonians(text.Value("hamiltonians")!) },
        { "wave_vectors", text.Value("waveVectors") },
        { "bands", text.Value("bands") },
        { "residual", text.IsTrue("residual") },
        { "reduce", text.IsTrue("reduce") },
        { "scissor", text.Quantity("scissor", "eV") ?? "0 eV" },
        { "sheet.tolerance", text.Value("tolerance") },
        { "sheet.temperature", text.Quantity("kelvins", "K") },
    };

    /// <summary>One Hamiltonian of the user's, or one in plane waves for each lead and supercell.</summary>
    private static IEnumerable<Settings> Hamiltonians(string text)
    {
        if (!text.StartsWith("cutoff ", StringComparison.Ordinal))
        {
            return [Stage(text)];
        }

        return Regex.Split(text, @"\n(?=cutoff )").Select(one => Read(one, PlaneWavesText, PlaneWaves) ?? Stage(one));
    }

    private static Settings PlaneWaves(Match text)
    {
        Settings Potential(int i) => new()
        {
            { "element", text.Value("element", i) },
            { "electrons", text.Value("electrons", i) },
            { "form_factor", text.Value("formFactor", i) },
        };

        // Format 1 counted the transverse wave vector in units of 2π/width, not π/width.
        string? turns = text.Value("across");
        double? across = turns is null ? null : 2 * double.Parse(turns, CultureInfo.InvariantCulture);
        return new()
        {
            { "potentials", text.Each("element", Potential) },
            { "imported_potential", text.Value("imported") },
            { "zero", text.Value("zero") },
            { "crystal", text.Value("crystal") },
            { "cutoff", text.Value("cutoff") },
            { "rough", text.Value("rough") is not null },
            { "spins", text.Value("spins") ?? "1" },
            { "transverse_wave_vector", InvariantText.Of($"{across:F12}") },
        };
    }

    /// <summary>A solver or an integrator that was given took the place of the option that chose one.</summary>
    private static Settings Transport(Match text)
    {
        string solver = text.IsTrue("green") ? "Green's function" : "wave functions";
        string integrator = text.Value("simpson") is { } tolerance
            ? $"Bloch.SimpsonIntegrator: Simpson {tolerance}"
            : "Bloch.ContourIntegrator";
        return new()
        {
            { "source", Stage(text.Value("source")!) },
            { "drain", Stage(text.Value("drain") ?? text.Value("source")!) },
            { "solver", Stage(text.Value("solver") ?? $"Bloch.BlockElimination: {solver}") },
            { "integrator", Stage(text.Value("integrator") ?? integrator) },
            { "holes", text.IsTrue("holes") },
            { "symmetry", text.Value("noSymmetry") is null },
            { "phonons", Phonons(text) },
        };
    }

    private static Settings Phonons(Match text)
    {
        Settings Optical(int i) => new()
        {
            { "electron_volts_per_centimetre", text.Value("optical", i) },
            { "energy", text.Quantity("quantum", "eV", i) },
        };

        return new()
        {
            { "acoustic.deformation_potential", text.Quantity("acoustic", "eV") },
            { "acoustic.kilometres_per_second", text.Value("speed") },
            { "optical", text.Each("optical", Optical) },
            { "region_width", text.Quantity("regions", "angstrom") },
            { "energy_step", text.Quantity("step", "eV") },
        };
    }

    private static Settings Loop(Match text) => new()
    {
        { "tolerance", text.Value("tolerance") },
        { "grid_spacing", text.Value("spacing") },
        { "mixer", Stage(text.Value("mixer") ?? $"Bloch.DiisMixer: DIIS history {text.Value("history")}") },
        { "nonlinear_response", text.IsTrue("nonlinear") },
    };

    private static Settings Poisson(Match text) => new()
    {
        { "mesher.program", text.Value("program") },
        { "mesher.threshold", text.Value("threshold") },
        { "mesher.spacing", text.Quantity("spacing", "angstrom") },
        { "mesher.gate_spacing", text.Quantity("gateSpacing", "angstrom") },
        { "mesher.growth", text.Value("growth") },
        { "mesher.mesh", text.Value("mesh") },
        { "linear_solver", text.Value("solver") },
    };

    private static Settings BuiltIn(Match text) => new()
    {
        { "diis_history", text.Value("history") },
        { "simpson_tolerance_per_cubic_centimetre", text.Value("simpson") },
        { "greens_function", text.Value("solver") is { } way ? way == "Green's function" : null },
        { "barrier_height", text.Value("barrier") },
        { "broadening", text.Value("broadening") },
    };

    private static Settings Stage(string text)
    {
        string[] parts = text.Split(": ", 2);
        return Read(text, BuiltInText, BuiltIn)
            ?? new() { { "type", parts[0] }, { "description", parts.ElementAtOrDefault(1) } };
    }

    /// <summary>The settings in a text; null unless the whole of it has the pattern.</summary>
    private static Settings? Read(string text, string pattern, Func<Match, Settings> read)
    {
        var match = Regex.Match(text, $@"\A{pattern}\z", RegexOptions.Singleline | RegexOptions.ExplicitCapture);
        return match.Success ? read(match) : null;
    }

    /// <summary>What a group of the pattern took, at one of its repetitions; null if that is nothing.</summary>
    private static string? Value(this Match text, string group, int index = 0)
    {
        var capture = text.Groups[group].Captures.ElementAtOrDefault(index);
        return capture is { Length: > 0 } ? capture.Value : null;
    }

    private static string? Quantity(this Match text, string group, string unit, int index = 0) =>
        text.Value(group, index) is { } number ? $"{number} {unit}" : null;

    private static bool IsTrue(this Match text, string group) => text.Value(group) == "True";

    private static IEnumerable<Settings> Each(this Match text, string group, Func<int, Settings> read) =>
        Enumerable.Range(0, text.Groups[group].Captures.Count).Select(read);
}
