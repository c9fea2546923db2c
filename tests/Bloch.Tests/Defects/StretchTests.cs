using static Bloch.Tests.Stretches;

namespace Bloch.Tests;

/// <summary>Building stretches, and finding their leads.</summary>
public class StretchTests
{
    public static TheoryData<int> Seeds => [1, 2, 3, 4, 5, 6];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_leads_are_found_however_the_atoms_are_turned(int seed)
    {
        var notch = WireStretch.FromAtoms(Reference.AtomsOf("notch").Turned(seed));
        Assert.Same(notch.Source, notch.Drain);
        Assert.Equal((14, 4), (notch.Source.Atoms.Count("C"), notch.Source.Atoms.Count("H")));
        Assert.Equal((18 * notch.Cells) - 2, notch.Atoms.Count);
        var junction = WireStretch.FromAtoms(Reference.AtomsOf("junction").Turned(seed));
        Assert.Equal((10, 14), (junction.Source.Atoms.Count("C"), junction.Drain.Atoms.Count("C")));
        Within(1e-5, new[] { notch.Source, junction.Source, junction.Drain }.Select(w => w.Period.Angstroms - 4.26));
        Within(1e-9, junction.Atoms.Concat(notch.Atoms).Select(atom => atom.Position.Y.Angstroms));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_stretch_that_is_turned_and_found_again_has_the_same_atoms(int seed)
    {
        Crystal[] wires =
        [
            Crystal.Nanotube(5, 5), Crystal.Nanotube(8, 0), Crystal.ArmchairRibbon(45), Crystal.Nanotube(4, 2),
            Crystal.SiliconWire(WireDirection.Along100, 2), Crystal.SiliconWire(WireDirection.Along110, 1),
        ];
        var wire = wires[seed - 1];
        var built = WireStretch.Of(wire, 3).WithVacancy(new(default, default, 1.4 * wire.Period));
        var found = WireStretch.FromAtoms(built.Atoms.Turned(seed));
        Assert.Same(found.Source, found.Drain);
        Assert.Equal(wire.Atoms.Count, found.Source.Atoms.Count);
        Assert.Equal(
            (built.Cells * wire.Atoms.Count) - built.Atoms.Count, (found.Cells * wire.Atoms.Count) - found.Atoms.Count);
        Within(1e-5, [(found.Source.Period - wire.Period).Angstroms]);
        Assert.InRange((found.DifferingPart!.Value.To - found.DifferingPart.Value.From) / wire.Period, 0.9, 2.1);
    }

    [Theory]
    [InlineData(0.1)]
    [InlineData(0.5)]
    [InlineData(0.97)]
    public void A_supercell_gives_its_defect_once_wherever_it_lies(double place)
    {
        var wire = Crystal.ArmchairRibbon(5);
        var atoms = WireStretch.Of(wire, 5).Atoms.ToList();
        atoms.Remove(
            atoms.Where(a => a.Element == "C").MinBy(a => Math.Abs((a.Position.Z / wire.Period) - (5 * place))));
        var stretch = WireStretch.FromSupercell(new Crystal(atoms, 5 * wire.Period));
        Assert.Equal(14, stretch.Source.Atoms.Count);
        Assert.Equal((14 * stretch.Cells) - 1, stretch.Atoms.Count);
    }

    [Fact]
    public void Leads_may_have_different_periods()
    {
        Crystal Chain(double spacing) => new([new("C", default)], Angstroms(spacing));
        var stretch = WireStretch.FromAtoms(WireStretch.Join(Chain(1.3), Chain(1.5)).Atoms.Turned(1));
        Within(1e-5, [1.3, 1.5], [stretch.Source.Period.Angstroms, stretch.Drain.Period.Angstroms]);
    }

    [Theory]
    [InlineData(7, 9)]
    [InlineData(9, 7)]
    [InlineData(5, 8)]
    [InlineData(13, 7)]
    public void Every_atom_of_a_ribbon_junction_is_saturated(int source, int drain) =>
        AssertSaturated(WireStretch.RibbonJunction(source, drain));

    [Fact]
    public void Rough_edges_are_saturated_and_follow_their_seed()
    {
        WireStretch Rough(int seed) => Ribbon(13, 20).WithRoughEdges(Angstroms(21), Angstroms(64), 0.4, seed);
        AssertSaturated(Rough(1));
        Assert.Equal(Rough(1).Atoms, Rough(1).Atoms);
        Assert.NotEqual(Rough(1).Atoms, Rough(2).Atoms);

        // Eighteen pairs lie in that range.
        Within(0.7, [Enumerable.Range(0, 40).Average(seed => (520 - Rough(seed).Atoms.Count("C")) / 2) - (0.4 * 18)]);
    }

    [Fact]
    public void A_Stone_Wales_defect_moves_two_atoms_and_leaves_each_with_three_bonds()
    {
        var perfect = Ribbon(9);
        var turned = perfect.WithStoneWales(Position.FromAngstroms(0, 0, 23));
        AssertSaturated(turned);
        Assert.Equal(2, turned.Atoms.Except(perfect.Atoms).Count());
    }

    [Fact]
    public void Equal_defects_share_a_supercell()
    {
        var stretch = Ribbon(7, 40).Notched(30).Notched(72).Notched(115);
        Assert.Equal(1, new StretchHamiltonian(stretch, PseudopotentialSet.Kurokawa).Supercells);
        Assert.Equal(2, new StretchHamiltonian(stretch.Notched(140, side: -1), PseudopotentialSet.Kurokawa).Supercells);
    }

    [Fact]
    public void A_transistor_has_its_defect_in_the_middle()
    {
        var device = Device.TransistorOn(Ribbon(7).Notched(4), new() { Cells = 30, ChannelCells = 8 });
        var (from, to) = device.Stretch!.DifferingPart!.Value;
        Assert.Equal(30, device.Cells);
        Within(2.2, [((from + to - device.Length) / 2).Angstroms]);
        Refuses<ArgumentException>(
            () => Device.TransistorOn(device.Stretch, new() { Cells = 8, ChannelCells = 2 }), "Give 12");
    }

    [Fact]
    public void Bad_atoms_are_refused_by_name()
    {
        Atom[] notch = Reference.AtomsOf("notch");
        Refuses<ArgumentException>(() => WireStretch.FromAtoms(notch.Where(a => a.Position.Z > Angstroms(3))),
            "does not repeat", "atom ");
        Refuses<ArgumentException>(() => WireStretch.FromAtoms([.. notch, notch[4]]), "atom 5 ",
            "atom 179 ", "overlap");
        Refuses<ArgumentException>(
            () => new StretchHamiltonian(Ribbon(7).WithElement(99, "N"), PseudopotentialSet.Kurokawa),
            "Atom 100 is N");
        Refuses<ArgumentException>(
            () => Ribbon(7).WithVacancy(Position.FromAngstroms(0, 0, 20), passivate: true), "no room");
        var huge = WireStretch.Of(Crystal.SiliconWire(WireDirection.Along100, 11), 3).WithVacancy(default)
            .WithVacancy(Position.FromAngstroms(0, 0, 30));
        Refuses<InsufficientMemoryException>(
            () => new StretchHamiltonian(huge, PseudopotentialSet.Zunger, Models.SiliconCutoff), "from atom ", "GB");
        Refuses<InvalidOperationException>(
            () => Simulation.Of(Device.TransistorOn(Ribbon(7).Notched(20))).UseBasis(TightBinding.Dirac(1)),
            "perfect wire");
    }

    private static void AssertSaturated(WireStretch stretch)
    {
        static double Distance(Position a, Position b) =>
            double.Hypot(double.Hypot((a.X - b.X).Angstroms, (a.Y - b.Y).Angstroms), (a.Z - b.Z).Angstroms);
        var inner = stretch.Atoms.Where(
            a => a.Position.Z > Angstroms(2) && a.Position.Z < stretch.Length - Angstroms(2));
        Assert.All(inner, atom => Assert.Equal(atom.Element == "C" ? 3 : 1,
            stretch.Atoms.Count(other => other != atom && Distance(atom.Position, other.Position) < 1.6)));
    }
}
