using static Bloch.Poisson.Tests.Problems;

namespace Bloch.Poisson.Tests;

public sealed class TetGenTests : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    public void Dispose() => folder.Delete(recursive: true);

    private static FiniteElementPoisson TetGen(double? spacing = null, LinearSolver method = LinearSolver.Multigrid)
    {
        string name = OperatingSystem.IsWindows() ? "tetgen.exe" : "tetgen";
        if (!(Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Any(d => File.Exists(Path.Combine(d, name))))
        {
            Assert.NotEqual("true", Environment.GetEnvironmentVariable("CI"));
            Assert.Skip("The tetgen program is not installed (apt-get install tetgen).");
        }

        return With(new TetGenMesher { Spacing = spacing is { } s ? A(s) : null }, method);
    }

    /// <summary>A shell script that stands in for the program.</summary>
    private TetGenMesher Script(string body)
    {
        string path = Path.Combine(folder.FullName, "tetgen");
        if (OperatingSystem.IsWindows())
        {
            Assert.Skip("The stand-in for tetgen is a shell script.");
        }
        else
        {
            File.WriteAllText(path, $"#!/bin/sh\n{body}\n");
            File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserExecute);
        }

        return new TetGenMesher { Program = path };
    }

    [Fact]
    public void Layered_dielectrics_are_capacitors_in_series() =>
        AnalyticTests.AssertLayers(TetGen().Solve(AnalyticTests.Layers, EV(0, 1)));

    [Fact]
    public void Anisotropic_layers_have_their_capacitance_along_each_axis() =>
        AnalyticTests.AssertAnisotropicLayers(TetGen());

    [Theory]
    [InlineData(3.9)]
    [InlineData(25)]
    public void A_coaxial_capacitor_has_its_capacitance(double inner) =>
        Assert.Equal(1, TetGen().Solve(AnalyticTests.Coaxial(inner),
            EV(-1, 0)).GateCharges[0] / AnalyticTests.CoaxialCapacitance(inner), 5e-3);

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(1, 2)]
    [InlineData(0.5, 4)]
    public void The_transistor_has_the_same_potential_on_both_meshes(double spacing, int slices)
    {
        var grid = RibbonGrid(spacing, Mirrors.Both, slices: slices);
        var load = RibbonLoad(grid, 0.3);
        var system = (PoissonSystem)TetGen().Discretise(Transistor(), grid);
        double[] unstructured = system.Solve(grid, load), tensor =
            new FiniteElementPoisson().Discretise(Transistor(), grid).Solve(grid, load);

        // A current changes by 10% when the potential averaged over the orbitals changes by 2.5 meV.
        double[] weight = grid.RelativeWeight!.Value[..(grid.X.Count * grid.Y.Count)];
        double[] Profile(double[] u) =>
            [.. u.Chunk(weight.Length).Select(plane => plane.Zip(weight, (a, w) => a * w).Sum() / weight.Sum())];
        Assert.InRange(Distance(Profile(unstructured), Profile(tensor)), 0, 2.5e-3);
        Assert.InRange(system.Iterations, 5, 40);
    }

    [Fact]
    public void The_mesh_has_the_points_where_the_basis_has_weight()
    {
        var grid = RibbonGrid(1, Mirrors.Both, 10, 2);
        var mesh = ((PoissonSystem)TetGen().Discretise(Transistor(10), grid)).Mesh;
        var isNode = Enumerable.Range(0, grid.Count).ToLookup(
            n => grid.RelativeWeight!.Value[n % grid.RelativeWeight.Value.Length] > 1e-3,
            n => mesh.Locate(grid[n].X.Angstroms, grid[n].Y.Angstroms, grid[n].Z.Angstroms, new int[8],
                new double[8]) == 1);
        Assert.DoesNotContain(false, isNode[true]);
        Assert.InRange(isNode[false].Count(node => node), 0, isNode[false].Count() / 10);
    }

    [Fact]
    public void The_manuals_plates_on_the_walls_give_the_same_answer_on_both_meshes()
    {
        var problem = Electrostatics.In(Box(-26, 26, -10, 10, 0, 170.4), 3.9)
            .WithDielectric(Box(-26, 26, 4, 10, 60, 110), 25)
            .WithGate("top", Box(-26, 26, 10, 10, 60, 110)).WithGate("back", Box(-26, 26, -10, -10, 0, 170.4))
            .WithDonors(Box(-15, 15, -2, 2, 0, 60), PerA3(1e-5));
        var unstructured = TetGen().Solve(problem, EV(-1, 0));
        var tensor = new FiniteElementPoisson().Solve(problem, EV(-1, 0));
        Assert.Equal(tensor.At(0, 0, 85), unstructured.At(0, 0, 85), 1e-3);
        Assert.Equal(1, unstructured.GateCharges[0] / tensor.GateCharges[0], 0.01);
    }

    [Fact]
    public void Seeds_on_walls_edges_and_interfaces_become_nodes()
    {
        var problem = Electrostatics.In(Box(0, 8, 0, 8, 0, 12), 1)
            .WithGate("a", Box(0, 8, 0, 8, 0, 0)).WithDielectric(Box(2, 6, 0, 4, 4, 8), 4);
        var grid = new ChargeGrid(Steps(0, 8, 8), Steps(0, 8, 4), Steps(0, 12, 6));
        var mesh = ((PoissonSystem)TetGen(4).Discretise(problem, grid)).Mesh;
        Assert.All(Enumerable.Range(0, grid.Count).Select(n => grid[n]),
            p => Assert.Equal(1, mesh.Locate(p.X.Angstroms, p.Y.Angstroms, p.Z.Angstroms, new int[8], new double[8])));
    }

    [Fact]
    public void Multigrid_equals_the_direct_solver_with_charge_between_the_nodes()
    {
        var grid = RibbonGrid(2, Mirrors.Both, 10, 2);
        var load = RibbonLoad(grid, -0.2, kT: 1e-3);
        double[] Potential(LinearSolver method) => TetGen(5, method).Discretise(Transistor(10), grid).Solve(grid, load);
        Assert.InRange(Distance(Potential(LinearSolver.Multigrid), Potential(LinearSolver.Direct)), 0, 1e-8);
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void Regions_that_cross_and_touch_give_the_same_answer_on_both_meshes(int shape)
    {
        var box = Box(-8, 8, -8, 8, 0, 24);
        Region[] gates =
        [
            Box(-3, 5, 6, 6, 8, 16), Region.TriGate(box, A(8), A(16)), Region.CylindricalSleeve(box, A(8), A(8), A(16)),
            Region.CylindricalSleeve(box, A(6), A(8), A(16)).Union(Box(-8, 8, 5, 8, 14, 18)), Box(2, 8, -8, 8, 12, 12),
        ];
        var problem = Electrostatics.In(box, 3.9)
            .WithGate("source", Box(-8, 8, -8, 8, 0, 0)).WithGate("gate", gates[shape])
            .WithDielectric(Box(-8, 8, -8, -2, 0, 24), 7).WithDielectric(Region.Cylinder(A(4), A(4), A(14)), 2)
            .WithDonors(Region.Cylinder(A(4), A(2), A(12)), PerA3(1e-4))
                .WithAcceptors(Box(-1.1, 1.1, 0.3, 3, 9, 13), PerA3(1e-3));
        var (unstructured, tensor) =
            (TetGen().Solve(problem, EV(0, 1)), new FiniteElementPoisson().Solve(problem, EV(0, 1)));
        Assert.Equal(tensor.At(0, 0, 8), unstructured.At(0, 0, 8), 0.01);
        Assert.Equal(1e-3 * 2.2 * 2.7 * 4 - 1e-4 * Math.PI * 16 * 10, unstructured.GateCharges.Sum(), 1e-7);
    }

    [Fact]
    public void A_missing_program_is_named_with_the_cure()
    {
        var solver = With(new TetGenMesher { Program = Path.Combine(folder.FullName, "absent") });
        Assert.Matches("absent' is missing.*apt-get install tetgen",
            Assert.Throws<InvalidOperationException>(() => solver.Solve(Transistor(), EV(0))).Message);
    }

    [Theory]
    [InlineData("echo Self-intersection >&2; exit 3", "exit code 3, saying \"Self-intersection\". Surfaces that")]
    [InlineData("echo \"throwing an instance of 'int'\"; exit 134", "exit code 134.*Surfaces that nearly touch")]
    [InlineData("exit 139", "exit code 139. TetGen itself crashed.*GradedMesher")]
    [InlineData("kill -KILL $$", "exit code 137. It was killed, usually for lack of memory")]
    [InlineData("kill -TERM $$", "exit code 143. It was stopped from outside")]
    [InlineData("exit 127", "exit code 127. Check that it is TetGen")]
    [InlineData("true", "ended without a usable mesh.*GradedMesher")]
    [InlineData("echo 9 3 0 0 > box.1.node", "ends after 0 of the 9 nodes.*GradedMesher")]
    public void A_failing_program_is_reported(string script, string pattern)
    {
        var solver = With(Script(script));
        Assert.Matches(pattern,
            Assert.Throws<InvalidOperationException>(() => solver.Solve(Transistor(), EV(0))).Message);
    }

    [Fact]
    public void A_hanging_program_is_stopped()
    {
        var mesher = Script("sleep 600");
        var impatient = With(mesher with { Timeout = TimeSpan.FromSeconds(0.2) });
        Assert.Contains("Raise TetGenMesher.Timeout",
            Assert.Throws<TimeoutException>(() => impatient.Solve(Transistor(), EV(0))).Message);
        using var cancel = new CancellationTokenSource(200);
        Assert.Throws<OperationCanceledException>(() =>
            With(mesher).Solve(Transistor(), EV(0), new RunControl { Cancellation = cancel.Token }));
    }

    [Fact]
    public void Bad_options_are_refused()
    {
        Assert.Throws<ArgumentException>(() => new TetGenMesher { Program = " " });
        Assert.Throws<ArgumentException>(() => new TetGenMesher { Timeout = TimeSpan.Zero });
        Assert.Throws<ArgumentException>(() => new TetGenMesher { Threshold = double.NaN });
        Assert.Throws<InsufficientMemoryException>(() =>
            With(new TetGenMesher { Spacing = A(1e-3) }).Solve(Transistor(), EV(0)));
    }
}
