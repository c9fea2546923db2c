using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;

namespace Bloch.IO;

/// <summary>What pw.x says of a finished run in data-file-schema.xml, which is in hartree and bohr.</summary>
internal sealed partial class RunSummary
{
    public const string FileName = "data-file-schema.xml";

    public const double Hartree = 2 * Constants.Rydberg;

    // The elements of the XML file that give a species a Hubbard term.
    private static readonly string[] HubbardTerms = ["Hubbard_U", "Hubbard_J0", "Hubbard_alpha", "Hubbard_beta"];

    private readonly XElement root, output;

    // The reciprocal lattice vectors over 2π, in 1/Å.
    private Cartesian[]? dual;

    public RunSummary(string saveFolder)
    {
        Folder = saveFolder;
        try
        {
            using var stream = File.OpenRead(Path);
            using var reader = XmlReader.Create(
                stream, new() { DtdProcessing = DtdProcessing.Prohibit, XmlResolver = null });
            root = XElement.Load(reader, LoadOptions.SetLineInfo);
        }
        catch (XmlException error)
        {
            throw new StructureFormatException(Path, Math.Max(1, error.LineNumber),
                $"This is not the whole XML of a run: {error.Message} If it is truncated, let pw.x finish.");
        }

        output = Child(root, "output");
        var (structure, basis) = (Child(output, "atomic_structure"), Child(output, "basis_set"));
        Lattice = [.. ((string[])["a1", "a2", "a3"]).Select(a => Constants.Bohr * Vector(Child(structure, "cell", a)))];
        Atoms = [.. Child(structure, "atomic_positions").Elements("atom")
            .Select(atom => (atom.Attribute("name")?.Value.Trim() ?? "", Constants.Bohr * Vector(atom)))];
        LatticeConstant = Constants.Bohr * Number(structure, "alat");
        Cutoff = Energy.FromElectronVolts(Hartree * Number(Child(basis, "ecutwfc")));
        int Points(string name) => (int)Math.Clamp(Number(Child(basis, "fft_grid"), name), 0, 1e6);
        Grid = (Points("nr1"), Points("nr2"), Points("nr3"));
        IsGammaOnly = IsSet(basis.Element("gamma_only"));
        IsMagnetic = output.Descendants("lsda").Any(IsSet);
    }

    public string Folder { get; }

    public string Path => System.IO.Path.Combine(Folder, FileName);

    /// <summary>The outdir, which holds the .save folder.</summary>
    public string OutputFolder => Parent(Folder);

    /// <summary>The folder in which pw.x ran, if its outdir lay within that; else the outdir.</summary>
    public string WorkingFolder
    {
        get
        {
            string given = Setting("outdir") ?? ".", folder = OutputFolder;
            foreach (string name in given.Split('/', StringSplitOptions.RemoveEmptyEntries).Reverse())
            {
                if (name != "." && (given.StartsWith('/') || name != System.IO.Path.GetFileName(folder)))
                {
                    return OutputFolder;
                }

                folder = name == "." ? folder : Parent(folder);
            }

            return folder;
        }
    }

    /// <summary>The run's alat, Å.</summary>
    public double LatticeConstant { get; }

    public Cartesian[] Lattice { get; }

    public (string Species, Cartesian Place)[] Atoms { get; }

    public Energy Cutoff { get; }

    public (int A, int B, int C) Grid { get; }

    /// <summary>Whether the run is at Γ alone, with real waves.</summary>
    public bool IsGammaOnly { get; }

    /// <summary>Whether it has collinear magnetism.</summary>
    public bool IsMagnetic { get; }

    /// <summary>The name of the .save folder without that ending.</summary>
    public string Prefix =>
        System.IO.Path.GetFileNameWithoutExtension(System.IO.Path.TrimEndingDirectorySeparator(Folder));

    /// <summary>The run with its potential in eV, or with that of each spin if it is magnetic.</summary>
    public GroundState With(double[][] potentials, string name)
    {
        var bands = Child(output, "band_structure");
        var cores = Atoms.Select(atom => atom.Species).Distinct().ToDictionary(species => species, CoreOf);
        double charge = Atoms.Sum(atom => cores[atom.Species].Core.Valence) - Number(Child(bands, "nelec"));
        if (Math.Abs(charge) > 1e-4)
        {
            throw Error(bands, $"The cell has a charge of {charge:G4}, and so no vacuum level. Give a neutral run.");
        }

        var states = new RunStates(this, bands, needsWaves: cores.Values.Any(own => own.Core.IsFitted));
        var first = states.Of(IsMagnetic ? Spin.Up : Spin.Both);
        var run = new GroundState
        {
            Name = name,
            Lattice = [.. Lattice.Select(side => side.ToPosition())],
            Atoms = [.. Atoms.Select(atom =>
                (new Atom(cores[atom.Species].Element, atom.Place.ToPosition()), cores[atom.Species].Core))],
            Cutoff = Cutoff,
            Grid = Grid,
            Potential = potentials[0],
            Functional = Child(output, "dft", "functional").Value.Trim(),
            IsConvergenceKnown = IsConverged() is not null,
            SpinOrbit = IsSet(bands.Element("spinorbit")),
            FermiLevel = states.FermiLevel(),
            Levels = first.Levels,
            Waves = first.Waves,
        };
        if (!IsMagnetic)
        {
            return run;
        }

        var down = states.Of(Spin.Down);
        var magnetism = new Magnetism
        {
            SpinDownPotential = potentials[1],
            SpinDownLevels = down.Levels,
            SpinDownWaves = down.Waves,
            SpinDownRecipe = Recipe(Spin.Down),
        };
        return run with { Magnetism = magnetism, PotentialRecipe = Recipe(Spin.Up) };
    }

    /// <summary>The sentence that says how pp.x makes the potential of a spin, or the one of both.</summary>
    public string Recipe(Spin spin)
    {
        var (component, suffix) = spin switch
        {
            Spin.Up => ("spin_component = 1, ", "-up"),
            Spin.Down => ("spin_component = 2, ", "-down"),
            _ => ("", ""),
        };
        return $"Run pp.x in '{OutputFolder}' with the input\n&inputpp\n" +
            $"  prefix = '{Prefix}', outdir = '.', plot_num = 1, {component}filplot = '{Prefix}{suffix}.potential'\n/";
    }

    /// <summary>Whether a plane wave lies within the cutoff at a Cartesian wave vector in 1/bohr.</summary>
    public bool IsWithinCutoff(Cartesian waveVector, PlaneWave g)
    {
        dual ??= NeighbourSearch.Dual(Lattice);
        var turns = (g.X * dual[0]) + (g.Y * dual[1]) + (g.Z * dual[2]);
        var sum = waveVector + (2 * Math.PI * Constants.Bohr * turns);

        // In rydberg and bohr the kinetic energy is the square of the wave vector.
        return sum.Dot(sum) <= Cutoff.Rydbergs * (1 + 1e-6);
    }

    /// <summary>Refuses a run whose Hamiltonian is more than its local potential and its projectors.</summary>
    public void RequireSupported()
    {
        if (Faults().FirstOrDefault() is { } fault)
        {
            throw Error(output, $"The run {fault}.");
        }
    }

    public static bool IsSet(XElement? flag) => flag?.Value.Trim() is "true" or "1";

    private static string Parent(string folder)
    {
        string whole = System.IO.Path.TrimEndingDirectorySeparator(System.IO.Path.GetFullPath(folder));
        return System.IO.Path.GetDirectoryName(whole) ?? whole;
    }

    /// <summary>The first value of a name anywhere in the file, of the input or of the output.</summary>
    private string? Setting(string name) => root.Descendants(name).FirstOrDefault()?.Value.Trim();

    /// <summary>Each reason why the run cannot be imported, with its cure.</summary>
    private IEnumerable<string> Faults()
    {
        const string Plain = "Repeat the run with an LDA or GGA functional, and open the gap with a scissor shift";
        var dft = Child(output, "dft");
        string version = root.Descendants("creator").FirstOrDefault()?.Attribute("VERSION")?.Value.Trim() ?? "";
        string functional = Child(dft, "functional").Value.Trim();
        bool Has(string name) => output.Descendants(name).Any(IsSet);
        if (version is "6.4" or "6.4.1")
        {
            yield return $"is from version {version}, whose pp.x leaves the ions out of the potential. Repeat it " +
                "with another";
        }

        if (dft.Element("hybrid") is not null)
        {
            yield return $"uses the hybrid functional {functional}. {Plain}";
        }

        if (MetaGga().IsMatch(functional))
        {
            yield return $"uses the meta-GGA functional {functional}. {Plain}";
        }

        if (dft.Element("dftU") is { } hubbard && HubbardFault(hubbard, Has("noncolin")) is { } fault)
        {
            yield return fault;
        }

        // Version 6.5 sets do_magnetization in every run without spin-orbit coupling, so it counts only with noncolin.
        if (Has("noncolin") && (Has("do_magnetization") || !Has("spinorbit")))
        {
            yield return "allows non-collinear magnetism. Repeat it with nspin = 2 in place of noncolin, or with " +
                "lspinorb and no starting_magnetization";
        }

        if (Has("real_space_beta"))
        {
            yield return "uses real_space, which cuts its projectors short. Repeat it as an scf run without that";
        }

        if (root.Descendants("qcutz").Any(height => Number(height) != 0))
        {
            yield return "uses qcutz, which changes the kinetic energy near the cutoff. Repeat its last step as an " +
                "scf run without qcutz";
        }

        // Until version 7.4, pp.x builds a potential without these two terms.
        bool isNumbered = Version.TryParse(VersionNumber().Match(version).Value, out var number);
        bool isOld = !isNumbered || number < new Version(7, 4);
        if (isOld && Setting("assume_isolated") == "esm")
        {
            yield return $"uses assume_isolated = 'esm', which pp.x of version {version} leaves out of the " +
                "potential. Repeat it with assume_isolated = '2D', or with version 7.4 or later";
        }

        if (isOld && TkatchenkoScheffler().IsMatch(Setting("vdw_corr") ?? ""))
        {
            yield return $"uses vdw_corr = 'ts-vdw', which pp.x of version {version} leaves out of the potential. " +
                "Repeat it as an scf run without that correction, or with version 7.4 or later";
        }

        if (IsConverged() == false)
        {
            yield return "is not converged. Let pw.x reach its conv_thr, with more steps or a smaller mixing_beta";
        }
    }

    /// <summary>Why the Hubbard terms of a run cannot be imported, with the cure; null if they can.</summary>
    private static string? HubbardFault(XElement hubbard, bool hasSpinors)
    {
        string projectors = hubbard.Element("U_projection_type")?.Value.Trim() ?? "atomic";
        if (projectors != "atomic")
        {
            return $"uses DFT+U with '{TextLine.Excerpt(projectors)}' projectors, which are not the orbitals of " +
                "single atoms. Repeat it with 'atomic' ones";
        }

        if (hubbard.Element("lda_plus_u_kind")?.Value.Trim() == "2")
        {
            return "uses DFT+U+V, which joins the orbitals of different atoms. Repeat it with U alone";
        }

        if (hubbard.Elements().Any(term => term.Name.LocalName.EndsWith("_back", StringComparison.Ordinal)))
        {
            return "uses DFT+U on a second shell of an atom. Repeat it with one shell";
        }

        return hasSpinors ? "uses DFT+U together with spin-orbit coupling. Repeat it without one of them" : null;
    }

    /// <summary>The shell of a species on which a Hubbard term acts, such as 3d; null if none does.</summary>
    private string? HubbardShell(string species)
    {
        var terms = Child(output, "dft").Elements("dftU").Elements()
            .Where(term => term.Attribute("specie")?.Value.Trim() == species);
        var acting = terms.FirstOrDefault(term => HubbardTerms.Contains(term.Name.LocalName) && Number(term) != 0);
        return acting?.Attribute("label")?.Value.Trim();
    }

    /// <summary>Null if the file cannot tell, as that of a bands run cannot: it replaces that of the scf run.</summary>
    private bool? IsConverged()
    {
        if (Setting("calculation") is "bands" or "nscf")
        {
            return null;
        }

        var record = output.Descendants("scf_conv").FirstOrDefault();
        if (record?.Element("convergence_achieved") is { } flag)
        {
            return IsSet(flag);
        }

        // Versions 6.2 and 6.3 give only the last error. It is allowed twice the threshold, as one may be in rydberg.
        if (record?.Element("scf_error") is { } error && root.Descendants("conv_thr").FirstOrDefault() is { } threshold)
        {
            return Number(error) <= 2 * Number(threshold);
        }

        return null;
    }

    private (IonCore Core, string Element) CoreOf(string species)
    {
        var list = Child(output, "atomic_species");
        var entry = list.Elements("species").FirstOrDefault(s => s.Attribute("name")?.Value.Trim() == species)
            ?? throw Error(list, $"The species '{TextLine.Excerpt(species)}' is not listed. Run pw.x again.");
        string name = System.IO.Path.GetFileName(Child(entry, "pseudo_file").Value.Trim());

        // pw.x copies each pseudopotential beside this file, unless disk_io tells it to write little.
        string library = list.Attribute("pseudo_dir")?.Value.Trim() ?? Setting("pseudo_dir") ?? ".";
        string copy = System.IO.Path.Combine(Folder, name);
        string original = System.IO.Path.Combine(WorkingFolder, library, name);
        var existing = ((string[])[copy, original]).Where(File.Exists);
        var found = existing.Select(path => UpfFile.ReadWithElement(path, HubbardShell(species))).ToArray();
        if (found.Length == 0)
        {
            throw Error(entry,
                $"The pseudopotential '{name}' is missing, here and in the pseudo_dir. Copy it into '{Folder}'.");
        }

        var (core, element) = found[0];
        if (!core.IsSameAs(found[^1].Core))
        {
            throw Error(entry,
                $"The pseudopotential '{name}' in '{Folder}' is another than that in the run's pseudo_dir, " +
                $"'{library}'. Put the one that the run used in both places.");
        }

        return (core, element ?? TextLine.ElementOf(species)
            ?? throw Error(entry, $"'{TextLine.Excerpt(species)}' is no chemical element. Name the species by one."));
    }

    public StructureFormatException Error(XElement at, InvariantText cause) =>
        new(Path, ((IXmlLineInfo)at).LineNumber, cause);

    public XElement Child(XElement parent, params string[] names) => names.Aggregate(parent, (element, name) =>
        element.Element(name) ?? throw Error(element, $"<{element.Name.LocalName}> lacks <{name}>. Let pw.x finish."));

    // The blank lines before the value give an error in it the right line.
    public DataText Text(XElement element, string? attribute = null)
    {
        int before = ((IXmlLineInfo)element).LineNumber - 1;
        string text = new string('\n', before)
            + (attribute is not null ? element.Attribute(attribute)?.Value : element.HasElements ? "" : element.Value);
        return new(Path, text, before, text.Length);
    }

    public double Number(XElement element, string? attribute = null) =>
        Text(element, attribute).Numbers(1, attribute ?? element.Name.LocalName)[0];

    public Cartesian Vector(XElement element) =>
        Text(element).Numbers(3, element.Name.LocalName) is var v ? new(v[0], v[1], v[2]) : default;

    // By name, or by the fifth of libxc's six numbers.
    [GeneratedRegex(@"TPSS|SCAN|M06|TB09|META|\bSCA0|^XC(-\w+){4}-(?!000)", RegexOptions.IgnoreCase)]
    private static partial Regex MetaGga();

    [GeneratedRegex(@"^(ts|ts-vdw|tkatchenko-scheffler)$", RegexOptions.IgnoreCase)]
    private static partial Regex TkatchenkoScheffler();

    [GeneratedRegex(@"\d{1,4}\.\d{1,4}")]
    private static partial Regex VersionNumber();
}
