using System.Globalization;
using System.Numerics;
using System.Xml.Linq;

namespace Bloch.IO.Tests;

public sealed class ExportTests : IDisposable
{
    private static readonly ChargeGrid OneNode = Fields.Grid(1, 1, 1);

    private readonly Folder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_sweep_and_its_saved_copy_give_one_table_in_any_culture()
    {
        CultureInfo.CurrentCulture =
            new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = ",", NegativeSign = "−" } };
        Export.Csv(folder["new/a.csv"], Tiny.Points);
        Export.Csv(folder["b.csv"], SavedSweep.Read(Tiny.Directory).Points);
        string[] lines = File.ReadAllLines(folder["new/a.csv"]);
        Assert.Equal(lines, File.ReadAllLines(folder["b.csv"]));
        Assert.Equal("gate (V),drain (V),current (A),steps,warnings", lines[0]);
        Assert.Contains(Tiny.Points, point => point.Warnings.Count > 0);
        Assert.All(Tiny.Points.Zip(lines[1..]), pair => Assert.All(
            pair.First.Warnings, warning => Assert.Contains($"{warning.Kind}: {warning.Message}", pair.Second)));
        Assert.Equal(
            Tiny.Points.SelectMany(p => (double[])[p.Bias.Gate.Volts, 0.1, p.Current.Amperes, p.Steps]),
            lines[1..].SelectMany(line => line.Split(',')[..4])
                .Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)));
    }

    [Fact]
    public void A_spectrum_keeps_every_digit()
    {
        Export.Csv(folder["t.csv"], [(Energy.FromElectronVolts(-0.25), 1.0 / 3, 2)]);
        Assert.Equal("energy (eV),transmission,modes\r\n-0.25,0.3333333333333333,2\r\n"u8,
            File.ReadAllBytes(folder["t.csv"]));
    }

    [Theory]
    [InlineData("=1+1", "'=1+1 (eV)")]
    [InlineData("-U", "'-U (eV)")]
    [InlineData(" @SUM(A1)", "' @SUM(A1) (eV)")]
    [InlineData("a;+1", "\"a;'+1 (eV)\"")]
    [InlineData("a\n=1", "\"a\n'=1 (eV)\"")]
    [InlineData("\"=1\",b", "\"'\"\"=1\"\",b (eV)\"")]
    [InlineData("1/2", "1/2 (eV)")]
    [InlineData("n-type", "n-type (eV)")]
    public void A_name_is_never_a_formula_a_date_or_two_cells(string name, string cell)
    {
        Export.Csv(folder["u.csv"], Fields.Potential(OneNode, name));
        Assert.Equal($"x (angstrom),y (angstrom),z (angstrom),{cell}\r\n-1,-2,0,-21\r\n",
            File.ReadAllText(folder["u.csv"]));
    }

    [Fact]
    public void Names_beyond_ascii_bring_the_mark_that_spreadsheets_need()
    {
        Export.Csv(folder["u.csv"], Fields.Potential(OneNode, "Ω"));
        Assert.Equal([0xEF, 0xBB, 0xBF], File.ReadAllBytes(folder["u.csv"])[..3]);
    }

    [Fact]
    public void Any_name_leaves_the_xml_and_the_cube_well_formed()
    {
        var field = Fields.Potential(OneNode, Fields.AwkwardName + "\u0001\ud800\U0001F600");
        Export.Vtu(folder["u.vtu"], field);
        Assert.Equal(Fields.AwkwardName + "\uFFFD\uFFFD\U0001F600 (eV)",
            XDocument.Load(folder["u.vtu"]).Descendants("DataArray").Last().Attribute("Name")!.Value);
        Export.Cube(folder["u.cube"], field, Tiny.Device.Crystal);
        Assert.Equal(6 + Tiny.Device.Crystal.Atoms.Count + 1, File.ReadAllLines(folder["u.cube"]).Length);
    }

    [Theory]
    [InlineData(WavePart.Real, "3", " 1.15484E+00")]
    [InlineData(WavePart.Imaginary, "-4", "-1.53979E+00")]
    [InlineData(WavePart.SquaredMagnitude, "25", " 3.70462E+00")]
    public void A_wave_function_is_in_angstrom_but_in_a_cube_in_bohr(WavePart part, string inAngstrom, string inBohr)
    {
        var field = GridField.WaveFunction("psi", OneNode, [new Complex(3, -4)], part);
        Export.Csv(folder["psi.csv"], field);
        Export.Cube(folder["psi.cube"], field, Tiny.Device.Crystal);
        Assert.Equal($"-1,-2,0,{inAngstrom}", File.ReadAllLines(folder["psi.csv"])[1]);
        Assert.Equal($" {inBohr}", File.ReadAllLines(folder["psi.cube"])[^1]);
    }

    [Fact]
    public void Bad_input_is_refused_and_the_old_file_stays()
    {
        string path = folder["old"];
        File.WriteAllText(path, "old");
        string[] before = folder.Listing();
        var uneven = new ChargeGrid(OneNode.X, OneNode.Y, ((double[])[0, 1, 3]).Select(Length.FromAngstroms));
        (Action Write, string Cause)[] cases =
        [
            (() => Export.Cube(path, Fields.Potential(uneven), Tiny.Device.Crystal),
                "z = 1 Å is off the step of 1.5 Å"),
            (() => Export.Vtu(path, Fields.Potential(uneven), Fields.Potential(OneNode, "V")),
                "'V' is on another grid"),
            (() => Export.Csv(path, Fields.Potential(uneven), Fields.Potential(uneven)), "Two fields are named 'U'"),
            (() => Export.Vtu(path), "the number of fields"),
            (() => Export.Csv(path, [(default, 1, 1), (default(Energy), double.NaN, 1)]),
                "NaN cannot be a transmission"),
            (() => GridField.Density("n", uneven, [default]), "1 values, but the grid has 3 nodes"),
            (() => GridField.WaveFunction("psi", OneNode, [Complex.NaN]), "not a finite number"),
        ];
        Assert.All(cases, c => Assert.Contains(c.Cause, Assert.Throws<ArgumentException>(c.Write).Message));
        Assert.Equal(before, folder.Listing());
    }
}
