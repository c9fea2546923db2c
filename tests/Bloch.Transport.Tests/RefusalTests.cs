using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch.Transport.Tests;

public class RefusalTests
{
    private static readonly OpenSystem Wide = TightBinding.Band().Open(new double[3]);

    [Fact]
    public void An_energy_outside_the_window_of_any_cell_is_refused()
    {
        // Mid-gap lies at −0.3 eV in the leads and at 0.2 eV in the barrier, so −0.8 to 0.7 eV are covered.
        var basis = TightBinding.Dirac(0.6).Cover(Window(-1, 1));
        var system = new OpenSystem(
            DeviceHamiltonian.InAxialPotential(basis, 3, z => EV(z.Angstroms is > 4 and < 8 ? 0.5 : 0)));
        Assert.Equal([1, 1], system.Transmission(EVs(-0.79, 0.69)).Select(p => p.Modes));
        Func<double, object>[] calls =
        [
            system.At, e => system.Scatter(EV(e)), e => system.LocalDensityOfStates([EV(e)]),
                e => system.Current(Levels(e, 0)),
            e => system.SpectralCurrent(Levels(0, 0.1), [EV(e)]), e => system.CurrentThroughCells(Levels(0, e)),
            e => system.Electrons(Levels(e, e)), e => system.Holes(Levels(e, e)),
            e => system.SimpsonEnergies(Levels(e, e), Concentration.FromPerCubicCentimetre(1e16)),
        ];
        Assert.All(calls, call => Assert.All([-0.81, 0.71],
            e => Refuses<InvalidOperationException>(() => call(e), "-1 eV to 1 eV", "wider window")));
        Refuses<InvalidOperationException>(() => ComplexBands.At(basis, EV(0.71)), "0.71 eV", "wider window");
    }

    [Fact]
    public void Carriers_between_the_band_edge_and_the_window_are_refused()
    {
        static OpenSystem In(EnergyWindow window) =>
            new(DeviceHamiltonian.InAxialPotential(TightBinding.Dirac(0.2).Cover(window), 2, _ => default));
        Refuses<InvalidOperationException>(() => In(Window(0.5, 1.5)).Electrons(Levels(0.9, 0.9)), "wider window");
        Refuses<InvalidOperationException>(() => In(Window(-1.5, -0.5)).Holes(Levels(-1.1, -1.1)), "wider window");
    }

    [Fact]
    public void A_current_that_flows_beyond_the_window_is_refused()
    {
        var system = new OpenSystem(
            DeviceHamiltonian.InAxialPotential(TightBinding.Dirac(1.6).Cover(Window(-0.75, 0.75)), 2, _ => default));
        Refuses<InvalidOperationException>(() => system.Current(Levels(-0.7, -0.8)), "wider window");
    }

    [Fact]
    public void Energies_above_the_vacuum_level_carry_a_warning_with_their_height()
    {
        const string Figure = "0.25 eV above the local vacuum level";
        var system = TightBinding.Band().Open([0, -1, 0]);
        Assert.Empty(system.At(2.99).Warnings);
        Assert.Contains(Figure, Assert.Single(system.At(3.25).Warnings));
        Assert.Contains(Figure, Assert.Single(system.Scatter(EV(3.25)).Warnings));
        Assert.Empty(system.Warnings(Levels(2, 2.5)));
        Assert.Contains(Figure, Assert.Single(system.Warnings(Levels(2, 3.245, 4))));
        Assert.Contains(Figure, Assert.Single(system.Electrons(Levels(3.245, 3.245, 4)).Warnings));
    }

    [Fact]
    public void Bad_arguments_are_named()
    {
        var (scattering, density) = (Wide.Scatter(EV(1)), Wide.Electrons(Levels(0.1, 0.1)));
        ChargeGrid At(double z) => new([default], [default], [Angstroms(z)]);
        Refuses<ArgumentException>(() => Wide.LocalDensityOfStates([EV(1)], EV(-0.1)), "-0.1 eV", "negative");
        Refuses<ArgumentException>(() => Wide.LocalDensityOfStates([EV(2)], EV(1e-9)), "1E-09 eV", "rounding",
            "at least 1E-05");
        Refuses<ArgumentException>(() => scattering.WaveFunction(2, At(1)), "no incoming mode 2");
        Refuses<ArgumentException>(() => scattering.WaveFunction([1], At(1)), "1 amplitudes", "2 incoming modes");
        Refuses<ArgumentException>(() => scattering.WaveFunction([1, double.NaN], At(1)), "NaN");
        Refuses<ArgumentException>(() => scattering.WaveFunction(0, At(12.5)), "12.5 Å", "0 to 12");
        Refuses<ArgumentException>(() => density.OnGrid(At(-1)), "-1 Å");
        Refuses<ArgumentException>(() => density.DensityMatrix(3), "no cell 3");
        Refuses<ArgumentException>(() => Wide.SimpsonEnergies(Levels(0, 0), default), "positive");
        Refuses<ArgumentException>(() =>
            new SimpsonIntegrator(default), "positive");
    }

    [Fact]
    public void A_field_that_cannot_fit_in_memory_is_refused()
    {
        Length[] axis = [.. Midpoints(0, 12, 20_000).Select(Angstroms)];
        Refuses<InsufficientMemoryException>(() => Wide.Scatter(EV(1)).WaveFunction(0, new(axis, axis, axis)), "GB",
            "fewer points");
    }

    [Theory]
    [InlineData("size", "1 square")]
    [InlineData("NaN", "finite")]
    [InlineData("advanced", "conjugate it")]
    public void A_faulty_self_energy_is_named(string fault, string cure) => Refuses<InvalidOperationException>(
        () => TightBinding.Band().Open(new double[2], new() { SelfEnergy = new Faulty(fault) }).At(1),
            nameof(Faulty), cure);

    [Fact]
    public void Cancellation_stops_every_observable()
    {
        var control = new RunControl { Cancellation = new CancellationToken(canceled: true) };
        Assert.Throws<OperationCanceledException>(() => Wide.Transmission([EV(1)], control));
        Assert.Throws<OperationCanceledException>(() => Wide.Current(Levels(0.1, 0), control));
        Assert.Throws<OperationCanceledException>(() => Wide.Electrons(Levels(0, 0), control));
    }

    private sealed class Faulty(string fault) : IContactSelfEnergy
    {
        public Matrix<Complex> SelfEnergy(Lead lead, Complex energy) => fault switch
        {
            "size" => CreateMatrix.Dense<Complex>(2, 2),
            "NaN" => CreateMatrix.Dense<Complex>(1, 1, double.NaN),
            _ => new ModeSelfEnergy().SelfEnergy(lead, energy).Conjugate(),
        };
    }
}
