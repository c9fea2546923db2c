namespace Bloch.Poisson.Tests;

/// <summary>Short ways to state problems in angstrom and eV, and the reference transistor's electrostatics.</summary>
internal static class Problems
{
    /// <summary>e²/ε₀ in eV Å, from the SI values of e and ε₀.</summary>
    public const double Coulomb = 1.602176634e-19 / 8.8541878128e-12 * 1e10;
    public const double Period = 4.26;
    public static readonly double HalfWidth = 24 * 1.42 * Math.Sqrt(3) / 4;

    public static Length A(double angstroms) => Length.FromAngstroms(angstroms);

    public static Position P(double x, double y, double z) => Position.FromAngstroms(x, y, z);

    public static Concentration PerA3(double value) => Concentration.FromPerCubicAngstrom(value);

    public static Energy[] EV(params double[] values) => [.. values.Select(Energy.FromElectronVolts)];

    public static Region Box(double x0, double x1, double y0, double y1, double z0, double z1) =>
        Region.Box(P(x0, y0, z0), P(x1, y1, z1));

    public static double At(this PoissonSolution solution, double x, double y, double z) =>
        solution.PotentialAt(P(x, y, z)).ElectronVolts;

    public static IEnumerable<Length> Steps(double from, double to, int intervals) =>
        Enumerable.Range(0, intervals + 1).Select(i => A((from * (intervals - i) + to * i) / intervals));

    public static FiniteElementPoisson With(Mesher mesher, LinearSolver solver = LinearSolver.Multigrid) =>
        new(new PoissonOptions { Mesher = mesher, LinearSolver = solver });

    public static FiniteElementPoisson Uniform(double spacing) =>
        With(new GradedMesher { Spacing = A(spacing), GateSpacing = A(spacing) });

    public static double Distance(double[] a, double[] b) => a.Zip(b, (u, v) => Math.Abs(u - v)).Max();

    public static double[] Solve(this IPoissonSystem system, ChargeGrid grid, PoissonLoad load)
    {
        double[] potential = new double[grid.Count];
        system.Solve(load, potential);
        return potential;
    }

    /// <summary>The 25-wide ribbon's box, gate and doping, with a channel of three tenths of the length.</summary>
    public static Electrostatics Transistor(int cells = 40)
    {
        double length = cells * Period, from = 0.35 * length, to = 0.65 * length, w = HalfWidth + 0.25;
        var box = Box(-HalfWidth - 11.25, HalfWidth + 11.25, -10, 10, 0, length);
        var density = PerA3(0.02 / (2 * w * 4));
        return Electrostatics.In(box, 3.9).WithGate("gate", Region.Sleeve(box, A(from), A(to)))
            .WithDonors(Box(-w, w, -2, 2, 0, from).Union(Box(-w, w, -2, 2, to, length)), density)
            .WithAcceptors(Box(-w, w, -2, 2, from, to), density);
    }

    /// <summary>A grid around that ribbon, weighted like its π orbitals.</summary>
    public static ChargeGrid RibbonGrid(double spacing, Mirrors mirrors, int cells = 40, int slices = 4)
    {
        Length[] x = [.. Steps(-18, 18, (int)(36 / spacing))], y = [.. Steps(-4, 4, (int)(8 / spacing))];
        return new ChargeGrid(x, y, Steps(0, cells * Period, cells * slices))
        {
            Mirrors = mirrors,
            RelativeWeight = new(() =>
                [.. from k in Enumerable.Range(0, slices) from u in x from v in y select Orbital(u, v)]),
        };
    }

    /// <summary>
    /// Electrons that cancel the leads' donors at U = 0, and respond to U as a gas at a temperature kT in eV.
    /// </summary>
    public static PoissonLoad RibbonLoad(ChargeGrid grid, double gate, double kT = 0.04)
    {
        double length = grid.Z[^1].Angstroms;
        double[] shape = [.. Enumerable.Range(0, grid.Count).Select(n => grid[n]).Select(p =>
            Orbital(p.X, p.Y) / (1 + Math.Exp((0.17 * length - Math.Abs(p.Z.Angstroms - length / 2)) / 4)))];
        double scale = 0.02 * 0.66 * length / shape.Sum();
        return new PoissonLoad
        {
            Gates = EV(gate),
            Electrons = shape.Select(s => scale * s).ToArray(),
            Screening = shape.Select(s => scale * s / kT).ToArray(),
        };
    }

    private static double Orbital(Length x, Length y) =>
        Math.Exp(-y.Angstroms * y.Angstroms) / (1 + Math.Exp(4 * (Math.Abs(x.Angstroms) - HalfWidth)));
}
