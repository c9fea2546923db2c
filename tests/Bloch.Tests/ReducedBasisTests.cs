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
