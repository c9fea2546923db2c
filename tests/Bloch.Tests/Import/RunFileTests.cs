using Bloch.IO;
using static Bloch.Tests.RunFolder;

namespace Bloch.Tests;

/// <summary>The files of Quantum ESPRESSO, whole and broken.</summary>
public class RunFileTests
{
    private static readonly GaussianRun Run = GaussianRun.Chain(2);

    private static readonly Lazy<double[]> Exact = new(() => Run.Levels(GaussianRun.At(0, 0, 0), 3));

    [Theory]
    [InlineData(1, "\n")]
    [InlineData(2, "\n")]
    [InlineData(1, "\r\n")]
    public void A_folder_gives_the_run(int upfVersion, string lineEnd)
    {
        using var folder = new RunFolder(Run, Exact.Value, upfVersion);
        Array.ForEach([Xml, Upf, Plot], file => folder.Replace(file, "\n", lineEnd));
        var wire = PlaneWaveHamiltonian.Import(EspressoRun.Read(folder.Path));
        Assert.Equal(4, wire.Electrons);
        Within(1e-4, Exact.Value,
            wire.Solve(0, 3).Energies.Select(e => (e + wire.Imported!.VacuumLevel).ElectronVolts));
    }

    [Theory]
    [InlineData(Upf, "\"NC\"", "\"USPP\"", "PP_RAB")]
    [InlineData(Xml, "<uspp>", "<real_space_beta>true</real_space_beta><uspp>", "real_space")]
    [InlineData(Xml, "</dft>", "<hybrid/></dft>", "hybrid")]
    [InlineData(Xml, "PBE", "R2SCAN", "meta-GGA")]
    [InlineData(Xml, "PBE", "XC-000I-000I-000I-000I-263L-267L", "meta-GGA")]
    [InlineData(Xml, "</dft>", "<dftU><U_projection_type>ortho-atomic</U_projection_type></dftU></dft>", "'ortho-")]
    [InlineData(Xml, "</dft>", "<dftU><lda_plus_u_kind>2</lda_plus_u_kind></dftU></dft>", "DFT+U+V")]
    [InlineData(Xml, "<lsda>false", "<lsda>true", "spin_component = 2")]
    [InlineData(Xml, "<noncolin>false", "<noncolin>true", "non-collinear magnetism")]
    [InlineData(Xml, "achieved>true", "achieved>false", "not converged")]
    [InlineData(Xml, "7.2", "6.4.1", "version 6.4.1")]
    [InlineData(Xml, "</input>", "<assume_isolated>esm</assume_isolated></input>", "'esm'")]
    [InlineData(Xml, "</input>", "<vdw_corr>ts-vdw</vdw_corr></input>", "'ts-vdw'")]
    [InlineData(Xml, "</input>", "<qcutz>150</qcutz></input>", "qcutz")]
    [InlineData(Xml, "<nelec>4", "<nelec>5", "charge")]
    [InlineData(Xml, "<ecutwfc>1", "<ecutwfc>1.1", "another run")]
    [InlineData(Xml, "X.upf", "Y.upf", "'Y.upf' is missing")]
    [InlineData(Xml, "<qes:espresso ", "<!DOCTYPE a [<!ENTITY b SYSTEM 'X.upf'>]><qes:espresso ", "DTD")]
    [InlineData(Plot, " 4.0 2 1", " 4.0 2 11", "plot_num = 11")]
    public void What_is_not_supported_is_refused_by_name(string file, string text, string by, string name)
    {
        using var folder = new RunFolder(Run, Exact.Value);
        folder.Replace(file, text, by);
        Refuses<StructureFormatException>(() => EspressoRun.Read(folder.Path), name);
    }

    [Theory]
    [InlineData("</magnetization>", "<do_magnetization>true</do_magnetization></magnetization>", true)]
    [InlineData("<convergence_achieved>true</convergence_achieved>", "<scf_error>1e-10</scf_error>", true)]
    [InlineData("<convergence_achieved>true</convergence_achieved>", "", false)]
    [InlineData("<calculation>scf", "<calculation>bands", false)]
    public void Runs_of_older_versions_and_of_bands_import_and_say_if_their_convergence_is_unknown(
        string text, string by, bool isKnown)
    {
        using var folder = new RunFolder(Run, Exact.Value);
        folder.Replace(Xml, "</input>", "<conv_thr>1e-9</conv_thr></input>");
        folder.Replace(Xml, text, by);
        var wire = PlaneWaveHamiltonian.Import(EspressoRun.Read(folder.Path));
        Assert.Equal(isKnown, wire.Imported!.IsConvergenceKnown);
        Assert.Equal(!isKnown, wire.Warnings.Any(warning => warning.Kind == WarningKind.UnknownConvergence));
    }

    [Theory]
    [InlineData("gth")]
    [InlineData("bhs")]
    public void A_pseudopotential_in_a_native_format_is_refused_with_the_cure(string extension)
    {
        using var folder = new RunFolder(Run, Exact.Value);
        folder.Replace(Xml, "X.upf", $"X.{extension}");
        File.WriteAllText(folder[$"w.save/X.{extension}"], "Goedecker pseudopotential for C\n6 4 070301\n");
        Refuses<StructureFormatException>(() => EspressoRun.Read(folder.Path), $"native .{extension}", "upfconv.x");
    }

    [Fact]
    public void A_missing_potential_comes_with_the_input_that_makes_it()
    {
        using var folder = new RunFolder(Run, Exact.Value);
        File.Delete(folder[Plot]);
        Refuses<StructureFormatException>(() => EspressoRun.Read(folder.Path), "&inputpp", "prefix = 'w'",
            "plot_num = 1");
    }

    [Theory]
    [InlineData(Xml, 1)]
    [InlineData(Upf, 1)]
    [InlineData(Upf, 2)]
    [InlineData(Plot, 2)]
    public void A_damaged_file_is_refused_or_gives_the_same_levels(string file, int upfVersion)
    {
        using var folder = new RunFolder(Run, Exact.Value, upfVersion);
        string whole = File.ReadAllText(folder[file]);
        var random = new Random(whole.Length);
        string[] scraps = ["", "*", "-1", "9999999999", "NaN", "<", "\"", "\n", "1e400", "0"];
        for (int trial = 0; trial < 100; trial++)
        {
            // Most of what can go wrong is in the headers. A cut must never pass.
            bool cut = trial % 4 == 0;
            int at = trial == 0 ? whole.Length - 9
                : random.Next(cut ? whole.Length - 20 : Math.Min(1500, whole.Length - 9));
            File.WriteAllText(folder[file],
                whole[..at] + (cut ? "" : scraps[random.Next(scraps.Length)] + whole[(at + random.Next(4))..]));
            try
            {
                var report = PlaneWaveHamiltonian.Import(EspressoRun.Read(folder.Path)).Imported!;
                Assert.False(cut, $"A cut at {at} went unnoticed.");
                Assert.InRange(report.LevelError!.Value.ElectronVolts, 0, 5e-3);
            }
            catch (Exception error) when (error is StructureFormatException or ArgumentException { ParamName: "run" })
            {
                Assert.Contains(folder.Path, error.Message, StringComparison.Ordinal);
            }
        }
    }
}
