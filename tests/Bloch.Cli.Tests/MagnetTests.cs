namespace Bloch.Cli.Tests;

/// <summary>A magnetic, ultrasoft run needs no option of its own.</summary>
[Trait("Category", "Slow")]
public sealed class MagnetTests : IDisposable
{
    private readonly Workspace here = new();

    public void Dispose() => here.Dispose();

    [Fact]
    public void The_tables_of_a_nickel_chain_come_by_spin_and_two_ranks_give_its_saved_curve()
    {
        Assert.SkipUnless(Espresso.IsInstalled, "Quantum ESPRESSO is not installed.");
        using var espresso = new Espresso();
        string folder = espresso.Finish("ni");
        here.Run($"bands --espresso {folder} --k 0 --out b").Succeeded();
        double[][] bands = here.Table("b/bands.csv", "k,band,plane_wave_eV,bloch_eV,spin");
        var exact = Reference.OfRun("espresso", "ni").GetProperty("k_points")[0];
        double zero = exact.Numbers("up_eV")[0] - bands[0][2];
        foreach (var (spin, name) in new[] { (1, "up_eV"), (2, "down_eV") })
        {
            var own = bands.Where(row => row[4] == spin).Take(10).Select(row => row[2] + zero);
            Assert.Equal(exact.Numbers(name), own, (a, b) => Math.Abs(a - b) < 1e-3);
        }

        // Half an eV below the Fermi level, the s band has both spins, and three d bands have spin down.
        here.Run($"transmission --espresso {folder} --barrier 0 --cells 2 --energies -0.5 --out t").Succeeded();
        const string Header = "energy_eV,transmission,reflection,modes,transmission_up,transmission_down";
        Assert.Equal(
            [-0.5, 2.5, 0, 2.5, 1, 4], here.Table("t/transmission.csv", Header)[0], (a, b) => Math.Abs(a - b) < 1e-6);
        here.AssertPicture("t/transmission.png");

        File.WriteAllText(here["study.toml"], $"""
            [material]
            espresso = "{folder}"
            [device]
            cells = 12
            channel_cells = 4
            [curves]
            gate_V = [0, 0.1]
            drain_V = [0.01]
            [numerics]
            grid_angstrom = 1.5
            """);
        double[] Currents(string command, params string[] launcher)
        {
            here.Run(command, launcher).Succeeded();
            var rows = here.Rows($"{command.Split(' ')[3]}/curves.csv");
            return [.. rows.SelectMany(row => new[] { row["current_up_uA"], row["current_down_uA"] })
                .Select(Workspace.Number)];
        }

        // Spin up has one mode, and so e²/h.
        double[] currents = Currents("run study.toml --out one");
        Assert.InRange(currents[0] / 0.3874, 0.98, 1.001);
        Assert.InRange(currents[1] / currents[0], 3, 6);
        Assert.Equal(currents, Currents("run study.toml --out one"));
        double[] shared = Currents("run study.toml --out two --mpi", Workspace.Mpirun());
        Assert.Equal(currents, shared, (a, b) => Math.Abs((a / b) - 1) < 5e-3);
    }
}
