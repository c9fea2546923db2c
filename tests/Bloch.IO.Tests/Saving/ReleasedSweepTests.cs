namespace Bloch.IO.Tests;

/// <summary>Sweeps that version 0.2.0 saved, each with one point. Never write them again.</summary>
public class ReleasedSweepTests
{
    private static readonly Dictionary<string, Func<SimulationBuilder>> Corrected = new()
    {
        ["metal"] = () => Tiny
            .Builder(Device.RibbonTransistor(5, new() { Cells = 8, ChannelCells = 4, DonorsPerNanometre = 0 }))
            .UseTransport(new()
            {
                SelfEnergy = new WideBandContact(Energy.FromElectronVolts(0.15), Energy.FromElectronVolts(2)),
            }),
        ["phonons"] = () => Tiny.Builder().UsePhonons(new() { Acoustic = new(Energy.FromElectronVolts(16), 20) }),
        ["sheet"] = () => Tiny
            .Builder(Device.Transistor(
                Crystal.Graphene((1, 2)), new() { Cells = 8, ChannelCells = 4, DonorsPerNanometre = 0.02 }))
            .UseBlochBasis(PseudopotentialSet.Mayer, Tiny.PlaneWaves),
    };

    // The figures are those that version printed.
    [Theory]
    [InlineData("error-bar", 3.982458946997119E-06, 9, 1.596800388901637E-06, 2)]
    [InlineData("metal", 1.2559782069770272E-06, 6, null, 0)]
    [InlineData("phonons", 3.861839035655259E-06, 11, null, 2)]
    [InlineData("sheet", 1.3369719569393918E-07, 15, null, 2)]
    public void They_open_whole(string name, double amperes, int steps, double? bar, int warnings)
    {
        var saved = SavedSweep.Read(PathOf(name));
        var point = Assert.Single(saved.Points);
        Assert.Equal(("0.2.0", amperes, steps, bar, warnings),
            (saved.LibraryVersion, point.Current.Amperes, point.Steps, point.Error?.Total, point.Warnings.Count));
        Assert.Equal((8, point.Grid.Count), (point.Edges.Count, point.Potential.Count));

        // The sheet's cell is √3 bonds of 1.42 Å wide.
        double cells = name == "sheet" ? 1e4 / (1.42 * Math.Sqrt(3)) : double.NaN;
        Assert.Equal(cells, point.CurrentPerMicrometre / point.Current ?? double.NaN, 1e-6);
    }

    [Theory]
    [InlineData("metal", "For revisions.wire_beneath_metal")]
    [InlineData("phonons", "For revisions.phonon_filling")]
    [InlineData("sheet", "For revisions.adaptive_wave_vectors")]
    public void A_sweep_does_not_go_on_from_a_model_that_has_been_corrected(string name, string cause)
    {
        using var folder = Folder.CopyOf(PathOf(name));
        string[] before = folder.Listing();
        var refusal = Assert.Throws<SavedWorkException>(Corrected[name]().SaveTo(folder.Path).Build);
        Assert.Contains(cause, refusal.Message);
        Assert.Contains("since-corrected model", refusal.Message);
        Assert.Equal(before, folder.Listing());
    }

    [Fact]
    public void A_point_that_was_saved_without_its_gates_charge_works_it_out()
    {
        using var folder = Folder.CopyOf(PathOf("error-bar"));
        Assert.Null(SavedSweep.Read(folder.Path).Points[0].GateCharges);
        var resumed = Tiny.Builder().SaveTo(folder.Path).Build().Solve(Tiny.At(0.1));
        Assert.Equal(1, resumed.GateCharges![0] / Tiny.Builder().Build().Solve(Tiny.At(0.1)).GateCharges![0], 2e-3);
    }

    [Fact]
    public void A_point_whose_model_stands_is_resumed_and_its_linear_error_bar_is_estimated_anew()
    {
        using var folder = Folder.CopyOf(PathOf("error-bar"));
        var old = SavedSweep.Read(folder.Path).Points[0];
        Tiny.Builder().WithErrorBars().SaveTo(folder.Path).Build().Solve(Tiny.At(0.1));
        var point = Assert.Single(SavedSweep.Read(folder.Path).Points);
        Assert.Equal((old.Current, old.Elapsed), (point.Current, point.Elapsed));
        Assert.NotEqual(old.Error!.Total, point.Error!.Total);
        Assert.Equal(1, point.Error.Total / old.Error.Total, 0.3);
    }

    private static string PathOf(string name) => Path.Combine(AppContext.BaseDirectory, "Saving", "Version0.2", name);
}
