using System.Numerics;
using static Bloch.Tests.Models;

namespace Bloch.Tests;

/// <summary>A metal is the wire itself with broadened levels, so nothing about it depends on the basis.</summary>
public class MetalContactTests
{
    [Theory]
    [InlineData(0.05)]
    [InlineData(0.3)]
    [InlineData(2)]
    public void A_chain_between_two_metals_is_a_Fabry_Perot_cavity(double broadening)
    {
        // The waves go as λⁿ, with E = 2 − λ − 1/λ. Under the metal E is E + iΓ/2, and the step in λ reflects.
        const int Cells = 9;
        static Complex Step(Complex energy) => Complex.Exp(Complex.ImaginaryOne * Complex.Acos(1 - (energy / 2)));
        double Exact(double energy)
        {
            Complex bare = Step(energy), covered = Step(new(energy, broadening / 2));
            var reflection = (covered - bare) / ((1 / bare) - covered);
            var roundTrip = reflection * reflection * Complex.Pow(bare, 2 * (Cells - 1));
            return Math.Pow((1 - Math.Pow(reflection.Magnitude, 2)) / (1 - roundTrip).Magnitude, 2);
        }

        var system = TightBinding.Band().Open(new double[Cells], Metal(0, broadening));
        double[] energies = [0.01, 0.1, 0.7, 2.4];
        Within(1e-8, energies.Select(Exact), energies.Select(energy => system.At(energy).Transmission));
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(2)]
    public void A_flat_ribbon_transmits_the_same_in_every_window(double broadening)
    {
        var bloch = Ribbon(7);
        double edge = bloch.Edges.Gap.ElectronVolts / 2;
        double Through(CellBasis basis) => new OpenSystem(
            DeviceHamiltonian.InAxialPotential(basis, 16, _ => default), Metal(0.15, broadening)).At(0.1).Transmission;
        double unreduced = Through(bloch.Full);
        Assert.InRange(unreduced, 0.1, 1.9);
        Within(0.005,
            ((double[])[0.2, 1.1]).Select(top => (Through(bloch.Cover(Window(0, edge + top))) / unreduced) - 1));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_silicon_wire_tunnels_through_Schottky_barriers_as_in_the_full_basis()
    {
        var wire = Crystal.SiliconWire(WireDirection.Along110, 1);
        var bloch = BlochBasis.Compute(new PlaneWaveHamiltonian(wire, PseudopotentialSet.Zunger, SiliconCutoff));
        var reduced = bloch.Cover(Window(0, (bloch.Edges.Gap.ElectronVolts / 2) + 0.3));
        double length = 24 * wire.Period.Angstroms;
        double Through(CellBasis basis, double height) => new OpenSystem(
            DeviceHamiltonian.InAxialPotential(basis, 24,
                z => EV(height * (Math.Exp(-z.Angstroms / 20) + Math.Exp((z.Angstroms - length) / 20)))),
            Metal(height)).At(0.15).Transmission;
        double[] heights = [0.3, 0.5, 0.8, 1.2], exact = [.. heights.Select(height => Through(bloch.Full, height))];
        Assert.InRange(exact[^1], 1e-12, 1e-4);
        Within(0.01, heights.Zip(exact, (height, own) => (Through(reduced, height) / own) - 1));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_ribbon_conserves_the_current_of_its_metals_and_holds_the_charge_of_equilibrium()
    {
        var basis = Ribbon(7).Cover(Window(-0.2, 1.6));
        var system = new OpenSystem(DeviceHamiltonian.InAxialPotential(basis, 40, _ => default), Metal(0));
        var biased = Levels(0.05, -0.05);
        Within(1e-3, system.CurrentThroughCells(biased).Select(through => (through / system.Current(biased)) - 1));

        // Far from the metals the wire has the electrons of an endless one.
        var level = Levels(0, 0);
        double endless = new OpenSystem(system.Hamiltonian).Electrons(level).PerCell[20];
        Within(0.01, [(system.Electrons(level).PerCell[20] / endless) - 1]);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_Schottky_transistor_forgets_a_high_drain_voltage()
    {
        var device = Device.RibbonTransistor(7, new() { Cells = 24, ChannelCells = 18, DonorsPerNanometre = 0 });
        Simulation Fresh() => Simulation.Of(device).UseBlochBasis(PseudopotentialSet.Kurokawa, Stretches.Cheap)
            .UseTransport(Metal(0.3)).UseFiniteElementPoisson().UseSelfConsistency(Coarse).Build();
        var alone = Fresh().Solve(Biased(0.4, 0.1));
        var late = Fresh().Sweep([Biased(0.4, 1), Biased(0.4, 0.1)]).Last();
        Within(0.01, [(late.Current / alone.Current) - 1]);

        // In that potential, the basis of either point transmits as the unreduced one.
        double[] Spectrum(CellBasis basis) =>
        [
            .. new OpenSystem(DeviceHamiltonian.InPotential(basis, 24, alone.PotentialAt), Metal(0.3))
                .Transmission(EVs(-0.05, 0, 0.05, 0.1)).Select(point => point.Transmission),
        ];
        double[] unreduced = Spectrum(BlochBasis.Compute(
            new PlaneWaveHamiltonian(device.Crystal, PseudopotentialSet.Kurokawa, Stretches.Cheap)).Full);
        Within(0.005, new[] { alone, late }.SelectMany(
            point => Spectrum(point.Hamiltonian.Basis).Zip(unreduced, (own, exact) => (own / exact) - 1)));
    }

    [Fact]
    public void A_metal_on_a_tube_is_accepted_off_the_real_axis()
    {
        // There the overlap gives Σ a positive imaginary part.
        var tube = new PlaneWaveHamiltonian(Crystal.Nanotube(8, 0), PseudopotentialSet.Mayer, Stretches.Cheap);
        var basis = BlochBasis.Compute(tube).Cover(Window(-0.5, 0.9));
        var flat = DeviceHamiltonian.InAxialPotential(basis, 2, _ => default);
        double[] electrons = [.. new OpenSystem(flat, Metal(0.2)).Electrons(Levels(-0.2, -0.2)).PerCell];
        Assert.InRange(electrons[0], 1e-4, 0.5);
        Within(1e-3, [(electrons[1] / electrons[0]) - 1]);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(11)]
    public void A_broadening_out_of_range_is_refused_with_the_cure(double broadening) =>
        Refuses<ArgumentException>(() => Metal(0.1, broadening), "transfer length");

    private static TransportOptions Metal(double barrier, double? broadening = null) =>
        new() { SelfEnergy = new WideBandContact(EV(barrier), broadening is { } given ? EV(given) : null) };
}
