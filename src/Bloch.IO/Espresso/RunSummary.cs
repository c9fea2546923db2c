using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;

namespace Bloch.IO;

/// <summary>What pw.x says of a finished run in data-file-schema.xml, which is in hartree and bohr.</summary>
internal sealed partial class RunSummary
{
    public const string FileName = "data-file-schema.xml";

    private const double Hartree = 2 * Constants.Rydberg;

    private readonly XElement root, output;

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

    /// <summary>The run with a potential in eV.</summary>
    public GroundState With(double[] potential, string name)
    {
        var bands = Child(output, "band_structure");
        var cores = Atoms.Select(atom => atom.Species).Distinct().ToDictionary(species => species, CoreOf);
        double charge = Atoms.Sum(atom => cores[atom.Species].Core.Valence) - Number(Child(bands, "nelec"));
        if (Math.Abs(charge) > 1e-4)
        {
            throw Error(bands, $"The cell has a charge of {charge:G4}, and so no vacuum level. Give a neutral run.");
        }

        // Wave vectors are Cartesian, in units of 2π/alat.
        int count = Text(bands).Count(Number(Child(bands, "nbnd")), 1, 1_000_000, "the number of bands");
        var fermi = bands.Element("fermi_energy") ?? bands.Element("highestOccupiedLevel");
        return new()
        {
            Name = name,
            Lattice = [.. Lattice.Select(side => side.ToPosition())],
            Atoms = [.. Atoms.Select(atom =>
                (new Atom(cores[atom.Species].Element, atom.Place.ToPosition()), cores[atom.Species].Core))],
            Cutoff = Cutoff,
            Grid = Grid,
            Potential = potential,
            Functional = Child(output, "dft", "functional").Value.Trim(),
            IsConvergenceKnown = IsConverged() is not null,
            SpinOrbit = IsSet(bands.Element("spinorbit")),
            FermiLevel = fermi is null ? null : Energy.FromElectronVolts(Hartree * Number(fermi)),
            Levels =
            [
                .. from point in bands.Elements("ks_energies").DefaultIfEmpty(Child(bands, "ks_energies"))
                   let k = 1 / Math.Max(LatticeConstant, 1e-9) * Vector(Child(point, "k_point"))
                   let energies = Text(Child(point, "eigenvalues")).Numbers(count, "the eigenvalues")
                   select ((k.Dot(Lattice[0]), k.Dot(Lattice[1]), k.Dot(Lattice[2])),
                       (IReadOnlyList<Energy>)[.. energies.Select(e => Energy.FromElectronVolts(Hartree * e))]),
            ],
        };
    }

    /// <summary>Refuses a run whose Hamiltonian is more than its local potential and its projectors.</summary>
    public void RequireSupported()
    {
        if (Faults().FirstOrDefault() is { } fault)
        {
            throw Error(output, $"The run {fault}.");
        }
    }

    private static bool IsSet(XElement? flag) => flag?.Value.Trim() is "true" or "1";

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

        if (Has("uspp") || Has("paw"))
        {
            yield return "uses ultrasoft or PAW pseudopotentials. Repeat it with norm-conserving ones";
        }

        if (dft.Element("hybrid") is not null)
        {
            yield return $"uses the hybrid functional {functional}. {Plain}";
        }

        if (MetaGga().IsMatch(functional))
        {
            yield return $"uses the meta-GGA functional {functional}. {Plain}";
        }

        if (dft.Element("dftU") is not null)
        {
            yield return "uses DFT+U. Repeat it without the Hubbard terms";
        }

        // Version 6.5 sets do_magnetization in every run without spin-orbit coupling, so it counts only with noncolin.
        if (Has("lsda") || (Has("noncolin") && (Has("do_magnetization") || !Has("spinorbit"))))
        {
            yield return "allows magnetism. Repeat it without nspin, starting_magnetization or noncolin alone";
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
        var found = ((string[])[copy, original]).Where(File.Exists).Select(UpfFile.ReadWithElement).ToArray();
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

    private StructureFormatException Error(XElement at, InvariantText cause) =>
        new(Path, ((IXmlLineInfo)at).LineNumber, cause);

    private XElement Child(XElement parent, params string[] names) => names.Aggregate(parent, (element, name) =>
        element.Element(name) ?? throw Error(element, $"<{element.Name.LocalName}> lacks <{name}>. Let pw.x finish."));

    // The blank lines before the value give an error in it the right line.
    private DataText Text(XElement element, string? attribute = null)
    {
        int before = ((IXmlLineInfo)element).LineNumber - 1;
        string text = new string('\n', before)
            + (attribute is not null ? element.Attribute(attribute)?.Value : element.HasElements ? "" : element.Value);
        return new(Path, text, before, text.Length);
    }

    private double Number(XElement element, string? attribute = null) =>
        Text(element, attribute).Numbers(1, attribute ?? element.Name.LocalName)[0];

    private Cartesian Vector(XElement element) =>
        Text(element).Numbers(3, element.Name.LocalName) is var v ? new(v[0], v[1], v[2]) : default;

    // By name, or by the fifth of libxc's six numbers.
    [GeneratedRegex(@"TPSS|SCAN|M06|TB09|META|\bSCA0|^XC(-\w+){4}-(?!000)", RegexOptions.IgnoreCase)]
    private static partial Regex MetaGga();

    [GeneratedRegex(@"^(ts|ts-vdw|tkatchenko-scheffler)$", RegexOptions.IgnoreCase)]
    private static partial Regex TkatchenkoScheffler();

    [GeneratedRegex(@"\d{1,4}\.\d{1,4}")]
    private static partial Regex VersionNumber();
}
