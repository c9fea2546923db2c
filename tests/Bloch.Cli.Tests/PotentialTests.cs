namespace Bloch.Cli.Tests;

/// <summary>What the command bands makes of wires that the built-in potentials do not suit.</summary>
public sealed class PotentialTests : IDisposable
{
    private readonly Workspace here = new();

    [Fact]
    public void A_bare_diamond_rod_gets_its_sigma_bands_and_a_warning()
    {
        var outcome = Bands("diamond110_bare.xyz", "--cutoff 5 --k 0").Succeeded();
        Assert.Contains("kurokawa potentials", outcome.Output);
        Assert.Contains("48 filled bands", outcome.Output);
        Assert.Contains("dangling bonds", outcome.Errors);
    }

    [Fact]
    public void The_gap_of_polyethylene_comes_with_a_warning() =>
        Assert.Contains("state of the plane-wave box", Bands("polyethylene.xyz", "--cutoff 10 --k 0").Errors);

    [Theory]
    [InlineData("agnr7_Si.xyz", "--k 0", "no set has all of C, H, Si")]
    [InlineData("agnr7_Si.xyz", "--potentials zunger", "no set has all of C, H, Si")]
    [InlineData("polyethylene.xyz", "--potentials zunger", "Give kurokawa")]
    public void A_missing_element_gets_a_cure_that_the_tool_has(string file, string options, string cure) =>
        Bands(file, options).Refused(cure);

    public void Dispose() => here.Dispose();

    private Outcome Bands(string file, string options)
    {
        File.Copy(Path.Combine(AppContext.BaseDirectory, "Inputs", file), here[file]);
        return here.Run($"bands --structure {file} {options}");
    }
}
