using static Bloch.Tests.Models;

namespace Bloch.Tests;

/// <summary>
/// A basis is refined for an abrupt step, in every kind of device, and then agrees with the full one.
/// </summary>
public class SteepPotentialTests
{
    [Fact]
    [Trait("Category", "Slow")]
    public void A_box_barrier_in_a_sheet_transmits_as_in_the_full_basis()
    {
        var sheet = new PlaneWaveHamiltonian(GappedSheet.Crystal, GappedSheet.Potentials(0.03), Stretches.Cheap);
        AssertAgreement(reduce => DeviceHamiltonian.InAxialPotential(
            SheetBasis.Compute(sheet, new() { Reduce = reduce }).Cover(Window(0, 1.3)), 12, BoxBarrier(17, 34)));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_box_barrier_beside_a_notch_transmits_as_in_the_full_basis() => AssertAgreement(reduce =>
        Stretches.Ribbon(5, 17).Notched(21).Basis(Stretches.Cheap, reduce).Cover(Window(-0.4, 0.7))
            .InAxialPotential(BoxBarrier(47, 60)));

    [Fact]
    [Trait("Category", "Slow")]
    public void A_loop_whose_potential_is_steep_ends_in_a_basis_that_transmits_as_the_full_one()
    {
        var bloch = BlochBasis.Compute(
            new PlaneWaveHamiltonian(Crystal.ArmchairRibbon(7), PseudopotentialSet.Kurokawa, Stretches.Cheap));
        var device = Device.RibbonTransistor(7, new() { Cells = 16, ChannelCells = 4, DonorsPerNanometre = 1 });
        var point = Stages(device, bloch).UseSelfConsistency(Coarse).Solve(0, 0.8);
        double[] edges = point.ConductionEdges();
        Assert.InRange(edges.Zip(edges[1..], (a, b) => Math.Abs(a - b)).Max(), 0.2, 1);
        Assert.DoesNotContain(point.Warnings, warning => warning.Kind == WarningKind.SteepPotential);
        IEnumerable<double> Spectrum(CellBasis basis) =>
            new OpenSystem(DeviceHamiltonian.InPotential(basis, 16, point.PotentialAt))
                .Transmission(EVs(-0.02, 0.05, 0.15)).Select(at => at.Transmission);
        Within(0.01, Spectrum(point.Hamiltonian.Basis).Zip(Spectrum(bloch.Full), (own, exact) => (own / exact) - 1));
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(4)]
    [InlineData(5)]
    public void The_leads_of_a_stretch_have_their_modes_with_more_wave_vectors(int count)
    {
        var notch =
            new StretchHamiltonian(Stretches.Ribbon(5).Notched(21), PseudopotentialSet.Kurokawa, Stretches.Cheap);
        double[] Spectrum(int waveVectors) =>
        [
            .. StretchBasis.Compute(notch,
                    new() { WaveVectors = [.. Enumerable.Range(0, waveVectors).Select(i => i / (waveVectors - 1.0))] })
                .Flat().Transmission(EVs(Midpoints(0, 0.45, 30))).Select(point => point.Transmission),
        ];
        Within(0.02, Spectrum(3), Spectrum(count));
    }

    private static Func<Length, Energy> BoxBarrier(double from, double to) =>
        z => EV(z.Angstroms > from && z.Angstroms < to ? 0.6 : 0);

    private static void AssertAgreement(Func<bool, DeviceHamiltonian> device)
    {
        var energies = EVs(0.05, 0.15, 0.35);
        var reduced = new OpenSystem(device(true)).Transmission(energies);
        Assert.DoesNotContain(reduced.SelectMany(p => p.Warnings), w => w.Kind == WarningKind.SteepPotential);
        Within(0.01, reduced.Zip(
            new OpenSystem(device(false)).Transmission(energies), (a, b) => (a.Transmission / b.Transmission) - 1));
    }
}
