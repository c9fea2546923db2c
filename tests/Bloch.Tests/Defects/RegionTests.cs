using static Bloch.Tests.Stretches;

namespace Bloch.Tests;

/// <summary>States in defects and junctions.</summary>
public class RegionTests
{
    private static readonly Lazy<StretchBasis> Junction = new(() => WireStretch.RibbonJunction(5, 7).Basis(Cheap));

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("notch")]
    [InlineData("junction")]
    public void A_turned_device_transmits_the_reference_values(string name)
    {
        var reference = Reference.Of("devices", name);
        var system = WireStretch.FromAtoms(Reference.AtomsOf(name).Turned(7)).Basis(Models.RibbonCutoff).Flat(1.25);
        var points = system.Transmission(EVs(reference.Numbers("energies_eV")));
        Within(0.02, reference.Numbers("transmission"), points.Select(p => p.Transmission));
        Assert.DoesNotContain(points.SelectMany(p => p.Warnings), w => w.Kind == WarningKind.InexactRegion);
    }

    [Fact]
    public void A_perfect_wire_forced_through_a_wide_node_is_transparent_and_gives_the_same_transistor()
    {
        var perfect = Device.RibbonTransistor(5, new() { Cells = 14, ChannelCells = 6 });
        var stretch = WireStretch.Of(perfect.Crystal, 14);
        int atom = stretch.AtomNear(Position.FromAngstroms(1, 0, 32));
        var place = stretch.Atoms[atom].Position;
        stretch = stretch.WithAtomAt(atom, place with { X = place.X + Angstroms(1e-4) });
        var points = stretch.Basis(Cheap).Flat().Transmission(EVs(-0.9, -0.6, 0.05, 0.2, 0.45));
        Assert.All(points, point => Assert.NotEqual(0, point.Modes));
        Within(1e-3, points.Select(p => p.Transmission - p.Modes));

        Current Solve(Device device) => Simulation.Of(device).UseBlochBasis(PseudopotentialSet.Kurokawa, Cheap)
            .UseTransport().UseFiniteElementPoisson().UseSelfConsistency(Models.Coarse).Solve(0, 0.1).Current;
        Within(0.01, [(Solve(new(stretch, perfect.Electrostatics)) / Solve(perfect)) - 1]);
    }

    [Fact]
    public void Between_unequal_leads_flux_is_conserved_and_the_same_both_ways()
    {
        var system = Junction.Value.Flat(1.1);
        var scattering = system.Scatter(EV(1));
        int modes = scattering.SourceModes.Count;
        Assert.NotEqual(modes, scattering.DrainModes.Count);
        Within(1e-8, scattering.Transmissions.Zip(scattering.Reflections, (t, r) => t + r - 1));
        Within(1e-8, [scattering.Transmissions.Take(modes).Sum() - scattering.Transmissions.Skip(modes).Sum()]);
        Within(1e-8, [scattering.Eigenchannels().Sum(channel => channel.Transmission) - system.At(1).Transmission]);
        Assert.InRange(system.At(1).Transmission, 0.1, 1);
        var currents = system.CurrentThroughCells(Levels(0.8, 0.75, 77));
        Within(1e-6, currents.Select(current => (current / system.Current(Levels(0.8, 0.75, 77))) - 1));

        var unsplit = new OpenSystem(system.Hamiltonian, new() { UseSymmetry = false });
        Within(1e-8, [unsplit.At(1).Transmission - system.At(1).Transmission]);
    }

    // Ribbons of five and seven rows differ in their topology, so their junction binds one level with one electron.
    [Fact]
    public void A_junction_is_neutral_when_its_level_is_half_filled()
    {
        var system = Junction.Value.Flat();
        var level = Assert.Single(system.BoundLevels(-Junction.Value.SourceEdges.Gap, default));
        double weight = level.Density.PerCell.Sum();
        Assert.InRange(weight, 0.5, 1);
        double Charge(double above) =>
            system.NetCharge(Levels(level.Energy.ElectronVolts + above, level.Energy.ElectronVolts + above, 77)).Sum();

        // The rest of the level lies in the leads, but its ion is whole.
        Within(0.01, [1 - weight, weight, weight],
            [Math.Abs(Charge(0)), Charge(0) - Charge(0.06), Charge(-0.06) - Charge(0)]);
    }

    [Fact]
    public void An_undoped_device_with_a_notch_stays_neutral_and_flat()
    {
        var stretch = Ribbon(7, 12).Notched(26);
        var basis = stretch.Basis(Cheap);
        double half = basis.SourceEdges.Gap.ElectronVolts / 2;
        Within(1e-6, basis.Flat().NetCharge(Levels(-half, -half)));
        var device = Device.TransistorOn(stretch, new() { Cells = 12, ChannelCells = 4, DonorsPerNanometre = 0 });
        var point = Simulation.Of(device).UseBlochBasis(PseudopotentialSet.Kurokawa, Cheap).UseTransport()
            .UseFiniteElementPoisson().UseSelfConsistency(Models.Coarse).Solve(-half, 0);
        Within(1e-4, point.ConductionEdges().Select(edge => edge - half));
    }

    [Theory]
    [InlineData(5)]
    [InlineData(3)]
    public void A_donor_or_an_acceptor_leaves_its_ion(int electrons)
    {
        var carbon = PseudopotentialSet.Kurokawa.Potentials["C"];
        var set = PseudopotentialSet.Kurokawa.With("N",
            Pseudopotential.FromFormFactor(q => (1 + (0.06 * (electrons - 4))) * carbon.FormFactor(q), electrons));
        var perfect = Ribbon(6);
        var stretch = perfect.WithElement(perfect.AtomNear(Position.FromAngstroms(1, 0, 23)), "N");
        var basis = StretchBasis.Compute(new(stretch, set, Cheap));
        double middle = -basis.SourceEdges.Gap.ElectronVolts / 2;
        Within(1e-3, [basis.Flat().NetCharge(Levels(middle, middle)).Sum() - (electrons - 4)]);
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3, Traits = ["Category", "Long"])]
    public void Random_defects_have_the_levels_and_the_charge_of_the_full_basis(int seed)
    {
        var random = new Random(seed);
        Position Somewhere() =>
            Position.FromAngstroms((6 * random.NextDouble()) - 3, 0, 22 + (4 * random.NextDouble()));
        var stretch = seed == 2 ? Ribbon(7, 12).WithStoneWales(Somewhere())
            : Ribbon(5 + seed, 12).WithVacancy(Somewhere());
        int atom = stretch.AtomNear(Somewhere());
        stretch = stretch.WithAtomAt(atom, stretch.Atoms[atom].Position with { Y = Angstroms(seed == 3 ? 0.3 : 0) });
        var basis = stretch.Basis(Cheap);
        OpenSystem reduced = basis.Flat(0.6), full = stretch.Basis(Cheap, reduce: false).Flat(0.6);
        double gap = basis.SourceEdges.Gap.ElectronVolts;
        double[] Bound(OpenSystem system) =>
            [0, .. system.BoundLevels(EV(-gap + 0.01), EV(-0.01)).Select(level => level.Energy.ElectronVolts)];

        // That is the tolerance of the regions' own check.
        Within(2e-3, Bound(full), Bound(reduced));

        // A spurious level within a band would hold two electrons.
        foreach (double level in (double[])[0.25, -gap - 0.25])
        {
            Within(0.02, [reduced.NetCharge(Levels(level, level)).Sum() - full.NetCharge(Levels(level, level)).Sum()]);
        }
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_vacancy_in_a_tube_binds_the_level_of_a_long_supercell()
    {
        var tube = Crystal.Nanotube(7, 0);
        var stretch = WireStretch.Of(tube, 11).WithVacancy(Position.FromAngstroms(3, 0, 23));
        var basis = stretch.Basis(null);
        var edges = basis.SourceEdges;
        var level = Assert.Single(basis.Flat(0.1).BoundLevels(-0.99 * edges.Gap, -0.2 * edges.Gap));

        // Halfway to the zone's edge, the level's images shift it least.
        var supercell = new Crystal(
            stretch.Atoms.Where(a => a.Position.Z > Angstroms(8.51) && a.Position.Z < Angstroms(38.33)),
            7 * tube.Period, tube.CrossSection);
        var exact = new PlaneWaveHamiltonian(supercell, PseudopotentialSet.Mayer).Solve(0.5, 100).Energies
            .Where(e => e > edges.Valence && e < edges.Conduction - (0.2 * edges.Gap));
        Within(5e-3, [(Assert.Single(exact) - edges.Conduction - level.Energy).ElectronVolts]);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_row_of_wide_nodes_transmits_as_two_lone_defects_far_apart_do()
    {
        // Slightly moved atoms make the wire between the notches differ too.
        var apart = Ribbon(5, 19).Notched(26).Notched(55);
        var joined = Enumerable.Range(7, 6).Aggregate(apart, (stretch, cell) =>
        {
            int atom = stretch.AtomNear(Position.FromAngstroms(0, 0, (4.26 * cell) + 1));
            var place = stretch.Atoms[atom].Position;
            return stretch.WithAtomAt(atom, place with { X = place.X + Angstroms(1e-4) });
        });
        double[] Spectrum(WireStretch stretch) =>
            [.. stretch.Basis(null).Flat().Transmission(EVs(-0.8, -0.6, 0.1, 0.25, 0.4)).Select(p => p.Transmission)];
        Within(0.02, Spectrum(apart), Spectrum(joined));
    }
}
