using Bloch.IO;

namespace Bloch.Tests;

/// <summary>Phonon scattering against the golden rule, the conservation laws and the reference values.</summary>
public class PhononTests
{
    private static readonly Phonons Both = new() { Acoustic = new(EV(8), 20), Optical = [new(1.4e9, EV(0.16))] };

    // The model wire has one carbon atom a cell.
    private static readonly Phonons Model = new() { Acoustic = new(EV(3), 20), Optical = [new(3e8, EV(0.08))] };

    private static CellBasis Ribbon => Models.Ribbon(7).Cover(Window(0.25, 1.65));

    [Fact]
    public void A_ribbon_has_the_reference_transmission_in_regions_of_any_width()
    {
        var reference = Reference.Of("phonons", "elastic");
        IReadOnlyList<double> Transmission(Length? width) => SteadyState.Transmission(Flat(Ribbon, 30),
            Both with { Optical = [], RegionWidth = width }, Kelvins(300), EVs(reference.Numbers("energies_eV")));
        Within(0.02, reference.Numbers("transmission"), Transmission(null));
        Within(1e-3, Transmission(null), Transmission(Angstroms(40)));

        // A wave that is not uniform across the ribbon scatters more.
        Assert.All(
            Transmission(null).Zip(Transmission(Angstroms(2))), t => Assert.InRange(t.First - t.Second, 1e-3, 0.05));
    }

    [Fact]
    public void A_ribbon_has_the_reference_current_and_gives_the_lattice_what_its_electrons_lose()
    {
        var state = SteadyState.Solve(Flat(Ribbon, 10), Both, Levels(0.25, -0.05));
        Within(0.03, [(state.Current.Amperes / Reference.Of("phonons", "inelastic").Number("current_A")) - 1]);
        Within(1e-4, state.CurrentThroughCells.Select(current => (current / state.Current) - 1));

        // The energy currents are those through the middles of the end cells.
        double step = (state.Energies[1] - state.Energies[0]).ElectronVolts;
        double lost = state.Energies.Zip(
            state.SpectralCurrent, (e, row) => step * e.ElectronVolts * (row[0] - row[^1])).Sum();
        var watts = state.WattsToLattice;
        Within(1e-6, [((watts.Sum() - ((watts[0] + watts[^1]) / 2)) / lost) - 1]);
        Assert.InRange(watts.Sum(), 0.01 * 0.3 * state.Current.Amperes, 0.3 * state.Current.Amperes);
    }

    [Fact]
    public void The_resistance_grows_with_length_as_the_golden_rule_says()
    {
        // At E = 2 − 2 cos k the mean free path is (dE/dk)²/a cells, with a = D² kT/m u².
        double a = 9 * Boltzmann * 300 / (12.01 * 1.66053907e-27 * 4e8 / 1.602176634e-19), path = 3 / a;
        Within(0.03, ((double[])[0.1, 1, 10]).Select(paths => (int)(paths * path)).Select(cells => ((1 / SteadyState
            .Transmission(Flat(TightBinding.Band().Basis(), cells), Model with { Optical = [] }, Kelvins(300),
                [EV(1)])[0]) - 1)
            * path / cells).Select(ratio => ratio - 1));
    }

    [Fact]
    public void The_mobility_of_a_degenerate_band_is_Drude_s()
    {
        // At k = π/3 the band holds 2/3 electrons a cell, and one mode with a mean free path of 3/a cells.
        double a = 64 * Boltzmann * 300 / (12.01 * 1.66053907e-27 * 4e8 / 1.602176634e-19);
        double cell = 1e-8 * TightBinding.Period;
        var found = Mobility.Of(TightBinding.Band().Basis(), new() { Acoustic = new(EV(8), 20) }, EV(1), Kelvins(300));
        Within(0.03, [(found.MeanFreePath.Angstroms / (TightBinding.Period * 3 / a)) - 1,
            (found.SquareCentimetresPerVoltSecond / (Quantum * 3 / a * cell * cell / (1.602176634e-19 * 2 / 3))) - 1]);
    }

    [Fact]
    public void A_small_bias_fills_every_state_between_the_two_Fermi_functions()
    {
        // The well binds states that no contact reaches.
        var device = TightBinding.Dirac(0.8).Open([0, 0, 0, -0.2, -0.2, -0.2, -0.2, 0, 0, 0]).Hamiltonian;
        Assert.Equal(default, SteadyState.Solve(device, Model, Levels(0.05, 0.05)).Current);
        var state = SteadyState.Solve(device, Model, Levels(0.05, 0.049));
        Within(5e-3 + 1e-4, state.Energies.Zip(state.Occupation, state.LocalDensityOfStates)
            .Where(row => row.Third[5] > 1e-3)
            .Select(row => row.Second[5] - Filling(row.First.ElectronVolts, 0.0495, 300)));
        Assert.Contains(state.Energies.Zip(state.LocalDensityOfStates), row => row.First < EV(-0.05)
            && row.First > EV(-0.2) && row.Second[5] > 1);
    }

    [Fact]
    public void Weak_phonons_leave_the_ballistic_current_and_density_matrix_of_a_complex_chain()
    {
        var device = Flat(TightBinding.Random(3, 3).Twisted(0.7), 4);
        var (open, levels) = (new OpenSystem(device), Levels(0.1, -0.1));
        var state = SteadyState.Solve(device, new() { Acoustic = new(EV(0.15), 20), EnergyStep = EV(1e-4) }, levels);
        Within(0.01, [(state.Current / open.Current(levels)) - 1]);
        var exact = open.Electrons(levels).DensityMatrix(1);
        Within(0.03, [(state.Electrons().DensityMatrix(1) - exact).FrobeniusNorm() / exact.FrobeniusNorm()]);
    }

    [Fact]
    public void A_transistor_loses_current_to_phonons_and_is_saved_apart_from_the_ballistic_one()
    {
        var ballistic = Models.Model().Solve(0.2, 0.2);
        Models.AssertSame(ballistic, Models.Model().UsePhonons(new() { Acoustic = new(default, 20) }).Solve(0.2, 0.2));
        Within(0.01, [(Models.Model().UsePhonons(new() { Acoustic = new(EV(0.01), 20) }).Solve(0.2, 0.2)
            .Current / ballistic.Current) - 1]);
        var folder = Directory.CreateTempSubdirectory("bloch");
        var point = Models.Model().UsePhonons(Model).UseTransport().Solve(0.2, 0.2);
        Assert.InRange(point.Current / ballistic.Current, 0.5, 0.98);
        Within(1e-3, [(SteadyState.Of(point).Current / point.Current) - 1]);

        var small = Simulation.Of(Device.RibbonTransistor(5, new() { Cells = 8, ChannelCells = 4 }))
            .UseBlochBasis(PseudopotentialSet.Kurokawa, Stretches.Cheap).UseFiniteElementPoisson()
            .UseSelfConsistency(Models.Coarse).SaveTo(folder.FullName);
        var saved = small.UsePhonons(Both).Solve(0, 0.1);
        Assert.Equal(saved.Elapsed, small.UsePhonons(Both).Solve(0, 0.1).Elapsed);
        Refuses<Exception>(() => small.UseTransport().Solve(0, 0.1), "transport");
        folder.Delete(recursive: true);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Phonons_work_with_a_defect_and_in_a_sheet()
    {
        var weak = new Phonons { Acoustic = new(EV(0.1), 20) };
        var notch = Stretches.Ribbon(7).Notched(21).Basis(Stretches.Cheap).Flat();
        Within(1e-3, [notch.At(0.2).Transmission],
            SteadyState.Transmission(notch.Hamiltonian, weak, Kelvins(300), [EV(0.2)]));
        var state = SteadyState.Solve(notch.Hamiltonian, Both with { RegionWidth = Angstroms(4) }, Levels(0.1, 0));
        Assert.InRange(state.Current / notch.Current(Levels(0.1, 0)), 0.5, 1.1);

        var graphene = new PlaneWaveHamiltonian(Crystal.Graphene((1, 2)), PseudopotentialSet.Mayer, Stretches.Cheap);
        var sheet = Flat(SheetBasis.Compute(graphene).Cover(Window(-0.6, 0.6)), 4);
        Within(1e-3, [(SteadyState.Transmission(sheet, weak, Kelvins(300), [EV(0.05)])[0] / new OpenSystem(sheet)
            .At(0.05).Transmission) - 1]);
        Within(0.01, [(SteadyState.Solve(sheet, weak, Levels(0.1, 0)).Current / new OpenSystem(sheet)
            .Current(Levels(0.1, 0))) - 1]);
    }

    [Fact]
    public void What_cannot_work_is_refused()
    {
        var device = Flat(TightBinding.Band().Basis(), 200);
        Assert.Equal(2, Assert.Throws<BornException>(
            () => SteadyState.Solve(device, Model with { MaxPasses = 2 }, Levels(0.1, 0))).Residuals.Count);
        Refuses<ArgumentException>(() => SteadyState.Transmission(device, Model, Kelvins(300), [EV(1)]),
            "no transmission");
        Refuses<ArgumentException>(() => new Phonons { Acoustic = new(EV(8), 20000) }, "km/s");
        Refuses<ArgumentException>(() => new Phonons { Optical = [new(14, EV(0.16))] }, "eV/cm");
        Refuses<ArgumentException>(
            () => Models.Model().UseTransport(new() { Solver = new BlockElimination() }).UsePhonons(Model), "Solver");
    }

    private static DeviceHamiltonian Flat(CellBasis basis, int cells) =>
        DeviceHamiltonian.InAxialPotential(basis, cells, _ => default);
}
