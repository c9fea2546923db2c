using static Bloch.Basis.Tests.Systems;

namespace Bloch.Basis.Tests;

/// <summary>Each built-in set is converged at its default cutoff, and every band edge has a mass.</summary>
public class DefaultCutoffTests
{
    private static readonly Dictionary<string, Crystal> Wires = new()
    {
        ["ribbon 3"] = Crystal.ArmchairRibbon(3),
        ["ribbon 5"] = Crystal.ArmchairRibbon(5),
        ["ribbon 7"] = Crystal.ArmchairRibbon(7),
        ["ribbon 13"] = Crystal.ArmchairRibbon(13),
        ["tube 7"] = Crystal.Nanotube(7, 0),
        ["tube 10"] = Crystal.Nanotube(10, 0),
        ["silicon 100"] = Crystal.SiliconWire(WireDirection.Along100, 1),
        ["silicon 110"] = Crystal.SiliconWire(WireDirection.Along110, 1),
        ["silicon 111"] = Crystal.SiliconWire(WireDirection.Along111, 1),
        ["Si21H20"] = Crystal.SiliconWire(WireDirection.Along100, 2),
    };

    public static TheoryData<string> Names => [.. Wires.Keys];

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("ribbon 3", 64)]
    [InlineData("tube 7", 40)]
    [InlineData("silicon 100", 90)]
    public void The_default_gives_the_edges_and_masses_of_a_much_higher_cutoff(string name, double rydbergs)
    {
        PlaneWaveHamiltonian usual = new(Wires[name], PseudopotentialSet.For(Wires[name])), best = At(name, rydbergs);
        var (valence, conduction) = At(name, 20).FindBandEdges();
        foreach (var edge in new[] { valence, conduction })
        {
            double Level(PlaneWaveHamiltonian wire) =>
                wire.Solve(edge.At.Along, edge.Band + 1).Energies[^1].ElectronVolts;
            Assert.Equal(Level(best), Level(usual), 0.01);
            Assert.Equal(1, usual.EffectiveMass(edge.Band, edge.At) / best.EffectiveMass(edge.Band, edge.At), 0.02);
        }
    }

    [Theory]
    [Trait("Category", "Slow")]
    [MemberData(nameof(Names))]
    public void Every_band_edge_is_found_and_has_a_mass(string name)
    {
        var wire = At(name, 10);
        var (valence, conduction) = wire.FindBandEdges();
        Assert.InRange(wire.EffectiveMass(valence.Band, valence.At), -100, -0.01);
        Assert.InRange(wire.EffectiveMass(conduction.Band, conduction.At), 0.01, 100);

        // The set of plane waves changes with k, which shifts the levels by some meV at this cutoff.
        foreach (double k in (double[])[0, 0.5, 1])
        {
            double[] levels = wire.Solve(k, conduction.Band + 1).Energies.ElectronVolts();
            Assert.InRange(levels[^2] - valence.Energy.ElectronVolts, -20, 0.02);
            Assert.InRange(levels[^1] - conduction.Energy.ElectronVolts, -0.02, 20);
        }
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void The_mass_of_a_silicon_wire_does_not_follow_the_count_of_its_plane_waves() =>
        Assert.Equal(0.446, At("Si21H20", 16).EffectiveMass(52, (0, 0)), 0.02 * 0.446);

    [Fact]
    public void The_edges_of_a_sheet_are_found_at_the_corner_of_its_zone()
    {
        static Pseudopotential Carbon(double strength) => Pseudopotential.FromFormFactor(
            q => strength * PseudopotentialSet.Mayer.Potentials["C"].FormFactor(q), 1);
        var graphene = Crystal.Graphene((1, 2));
        var sheet = new PlaneWaveHamiltonian(
            new Crystal(graphene.Atoms.Select((atom, i) => atom with { Element = i % 2 == 0 ? "B" : "N" }),
                graphene.Period, graphene.CrossSection),
            PseudopotentialSet.Mayer.With("B", Carbon(0.97)).With("N", Carbon(1.03)));
        var (valence, conduction) = sheet.FindBandEdges();
        AssertClose([2.0 / 3, 0, 2.0 / 3, 0],
            [valence.At.Across, valence.At.Along, conduction.At.Across, conduction.At.Along], 2e-3);

        // A valley with a threefold axis has one mass.
        double along = sheet.EffectiveMass(2, conduction.At);
        Assert.Equal(1, along / sheet.EffectiveMass(2, conduction.At, across: true), 0.02);
    }

    private static PlaneWaveHamiltonian At(string name, double rydbergs) =>
        new(Wires[name], PseudopotentialSet.For(Wires[name]), new() { Cutoff = Energy.FromRydbergs(rydbergs) });
}
