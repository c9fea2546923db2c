namespace Bloch.Cli.Tests;

public sealed class CommandLineTests : IDisposable
{
    private readonly Workspace here = new();

    [Theory]
    [InlineData("bands", "--ribbon --tube --structure --period --potentials --cutoff --k")]
    [InlineData("transmission", "--ribbon --cells --barrier --energies")]
    [InlineData("transistor", "--ribbon --cells --channel --doping --temperature --drain --gates --mpi")]
    [InlineData("transistor", "--grid --work-function")]
    [InlineData("Paper", "--parts --ribbon --cells --cutoff")]
    public void Help_lists_the_options_and_writes_nothing(string sample, string options)
    {
        string help = here.Run($"{sample} --help").Succeeded().Output;
        Assert.All($"{options} --out --threads".Split(' '), option => Assert.Contains($"  {option} ", help));
        Assert.Empty(Directory.GetFileSystemEntries(here[""]));
    }

    [Theory]
    [InlineData("bands --width 7", "Unrecognized command or argument '--width'")]
    [InlineData("bands --ribbon 7 --ribbon 9", "'--ribbon' expects a single argument")]
    [InlineData("bands --k 0 --ribbon", "missing for option: '--ribbon'")]
    [InlineData("bands --ribbon 7.5", "'7.5' is not a whole number")]
    [InlineData("bands --threads 0", "--threads 0")]
    [InlineData("bands --k 0,,1", "'' is not a finite number")]
    [InlineData("bands --k 0:1", "no list")]
    [InlineData("bands --k 0:1:0", "never leads")]
    [InlineData("bands --k 0:1:-0.1", "never leads")]
    [InlineData("bands --k 0:1:1e-300", "larger step")]
    [InlineData("bands --ribbon 7 --tube 10,0", "--ribbon and --tube")]
    [InlineData("bands --tube 10", "two numbers")]
    [InlineData("bands --period 4.26", "--structure")]
    [InlineData("bands --potentials lda", "kurokawa, mayer or zunger")]
    [InlineData("bands --ribbon 7 --potentials mayer", "is H")]
    [InlineData("bands --cutoff -5", "positive")]
    [InlineData("bands --structure missing.xyz", "no such file")]
    [InlineData("bands --structure broken.xyz --period 2", "broken.xyz, line 4")]
    [InlineData("bands --out broken.xyz/below", "cannot write there")]
    [InlineData("transmission --barrier NaN", "'NaN' is not a finite number")]
    [InlineData("transmission --energies 0.1,300", "out of range")]
    [InlineData("transistor --cells 10 --channel 12", "too long")]
    [InlineData("transistor --gates 0,Infinity", "finite")]
    [InlineData("transistor --drain 0,2", "'0,2' is not a finite number")]
    [InlineData("transistor --temperature 0", "positive")]
    [InlineData("transistor --work-function -4.5", "positive")]
    [InlineData("Transistor --tube 10,0", "bloch transistor")]
    [InlineData("run missing.toml", "no such file")]
    public void Bad_input_gets_one_line_before_any_work(string command, string cause)
    {
        File.WriteAllText(here["broken.xyz"], "2\n\nC 0 0 0\nC 0 zero 1\n");
        var outcome = here.Run(command);
        outcome.Refused(cause);
        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.Equal([here["broken.xyz"]], Directory.GetFileSystemEntries(here[""]));
    }

    [Fact]
    [System.Runtime.Versioning.UnsupportedOSPlatform("windows")]
    public void Tables_and_pictures_are_written_through_links_and_keep_their_permissions()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "These are Unix links and permissions.");
        const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        string[] files = ["bands.csv", "bands.png"];
        Directory.CreateDirectory(here["o"]);
        foreach (string file in files)
        {
            File.WriteAllText(here[file], "old");
            File.SetUnixFileMode(here[file], Private);
            File.CreateSymbolicLink(here[$"o/{file}"], $"../{file}");
        }

        here.Run("bands --ribbon 3 --cutoff 8 --k 0 --threads 1 --out o").Succeeded();
        Assert.NotEmpty(here.Table("bands.csv", "k,band,plane_wave_eV,bloch_eV"));
        here.AssertPicture("bands.png");
        Assert.All(files, file => Assert.Equal(Private, File.GetUnixFileMode(here[file])));
        Assert.Equal(files.Length, Directory.GetFiles(here["o"]).Length);
    }

    [Theory]
    [InlineData("0.3:-0.3:-0.1", "0.3 0.2 0.1 0 -0.1 -0.2 -0.3")]
    [InlineData("-0.1:-1:0.4", "-0.1 -0.5 -0.9")]
    public void Ranges_are_exact_and_a_comma_culture_changes_nothing(string list, string expected)
    {
        here.Environment["LC_ALL"] = here.Environment["LANG"] = "de_DE.UTF-8";
        here.Run($"bands --ribbon 3 --cutoff 6.5 --k {list}").Succeeded();
        string[][] rows = here.Fields("out/bands/bands.csv", "k,band,plane_wave_eV,bloch_eV");
        Assert.Equal(expected.Split(' '), rows.Select(row => row[0]).Distinct());
    }

    [Fact]
    public void A_run_that_fails_in_its_work_leaves_the_earlier_table()
    {
        Directory.CreateDirectory(here["o"]);
        File.WriteAllText(here["o/bands.csv"], "earlier");
        string[] before = here.Snapshot("o");
        here.Run("bands --ribbon 3 --cutoff 0.01 --out o").Refused("Raise the cutoff");
        Assert.Equal(before, here.Snapshot("o"));
    }

    public void Dispose() => here.Dispose();
}
