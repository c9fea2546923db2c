using System.Xml.Linq;
using Bloch.Studies;

namespace Bloch.Cli.Tests;

public sealed class StudyRunTests : IDisposable
{
    private const string Small = """
        [material]
        ribbon = 3
        cutoff_Ry = 8
        [numerics]
        grid_angstrom = 1.5
        [figures]
        supply_V = 0.4
        off_current_uA = 1e-3
        steps = 3
        [device]
        lead_length_nm = 3
        eot_nm = 0.5

        """;

    private readonly Workspace here = new();

    [Fact]
    [Trait("Category", "Slow")]
    public void A_study_gives_the_librarys_figures_and_a_report_in_which_a_files_name_stays_text()
    {
        const string Name = "=<b>&x.xyz";
        IO.StructureFile.Write(here[Name], Crystal.ArmchairRibbon(3));
        string text = Small.Replace("ribbon = 3", $"structure = ['{Name}']", StringComparison.Ordinal)
            .Replace("steps = 3", "steps = 3\nspectra = true", StringComparison.Ordinal);
        File.WriteAllText(here["s.toml"], text + "gate_length_nm = 5");
        here.Run("run s.toml --out o").Succeeded();

        var wire = new PlaneWaveHamiltonian(
            IO.StructureFile.Read(here[Name]), PseudopotentialSet.Kurokawa, new() { Cutoff = Energy.FromRydbergs(8) });
        var device = Device.Fet(wire.Crystal, new()
        {
            GateLength = Length.FromNanometres(5),
            LeadLength = Length.FromNanometres(3),
            EquivalentOxideThickness = Length.FromNanometres(0.5),
        });
        var figures = Simulation.Of(device).UseBlochBasisOf(wire).UseTransport().UseFiniteElementPoisson()
            .UseSelfConsistency(new() { GridSpacing = Length.FromAngstroms(1.5) }).Build()
            .Characterise(new() { Supply = Voltage.FromVolts(0.4), OffCurrent = Current.FromAmperes(1e-9), Steps = 3 });
        var row = Assert.Single(here.Rows("o/figures.csv"));
        Assert.Equal(("n", $"'{Name}"), (row["type"], row["structure"]));
        Assert.Equal(1e6 * figures.OnCurrent.Amperes, Workspace.Number(row["on_current_uA"]), 1e-3);
        Assert.Equal(1e3 * figures.Swing.Volts, Workspace.Number(row["swing_mV_per_decade"]), 0.01);
        Assert.Equal(figures.Points.Count, here.Rows("o/curves.csv").Length);

        var page = XDocument.Load(here["o/report.html"]);
        Assert.Equal($"A study of {Name}", page.Descendants("h1").Single().Value);
        Assert.Empty(page.Descendants("b"));
        Assert.Equal(5, page.Descendants("img").Count());
        Assert.All(page.Descendants().Attributes("src"), source => Assert.StartsWith("data:image/png", source.Value));
        here.AssertPicture("o/spectrum_on.png");
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_scan_of_five_lengths_and_three_underlaps_that_is_killed_half_way_resumes_to_the_same_figures()
    {
        File.WriteAllText(here["s.toml"], Small + "gate_length_nm = [4, 5, 6, 7, 8]\nunderlap_nm = [0, 0.5, 1]");
        using (var victim = here.Start("run s.toml --out killed"))
        {
            Workspace.AwaitPoints(victim, 7);
            victim.Kill();
            victim.WaitForExit();
        }

        string[] before = [.. here.Snapshot("killed/saved").Where(file => file.Contains("/points/vg"))];
        here.Run("run s.toml --out killed").Succeeded();
        here.Run("run s.toml --out whole").Succeeded();
        Assert.InRange(before.Length, 7 * 7, here.Rows("killed/curves.csv").Length - 10);
        Assert.Empty(before.Except(here.Snapshot("killed/saved")));
        AssertSameFigures("whole", "killed", devices: 15);
        here.AssertPicture("killed/scan_on_current.png");

        // A longer gate holds the channel better.
        var swings = here.Rows("whole/figures.csv")
            .GroupBy(row => row["underlap_nm"], row => Workspace.Number(row["swing_mV_per_decade"]));
        Assert.All(swings, byLength => Assert.Equal(byLength.OrderDescending(), byLength));
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("5", 1)]
    [InlineData("[4, 5, 6]", 3)]
    public void Two_ranks_share_the_points_of_one_transistor_or_take_whole_ones(string lengths, int devices)
    {
        File.WriteAllText(here["s.toml"], Small + $"gate_length_nm = {lengths}");
        here.Run("run s.toml --out one").Succeeded();
        string printed = here.Run("run s.toml --out two --mpi --threads 1", Workspace.Mpirun()).Succeeded().Output;
        Assert.Single(printed.Split('\n'), line => line.StartsWith("Wall time", StringComparison.Ordinal));
        AssertSameFigures("one", "two", devices);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_device_that_cannot_be_turned_off_has_an_empty_row_and_costs_the_others_nothing()
    {
        string text = Small.Replace("off_current_uA = 1e-3", "off_current_uA = 1e-6", StringComparison.Ordinal);
        File.WriteAllText(here["s.toml"], text + "gate_length_nm = [0.5, 8]");
        Assert.Contains("warning: gate_length_nm = 0.5: No gate voltage gives",
            here.Run("run s.toml --out o").Succeeded().Errors);
        var rows = here.Rows("o/figures.csv");
        Assert.Equal([true, false], rows.Select(row => row["on_current_uA"] == ""));
        Assert.Contains("leaks more", rows[0]["failure"]);
        Assert.Contains("leaks more", File.ReadAllText(here["o/report.html"]));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_wire_with_a_width_error_bars_and_a_vacancy_scan_has_them_in_its_tables()
    {
        var result = Study.FromJson("""
            {
              "material": {"ribbon": 5, "cutoff_Ry": 8},
              "defects": {"vacancies_angstrom": [[], [[9, 0, 0.7], [9, 0, -0.7]]], "passivate": true},
              "transmission": {"energies_eV": [0.1], "fermi_levels_eV": [0.1]}
            }
            """).Run();
        double[] Column(StudyResult of, string table, string column)
        {
            var found = of.Tables.Single(each => each.Name == table);
            return [.. found.Rows.Select(row => (double)row[found.Columns.ToList().IndexOf(column)]!)];
        }

        double[] transmissions = Column(result, "transmission", "transmission");
        Assert.Equal(1, transmissions[0], 1e-6);
        Assert.InRange(transmissions[1], 0.01, 0.99);
        Assert.Equal(
            77.48 / (1 + Math.Exp(-0.1 / 0.025852)), Column(result, "thermoelectrics", "conductance_uS")[0], 0.2);

        Study wire = new()
        {
            Material = new() { Ribbon = 3, CutoffRy = 8 },
            Device = new() { GateLengthNm = 5, LeadLengthNm = 3 },
            Numerics = new() { GridAngstrom = 1.5, ErrorBars = true },
            Figures = new() { SupplyV = 0.4, OffCurrentUaPerUm = 0.5, WidthNm = 2, Steps = 2 },
        };
        var perWidth = wire.Run();
        var figures = perWidth.Transistors[0].Figures!;
        Assert.Equal(1e-9, figures.Options.OffCurrent.Amperes, 1e-20);
        Assert.Equal(500e6 * figures.OnCurrent.Amperes, Column(perWidth, "figures", "on_current_uA_per_um")[0], 1e-6);
        Assert.Equal(
            500e6 * figures.ErrorOf(f => f.OnCurrent.Amperes)!.Total,
            Column(perWidth, "figures", "on_current_error_uA_per_um")[0], 1e-6);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void The_phosphorene_study_has_the_figures_of_the_device_that_version_0_2_built_by_hand()
    {
        Assert.SkipUnless(Espresso.HasDojo, "Quantum ESPRESSO or PseudoDojo's files are not installed.");
        using var espresso = new Espresso();
        espresso.Finish("phosphorene");
        File.Copy(Path.Combine(AppContext.BaseDirectory, "Inputs", "phosphorene.toml"), espresso["study.toml"]);
        here.Run($"run {espresso["study.toml"]} --out o").Succeeded();
        var rows = here.Rows("o/figures.csv");
        Assert.Equal(["n", "p"], rows.Select(row => row["type"]));
        Assert.All(rows, row => Assert.Equal(1, Workspace.Number(row["on_current_uA_per_um"]) / 4830, 0.15));
        Assert.All(rows, row => Assert.Equal(1, Workspace.Number(row["swing_mV_per_decade"]) / 86, 0.15));

        // That device was the p-type one.
        Assert.Equal(1, Workspace.Number(rows[1]["dibl_mV_per_V"]) / 66, 0.15);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void The_sample_gives_the_reference_curve_and_the_tool_goes_on_from_it()
    {
        here.Run("Transistor").Succeeded();
        double[][] rows = here.Curve("out/transistor");
        foreach (var point in Reference.Transistor("reference").GetProperty("points").EnumerateArray())
        {
            var row = Assert.Single(rows, row => row[0] == point.Number("gate_V"));
            Assert.Equal(1, row[2] / point.Number("current_A"), 0.1);
        }

        Assert.Contains("21 of these 21 points", here.Run("transistor").Succeeded().Output);
        Assert.Equal(rows, here.Curve("out/transistor"));
        here.Run("Transmission").Succeeded();
        here.AssertPicture("out/transmission/transmission.png");
    }

    public void Dispose() => here.Dispose();

    private void AssertSameFigures(string expected, string actual, int devices)
    {
        var (first, second) = (here.Rows($"{expected}/figures.csv"), here.Rows($"{actual}/figures.csv"));
        Assert.Equal((devices, devices), (first.Length, second.Length));
        foreach (string column in (string[])["gate_length_nm", "on_current_uA", "swing_mV_per_decade", "delay_ps"])
        {
            Assert.All(first.Zip(second), pair =>
                Assert.Equal(1, Workspace.Number(pair.Second[column]) / Workspace.Number(pair.First[column]), 0.005));
        }
    }
}
