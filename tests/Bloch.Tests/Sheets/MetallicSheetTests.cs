namespace Bloch.Tests;

/// <summary>
/// A square lattice of wells so wide that its one electron to a cell moves freely in the plane, against that gas.
/// </summary>
public class MetallicSheetTests
{
    // The side of a cell in Å, and ħ²/2m in eV Å².
    private const double Side = 3, Kinetic = 3.80998;

    // With the density n, k_F² = 2πn.
    private const double FermiEnergy = Kinetic * 2 * Math.PI / (Side * Side);

    private static readonly PlaneWaveHamiltonian Sheet = new(
        Crystal.Sheet(
            [new("Na", default)], Position.FromAngstroms(Side, 0, 0), Position.FromAngstroms(0, Side, 0), (1, 0)),
        new PseudopotentialSet(Energy.FromRydbergs(4))
            .With("Na", Pseudopotential.FromFormFactor(q => -900 * Math.Exp(-1.8 * q * q), electrons: 1)));

    private static readonly Lazy<SheetBasis> Basis = new(() => SheetBasis.Compute(Sheet));

    [Fact]
    public void The_Fermi_level_and_the_modes_are_those_of_a_free_gas()
    {
        var edges = Basis.Value.Edges;
        Assert.Equal(default, edges.Gap);
        Within(2e-3, [(edges.Conduction - Sheet.Solve(0, 1).Energies[0]).ElectronVolts - FermiEnergy]);

        // A cell's width holds k a / π modes.
        var flat = new OpenSystem(
            DeviceHamiltonian.InAxialPotential(Basis.Value.Cover(Window(-1, 0.5)), 3, _ => default));
        double[] energies = [-0.9, 0, 0.4];
        Within(2e-3, flat.Transmission(EVs(energies))
            .Zip(energies, (point, e) =>
                (point.Transmission / (Math.Sqrt((FermiEnergy + e) / Kinetic) * Side / Math.PI)) - 1));
        Refuses<InvalidOperationException>(() => Sheet.FindBandEdges(), "metal");
    }

    [Fact]
    public void A_potential_draws_the_charge_of_a_constant_density_of_states()
    {
        // Both spins have a² / (2π K) states per eV in a cell.
        var lowered = DeviceHamiltonian.InAxialPotential(Basis.Value.Cover(Window(-1, 1)), 3, _ => EV(-0.1));
        double charge = new OpenSystem(lowered).NetCharge(Levels(0, 0))[1];
        Within(0.01, [(-charge / (0.1 * Side * Side / (2 * Math.PI * Kinetic))) - 1]);
    }

    [Fact]
    public void A_smooth_step_passes_the_modes_of_its_higher_side()
    {
        var step = DeviceHamiltonian.InAxialPotential(
            Basis.Value.Cover(Window(-1, 0.5)), 30, z => EV(0.4 * (1 + Math.Tanh((z.Angstroms - 45) / 10))));

        // The reflection of such a step, Eckart's, at each wave vector across.
        double Through(double across)
        {
            double before = Math.Sqrt((FermiEnergy / Kinetic) - (across * across));
            double after = Math.Sqrt(((FermiEnergy - 0.8) / Kinetic) - (across * across));
            double reflected = Math.Sinh(5 * Math.PI * (before - after)) / Math.Sinh(5 * Math.PI * (before + after));
            return 1 - (reflected * reflected);
        }

        double widest = Math.Sqrt((FermiEnergy - 0.8) / Kinetic);
        double exact = Midpoints(0, widest, 2000).Average(Through) * widest * Side / Math.PI;
        Within(5e-3, [(new OpenSystem(step).At(0).Transmission / exact) - 1]);
    }
}
