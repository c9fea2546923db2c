using System.Text;
using Bloch.Studies;

namespace Bloch.Cli.Tests;

/// <summary>Study files, as far as they are read and checked without solving.</summary>
public sealed class StudyFileTests : IDisposable
{
    private const string Good = """
        # A comment.
        [material]
        ribbon = 5

        [device]
        type = ["n", "p"]
        gate_length_nm = 5
        eot_nm = 0.5

        [figures]
        supply_V = 0.5
        off_current_uA = 1e-4
        """;

    private readonly Workspace here = new();

    [Theory]
    [InlineData("gate_length_nm = 5", "gate_lenght_nm = 5",
        "line 7: device.gate_lenght_nm: there is no such key. The nearest is gate_length_nm.")]
    [InlineData("eot_nm = 0.5", "eot_A = 5", "line 8: device.eot_A: there is no such key in that unit. Write eot_nm")]
    [InlineData("eot_nm = 0.5", "eot_nm = 0,5", "line 8: 'eot_nm = 0,5' is not TOML")]
    [InlineData("eot_nm = 0.5", "eot_nm = nan", "line 8: device.eot_nm: 'NaN' is not a finite number")]
    [InlineData("[figures]", "[figure]", "line 10: figure: there is no such section. The nearest is [figures].")]
    [InlineData("off_current_uA =", "off_current_uA_per_um =",
        "line 12: figures.off_current_uA_per_um: a wire has no width")]
    [InlineData("eot_nm = 0.5", "underlap_nm = [0, -3]",
        "line 5: device: A gate of 5 nm with these underlaps leaves -1 nm")]
    public void A_fault_gets_its_line_its_cause_and_its_cure(string right, string wrong, string message)
    {
        File.WriteAllText(here["s.toml"], Good.Replace(right, wrong, StringComparison.Ordinal));
        var outcome = here.Run("run s.toml");
        outcome.Refused($"s.toml, {message}");
        Assert.Equal(2, outcome.ExitCode);
        Assert.False(Directory.Exists(here["out"]));
    }

    [Theory]
    [InlineData("""{"device": {"gate_length_nm": 5.1e-9}}""", "device.gate_length_nm", "Give 0.1 to 1000 nm")]
    [InlineData("""{"device": {"eot_nm": "0.5 nm"}}""", "device.eot_nm", "no quotation marks or unit")]
    [InlineData("""{"device": {"doping": 1}}""", "device.doping", "doping_per_cm2 or doping_per_cm3 or doping_per_nm")]
    [InlineData("""{"device": {"supply_V": 1}}""", "device.supply_V", "belongs in the section [figures]")]
    [InlineData("""{"eot_nm": 1}""", "eot_nm", "belongs in the section [device]")]
    [InlineData("""{"device": {"type": "nmos"}}""", "device.type", "Give n, p, pin or nip")]
    [InlineData("""{"device": {"eot_nm": []}}""", "device.eot_nm", "empty")]
    [InlineData("""{"device": {"eot_nm": {"from": 1, "to": 2}}}""", "device.eot_nm", "no range")]
    [InlineData("""{"material": {"direction": [0, 1, 0]}}""", "material.direction", "two numbers")]
    [InlineData("""{"material": {"ribbon": 7.5}}""", "material.ribbon", "whole number")]
    [InlineData("""{"material": {"ribbon": 3}}""", "", "nothing is to be computed")]
    [InlineData("""{"bands": {}}""", "material", "names no atoms")]
    [InlineData("""{"material": {"graphene": true}, "bands": {}}""", "material.graphene", "needs material.direction")]
    [InlineData("""{"material": {"ribbon": 3}, "bands": {}, "device": {}}""",
        "device", "nothing that is computed reads it")]
    [InlineData("""{"material": {"ribbon": 3}, "curves": {}, "device": {"eot_nm": 1}}""",
        "device.eot_nm", "gate_length_nm")]
    [InlineData("""{"material": {"ribbon": 3}, "figures": {"supply_V": 1}}""", "figures", "off_current_uA")]
    [InlineData("""{"material": {"ribbon": 3}, "curves": {}, "physics": {"acoustic_eV": 1}}""",
        "physics.acoustic_eV", "both")]
    [InlineData("""{"material": {"ribbon": 3}, "transmission": {}, "physics": {"optical": [1e9, 0.1]}}""",
        "physics.optical", "no transmission")]
    [InlineData("""{"bands": {}, "bands": {}}""", "", "not JSON")]
    public void The_library_refuses_a_wrong_study_by_its_key(string json, string key, string cause)
    {
        var refusal = Assert.Throws<StudyException>(() => Study.FromJson(json).Plan());
        Assert.Equal(key, refusal.Key);
        Assert.Contains(cause, refusal.Message);
    }

    [Fact]
    public void A_list_scans_a_value_and_a_list_of_lists_scans_a_list()
    {
        var study = Study.FromJson("""
            {
              "material": {"tube": [[8, 0], [10, 0]]},
              "device": {"type": "P-I-N", "gate_length_nm": {"from": 5, "to": 5.3, "step": 0.1}},
              "curves": {"gate_V": [0, 0.1], "drain_V": 0.2},
              "bands": {}
            }
            """);
        string[] cases = [.. study.Plan().Calculations.Select(calculation => $"{calculation.Case}")];
        Assert.Equal(2 + (2 * 4), cases.Length);
        Assert.Equal(("tube = [10,0]", "tube = [8,0], gate_length_nm = 5.3"), (cases[1], cases[5]));
        Assert.Equal(FetType.Pin, study.Device!.Type);
        Assert.Equal(study.ToJson(), Study.FromJson(study.ToJson()).ToJson());
    }

    [Fact]
    public void A_study_in_code_is_checked_and_scanned_as_a_file_is()
    {
        Study study = new() { Material = new() { Ribbon = 3 }, Device = new() { GateLengthNm = 5 }, Curves = new() };
        var scan = study.Over("device.type", FetType.N, FetType.P).Over("device.eot_nm", 0.5, 1);
        Assert.Equal("type = p, eot_nm = 0.5", $"{Study.FromJson(scan.ToJson()).Plan().Calculations[2].Case}");
        Assert.Contains(
            "nearest is eot_nm", Assert.Throws<StudyException>(() => study.Over("device.eto_nm", 1)).Message);
        var wrong = study with { Device = new() { GateLengthNm = -5 } };
        Assert.Equal("device.gate_length_nm", Assert.Throws<StudyException>(() => wrong.Plan()).Key);
    }

    [Fact]
    public void A_file_as_Windows_saves_it_is_the_same_study_and_its_paths_count_from_it()
    {
        Directory.CreateDirectory(here["deep"]);
        IO.StructureFile.Write(here["deep/wire é.xyz"], Crystal.ArmchairRibbon(5));
        string text = Good.Replace("ribbon = 5", "structure = 'wire é.xyz'", StringComparison.Ordinal);
        File.WriteAllText(here["deep/plain.toml"], text);
        File.WriteAllText(here["deep/windows.toml"], text.ReplaceLineEndings("\r\n"), Encoding.Unicode);
        string checkedText = here.Run("check deep/plain.toml").Succeeded().Output;
        Assert.Equal(checkedText, here.Run("check deep/windows.toml").Succeeded().Output);
        File.WriteAllText(here["deep/pasted.toml"], text.ReplaceLineEndings("\r").Replace("= ", "=\u00A0"));
        Assert.Equal(checkedText, here.Run("check deep/pasted.toml").Succeeded().Output);
        Assert.Matches(
            @"type = p: the figures of merit of \d+ cells[^\n]*\nThat is 2 calculations, in about 0\.\d GB",
            checkedText);
        Assert.False(Directory.Exists(here["out"]));
    }

    [Fact]
    public void A_new_study_is_valid_and_names_every_key_as_do_the_schema_and_the_manual()
    {
        here.Run("new").Succeeded();
        here.Run("check study.toml").Succeeded();
        here.Run("new").Refused("Nothing was overwritten");
        string schema = File.ReadAllText(here["study.schema.json"]);
        string docs = Workspace.Setting("Docs");
        Assert.True(schema == File.ReadAllText(Path.Combine(docs, "reference", "study.schema.json")),
            "Write docs/reference/study.schema.json again with bloch schema.");

        var sections = System.Text.Json.Nodes.JsonNode.Parse(schema)!["properties"]!.AsObject();
        string[] keys =
            [.. sections.SelectMany(section => section.Value!["properties"]!.AsObject()).Select(key => key.Key)];
        string template = File.ReadAllText(here["study.toml"]);
        string manual = File.ReadAllText(Path.Combine(docs, "reference", "study-files.md"));
        Assert.Distinct(keys);
        Assert.All(keys, key => Assert.Contains($"{key} =", template));
        Assert.All(keys, key => Assert.Contains($"`{key}`", manual));
    }

    [Fact]
    public void The_studies_of_the_manual_and_the_samples_lack_nothing_but_their_runs()
    {
        string docs = Workspace.Setting("Docs");
        string[] pages = [Path.Combine(docs, "../README.md"), .. Directory.GetFiles(Path.Combine(docs, "how-to"))];
        var blocks = pages.SelectMany(page => File.ReadAllText(page).Split("```toml").Skip(1));
        var samples = Directory.GetFiles(Path.Combine(docs, "../samples/Studies"), "*.toml").Select(File.ReadAllText);
        string[] studies = [.. blocks.Select(block => block.Split("```")[0]), .. samples];
        Assert.NotEmpty(studies);
        foreach (string study in studies)
        {
            File.WriteAllText(here["study.toml"], study);
            var outcome = here.Run("check study.toml");
            if (study.Contains("espresso =", StringComparison.Ordinal))
            {
                outcome.Refused("material.espresso");
            }
            else
            {
                outcome.Succeeded();
            }
        }
    }

    public void Dispose() => here.Dispose();
}
