using static Bloch.Tests.Models;

namespace Bloch.Tests;

public class ReducedBasisTests
{
    [Fact]
    public void A_narrow_ribbon_transmits_as_in_the_full_basis() => AssertAgreement(Ribbon(7), 1.1, 16);

    [Fact]
    [Trait("Category", "Slow")]
    public void A_wide_ribbon_transmits_as_in_the_full_basis() => AssertAgreement(Ribbon(25), 0.6, 50);

    [Fact]
    [Trait("Category", "Slow")]
    public void A_tube_transmits_as_in_the_full_basis() => AssertAgreement(Tube(10, 0), 0.8, 24);

    [Fact]
    [Trait("Category", "Slow")]
    public void A_silicon_wire_transmits_as_in_the_full_basis() => AssertAgreement(Silicon(), 0.5, 8);

    // Carriers that cross the barrier at over 0.34 eV lie above the top of that band in a drain that is 0.2 eV lower.
    [Fact]
    [Trait("Category", "Slow")]
    public void The_narrow_band_of_a_thin_silicon_wire_filters_the_current_at_a_high_drain_voltage()
    {
        var wire = Crystal.SiliconWire(WireDirection.Along100, 1);
        var bloch = BlochBasis.Compute(new PlaneWaveHamiltonian(wire, PseudopotentialSet.Zunger, SiliconCutoff));
        var basis = bloch.Cover(new(default, (bloch.Edges.Gap / 2) + EV(1.1)));
        double Current(double barrier, double drain) => new OpenSystem(DeviceHamiltonian.InAxialPotential(basis, 42,
            z => z / wire.Period / 3 is var at && at < 7 ? EV(barrier * Hump(at))
                : EV(((barrier + drain) * Hump(at)) - drain))).Current(Levels(0, -drain)).Amperes;
        double Slope(double drain) => 100 / Math.Log10(Current(0.26, drain) / Current(0.36, drain));
        Assert.InRange(Slope(0.01), 59, 63);
        Assert.InRange(Slope(0.2), 30, 50);
    }

    private static double Hump(double cell) => Math.Pow(double.SinPi(Math.Clamp((cell - 2) / 10, 0, 1)), 2);

    /// <summary>
    /// Electrons and holes each meet a flat-topped barrier, which those near the band edge cross in the gap.
    /// </summary>
    private static void AssertAgreement(BlochBasis basis, double height, int cells)
    {
        double gap = basis.Edges.Gap.ElectronVolts, reach = Math.Max((gap / 2) + 0.6, height - (gap / 2) + 0.1);
        var reduced = basis.Cover(Window(-reach, reach));
        Assert.InRange(reduced.Size, 1, basis.Full.Size * 3 / 4);
        List<(TransmissionPoint Full, TransmissionPoint Reduced)> points = [];
        foreach (int sign in new[] { 1, -1 })
        {
            var energies =
                EVs(new[] { 0.004, 0.03, 0.11, 0.23, 0.37, 0.55 }.Select(e => (sign * ((gap / 2) + e)) - (gap / 2)));
            double Ramp(double cell) => Math.Clamp((Math.Min(cell, cells - cell) - 1) / 2, 0, 1);
            IEnumerable<TransmissionPoint> In(CellBasis cell) => new OpenSystem(DeviceHamiltonian.InAxialPotential(
                cell, cells, z => EV(sign * height * Ramp(z / cell.Crystal.Period)))).Transmission(energies);
            points.AddRange(In(basis.Full).Zip(In(reduced)));
        }

        Assert.All(points, p => Assert.Equal(p.Full.Modes, p.Reduced.Modes));
        Assert.Contains(points, p => p.Full.Transmission is > 1e-8 and < 1e-4);
        Within(0.005, points.Where(p => p.Full.Transmission > 1e-8)
            .Select(p => (p.Reduced.Transmission / p.Full.Transmission) - 1));
    }
}
