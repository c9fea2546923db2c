namespace Bloch.Tests;

public class JunctionTests
{
    public static TheoryData<int> Widths => [.. Enumerable.Range(3, 13)];

    [Theory]
    [MemberData(nameof(Widths))]
    public void Ribbons_of_any_two_widths_join_with_every_atom_saturated(int sourceWidth)
    {
        for (int drainWidth = 3; drainWidth <= 15; drainWidth++)
        {
            var junction = WireStretch.RibbonJunction(sourceWidth, drainWidth);
            var places = Cartesian.PlacesOf(junction.WithLeads(1, 1));
            foreach (var (i, atom) in junction.Atoms.Index())
            {
                int neighbours = places.Count(place => (place - places[i]).Norm < 1.6) - 1;
                Assert.Equal(atom.Element == "C" ? 3 : 1, neighbours);
            }
        }
    }

    [Fact]
    public void Two_crystals_of_the_same_atoms_join_into_a_perfect_wire()
    {
        var graphene = Crystal.Graphene((1, 0));
        var ribbon = Crystal.ArmchairRibbon(5);
        var doubled = new Crystal(ribbon.Repeated(0, 2), 2 * ribbon.Period);
        Assert.Null(WireStretch.Join(graphene, graphene.WithVacuum(Length.FromAngstroms(12))).DifferingPart);
        Assert.Null(WireStretch.Join(ribbon, doubled).DifferingPart);
        Assert.Null(WireStretch.Join(doubled, ribbon).DifferingPart);
        Assert.Null(WireStretch.RibbonJunction(7, 7).DifferingPart);
    }

    [Fact]
    public void A_lead_may_contain_cells_of_the_other()
    {
        var period = Length.FromAngstroms(1.3);
        var chain = new Crystal([new("C", default)], period);
        Atom[] atoms = [.. chain.Repeated(0, 3)];
        atoms[^1] = atoms[^1] with { Element = "N" };
        var superlattice = new Crystal(atoms, 3 * period);
        foreach (var junction in new[] { WireStretch.Join(chain, superlattice), WireStretch.Join(superlattice, chain) })
        {
            var (from, to) = junction.DifferingPart!.Value;
            Assert.InRange((to - from) / period, 0.5, 6);
        }
    }
}
