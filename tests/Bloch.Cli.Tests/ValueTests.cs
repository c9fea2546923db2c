using Bloch.IO;

namespace Bloch.Cli.Tests;

public sealed class ValueTests : IDisposable
{
    private const string BandColumns = "k,band,plane_wave_eV,bloch_eV";

    private readonly Workspace here = new();

    [Fact]
    public void The_bands_of_the_7_wide_ribbon_are_the_reference_ones()
    {
        var system = Reference.Bands("agnr-7");
        var points = system.GetProperty("k_points").EnumerateArray().Take(2).ToArray();
        int filled = (int)system.Number("filled_bands");
        string k = string.Join(',', points.Select(p => p.GetProperty("k").GetRawText()));
        here.Run($"bands --ribbon 7 --cutoff 25 --k {k} --out o").Succeeded();
        double[][] rows = here.Table("o/bands.csv", BandColumns);
        foreach (var point in points)
        {
            double[][] bands = [.. rows.Where(row => row[0] == point.Number("k"))];
            double[] expected = point.Numbers("energies_eV");
            Assert.Equal(Enumerable.Range(1, filled + 8), bands.Select(row => (int)row[1]));
            Assert.All(bands.Zip(expected), pair => Assert.Equal(pair.Second, pair.First[2], 1e-3));
            Assert.All(Enumerable.Range(filled - 2, 4), band => Assert.Equal(expected[band], bands[band][3], 5e-3));
        }

        here.AssertPicture("o/bands.png");
    }

    [Fact]
    public void The_barrier_transmits_the_reference_values()
    {
        var barrier = Reference.Barrier(7);
        string energies =
            string.Join(',', barrier.GetProperty("energies_eV").EnumerateArray().Select(e => e.GetRawText()));
        here.Run($"transmission --ribbon 7 --cutoff 25 --cells 12 --barrier 0.3 --energies -0.5,{energies} --out o")
            .Succeeded();
        double[][] rows = here.Table("o/transmission.csv", "energy_eV,transmission,reflection,modes");
        Assert.Equal([-0.5, 0, 0, 0], rows[0]);
        Assert.Equal(barrier.Numbers("energies_eV"), rows[1..].Select(row => row[0]));
        Assert.All(rows[1..].Zip(barrier.Numbers("transmission")),
            pair => Assert.Equal(1, pair.First[1] / pair.Second, 0.02));
        Assert.All(rows, row => Assert.Equal(row[3], row[1] + row[2], 1e-8));
        here.AssertPicture("o/transmission.png");
    }

    [Fact]
    public void The_small_transistor_carries_the_reference_currents()
    {
        var points = Reference.Transistor("small").GetProperty("points").EnumerateArray().Skip(1).Take(2).ToArray();
        string printed =
            here.Run("transistor --ribbon 7 --cells 24 --channel 8 --gates -0.2:0:0.2 --out o").Succeeded().Output;
        double[][] rows = here.Curve("o");
        Assert.Equal(points.Select(p => (p.Number("gate_V"), 0.2)), rows.Select(row => (row[0], row[1])));
        Assert.All(rows.Zip(points), pair => Assert.Equal(1, pair.First[2] / pair.Second.Number("current_A"), 0.1));
        Assert.All([.. Enum.GetNames<Stage>(), "Wall time", "Peak memory"],
            name => Assert.Matches($@"\n{name} +\d", printed));
        Assert.All(["iv", "band_edges", "structure"], picture => here.AssertPicture($"o/{picture}.png"));
    }

    [Fact]
    public void A_higher_work_function_shifts_the_curve_by_as_many_volts()
    {
        here.Run($"transistor {Workspace.Tiny} --work-function 0.8 --gates -0.2,0 --out low").Succeeded();
        here.Run($"transistor {Workspace.Tiny} --work-function 1 --gates 0 --out high").Succeeded();
        double[][] low = here.Curve("low");
        Assert.Equal(1, here.Curve("high")[0][2] / low[0][2], 1e-3);
        Assert.NotEqual(1, low[1][2] / low[0][2], 0.05);
        here.Run($"transistor {Workspace.Tiny} --work-function 1 --gates 0 --out low").Refused("other inputs");
    }

    [Fact]
    public void A_metallic_tube_gets_its_own_potentials_and_transmits_two()
    {
        string printed = here.Run("transmission --tube 4,4 --cutoff 12 --cells 2 --barrier 0 --energies 0.1 --out o")
            .Succeeded().Output;
        Assert.Contains("mayer potentials at 12 Ry", printed);
        Assert.Equal(2, here.Table("o/transmission.csv", "energy_eV,transmission,reflection,modes").Single()[1], 1e-6);
    }

    [Fact]
    public void A_file_gives_the_bands_of_its_wire_and_silicon_gets_its_own_potentials()
    {
        StructureFile.Write(here["ribbon.xyz"], Crystal.ArmchairRibbon(3));
        here.Run("bands --structure ribbon.xyz --cutoff 8 --k 0.3 --out file").Succeeded();
        here.Run("bands --ribbon 3 --cutoff 8 --k 0.3 --out built").Succeeded();
        Assert.Equal(here.Table("built/bands.csv", BandColumns), here.Table("file/bands.csv", BandColumns),
            (a, b) => Math.Abs(a[2] - b[2]) < 1e-4);

        // The set is named before the work starts, which this cutoff then cuts short.
        StructureFile.Write(here["silicon.xyz"], Crystal.SiliconWire(WireDirection.Along100, 1));
        Assert.Contains("zunger potentials", here.Run("bands --structure silicon.xyz --cutoff 0.01").Output);
    }

    public void Dispose() => here.Dispose();
}
