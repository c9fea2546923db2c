namespace Bloch.Cli.Tests;

public sealed class DeviceTests : IDisposable
{
    private readonly Workspace here = new();

    public void Dispose() => here.Dispose();

    [Fact]
    [Trait("Category", "Slow")]
    public void The_notch_transmits_the_reference_values()
    {
        var notch = Reference.Of("devices", "notch");
        string energies = string.Join(
            ',', notch.GetProperty("energies_eV").EnumerateArray().Select(e => e.GetRawText()));
        File.Copy(Reference.PathOf("notch.xyz"), here["notch.xyz"]);
        here.Run($"transmission --device notch.xyz --energies {energies} --out o").Succeeded();
        double[][] rows = here.Table("o/transmission.csv", "energy_eV,transmission,reflection,modes");
        Assert.Equal(notch.Numbers("transmission"), rows.Select(row => row[1]), (a, b) => Math.Abs(a - b) < 0.02);
        Assert.InRange(Assert.Single(here.Table("o/levels.csv", "energy_eV,states"))[0], -0.1, 0);
        here.AssertPicture("o/structure.png");
    }

    [Fact]
    public void Acoustic_phonons_leave_the_reference_transmission()
    {
        here.Run("transmission --ribbon 7 --cells 26 --barrier 0 --energies 0.03,0.15,0.3 --acoustic 8,20 --out o")
            .Succeeded();
        double[][] rows = here.Table("o/transmission.csv", "energy_eV,transmission,reflection,modes");
        Assert.Equal(Reference.Of("phonons", "elastic").Numbers("transmission"), rows.Select(row => row[1]),
            (a, b) => Math.Abs(a - b) < 0.02);
        Assert.All(rows, row => Assert.Equal(row[3], row[1] + row[2], 1e-6));
    }

    [Fact]
    public void A_transistor_takes_several_optical_modes_and_keeps_them_apart_from_others()
    {
        const string Command = "transistor --ribbon 5 --cutoff 8 --cells 8 --channel 4 --grid 2 --gates 0.1";
        here.Run($"{Command} --acoustic 8,20 --optical 1e9,0.16 --optical 5e8,0.08 --out o").Succeeded();
        here.Run($"{Command} --out b").Succeeded();
        Assert.InRange(here.Curve("o")[0][2] / here.Curve("b")[0][2], 0.6, 0.99);
        here.Run($"{Command} --acoustic 8 --out c").Refused("two numbers");
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_transistor_with_a_notch_resumes_without_solving_or_reducing_again()
    {
        const string Command = "transistor --device notch.xyz --cutoff 8 --cells 14 --channel 6 --grid 1.5 --out o";
        File.Copy(Reference.PathOf("notch.xyz"), here["notch.xyz"]);
        here.Run($"{Command} --gates 0").Succeeded();
        string[] before = here.Snapshot("o/saved/waves");
        double first = here.Curve("o")[0][2];
        here.Run($"{Command} --gates 0,0.01").Succeeded();
        Assert.Contains(before, file => file.Contains("reduced", StringComparison.Ordinal));
        Assert.Equal(before, here.Snapshot("o/saved/waves"));
        Assert.InRange(here.Curve("o")[1][2] / first, 1.01, 1.5);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void An_imported_scatterer_transmits_the_values_of_pwcond_x_and_makes_a_transistor_that_resumes()
    {
        Assert.SkipUnless(Espresso.IsInstalled, "Quantum ESPRESSO is not installed.");
        using var espresso = new Espresso();
        string runs = $"--espresso {espresso.Finish("al")} --scatterer {espresso.Finish("al-h")} --align fermi";
        here.Run($"transmission {runs} --energies 0.1,-0.1,-1.45 --out t").Succeeded();
        Assert.Equal([1.2392, 0.9479, 0.1804],
            here.Table("t/transmission.csv", "energy_eV,transmission,reflection,modes").Select(row => row[1]),
            (a, b) => Math.Abs(a - b) < 0.04);

        // At a small bias the current is the conductance quantum times a transmission near the Fermi level.
        string command = $"transistor {runs} --cells 22 --channel 6 --doping 0 --drain 0.01 --grid 1.5 --out o";
        here.Run($"{command} --gates 0").Succeeded();
        string[] before = here.Snapshot("o/saved/waves");
        here.Run($"{command} --gates 0,0.01").Succeeded();
        Assert.Equal(before, here.Snapshot("o/saved/waves"));
        Assert.InRange(here.Curve("o")[0][2] / 7.748e-7, 0.9, 1.3);
    }

    [Fact]
    public void A_file_whose_end_does_not_repeat_is_refused()
    {
        string[] atoms = [.. File.ReadLines(Reference.PathOf("notch.xyz")).Skip(2)
            .Where(line => Workspace.Number(line.Split(' ')[^1]) > 3)];
        File.WriteAllLines(here["short.xyz"], [$"{atoms.Length}", "", .. atoms]);
        here.Run("transmission --device short.xyz --out o").Refused("does not repeat");
    }
}
