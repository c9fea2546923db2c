using System.Numerics;

namespace Bloch.Tests;

/// <summary>The wave vectors across a sheet follow the temperature and the device.</summary>
public class TransverseSumTests
{
    private static readonly PlaneWaveHamiltonian Graphene =
        new(Crystal.Graphene((1, 2)), PseudopotentialSet.Mayer, Stretches.Cheap);

    [Theory]
    [InlineData(100, 77)]
    [InlineData(240, 20)]
    public void A_long_barrier_in_cold_graphene_carries_the_current_of_the_Dirac_equation(int cells, double kelvins)
    {
        // ħv in eV Å, the barrier in eV, and its start and length and the cell's width in Å.
        const double Slope = 6.03, Height = 0.2, Start = 2 * 4.26;
        double length = cells * 4.26, width = Graphene.Crystal.CrossSection.Width.Angstroms;
        double Transmission(double energy, double across)
        {
            double outer = energy / Slope, inner = (energy - Height) / Slope;
            var along = Complex.Sqrt((inner * inner) - (across * across));
            double phase = (Complex.Sin(along * length) / along).Real;
            return 1 / (1 + (Math.Pow(across * (outer - inner) * phase, 2) / ((outer * outer) - (across * across))));
        }

        // Two cones, each with both signs of the wave vector across.
        double PerCell(double energy) => Midpoints(0, energy / Slope, 1000).Average(k => Transmission(energy, k))
            * (energy / Slope) * 4 * width / (2 * Math.PI);
        double exact = Quantum * 0.2 * Midpoints(0.1, 0.3, 2000)
            .Average(e => PerCell(e) * (Filling(e, 0.205, kelvins) - Filling(e, 0.195, kelvins)));
        var device = DeviceHamiltonian.InAxialPotential(SheetBasis.Compute(Graphene).Cover(Window(-0.15, 0.35)),
            cells + 4, z => EV(z.Angstroms > Start && z.Angstroms < Start + length ? Height : 0));
        Within(0.01, [(new OpenSystem(device).Current(Levels(0.205, 0.195, kelvins)).Amperes / exact) - 1]);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void The_transmission_with_phonons_near_a_band_edge_is_that_of_finer_wave_vectors()
    {
        var sheet = new PlaneWaveHamiltonian(GappedSheet.Crystal, GappedSheet.Potentials(0.03), Stretches.Cheap);
        double Through(SheetOptions options) => SteadyState.Transmission(
            DeviceHamiltonian.InAxialPotential(
                SheetBasis.Compute(sheet, new() { Sheet = options }).Cover(Window(0, 1.1)), 20, _ => default),
            new() { Acoustic = new(EV(16), 20) }, Kelvins(300), [EV(0.02)])[0];
        Within(0.01, [(Through(new()) / Through(new() { Tolerance = 0.002, Temperature = Kelvins(50) })) - 1]);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_line_of_vacancies_leaves_no_holes_in_a_sheet_that_is_full_of_electrons()
    {
        var stretch = WireStretch.Of(GappedSheet.Crystal, 11).WithVacancy(Position.FromAngstroms(0, 0, 23));
        var basis = StretchBasis.Compute(new(stretch, GappedSheet.Potentials(0.015), Stretches.Cheap));
        Within(1e-5, [basis.Flat(0.4).Holes(Levels(0.02, 0.02)).PerCell.Sum()]);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_point_of_a_sheet_can_be_looked_at_in_a_wider_window()
    {
        var basis = SheetBasis.Compute(
            new PlaneWaveHamiltonian(GappedSheet.Crystal, GappedSheet.Potentials(0.03), Stretches.Cheap));
        var point = Models.Stages(Device.Transistor(GappedSheet.Crystal, new() { Cells = 12, ChannelCells = 4 }), basis)
            .UseSelfConsistency(Models.Coarse).Solve(0.1, 0.1);
        var wider = DeviceHamiltonian.InPotential(basis.Cover(Window(-1.2, 1.8)), 12, point.PotentialAt);
        Within(0.02, [(new OpenSystem(wider).Current(point.Reservoirs) / point.Current) - 1]);
    }
}
