namespace Bloch.IO.Tests;

public class SavedSweepTests
{
    private const string GateName = "=top/\"Ω\" <gate>,\n1";

    private static readonly string FirstFormat = Path.Combine(AppContext.BaseDirectory, "Saving", "Format1");

    [Fact]
    public void The_saved_numbers_are_those_of_the_sweep()
    {
        using var folder = new Folder();
        var points = Tiny.SweepTightly(folder);
        var saved = SavedSweep.Read(folder.Path);
        Assert.Equal(points.Select(p => (p.Bias.ToString(), p.Current, p.Steps)),
            saved.Points.Select(p => (p.Bias.ToString(), p.Current, p.Steps)));
        var (read, solved) = (saved.Points[1], points[1]);
        Assert.Equal(solved.Hamiltonian.Edges, read.Edges);
        Assert.All(Enumerable.Range(0, read.Grid.Count), node =>
            Assert.Equal(solved.PotentialAt(read.Grid[node]).ElectronVolts, read.Potential[node].ElectronVolts, 1e-5));
    }

    // Format1 was written by version 0.1.0. Never write it again: every later version must read it, and resume from it.
    [Fact]
    public void Format_1_stays_readable()
    {
        var saved = SavedSweep.Read(FirstFormat);
        var point = Assert.Single(saved.Points);
        Assert.Equal(("0.1.0", "6", 250), (saved.LibraryVersion, saved.Inputs["cells"], point.Temperature.Kelvins));
        Assert.Equal(FirstFormatBias().ToString(), point.Bias.ToString());

        // As h5py reads them.
        const int Node = (((5 * 9) + 2) * 5) + 3;
        Assert.Equal((7.684988832859303e-06, 13, 0), (point.Current.Amperes, point.Steps, point.Warnings.Count));
        Assert.Equal(-0.16147993131438237, point.Edges[2].Conduction.ElectronVolts);
        Assert.Equal(Position.FromAngstroms(-4.0, 2.0, 21.299999999999997), point.Grid[Node]);
        Assert.Equal(-0.2216067912101499, point.Potential[Node].ElectronVolts);
    }

    [Fact]
    public void Format_1_stays_resumable()
    {
        using var folder = Folder.CopyOf(FirstFormat);
        var point = FirstFormatSimulation().SaveTo(folder.Path).Build()
            .Solve(FirstFormatBias(), new() { Progress = r => Assert.Fail(r.Message) });
        Assert.Equal(1, new OpenSystem(point).Current(point.Reservoirs).Amperes / point.Current.Amperes, 0.01);
    }

    private static Bias FirstFormatBias() => Tiny.At(0).WithGate(GateName, Voltage.FromVolts(0.25));

    // The gate lies on one side, so only x has a mirror.
    private static SimulationBuilder FirstFormatSimulation()
    {
        static Region Box(double x, double y0, double y1, double z0, double z1) =>
            Region.Box(Position.FromAngstroms(-x, y0, z0), Position.FromAngstroms(x, y1, z1));
        var ribbon = Crystal.ArmchairRibbon(5);
        double length = 6 * ribbon.Period.Angstroms;
        var surroundings =
            Electrostatics.In(Box(12, -10, 10, 0, length), 3.9).WithGate(GateName, Box(12, 10, 10, 8, 17))
            .WithDonors(Box(3, -2, 2, 0, length), Concentration.FromPerCubicAngstrom(1e-3));
        return Tiny.Builder(new Device(ribbon, 6, surroundings)).At(Temperature.FromKelvins(250))
            .UseSelfConsistency(Tiny.Loop with { Tolerance = Energy.FromElectronVolts(1e-6) })
            .UseFiniteElementPoisson(new() { Mesher = new GradedMesher { Growth = 1.4 } });
    }
}
