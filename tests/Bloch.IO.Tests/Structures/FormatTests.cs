using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Bloch.IO.Tests;

/// <summary>
/// One chain, trans-polyacetylene with equal bonds, in every way that a file may give it or break it.
/// </summary>
public class FormatTests
{
    private const string Rows = "C 5.35 6.0 0.0\nC 4.65 6.0 1.25\nH 6.45 6.0 0.0\nH 3.55 6.0 1.25\n";
    private const string Vectors = "10.0 0.0 0.0\n0.0 12.0 0.0\n0.0 0.0 2.5\n";
    private const string Fractions = "0.535 0.5 0.0\n0.465 0.5 0.5\n0.645 0.5 0.0\n0.355 0.5 0.5\n";
    private const string Lattice = "Lattice=\"10.0 0.0 0.0 0.0 12.0 0.0 0.0 0.0 2.5\"";
    private const string Xyz = $"4\n{Lattice} Properties=species:S:1:pos:R:3 pbc=\"F F T\"\n{Rows}";
    private const string Poscar = $"A chain\n1.0\n{Vectors}C H\n2 2\nDirect\n{Fractions}";
    private const string Xsf = $"CRYSTAL\nPRIMVEC\n{Vectors}PRIMCOORD\n4 1\n{Rows}";
    private const string Version4 = $"A chain\n1.0\n{Vectors}2 2\nDirect\n{Fractions}";

    internal static readonly (string Name, string Text)[] Samples =
    [
        ("a.xyz", Xyz), ("POSCAR", Poscar), ("a.xsf", Xsf), ("a.gen", GenTests.Chain), ("a.XV", SiestaTests.Xv),
        ("a.fdf", SiestaTests.Fdf), ("scf.in", EspressoTests.Chain), ("a.cif", CifTests.Chain),
        ("a.pdb", PdbTests.Chain),
    ];

    // PDB has fixed columns, and CIF's comments start only with #.
    private static readonly (string Name, string Variant)[] Forbidden =
        [("a.pdb", "D exponents"), ("a.cif", "comments after data")];

    private static readonly Dictionary<string, Func<string, string>> Variants = new()
    {
        ["CRLF"] = t => t.Replace("\n", "\r\n"),
        ["CR"] = t => t.Replace('\n', '\r'),
        ["CRCRLF"] = t => t.Replace("\n", "\r\r\n"),
        ["tabs"] = t => t.Replace(' ', '\t'),
        ["no-break spaces"] = t => t.Replace(' ', '\u00A0'),
        ["padding"] = t => "  " + t.Replace("\n", " \n   "),
        ["upper case"] = t => t.ToUpperInvariant(),
        ["lower case"] = t => t.ToLowerInvariant(),
        ["labels"] = t => Regex.Replace(t, @"\b[CH]\b(?! =)", "${0}12"),
        ["D exponents"] = t => Regex.Replace(t, @"(\d+)\.(\d)(\d*)", "+$1$2.${3}D-01").Replace("-+", "-"),
        ["typographic signs"] = t => Regex.Replace(t.Replace(" 0.0", " \u22120.0"), "\"(.*?)\"", "\u201C$1\u201D"),
        ["comments after data"] = t => t.Replace("\n", " ! note # 1\n"),
        ["comment lines"] = t =>
            "# by some program\n" + Regex.Replace(t, @"\n(H |0\.645)", "\n# hydrogen\n$1") + "# end\n",
        ["blank lines at the ends"] = t => "\n" + t + "\n \n\n",
        ["double spacing"] = t => t.Replace("\n", "\n\n"),
        ["no last line end"] = t => t.TrimEnd(),
        ["Ctrl-Z"] = t => t + "\u001A",
    };

    public static TheoryData<string> VariantNames => [.. Variants.Keys];

    [Theory]
    [MemberData(nameof(VariantNames))]
    public void A_file_as_people_save_it_reads_like_a_clean_one(string variant) => Assert.All(Samples, s =>
    {
        if (Forbidden.Contains((s.Name, variant)))
        {
            Files.Refusal(s.Name, Variants[variant](s.Text));
        }
        else
        {
            AssertChain(Files.Read(s.Name, Variants[variant](s.Text)));
        }
    });

    // CIF and PDB do not count their atoms, so nothing shows that one is lost.
    [Fact]
    public void A_lost_or_repeated_line_never_gives_another_wire() => Assert.All(Samples, s =>
    {
        string[] lines = s.Text.Split('\n');
        foreach (int i in Enumerable.Range(0, lines.Length))
        {
            bool uncounted = s.Name is "a.cif" or "a.pdb" && Regex.IsMatch(lines[i], "^(ATOM|[CH]1 )");
            foreach (int copies in uncounted ? [2] : (int[])[0, 2])
            {
                string text = string.Join('\n', lines.SelectMany((l, j) => Enumerable.Repeat(l, j == i ? copies : 1)));
                Exception? error = Record.Exception(() => AssertChain(Files.Read(s.Name, text)));
                Assert.True(error is null or StructureFormatException, $"{text}\n{error}");
            }
        }
    });

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("latin1", false)]
    public void Any_usual_encoding_is_read(string name, bool mark)
    {
        var encoding = Encoding.GetEncoding(name);
        Assert.All(Samples, s =>
            AssertChain(Files.Read(s.Name,
                [.. mark ? encoding.GetPreamble() : [], .. encoding.GetBytes(s.Text + "# in Å\n")])));
    }

    [Theory]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    public void Utf16_without_a_byte_order_mark_is_refused(string name) => Assert.All(Samples, sample =>
    {
        byte[] bytes = Encoding.GetEncoding(name).GetBytes(sample.Text);
        var error = Assert.Throws<StructureFormatException>(() => Files.Read(sample.Name, bytes));
        Assert.Contains("zero byte", error.Message);
        Assert.Contains("UTF-8", error.Message);
    });

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    [InlineData("sv-SE")]
    [InlineData("ar-SA")]
    public void The_current_culture_changes_nothing(string name)
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        string written = Files.Written(Crystal.ZigzagRibbon(2)), broken = Xyz.Replace("4.65 6.0 1.25", "5.25 6.0 0.0");
        string cause = Files.Refusal("a.xyz", broken).Cause;
        try
        {
            CultureInfo.CurrentCulture = new CultureInfo(name);
            Assert.All(Samples, s => AssertChain(Files.Read(s.Name, s.Text.ToLowerInvariant())));
            Assert.Equal(written, Files.Written(Crystal.ZigzagRibbon(2)));
            Assert.Equal(cause, Files.Refusal("a.xyz", broken).Cause);
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void The_content_gives_the_format_when_the_name_does_not() =>
        Assert.All(Samples, s => AssertChain(Files.Read("wire.txt", s.Text)));

    [Theory]
    [InlineData("a.xyz", $"4 atoms\nit's relaxed {Lattice} flag note=\"pbc=F F F\"\n{Rows}")]
    [InlineData("a.xyz", $"4\nlattice = [[10, 0, 0], [0, 12, 0], [0, 0, 2.5]] pbc=[False, False, True]\n{Rows}")]
    [InlineData("a.xyz", $"4\nLattice='0 0 0 0 0 0 0 0 2.5'\n{Rows}")]
    [InlineData("a.xyz",
        $"4\n{Lattice} Properties=id:I:1:pos:R:3:Z:I:1\n1 .35 0 0 6\n2 -.35 0 1.25 6\n3 1.45 0 0 1\n4 -1.45 0 1.25 1")]
    [InlineData("CONTCAR", $"{Poscar}\n0 0 0\n0 0 0\n0 0 0\n0 0 0\n")]
    [InlineData("POSCAR", $"\n-300\n4 0 0\n0 4.8 0\n0 0 1\nC_s/4f2a H\n2 2\nSelective dynamics\ndirect\n{Fractions}")]
    [InlineData("POSCAR",
        "7\n2 1 0.5\n5 0 0\n0 12 0\n0 0 5\nC H\n2 2\n  K\n.175 0 0\n-.175 0 2.5\n.725 0 0\n-.725 0 2.5")]
    [InlineData("POSCAR", $"x\n1\n{Vectors}C C H\nH\n1 1 1\n1\nSelective dynamics\n\n{Fractions}")]
    [InlineData("POSCAR", $"C C H H\n1\n{Vectors}1 1 1\n1\n\n{Fractions}")]
    [InlineData("POSCAR", $"C H\n1\n{Vectors}2 2\n\n0 0 0\n-.07 0 .5\n.11 0 0\n-.18 0 .5\n")]
    [InlineData("POSCAR", $"C H\n1.0\n{Vectors}2 2\nDirect\n{Fractions}")]
    [InlineData("POSCAR", $"C2H2\n1.0\n{Vectors}2 2\nDirect\n{Fractions}")]
    [InlineData("POSCAR",
        $"x\n1\n{Vectors}2 2\nS\nD\n.535 .5 0 T T F C\n.465 .5 .5 F F F C\n.645 .5 0 T T T !H\n.355 .5 .5 T T T H")]
    [InlineData("a.xsf",
        "POLYMER\nPRIMVEC\n2.5 0 0\n0 1 0\n0 0 1\nPRIMCOORD\n4 1\n"
        + "6 0 .35 0\n6 1.25 -.35 0\n1 0 1.45 0\n1 1.25 -1.45 0 0 0 0")]
    [InlineData("a.xsf",
        $"{Xsf}CONVVEC\n{Vectors}ATOMS\n6 0 0 0\nBEGIN_BLOCK_DATAGRID_3D\natoms\nEND_BLOCK_DATAGRID_3D\n")]
    public void Each_dialect_gives_the_same_chain(string name, string text) => AssertChain(Files.Read(name, text));

    [Theory]
    [InlineData("element_column.xyz")]
    [InlineData("lattice_key.xyz")]
    [InlineData("dotted_key.xyz")]
    [InlineData("hash_column.xyz")]
    [InlineData("wrapped_species.vasp")]
    [InlineData("blank_mode.vasp")]
    public void Each_unusual_but_valid_file_holds_the_5_wide_ribbon(string name) =>
        Files.AssertSame(Cell.Of(Crystal.ArmchairRibbon(5)).ReadAs(0), Files.Read(name, Files.Input(name)), 1e-3);

    [Theory]
    [InlineData("old.pbc=\"F F F\" cell/pbc=\"F F F\" \"my pbc\"=\"F F F\" \"pbc=[F,F,F]\"")]
    [InlineData("PBC=none lattice=armchair properties=\"none known\" info:Lattice=3")]
    [InlineData("empty=")]
    [InlineData("formula=a=b")]
    public void Other_keys_change_nothing(string keys) =>
        AssertChain(Files.Read("a.xyz", Xyz.Replace("Lattice", keys + " Lattice")));

    [Theory]
    [InlineData("element:S:1:species:S:1:pos:R:3", "Si $1 $2")]
    [InlineData("species:S:1:pos:R:3:Species:S:1:positions:R:3", "$1 $2 Si 0 0 0")]
    [InlineData("species:I:1:element:S:1:pos:R:3:z:R:1", "2 $1 $2 3")]
    [InlineData("label:S:1:species:S:1:note:S:1:pos:R:3", "#1 $1 a!b $2")]
    [InlineData("note:S:1:species:S:1:pos:R:3", "\"a b\" $1 $2")]
    public void Other_columns_change_nothing(string properties, string row) => AssertChain(Files.Read("a.xyz",
        $"4\n{Lattice} Properties={properties}\n#C 1 2 3\n{Regex.Replace(Rows, "(.) (.*)", row)}"));

    [Theory]
    [InlineData("species:S:1:pos:R:3:Z:I:1", "$0 14", "C by its symbol, but Si by its atomic number")]
    [InlineData("species:S:1:pos:R:3:species:S:1", "$0 Si", "species:S:1 twice")]
    public void Columns_that_disagree_are_refused(string properties, string row, string cause) => Assert.Contains(cause,
        Files.Refusal("a.xyz", $"4\n{Lattice} Properties={properties}\n{Regex.Replace(Rows, ".+", row)}").Message);

    [Fact]
    public void Options_supply_what_a_file_leaves_out()
    {
        AssertChain(Files.Read("POSCAR", Version4, new() { Elements = ["c", "H"] }));
        AssertChain(Files.Read("a.xyz", $"4\nlattice = 2.5\n{Rows}", Files.Period(2.5)));
        AssertChain(Files.Read("a.xsf", $"ATOMS\n{Rows}", Files.Period(2.5)));
        Assert.Equal(6.7,
            Files.Read("a.xyz", Xyz, new() { Vacuum = Length.FromAngstroms(6) }).CrossSection.Width.Angstroms, 1e-9);
        Assert.Contains("2 groups", Files.Refusal("POSCAR", Version4, new() { Elements = ["C"] }).Message);
        Assert.Contains("are C H", Files.Refusal("POSCAR", Poscar, new() { Elements = ["H", "C"] }).Message);
    }

    [Theory]
    [InlineData("a.xyz", Xyz, "")]
    [InlineData("a.axsf", $"PRIMVEC 1\n{Vectors}PRIMCOORD 1\n4 1\n{Rows}", "ANIMSTEPS 2\nCRYSTAL\n")]
    public void One_of_several_frames_must_be_chosen(string name, string frame, string head)
    {
        string text = head + frame + frame.Replace("2.5", "2.6");
        Assert.Contains("Frame option", Files.Refusal(name, text).Message);
        AssertChain(Files.Read(name, text, new() { Frame = 0 }));
        Assert.Equal(2.6, Files.Read(name, text, new() { Frame = ^1 }).Period.Angstroms, 1e-12);
        Assert.Contains("holds 2", Files.Refusal(name, text, new() { Frame = 2 }).Message);
        Assert.Contains("holds 2", Files.Refusal(name, text, new() { Frame = ^3 }).Message);
    }

    [Theory]
    [InlineData(0, "4\nL", "5\nL", 6, "after 4 of the 5 atoms")]
    [InlineData(0, "4\nL", "3\nL", 6, "counts 3 atoms")]
    [InlineData(0, "4\nL", "-4\nL", 1, "number of atoms")]
    [InlineData(0, "4.65", "4,65", 4, "decimals with a point")]
    [InlineData(0, "4.65", "NaN", 4, "'NaN' is not a finite number")]
    [InlineData(0, "4.65", "1e300", 4, "too large")]
    [InlineData(0, "4.65 ", "", 4, "three numbers")]
    [InlineData(0, "H 6", "Xx 6", 5, "'Xx' is no chemical element")]
    [InlineData(0, "H 6.45 6.0 0.0", "C 5.35 6.0 2.5", 5, "atom 1 (C, line 3) and atom 3 (C, line 5)")]
    [InlineData(0, " 2.5\"", "\"", 2, "8 items")]
    [InlineData(0, " 2.5\"", " 0.25\"", 2, "angstrom")]
    [InlineData(0, "F F T", "F T", 2, "pbc")]
    [InlineData(0, "pbc", "pbc=\"T T T\" pbc", 2, "twice")]
    [InlineData(0, "pos:R:3", "pos:R:3:q:R:1", 3, "names 5")]
    [InlineData(0, "pos:R:3", "pos:R:2", 2, "pos:R:3")]
    [InlineData(0, "4.65", "\0", 4, "not text")]
    [InlineData(1, "1.0\n", "0\n", 2, "no scale")]
    [InlineData(1, "0.0 0.0 2.5", "10.0 12.0 0.0", 2, "no volume")]
    [InlineData(1, "C H\n", "", 6, "Elements option")]
    [InlineData(1, "2 2", "2 1", 12, "go on")]
    [InlineData(1, "2 2", "2 3", 12, "after 4 of the 5")]
    [InlineData(1, "2 2", "4", 7, "2 elements are named")]
    [InlineData(1, "0.355 0.5 0.5\n", "\n0 0 0\n0 0 0\n0 0 0\n", 12, "stop here")]
    [InlineData(1, "Direct\n", "", 8, "Direct or Cartesian")]
    [InlineData(2, "4 1", "5 1", 7, "4 follow")]
    [InlineData(2, "PRIMVEC", "CONVVEC", 6, "PRIMVEC")]
    [InlineData(2, "PRIMCOORD", "CONVCOORD", 11, "without atoms")]
    [InlineData(2, "C 4.65 6.0 1.25", "C 4.65", 9, "three numbers")]
    public void A_broken_file_gets_its_name_line_and_cause(int sample, string sound, string broken, int line,
        string cause)
    {
        var (name, text) = Samples[sample];
        var error = Files.Refusal(name, text.Replace(sound, broken));
        Assert.Contains(cause, error.Message);
        Assert.Equal((name, line), (Path.GetFileName(error.Path), error.Line));
        Assert.StartsWith($"{error.Path}, line {line}: ", error.Message);
    }

    [Theory]
    [InlineData("a.xyz", "", "empty")]
    [InlineData("a.cif", "data_wire\n_cell_length_a 5\n", "without atoms")]
    [InlineData("a.txt", "a shopping list\n", "none of POSCAR, XSF")]
    [InlineData("a.xyz", Rows, "starts with the number of atoms")]
    [InlineData("a.xyz", $"4\n{Rows}", "comment line")]
    [InlineData("a.xyz", $"4\n\n{Rows}", "Period option")]
    [InlineData("POSCAR", $"in bohr\n1.8897\n{Vectors}C H\n2 2\nDirect\n{Fractions}", "angstrom")]
    public void A_file_of_the_wrong_kind_is_told_so(string name, string text, string cause) =>
        Assert.Contains(cause, Files.Refusal(name, text).Message);

    [Theory]
    [InlineData("1000000000", "claims")]
    [InlineData("99999999999999999999999", "claims")]
    [InlineData("999990", "cut short")]
    public void Nothing_is_allocated_for_atoms_that_are_only_claimed(string count, string cause)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Contains(cause, Files.Refusal("a.xyz", count + Xyz[1..]).Message);
        Assert.Contains(cause, Files.Refusal("POSCAR", Poscar.Replace("2 2", "2 " + count)).Message);
        Assert.Contains(cause, Files.Refusal("a.xsf", Xsf.Replace("4 1", count + " 1")).Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 3_000_000);
    }

    [Fact]
    public void Bad_arguments_are_not_blamed_on_the_file()
    {
        StructureOptions[] options =
        [
            Files.Period(-1), new() { Axis = (0, 0, 0) }, new() { Axis = (double.NaN, 0, 1) },
                new() { Elements = ["Q"] },
            new() { Vacuum = default(Length) }, new() { Tolerance = Length.FromAngstroms(1) },
        ];
        Assert.All(options, o => Assert.Throws<ArgumentException>(() => Files.Read("a.xyz", Xyz, o)));
        Assert.Throws<FileNotFoundException>(() => Files.With("absent.xyz", path => StructureFile.Read(path)));
        Assert.False(Files.With("POSCAR", path =>
        {
            Assert.Throws<ArgumentException>(() => StructureFile.Write(path, Crystal.ZigzagRibbon(2)));
            return File.Exists(path);
        }));
    }

    // The chain has a glide plane, so either side of it may be at z = 0.
    internal static void AssertChain(Crystal crystal)
    {
        int side = Math.Sign(crystal.Atoms.MinBy(a => a.Position.Z).Position.X.Angstroms);
        Atom At(string element, double x, double z) => new(element, Position.FromAngstroms(side * x, 0, z));
        Atom[] atoms = [At("C", 0.35, 0), At("C", -0.35, 1.25), At("H", 1.45, 0), At("H", -1.45, 1.25)];
        Files.AssertSame(new Crystal(atoms, Length.FromAngstroms(2.5)), crystal, 1e-9);
    }
}
