using static Bloch.Basis.Tests.Systems;

namespace Bloch.Basis.Tests;

/// <summary>Dangling bonds, the choice of a set, and the warnings of a wire that its potentials do not suit.</summary>
public class BondingTests
{
    private static readonly Crystal Silicon = Crystal.SiliconWire(WireDirection.Along110, 2);

    // The same wire with diamond's lattice constant and without its 12 hydrogens.
    private static readonly Crystal DiamondRod = new(
        Silicon.Atoms.Where(a => a.Element == "Si")
            .Select(a => new Atom("C", (3.567 / 5.43 * Cartesian.Of(a.Position)).ToPosition())),
        3.567 / 5.43 * Silicon.Period);

    private static readonly Crystal Cumulene = new([At("C", 0, 0, 0)], Angstroms(1.28));

    private static readonly Crystal Polyethylene = new(
        [
            At("C", 0.423, 0, 0), At("H", 1.071, 0.876, 0), At("H", 1.071, -0.876, 0),
            At("C", -0.423, 0, 1.275), At("H", -1.071, 0.876, 1.275), At("H", -1.071, -0.876, 1.275),
        ],
        Angstroms(2.55));

    [Fact]
    public void Every_built_in_wire_gets_its_set_and_no_warning()
    {
        (Crystal Wire, PseudopotentialSet Set)[] cases =
        [
            .. Enumerable.Range(2, 6).Select(n => (Crystal.ArmchairRibbon(n), PseudopotentialSet.Kurokawa)),
            .. Enumerable.Range(1, 4).Select(n => (Crystal.ZigzagRibbon(n), PseudopotentialSet.Kurokawa)),
            .. from n in Enumerable.Range(3, 4)
               from m in (int[])[0, 2, n]
               select (Crystal.Nanotube(n, m), PseudopotentialSet.Mayer),
            .. from direction in Enum.GetValues<WireDirection>()
               from size in (int[])[1, 2]
               select (Crystal.SiliconWire(direction, size), PseudopotentialSet.Zunger),
            (Polyethylene, PseudopotentialSet.Kurokawa),
        ];
        Assert.All(cases, c =>
        {
            Assert.Same(c.Set, PseudopotentialSet.For(c.Wire));
            Assert.Empty(Warnings(c.Wire, c.Set));
        });
    }

    [Fact]
    public void Each_hydrogen_taken_away_leaves_one_dangling_bond()
    {
        // Polyethylene loses only one: its bare carbon chain could as well be that of polyacetylene.
        Assert.Equal(1, Dangling(new([.. Polyethylene.Atoms.SkipLast(1)], Polyethylene.Period)));
        Crystal[] wires =
        [
            Crystal.ArmchairRibbon(5), Crystal.ZigzagRibbon(3), Silicon, Crystal.SiliconWire(WireDirection.Along100, 1),
        ];
        Assert.All(wires, wire =>
        {
            Atom[] heavy = [.. wire.Atoms.Where(a => a.Element != "H")];
            Atom hydrogen = wire.Atoms.First(a => a.Element == "H");
            Assert.Equal(wire.Atoms.Count - heavy.Length, Dangling(new(heavy, wire.Period)));
            Assert.Equal(1, Dangling(new([.. wire.Atoms.Where(a => a != hydrogen)], wire.Period)));
        });
    }

    [Fact]
    public void A_vacancy_leaves_three_dangling_bonds_and_a_cut_leaves_two_for_each_bond()
    {
        Crystal tube = Crystal.Nanotube(10, 0);
        Assert.Equal(3, Dangling(new([.. tube.Atoms.Skip(1)], tube.Period)));
        Assert.Equal(2, Dangling(new(Polyethylene.Atoms)));
    }

    [Fact]
    public void A_bare_diamond_rod_gets_all_its_bands_and_a_warning()
    {
        var hamiltonian = new PlaneWaveHamiltonian(DiamondRod, PseudopotentialSet.For(DiamondRod));
        Assert.Equal(4 * 18, hamiltonian.Electrons);
        var warning = Assert.Single(hamiltonian.Warnings);
        Assert.Equal((WarningKind.DanglingBonds, 12), (warning.Kind, warning.Figures["bonds"]));
        Assert.Equal(18, Misfits(DiamondRod, PseudopotentialSet.Mayer));
    }

    [Fact]
    public void A_set_outside_its_fit_is_warned_of_with_the_number_of_atoms()
    {
        var kurokawa = PseudopotentialSet.Kurokawa;
        Assert.Equal(1, Misfits(Cumulene, kurokawa));
        Assert.Equal(52, Misfits(Crystal.Nanotube(13, 0), kurokawa));
        Assert.Empty(Warnings(Crystal.Nanotube(16, 0), kurokawa));
        Assert.Equal(12, Misfits(Silicon, PseudopotentialSet.Zunger.With("H", kurokawa.Potentials["H"])));
        Assert.Equal(4, Misfits(Polyethylene, kurokawa.With("H", PseudopotentialSet.Zunger.Potentials["H"])));
        Assert.Empty(Warnings(Cumulene, kurokawa.With("C", Pseudopotential.FromFormFactor(_ => 0, 4))));
    }

    [Fact]
    public void The_basis_carries_the_warnings_of_its_potentials() =>
        Assert.Contains(BlochBasis.Compute(Cheap(Cumulene)).Full.Warnings, w => w.Kind == WarningKind.OutsideFit);

    [Fact]
    public void Another_set_is_advised_only_if_it_has_every_element()
    {
        static string Refusal(Func<object> act) => Assert.Throws<ArgumentException>(act).Message;
        Crystal mixed = new([At("C", 0, 0, 0), At("Si", 0, 0, 1.7)], Angstroms(3.4));
        Assert.Contains("Take PseudopotentialSet.Zunger", Refusal(() => Cheap(Silicon)));
        Assert.Contains("No built-in set has all of C, Si", Refusal(() => Cheap(mixed)));
        Assert.Contains("No built-in set has all of C, Si", Refusal(() => PseudopotentialSet.For(mixed)));
    }

    [Fact]
    public void A_band_edge_that_follows_the_box_is_warned_of()
    {
        var small = BlochBasis.Compute(Cheap(Polyethylene, rydbergs: 12));
        var large = Cheap(Polyethylene.WithVacuum(Angstroms(14)), rydbergs: 12).Solve(0, 7).Energies[6];
        Assert.InRange(large / small.Edges.Conduction, 0, 0.6);

        var warning = Assert.Single(small.Full.Warnings);
        Assert.Equal(WarningKind.BoxState, warning.Kind);
        Assert.Equal(small.Edges.Conduction.ElectronVolts, warning.Figures["edge_eV"]);
    }

    // The manual's figures. A state is π if it is odd in y, so that no plane wave with Y = 0 has a part in it.
    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(3, 1.35, 1.75)]
    [InlineData(4, 2.24, 2.45)]
    [InlineData(5, 0.38, 0.38)]
    public void A_sigma_band_sets_the_gap_of_ribbons_below_five_rows(int width, double gap, double piGap)
    {
        var hamiltonian = new PlaneWaveHamiltonian(Crystal.ArmchairRibbon(width), PseudopotentialSet.Kurokawa);
        int filled = (int)hamiltonian.Electrons / 2;
        var states = hamiltonian.Solve(0, filled + 1);
        var coefficients = states.Waves.Coefficients();
        int topPi = Enumerable.Range(0, filled).Last(band =>
            states.Waves.PlaneWaves.Index().All(g => g.Item.Y != 0 || coefficients[g.Index, band].Magnitude < 1e-9));
        double[] levels = states.Energies.ElectronVolts();
        AssertClose([gap, piGap], [levels[filled] - levels[filled - 1], levels[filled] - levels[topPi]], 0.01);
    }

    private static Atom At(string element, double x, double y, double z) =>
        new(element, Position.FromAngstroms(x, y, z));

    private static int Dangling(Bonding bonding) => Enumerable.Range(0, bonding.Atoms.Count).Sum(bonding.DanglingBonds);

    private static IReadOnlyList<ResultWarning> Warnings(Crystal wire, PseudopotentialSet set) =>
        new PlaneWaveHamiltonian(wire, set, new() { Cutoff = Energy.FromRydbergs(4) }).Warnings;

    private static double Misfits(Crystal wire, PseudopotentialSet set) =>
        Assert.Single(Warnings(wire, set), w => w.Kind == WarningKind.OutsideFit).Figures["atoms"];
}
