using static Bloch.Poisson.Tests.Problems;

namespace Bloch.Poisson.Tests;

/// <summary>The built-in mesh against closed forms.</summary>
public class AnalyticTests
{
    private static readonly FiniteElementPoisson Default = new();

    internal static Electrostatics Layers { get; } = Electrostatics.In(Box(0, 7, 0, 10, 0, 9), 3.9)
        .WithDielectric(Box(0, 7, 0, 6.1, 0, 9), 25).WithDielectric(Box(0, 7, 0, 2.3, 0, 9), 1)
        .WithGate("bottom", Box(0, 7, 0, 0, 0, 9)).WithGate("top", Box(0, 7, 10, 10, 0, 9));

    /// <summary>
    /// A core of radius 3 in a sleeve of radius 9, with a permittivity of 3.9, or another out to radius 5.
    /// </summary>
    internal static Electrostatics Coaxial(double inner = 3.9, double length = 8)
    {
        var box = Box(-10, 10, -10, 10, 0, length);
        return Electrostatics.In(box, 3.9).WithDielectric(Region.Cylinder(A(5), A(0), A(length)), inner)
            .WithGate("core", Region.Cylinder(A(3), A(0), A(length)))
            .WithGate("sleeve", Region.CylindricalSleeve(box, A(9), A(0), A(length)));
    }

    internal static double CoaxialCapacitance(double inner = 3.9) =>
        2 * Math.PI * 8 / Coulomb / (Math.Log(5.0 / 3) / inner + Math.Log(9.0 / 5) / 3.9);

    internal static void AssertLayers(PoissonSolution solution)
    {
        double first = 2.3 / 1, second = 3.8 / 25, total = first + second + 3.9 / 3.9;
        Assert.Equal(first / total, solution.At(1.7, 2.3, 4), 1e-8);
        Assert.Equal((first + second / 2) / total, solution.At(7, 4.2, 0.3), 1e-8);
        Assert.Equal(7 * 9 / Coulomb / total, solution.GateCharges[0], 1e-8);
        Assert.Equal(-7 * 9 / Coulomb / total, solution.GateCharges[1], 1e-8);
    }

    /// <summary>Layers along y are in series for a field across them, and in parallel for one along x or z.</summary>
    internal static void AssertAnisotropicLayers(FiniteElementPoisson poisson)
    {
        var stack = Electrostatics.In(Box(0, 7, 0, 10, 0, 9), new Permittivity(inPlane: 6.9, outOfPlane: 3.8))
            .WithDielectric(Box(0, 7, 0, 6.1, 0, 9), new(inPlane: 15, outOfPlane: 6.4))
            .WithDielectric(Box(0, 7, 0, 2.3, 0, 9), 2);
        double Capacitance(Region first, Region second) =>
            Coulomb * poisson.Solve(stack.WithGate("first", first).WithGate("second", second), EV(0, 1)).GateCharges[0];
        double inSeries = 1 / ((2.3 / 2) + (3.8 / 6.4) + (3.9 / 3.8));
        double inParallel = (2.3 * 2) + (3.8 * 15) + (3.9 * 6.9);
        Assert.Equal(7 * 9 * inSeries, Capacitance(Box(0, 7, 0, 0, 0, 9), Box(0, 7, 10, 10, 0, 9)), 1e-5);
        Assert.Equal(9 * inParallel / 7, Capacitance(Box(0, 0, 0, 10, 0, 9), Box(7, 7, 0, 10, 0, 9)), 1e-5);
        Assert.Equal(7 * inParallel / 9, Capacitance(Box(0, 7, 0, 10, 0, 0), Box(0, 7, 0, 10, 9, 9)), 1e-5);
    }

    [Fact]
    public void Anisotropic_layers_have_their_capacitance_along_each_axis() => AssertAnisotropicLayers(Default);

    [Theory]
    [InlineData(LinearSolver.Multigrid)]
    [InlineData(LinearSolver.Direct)]
    public void Layered_dielectrics_are_capacitors_in_series(LinearSolver method) =>
        AssertLayers(With(new GradedMesher(), method).Solve(Layers, EV(0, 1)));

    [Theory]
    [InlineData(3.9, 1e-3)]
    [InlineData(25, 1e-2)]
    [InlineData(1, 1e-2)]
    public void A_coaxial_capacitor_has_its_capacitance(double inner, double tolerance) =>
        Assert.Equal(1, Default.Solve(Coaxial(inner), EV(-1, 0)).GateCharges[0] / CoaxialCapacitance(inner), tolerance);

    [Fact]
    public void Round_gates_converge_at_second_order()
    {
        double Error(double spacing)
        {
            var solution = Uniform(spacing).Solve(Coaxial(length: 0.25), EV(1, 0));
            return Math.Sqrt(Enumerable.Range(0, 200).Select(n => (Radius: 3.5 + n / 40.0, Angle: 2.4 * n))
                .Average(p => Math.Pow(
                solution.At(p.Radius * Math.Cos(p.Angle), p.Radius * Math.Sin(p.Angle),
                    0.1) - Math.Log(9 / p.Radius) / Math.Log(3), 2)));
        }

        double coarse = Error(0.125), fine = Error(0.0625);
        Assert.InRange(coarse, 0, 1e-4);
        Assert.InRange(Math.Log2(coarse / fine), 1.7, 2.4);
    }

    [Fact]
    public void A_smooth_potential_converges_at_second_order()
    {
        // U is zero on the plate at z = 0 and has no slope on the other faces; its Laplacian gives the doping.
        const double kx = Math.PI / 8, ky = Math.PI / 6, kz = Math.PI / 20;
        static double Exact(Position p) =>
            Math.Cos(kx * p.X.Angstroms) * Math.Cos(ky * p.Y.Angstroms) * Math.Sin(kz * p.Z.Angstroms);
        var problem = Electrostatics.In(Box(0, 8, 0, 6, 0, 10), 2).WithGate("plate", Box(0, 8, 0, 6, 0, 0))
            .WithDoping(p => PerA3(-2 * (kx * kx + ky * ky + kz * kz) * Exact(p) / Coulomb));
        double Error(double spacing)
        {
            var (solution, random) = (Uniform(spacing).Solve(problem, EV(0)), new Random(1));
            return Math.Sqrt(Enumerable.Range(0, 2000)
                .Select(_ => P(8 * random.NextDouble(), 6 * random.NextDouble(), 10 * random.NextDouble()))
                .Average(p => Math.Pow(solution.PotentialAt(p).ElectronVolts - Exact(p), 2)));
        }

        double[] errors = [Error(1), Error(0.5), Error(0.25)];
        Assert.InRange(Math.Log2(errors[0] / errors[1]), 1.9, 2.1);
        Assert.InRange(Math.Log2(errors[1] / errors[2]), 1.9, 2.1);
    }

    [Fact]
    public void Donors_between_two_gates_make_a_parabolic_well()
    {
        var problem = Electrostatics.In(Box(-4, 4, -5, 5, 0, 6), 3.9).WithDonors(Box(-4, 4, -5, 5, 0, 6), PerA3(1e-3))
            .WithGate("bottom", Box(-4, 4, -5, -5, 0, 6)).WithGate("top", Box(-4, 4, 5, 5, 0, 6));
        var solution = Uniform(1).Solve(problem, EV(0.1, 0.3));
        Assert.Equal(0.2 + 0.02 * 2 + Coulomb * 1e-3 / 3.9 * (2 * 2 - 25) / 2, solution.At(-1, 2, 3), 1e-8);
    }

    [Fact]
    public void Screening_makes_the_potential_decay_over_a_Debye_length()
    {
        const double debye = 5, h = 0.1;
        var grid = new ChargeGrid(Steps(0, 4, 1), Steps(0, 4, 1), Steps(0, 20, 200));
        var problem = Electrostatics.In(Box(0, 4, 0, 4, 0, 20), 3.9).WithGate("plate", Box(0, 4, 0, 4, 0, 0));
        double[] screening = [.. Enumerable.Range(0, grid.Count)
            .Select(n => 3.9 / (Coulomb * debye * debye) * 4 * h * (n / 4 is 0 or 200 ? 0.5 : 1))];
        double[] u = Uniform(4).Discretise(problem, grid)
            .Solve(grid, new PoissonLoad { Gates = EV(1), Screening = screening });
        for (int n = 0; n < grid.Count; n++)
        {
            Assert.Equal(Math.Cosh((20 - grid[n].Z.Angstroms) / debye) / Math.Cosh(20 / debye), u[n], 1e-5);
        }
    }

    [Fact]
    public void The_edge_of_a_gate_matches_its_conformal_map()
    {
        // A plate on z < 30 faces a ground plane across a gap d. With U(x = d) fixed on the plate only, the edge adds
        // to the capacitor the length (2 ln 2 / π) d.
        var problem = Electrostatics.In(Box(0, 10, 0, 20, 0, 80), 1)
            .WithGate("ground", Box(0, 0, 0, 20, 0, 80)).WithGate("plate", Box(10, 10, 0, 20, 0, 30));
        double Extra(Mesher mesher) => With(mesher).Solve(problem, EV(0, -1)).GateCharges[1] * Coulomb * 10 / 20 - 30;
        Assert.Equal(20 * Math.Log(2) / Math.PI, Extra(new GradedMesher()), 0.15);
        Assert.Equal(20 * Math.Log(2) / Math.PI, Extra(new GradedMesher { GateSpacing = A(0.01), Growth = 1.1 }), 0.02);
    }

    [Fact]
    public void Gates_control_the_channel_better_the_more_they_surround_it()
    {
        var (box, from, to) = (Box(-8, 8, -8, 8, 0, 50), A(20), A(30));
        Region top = Box(-8, 8, 8, 8, 20, 30), bottom = Box(-8, 8, -8, -8, 20, 30);
        Region[] shapes = [top, top.Union(bottom), Region.TriGate(box, from, to), Region.Sleeve(box, from, to),
            Region.CylindricalSleeve(box, A(8), from, to)];
        var contacts = Electrostatics.In(box, 3.9)
            .WithGate("source", Box(-8, 8, -8, 8, 0, 0)).WithGate("drain", Box(-8, 8, -8, 8, 50, 50));
        var solutions = shapes.Select(shape => Default.Solve(contacts.WithGate("gate", shape), EV(0, 0, 1))).ToList();
        double[] control = [0, .. solutions.Select(s => s.At(0, 0, 25)), 1];
        Assert.All(control.Zip(control.Skip(1)), pair => Assert.True(pair.Second > pair.First + 0.01));
        Assert.All(solutions, s => Assert.Equal(s.At(1, 2, 13), s.At(1, 2, 37), 2e-8));
        Assert.All(solutions, s => Assert.Equal(s.GateCharges[0], s.GateCharges[1], 1e-7));
    }

    [Fact]
    public void The_capacitance_matrix_is_symmetric()
    {
        var problem = Electrostatics.In(Box(-6, 7, -5, 9, 0, 30), 2).WithDielectric(Box(-3, 7, 0, 4, 5, 20), 20)
            .WithGate("a", Box(-6, 2, 9, 9, 3, 9)).WithGate("b", Box(0, 4, -3, -1, 12, 25))
                .WithGate("c", Region.Cylinder(A(2), A(27), A(30)));
        var c = new[] { EV(-1, 0, 0), EV(0, -1, 0), EV(0, 0, -1) }.Select(v => Default.Solve(problem, v).GateCharges)
            .ToList();
        foreach (var (i, j) in new[] { (0, 1), (1, 2), (2, 0) })
        {
            Assert.True(c[i][i] > 0 && c[i][j] < 0);
            Assert.Equal(c[i][j], c[j][i], 1e-7);
        }
    }

    [Fact]
    public void The_gates_hold_the_image_of_all_dopants_and_electrons()
    {
        var box = Box(-9, 9, -8, 8, 0, 20);
        var problem = Electrostatics.In(box, 3.9).WithGate("gate", Region.TriGate(box, A(6), A(14)))
            .WithDonors(Box(-3, 2.01, -1, 1, 1, 9).Union(Box(1, 9, -1, 1, 5, 12)), PerA3(1e-3))
            .WithAcceptors(Region.Cylinder(A(2.7), A(10.003), A(19)), PerA3(2e-3))
            .WithDoping(p => PerA3(1e-6 * p.Z.Angstroms * p.Z.Angstroms));
        double donors = 1e-3 * 2 * (5.01 * 8 + 8 * 7 - 1.01 * 4) - 2e-3 * Math.PI * 2.7 * 2.7 * 8.997
            + 1e-6 * 18 * 16 * 8000 / 3;
        var grid = new ChargeGrid(Steps(-4, 4, 8), Steps(-2, 2, 4), Steps(0, 20, 10));
        var random = new Random(3);
        double[] electrons = [.. Enumerable.Range(0, grid.Count).Select(_ => random.NextDouble() / 100)];
        var system = (PoissonSystem)Default.Discretise(problem, grid);
        system.Solve(grid, new PoissonLoad { Gates = EV(0.4), Electrons = electrons, Tolerance = EV(1e-11)[0] });
        Assert.Equal(electrons.Sum() - donors, system.Solution().GateCharges[0], 1e-8);
    }

    [Theory]
    [InlineData(1e-7)]
    [InlineData(2e-6)]
    [InlineData(9e-4)]
    [InlineData(1.1e-3)]
    public void Planes_that_nearly_coincide_lose_no_gate_and_no_dopant(double gap)
    {
        var grid = new ChargeGrid(Steps(0, 4, 4), Steps(0, 4, 4), Steps(0, 20, 20));
        var problem = Electrostatics.In(Box(0, 4, 0, 4, 0, 20), 1).WithGate("plate", Box(0, 4, 0, 4, 5 + gap, 5 + gap))
            .WithDielectric(Box(0, 4, 0, 4, 8 - gap, 20), 4).WithDonors(Box(0, 4, 0, 4, 10 + gap, 12), PerA3(1e-3));
        var system = (PoissonSystem)Default.Discretise(problem, grid);
        double[] u = system.Solve(grid, new PoissonLoad { Gates = EV(0) });
        Assert.Equal(-16e-3 * (2 - gap), system.Solution().GateCharges[0], 1e-8);
        Assert.Equal(-Coulomb * 2e-3 * (3 + 3.0 / 4), u[^1], 1e-7 + 2 * gap);
    }
}
