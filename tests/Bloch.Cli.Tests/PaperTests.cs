namespace Bloch.Cli.Tests;

public sealed class PaperTests : IDisposable
{
    private const string Small =
        "Paper --ribbon 3 --cells 14 --channel 6 --grid 1 --gates 0.3 0 -0.3 --widths 2 --out o";
    private const string Summary = "quantity,paper,as_published,default";

    private readonly Workspace here = new();

    [Fact]
    public void The_published_ribbon_gaps_are_met_and_replace_their_table_in_a_page()
    {
        File.WriteAllText(here["page.md"],
            "Before\n\n<!-- table: gaps -->\n| old |\n\n<!-- table: timing -->\n| kept |\n");
        here.Run("Paper --parts gaps --page page.md --out o").Succeeded();
        double[][] rows = here.Table("o/ribbon_gaps.csv", "width,published_eV,plane_wave_eV");
        Assert.Equal([3, 5, 6, 7], rows.Select(row => row[0]));
        Assert.All(rows.Zip([1.19, 0.43, 1.03, 1.70]), pair => Assert.Equal(pair.Second, pair.First[2], 0.04));
        Assert.Equal(
            $"Before\n\n<!-- table: gaps -->\n{File.ReadAllText(here["o/gaps.md"])}\n" +
            "<!-- table: timing -->\n| kept |\n",
            File.ReadAllText(here["page.md"]));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_small_study_in_two_runs_fills_the_summary_and_draws_every_figure()
    {
        here.Run($"{Small} --parts bands density convergence transfer").Succeeded();
        here.Run($"{Small} --parts timing").Succeeded();
        var summary = here.Fields("o/summary.csv", Summary)
            .ToDictionary(
                row => row[0], row => (Published: Workspace.Number(row[2]), Default: Workspace.Number(row[3])));
        Assert.Equal(
            ["gap_eV", "band_rms_meV", "basis_ratio", "band_speedup", "simpson_energies", "diis_speedup",
                "slope_mV_per_decade"],
            summary.Keys);
        Assert.Equal(summary["gap_eV"].Published, summary["gap_eV"].Default, 0.005);
        Assert.InRange(summary["band_rms_meV"].Default, 0, 3);
        Assert.InRange(summary["band_rms_meV"].Published, 10, 40);
        Assert.Equal(summary["simpson_energies"].Published, here.Table("o/simpson_energies.csv", "energy_eV").Length);
        Assert.InRange(summary["slope_mV_per_decade"].Default, 59.5, 1000);
        Assert.Equal(1, summary["slope_mV_per_decade"].Published / summary["slope_mV_per_decade"].Default, 0.1);

        // The hats are a partition of unity, so the basis functions add up to the wave.
        var places = here.Table("o/basis_function.csv", "node,z_nm,bloch_wave,shape_function,basis_function")
            .GroupBy(row => row[1]);
        Assert.All(places, place => Assert.Equal(place.First()[2], place.Sum(row => row[4]), 1e-12));

        // The node density estimates the average over the box.
        string[][] density =
            here.Fields("o/density_profiles.csv", "z_nm,cell_average_per_cm3,ribbon_average_per_cm3,node_per_cm3");
        Assert.Equal(1, Workspace.Number(density[0][3]) / density[..12].Average(row => Workspace.Number(row[1])), 0.2);

        string[] pictures =
        [
            "basis_function", "band_reconstruction", "band_error", "timing", "simpson_energies", "density_map",
            "density_profiles",
            "convergence", "transfer", "transfer_linear", "band_edges_default", "band_edges_as_published",
        ];
        Assert.All(pictures, picture => here.AssertPicture($"o/{picture}.png"));

        // Rows from other inputs are not carried over.
        here.Run($"{Small} --parts timing --cutoff 8").Succeeded();
        Assert.Equal(["band_speedup"],
            here.Fields("o/summary.csv", Summary).Where(row => row[2] != "").Select(row => row[0]));
    }

    public void Dispose() => here.Dispose();
}
