using System.Globalization;

namespace Bloch.Core.Tests;

public class ElectrostaticsTests
{
    private static readonly Region Domain = Box(-10, 10, -8, 8, 0, 40);
    private static readonly Electrostatics Bare = Electrostatics.In(Domain, 3.9);
    private static readonly Concentration One = Concentration.FromPerCubicAngstrom(1);

    private static Length A(double value) => Length.FromAngstroms(value);

    private static Position P(double x, double y, double z) => Position.FromAngstroms(x, y, z);

    private static Region Box(double x0, double x1, double y0, double y1, double z0, double z1) =>
        Region.Box(P(x1, y0, z1), P(x0, y1, z0));

    private static void Refused(string words, Func<object> action) =>
        Assert.Contains(words, Assert.Throws<ArgumentException>(action).Message);

    [Fact]
    public void Regions_contain_their_points_and_no_others()
    {
        Position[] points = [P(0, 0, 15), P(10, 3, 15), P(2, 8, 10), P(2, -8, 20), P(3, 4, 15), P(10, 3, 21)];
        string Pattern(Region region) => string.Concat(points.Select(p => region.Contains(p) ? 'x' : '.'));
        Assert.Equal(".xxx..", Pattern(Region.Sleeve(Domain, A(10), A(20))));
        Assert.Equal(".xx...", Pattern(Region.TriGate(Domain, A(10), A(20))));
        Assert.Equal(".xxxx.", Pattern(Region.CylindricalSleeve(Domain, A(5), A(10), A(20))));
        var union = Region.Cylinder(A(5), A(10), A(20)).Union(Box(9, 10, 0, 4, 21, 21));
        Assert.Equal("x...xx", Pattern(union));
        Assert.Equal((P(-5, -5, 10), P(10, 5, 21)), (union.Lower, union.Upper));
        Assert.Equal([P(-5, -5, 10), P(9, 0, 21)], union.Parts.Select(part => part.Lower));
    }

    [Fact]
    public void The_later_dielectric_wins_and_doping_adds_up()
    {
        var problem = Bare.WithDielectric(Box(0, 5, 0, 5, 0, 9), 25).WithDielectric(Box(4, 6, 0, 5, 0, 9), 7)
            .WithDonors(Domain, 5 * One).WithAcceptors(Box(0, 5, 0, 5, 0, 9), 2 * One)
                .WithDoping(p => p.Z.Angstroms * One);
        Assert.Equal([3.9, 25, 7], new[] { -1, 1, 4.5 }.Select(x => problem.PermittivityAt(P(x, 1, 1))));
        Assert.Equal(5 - 2 + 8, problem.DopingAt(P(1, 1, 8)).PerCubicAngstrom, 1e-12);
        Assert.Equal((3.9, default), (Bare.PermittivityAt(P(1, 1, 1)), Bare.DopingAt(P(1, 1, 1))));
    }

    [Fact]
    public void Donors_per_length_count_overlaps_once()
    {
        var problem = Bare.WithDonors(Region.Cylinder(A(2), A(0), A(10)).Union(Box(0, 5, 0, 4, 0, 10)), One)
            .WithAcceptors(Region.CylindricalSleeve(Domain, A(9), A(10), A(40)), One);
        double disc = Math.PI * 81 - 2 * (81 * Math.Acos(8.0 / 9) - 8 * Math.Sqrt(17));
        Assert.Equal(3 * Math.PI + 20, problem.DonorsPerLength(0), 1e-10);
        Assert.Equal(disc - 320, problem.DonorsPerLength(10), 1e-10);
        Assert.Equal(disc - 320, problem.DonorsPerLength(40), 1e-10);
        var blob = Bare.WithDoping(p => Math.Exp(-Math.Pow(p.X.Angstroms, 2) - Math.Pow(p.Y.Angstroms, 2)) * One);
        Assert.Equal(Math.PI, blob.DonorsPerLength(7), 1e-9);
    }

    [Fact]
    public void Mirrors_are_found_only_where_everything_has_them()
    {
        Region left = Box(-5, -1, -2, 2, 0, 9), right = Box(1, 5, -2, 2, 0, 9);
        Assert.Equal(Mirrors.Both, Bare.WithGate("g", Region.Sleeve(Domain, A(1), A(9))).Mirrors);
        Assert.Equal(Mirrors.X, Bare.WithGate("g", Region.TriGate(Domain, A(1), A(9))).Mirrors);
        Assert.Equal(Mirrors.X, Electrostatics.In(Box(-1, 1, -1, 2, 0, 1), 1).Mirrors);
        Assert.Equal(Mirrors.Both, Bare.WithGate("g", left.Union(right)).Mirrors);
        Assert.Equal(Mirrors.Y, Bare.WithGate("l", left).WithGate("r", right).Mirrors);
        Assert.Equal(Mirrors.Both, Bare.WithDielectric(left, 9).WithDielectric(right, 9).Mirrors);
        Assert.Equal(
            Mirrors.Y, Bare.WithDielectric(left, 9).WithDielectric(Domain, 2).WithDielectric(right, 9).Mirrors);
        Assert.Equal(Mirrors.Both, Bare.WithDonors(left, One).WithDonors(right, One).Mirrors);
        Assert.Equal(Mirrors.Y, Bare.WithDonors(left, One).WithAcceptors(right, One).Mirrors);
        Assert.Equal(Mirrors.Y, Bare.WithDonors(left, One).WithDonors(right, One).WithDonors(right, One).Mirrors);
        Assert.Equal(Mirrors.X, Bare.WithDoping(p => (Math.Cos(p.X.Angstroms) + 1e-6 * p.Y.Angstroms) * One).Mirrors);
        Assert.Equal(
            Mirrors.None, Bare.WithDoping(p => Box(1, 1.3, 2, 2.3, 7, 7.6).Contains(p) ? 2 * One : One).Mirrors);
    }

    [Fact]
    public void The_fingerprint_follows_the_problem_and_not_the_culture()
    {
        static string[] All() => [.. new[]
        {
            Bare, Electrostatics.In(Domain, 4), Bare.WithDonors(Domain, One), Bare.WithAcceptors(Domain, One),
            Bare.WithGate("a", Box(0, 1, 0, 1, 0, 1)), Bare.WithGate("b", Box(0, 1, 0, 1, 0, 1)),
            Bare.WithGate("a", Box(0, 1, 0, 1, 0, 1.5)),
            Bare.WithGate("a", Box(0, 1, 0, 1, 0, 1), Energy.FromElectronVolts(4.5)), Bare.WithDielectric(Domain, 2.5),
            Bare.WithDoping(p => p.Z.Angstroms * One), Bare.WithDoping(p => p.X.Angstroms * One),
        }.Select(problem => problem.Settings().Digest())];

        string[] first = All();
        Assert.Distinct(first);
        var usual = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = "," } };
        string[] second = All();
        CultureInfo.CurrentCulture = usual;
        Assert.Equal(first, second);
    }

    [Fact]
    public void Bad_regions_are_refused()
    {
        Refused("a line or a point", () => Box(0, 0, 1, 1, 0, 5));
        Refused("radius", () => Region.Cylinder(A(-1), A(0), A(1)));
        Refused("has no length", () => Region.Sleeve(Domain, A(5), A(2)));
        Refused("is empty", () => Region.CylindricalSleeve(Domain, A(13), A(0), A(1)));
        Refused("not a single box", () => Electrostatics.In(Region.Cylinder(A(1), A(0), A(1)), 1));
        Refused("Gate 'g', from (-10, -8, 30) Å to (10, 8, 45) Å, reaches outside",
            () => Bare.WithGate("g", Region.Sleeve(Domain, A(30), A(45))));
        Refused("reaches outside", () => Bare.WithDonors(Region.Cylinder(A(9), A(0), A(1)), One));
        Refused("no thickness", () => Bare.WithDielectric(Box(0, 1, 0, 0, 0, 1), 2));
    }

    [Fact]
    public void Bad_values_and_shorted_gates_are_refused()
    {
        var gated = Bare.WithGate("a", Region.CylindricalSleeve(Domain, A(5), A(10), A(20)));
        Refused("NaN cannot be a relative permittivity", () => Electrostatics.In(Domain, double.NaN));
        Refused("such as 3.9", () => Bare.WithDielectric(Domain, 3.45e-11));
        Refused("negative", () => Bare.WithAcceptors(Domain, -One));
        Refused("work function", () => Bare.WithGate("a", Domain, Energy.FromElectronVolts(-4)));
        Refused("blank or taken", () => gated.WithGate("a", Box(0, 1, 0, 1, 0, 1)));
        Refused("touches gate 'a'", () => gated.WithGate("b", Box(0, 3, 0, 4, 0, 10)));
        Refused("touches gate 'a'", () => gated.WithGate("b", Region.Cylinder(A(5), A(0), A(40))));
        Assert.Equal(["a", "b"], gated.WithGate("b", Box(0, 3, 0, 3.99, 0, 10)).Gates.Select(g => g.Name));
    }
}
