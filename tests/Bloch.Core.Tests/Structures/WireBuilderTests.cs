namespace Bloch.Tests;

public class WireBuilderTests
{
    [Theory]
    [InlineData(7)]
    [InlineData(25)]
    public void Armchair_ribbons_are_the_reference_ones(int width) =>
        AssertSame(Reference.CrystalOf($"agnr-{width}"), Crystal.ArmchairRibbon(width));

    [Fact]
    public void The_10_0_tube_is_the_reference_one() =>
        AssertSame(Reference.CrystalOf("tube-10-0"), Crystal.Nanotube(10, 0));

    [Fact]
    public void The_100_wire_of_size_2_is_the_reference_one_turned_onto_its_mirrors()
    {
        Crystal reference = Reference.CrystalOf("si21h20"), wire = Crystal.SiliconWire(WireDirection.Along100, 2);
        Assert.Equal(reference.Atoms.Count, wire.Atoms.Count);
        Assert.Equal(5.43, wire.Period.Angstroms, 1e-12);
        Assert.True(MapsOnto(reference, wire, r => new((r.X - r.Y) / Math.Sqrt(2), (r.X + r.Y) / Math.Sqrt(2), r.Z)));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    [InlineData(8)]
    public void Zigzag_ribbons_are_threefold_and_capped(int width)
    {
        var ribbon = Crystal.ZigzagRibbon(width);
        Assert.Equal((2 * width, 2), (Count(ribbon, "C"), Count(ribbon, "H")));
        Assert.Equal(2.459512, ribbon.Period.Angstroms, 1e-6);
        AssertBonds(ribbon, 3, 1.42, 1.09);
        AssertCentred(ribbon);
        Assert.Equal((width % 2 == 0, true), MirrorsOf(ribbon));
    }

    // Counts and periods from 4 s / d and 3 b sqrt(s) / d, with s = n² + n m + m², d = gcd(2n+m, 2m+n).
    [Theory]
    [InlineData(7, 0, 28, 4.26, false, true)]
    [InlineData(0, 8, 32, 4.26, true, true)]
    [InlineData(6, 6, 24, 2.459512, true, true)]
    [InlineData(5, 5, 20, 2.459512, false, true)]
    [InlineData(10, 4, 104, 8.867897, false, false)]
    [InlineData(5, 4, 244, 33.271664, false, false)]
    [InlineData(4, 5, 244, 33.271664, false, false)]
    [InlineData(7, 1, 76, 10.720772, false, false)]
    public void Tubes_are_rolled_graphene(int n, int m, int atoms, double period, bool mirrorX, bool mirrorY)
    {
        var tube = Crystal.Nanotube(n, m);
        Assert.Equal(atoms, tube.Atoms.Count);
        Assert.Equal(period, tube.Period.Angstroms, 1e-5);
        Assert.Equal((mirrorX, mirrorY), MirrorsOf(tube));
        double radius = 0.3914435 * Math.Sqrt((n * n) + (n * m) + (m * m));
        foreach (Atom atom in tube.Atoms)
        {
            Assert.Equal(radius, double.Hypot(atom.Position.X.Angstroms, atom.Position.Y.Angstroms), 1e-5);
            var bonds = Neighbours(tube, atom, 1.8);
            Assert.Equal(3, bonds.Count);
            foreach (var (_, step) in bonds)
            {
                double arc = 2 * radius * Math.Asin(double.Hypot(step.X, step.Y) / (2 * radius));
                Assert.Equal(1.42, double.Hypot(arc, step.Z), 1e-6);
            }
        }
    }

    [Fact]
    public void Swapping_the_indices_mirrors_a_tube() =>
        Assert.True(MapsOnto(Crystal.Nanotube(4, 2), Crystal.Nanotube(2, 4), r => r with { Y = -r.Y }));

    [Theory]
    [InlineData(WireDirection.Along100, 1, 9, 12, 5.43)]
    [InlineData(WireDirection.Along100, 2, 21, 20, 5.43)]
    [InlineData(WireDirection.Along100, 3, 49, 28, 5.43)]
    [InlineData(WireDirection.Along110, 1, 8, 8, 3.83959)]
    [InlineData(WireDirection.Along110, 2, 18, 12, 3.83959)]
    [InlineData(WireDirection.Along110, 3, 32, 16, 3.83959)]
    [InlineData(WireDirection.Along111, 1, 14, 18, 9.40504)]
    [InlineData(WireDirection.Along111, 2, 38, 30, 9.40504)]
    [InlineData(WireDirection.Along111, 3, 74, 42, 9.40504)]
    public void Silicon_wires_are_fourfold_and_capped(WireDirection direction, int size, int si, int h, double period)
    {
        var wire = Crystal.SiliconWire(direction, size);
        Assert.Equal((si, h), (Count(wire, "Si"), Count(wire, "H")));
        Assert.Equal(period, wire.Period.Angstroms, 1e-5);
        AssertBonds(wire, 4, 5.43 * Math.Sqrt(3) / 4, 1.487);
        AssertCentred(wire);
        Assert.Equal((true, direction == WireDirection.Along100), MirrorsOf(wire));
        int Hydrogens(Atom atom) => Neighbours(wire, atom, 2.2).Count(n => n.Element == "H");
        Assert.All(wire.Atoms.Where(a => a.Element == "Si"), a => Assert.InRange(Hydrogens(a), 0, 2));
        Assert.Equal(si == 21 ? 8 : 0, wire.Atoms.Where(a => a.Element == "H").Sum(Hydrogens));
    }

    [Fact]
    public void Absurd_sizes_are_refused_before_allocating()
    {
        Func<Crystal>[] requests =
        [
            () => Crystal.ArmchairRibbon(int.MaxValue), () => Crystal.ZigzagRibbon(int.MaxValue),
            () => Crystal.Nanotube(int.MaxValue, int.MaxValue - 1), () => Crystal.Nanotube(1000, 999),
            () => Crystal.SiliconWire(WireDirection.Along111, int.MaxValue), () => Crystal.ZigzagRibbon(0),
            () => Crystal.Nanotube(0, 0), () => Crystal.Nanotube(5, -1), () => Crystal.Nanotube(1, 1),
            () => Crystal.SiliconWire(WireDirection.Along110, 0), () => Crystal.SiliconWire((WireDirection)7, 1),
        ];
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.All(requests, request => Assert.Contains("Give", Assert.Throws<ArgumentException>(request).Message));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 2_000_000);
    }

    [Fact]
    public void One_overlap_is_found_among_a_hundred_thousand_atoms()
    {
        var tube = Crystal.Nanotube(92, 91);
        Assert.Equal(100_468, tube.Atoms.Count);
        Position last = tube.Atoms[^1].Position;
        Atom image = new("H", last with { Z = last.Z + tube.Period + Length.FromAngstroms(0.1) });
        var error = Assert.Throws<ArgumentException>(() => new Crystal([.. tube.Atoms, image], tube.Period));
        Assert.Matches("Atoms 100468 .* and 100469 .* 0.1 Å apart", error.Message);
    }

    [Fact]
    public void The_neighbour_search_agrees_with_trying_every_image_in_oblique_cells()
    {
        var random = new Random(1);
        Cartesian Any(double size) =>
            size * new Cartesian(random.NextDouble(), random.NextDouble(), random.NextDouble());
        var found = new List<(int Index, Cartesian Step)>();
        for (int trial = 0; trial < 40; trial++)
        {
            Cartesian[] cell =
                [new Cartesian(2, 0, 0) + Any(1), new Cartesian(0, 4, 0) + Any(2), new Cartesian(0, 0, 9) + Any(3)];
            Cartesian[] points = [.. Enumerable.Range(0, 10).Select(_ => Any(6))];
            double reach = 0.5 + (3 * random.NextDouble());
            var range = Enumerable.Range(-7, 15);
            var expected = from i in range
                           from j in range
                           from k in range
                           from p in points
                           select (p - points[0] + (i * cell[0]) + (j * cell[1]) + (k * cell[2])).Norm;
            new NeighbourSearch(points, cell, reach).Find(points[0], found);
            Assert.Equal(expected.Where(d => d < reach).Order(), found.Select(f => f.Step.Norm).Order(),
                (a, b) => Math.Abs(a - b) < 1e-9);
        }
    }

    private static int Count(Crystal crystal, string element) => crystal.Atoms.Count(a => a.Element == element);

    private static List<(string Element, Cartesian Step)> Neighbours(Crystal crystal, Atom atom, double reach) =>
    [
        .. from other in crystal.Atoms
           from cell in Enumerable.Range(-2, 5)
           let step = Cartesian.Of(other.Position) - Cartesian.Of(atom.Position)
               + new Cartesian(0, 0, cell * crystal.Period.Angstroms)
           where step.Norm > 0 && step.Norm < reach
           select (other.Element, step),
    ];

    private static void AssertBonds(Crystal crystal, int coordination, double bond, double hydrogenBond)
    {
        foreach (Atom atom in crystal.Atoms.Where(a => a.Element != "H"))
        {
            var bonds = Neighbours(crystal, atom, 1.1 * bond);
            Assert.Equal(coordination, bonds.Count);
            Assert.All(bonds, b => Assert.Equal(b.Element == "H" ? hydrogenBond : bond, b.Step.Norm, 1e-9));
            Assert.Equal(0, bonds.Aggregate(default(Cartesian), (sum, b) => sum + b.Step.Unit).Norm, 1e-9);
        }
    }

    private static void AssertCentred(Crystal crystal)
    {
        Assert.Equal(0, crystal.Atoms.Average(a => a.Position.X.Angstroms), 1e-9);
        Assert.Equal(0, crystal.Atoms.Average(a => a.Position.Y.Angstroms), 1e-9);
    }

    private static (bool X, bool Y) MirrorsOf(Crystal crystal) =>
        (MapsOnto(crystal, crystal, r => r with { X = -r.X }), MapsOnto(crystal, crystal, r => r with { Y = -r.Y }));

    // The reference values hold five or six decimals.
    private static bool MapsOnto(Crystal from, Crystal to, Func<Cartesian, Cartesian> map) => from.Atoms.All(a =>
        to.Atoms.Any(b =>
        {
            Cartesian step = map(Cartesian.Of(a.Position)) - Cartesian.Of(b.Position);
            return a.Element == b.Element
                && (step with { Z = Math.IEEERemainder(step.Z, to.Period.Angstroms) }).Norm < 2e-5;
        }));

    private static void AssertSame(Crystal expected, Crystal actual)
    {
        Assert.Equal(expected.Atoms.Count, actual.Atoms.Count);
        Assert.Equal(expected.Period.Angstroms, actual.Period.Angstroms, 1e-9);
        Assert.Equal(expected.CrossSection.Width.Angstroms, actual.CrossSection.Width.Angstroms, 1e-5);
        Assert.Equal(expected.CrossSection.Height.Angstroms, actual.CrossSection.Height.Angstroms, 1e-5);
        Assert.True(MapsOnto(expected, actual, r => r));
    }
}
