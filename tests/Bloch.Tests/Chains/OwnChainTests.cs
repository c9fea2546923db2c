using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static Bloch.Testing.TwoBandChain;

namespace Bloch.Tests;

/// <summary>Chains that a user gives as matrices, in the self-consistent loop.</summary>
public class OwnChainTests
{
    private static readonly Device Small = Transistor(24);

    private static readonly Phonons Lattice = new() { Acoustic = new(EV(6), 20), Optical = [new(5e8, EV(0.08))] };

    private static readonly Lazy<BiasPoint> Plain = new(() => Stages(Model(Small)).Solve(0.4, 0.1));

    private static readonly Lazy<BiasPoint> Scattered =
        new(() => Stages(Model(Small)).UsePhonons(Lattice).Solve(0.4, 0.1));

    [Fact]
    public void The_edges_the_modes_and_the_electrons_are_those_of_the_bands()
    {
        var model = Model(Small);
        var edges = model.EdgesAt(Contact.Source);
        Within(1e-9, [-HalfGap, HalfGap], [edges.Valence.ElectronVolts, edges.Conduction.ElectronVolts]);

        Within(1e-9, [Math.Abs(ComplexBands.At(model.Source, EV(Band(0.8)))[0].WaveVector.Real) - 0.8]);
        double exact = 2 * Midpoints(0, 1, 4000).Average(k => Filling(Band(k), 0.05, 300));
        var electrons = new OpenSystem(model.InAxialPotential(_ => default)).Electrons(Levels(0.05, 0.05));
        Within(1e-5, electrons.PerCell.Select(n => (n / exact) - 1));
    }

    [Fact]
    public void An_evenly_doped_chain_is_neutral_at_the_Fermi_level_of_its_bands()
    {
        var doping = Concentration.FromPerCubicAngstrom(0.05 / (16 * Period));
        var surroundings = Electrostatics.In(Box(8, 8, 0, 80 * Period), 3.9)
            .WithDonors(Box(2, 2, 0, 80 * Period), doping);
        var device = new Device(TwoBandChain.Crystal, 80, surroundings);
        var point = Stages(Model(device), device).Solve(0, 0);

        // The electrons sit mostly on one orbital, so the ends are polarised, and the two feel different potentials.
        var onsite = point.Hamiltonian.Chains[0].Onsite(40);
        double middle = (onsite[0, 0].Real + onsite[1, 1].Real) / 2, half = onsite[0, 0].Real - middle;
        double electrons = 2 * Midpoints(0, 1, 4000)
            .Average(k => Filling(middle + double.Hypot(half, 2 * Hop * double.CosPi(k / 2)), 0, 300));
        Within(1e-3, [(electrons / 0.05) - 1]);
        Within(1e-3, [(new OpenSystem(point).Electrons(point.Reservoirs).PerCell[40] / 0.05) - 1]);
    }

    [Fact]
    public void A_long_gate_is_thermionic()
    {
        var simulation = Stages(Model(Transistor(40))).Build();
        BiasPoint[] points = [.. simulation.SweepGate([Volts(0.1), Volts(0.15)], Volts(0.2))];
        double swing = 0.05 / Math.Log10(points[1].Current / points[0].Current);
        Assert.InRange(swing / (Math.Log(10) * Boltzmann * 300), 1, 1.2);
    }

    [Fact]
    public void A_random_complex_gauge_changes_no_point()
    {
        Models.AssertSame(Plain.Value, Stages(Gauged(Small, seed: 3)).Solve(0.4, 0.1));
        var scattered = Stages(Gauged(Small, seed: 4)).UsePhonons(Lattice).Solve(0.4, 0.1);
        Within(1e-3, [(scattered.Current / Scattered.Value.Current) - 1]);
        Assert.InRange(scattered.Current / Plain.Value.Current, 0.3, 0.98);
    }

    [Fact]
    public void Channels_count_by_their_weights()
    {
        var spins = Model(Small, new Channel { Spin = Spin.Up }, new Channel { Spin = Spin.Down });
        Models.AssertSame(Plain.Value, Stages(spins).Solve(0.4, 0.1));
        var shares = Model(Small, new Channel { Share = 0.3 }, new Channel { Share = 0.7 });
        Models.AssertSame(Plain.Value, Stages(shares).Solve(0.4, 0.1));
        Within(1e-3, [(Stages(shares).UsePhonons(Lattice).Solve(0.4, 0.1).Current / Scattered.Value.Current) - 1]);
        Within(1e-3, [(Stages(spins).UsePhonons(Lattice).Solve(0.4, 0.1).Current / Scattered.Value.Current) - 1]);
    }

    [Fact]
    public void Acoustic_phonons_give_the_mean_free_path_of_the_golden_rule()
    {
        // The resistance 1/T − 1 grows by a / (dE/d(ka))² in each cell, with a = D² kT / (m u²) for a cell's mass m.
        const double Level = 0.5, Mass = 2 * 12.011 * 1.66053907e-27, Speed = 2e4, Deformation = 6;
        double energy = Level + HalfGap;
        double cosine = Math.Sqrt((energy * energy) - (HalfGap * HalfGap)) / (2 * -Hop);
        double slope = 2 * Hop * Hop * cosine * Math.Sqrt(1 - (cosine * cosine)) / energy;
        double coupling = Deformation * Deformation * Boltzmann * 300 / (Mass * Speed * Speed / 1.602176634e-19);
        var flat = Model(Transistor(60)).InAxialPotential(_ => default);
        var phonons = new Phonons { Acoustic = new(EV(Deformation), Speed / 1000) };
        double transmission = SteadyState.Transmission(flat, phonons, Kelvins(300), [EV(Level)])[0];
        Within(0.02, [(((1 / transmission) - 1) / (60 * coupling / (slope * slope))) - 1]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_reduction_takes_any_chain(bool complex)
    {
        // Ten more orbitals lie far from the gap, and are mixed a little with the two bands.
        const int Size = 12;
        var random = new Random(5);
        Matrix<Complex> Noise() => CreateMatrix.Dense(Size, Size, (_, _) =>
            0.1 * new Complex(random.NextDouble() - 0.5, complex ? random.NextDouble() - 0.5 : 0));
        var far = CreateMatrix.DenseDiagonal<Complex>(Size - 2, Size - 2, i => (8 + i) * (i % 2 == 0 ? 1 : -1));
        var mixing = Noise();
        var onsite = Onsite.DiagonalStack(far) + mixing + mixing.ConjugateTranspose();
        var hopping = Hopping.DiagonalStack(-0.1 * far) + Noise();
        var cell = ChainCell.OfOrbitals(onsite, hopping, Enumerable.Range(0, Size).Select(i => Sites[i % 2]));
        var model = new DeviceModel(Small, [new Chain(Enumerable.Repeat(cell, Small.Cells))], EV(0));

        BiasPoint full = Stages(model).Solve(0.4, 0.1), reduced = Stages(new ReducedModel(model)).Solve(0.4, 0.1);
        Assert.InRange(reduced.Hamiltonian.Basis.Size, 2, 8);
        Within(2e-3, [(reduced.Current / full.Current) - 1]);
    }

    [Fact]
    public void A_transport_stage_of_ones_own_gives_the_same_point()
    {
        // Neither stage counts holes or bound states. Fixed energies would miss a level that only the far contact
        // reaches, so both orbitals lie in the middle of the cell and the bias is small: the two edges are then level.
        var middle = Position.FromAngstroms(0, 0, Period / 2);
        var cell = ChainCell.OfOrbitals(Onsite, Hopping, [middle, middle]);
        var stages = Stages(new DeviceModel(Small, [new Chain(Enumerable.Repeat(cell, Small.Cells))], EV(0)));
        var own = stages.UseTransportStage(new EvenEnergies()).Solve(0.1, 0.002);
        var builtIn = stages.UseTransport(TransportOptions.AsPublished).Solve(0.1, 0.002);
        Within(2e-3, [(own.Current / builtIn.Current) - 1]);
        Refuses<ArgumentException>(() => new OpenSystem(own), nameof(EvenEnergies));
    }

    [Fact]
    public void Ballistic_points_and_those_with_phonons_have_the_same_observables()
    {
        foreach (var point in new[] { Plain.Value, Scattered.Value })
        {
            var (system, state) = (new OpenSystem(point), SteadyState.Of(point));
            Within(1e-3, new[] { system.Current(point.Reservoirs), state.Current }
                .Concat(system.CurrentThroughCells(point.Reservoirs)).Concat(state.CurrentThroughCells)
                .Select(current => (current / point.Current) - 1));
            Within(1e-6, system.Electrons(point.Reservoirs).PerCell, state.Electrons().PerCell);

            var spectrum = system.SpectralCurrent(point.Reservoirs, state.Energies);
            Within(1e-3, state.SpectralCurrent.Zip(spectrum, (a, b) => (a[10] - b[10]) / Quantum));
            Within(1e-2, state.LocalDensityOfStates.Zip(system.LocalDensityOfStates(state.Energies),
                (a, b) => (a[10] - b[10]) / (1 + a[10])));
        }

        // Phonons smooth the spectrum, so that its even energies add up to the current.
        var smooth = SteadyState.Of(Scattered.Value);
        double step = (smooth.Energies[1] - smooth.Energies[0]).ElectronVolts;
        Within(0.02, [(step * smooth.SpectralCurrent.Sum(row => row[10]) / smooth.Current.Amperes) - 1]);
        Assert.All(SteadyState.Of(Plain.Value).WattsToLattice, watts => Assert.Equal(0, watts));
        Refuses<InvalidOperationException>(() => new OpenSystem(Scattered.Value).Scatter(EV(0.1)), "phonons");
    }

    [Fact]
    public void An_integrator_of_ones_own_works_with_phonons()
    {
        var integrator = new Counting();
        var point = Stages(Model(Small)).UseTransport(new() { Integrator = integrator }).UsePhonons(Lattice)
            .Solve(0.4, 0.1);
        Assert.InRange(integrator.Calls, point.Steps, int.MaxValue);
        Within(1e-3, [(point.Current / Scattered.Value.Current) - 1]);
    }

    [Fact]
    public void Bad_chains_are_refused_by_name()
    {
        var three = CreateMatrix.DenseIdentity<Complex>(3);
        Refuses<ArgumentException>(() => ChainCell.OfOrbitals(Hopping, Hopping, Sites), "onsite");
        Refuses<ArgumentException>(() => ChainCell.OfOrbitals(Onsite, three, Sites), "3 rows");
        Refuses<ArgumentException>(
            () => new Chain([Cell, ChainCell.OfOrbitals(three, three, [.. Sites, Sites[0]])]), "At node 1");
        Refuses<ArgumentException>(
            () => new ChainCell(Cell.Hamiltonian(), 2 * Cell.Overlap(), 2, Cell.Coupling), "conserved");
        Refuses<ArgumentException>(() => new DeviceModel(Small, [new Chain([Cell])], EV(0)), "24 cells");
        Refuses<InvalidOperationException>(() => Simulation.Of(Transistor(30)).UseModel(Model(Small)), "30");
        Refuses<InvalidOperationException>(
            () => new OpenSystem(Plain.Value).Electrons(Plain.Value.Reservoirs).AverageOverXY([Angstroms(1)]),
            "by cell");
    }

    /// <summary>The conduction band from its edge, with k in π per cell.</summary>
    private static double Band(double k) => double.Hypot(HalfGap, 2 * Hop * double.CosPi(k / 2)) - HalfGap;

    private static SimulationBuilder Stages(IDeviceSource model) => Stages(model, Small);

    private static SimulationBuilder Stages(DeviceModel model) =>
        Stages(model, Transistor(model.Chains[0].Cells.Count));

    private static SimulationBuilder Stages(IDeviceSource model, Device device) => Simulation.Of(device)
        .UseModel(model).UseTransport().UseFiniteElementPoisson().UseSelfConsistency(Models.Coarse);

    private sealed class Counting : IDensityIntegrator
    {
        private int calls;

        public int Calls => calls;

        public void Integrate(DensityIntegral integral)
        {
            Interlocked.Increment(ref calls);
            new ContourIntegrator().Integrate(integral);
        }
    }

    /// <summary>Fills the injected states at fixed energies, evenly spaced in the root of the kinetic energy.</summary>
    private sealed class EvenEnergies : ITransport
    {
        private const double Range = 0.8;
        private const int Count = 400;

        private readonly BallisticTransport waves = new();

        public TransportTraits Traits { get; } = new() { CountsHoles = false };

        public MobileCharge Charge(
            DeviceHamiltonian device, Reservoirs reservoirs, double tolerance, RunControl control)
        {
            var charge = new MobileCharge(device);
            foreach (var side in Enum.GetValues<Contact>())
            {
                var level = side == Contact.Source ? reservoirs.Source : reservoirs.Drain;
                foreach (var (energy, width, states) in Injected(device, side, control))
                {
                    double filled = width * Filling(energy, level.ElectronVolts, 300);
                    for (int cell = 0; cell < device.Cells; cell++)
                    {
                        charge.AddElectrons(0, cell, filled * states.DensityMatrix(cell), 0.5 / (Boltzmann * 300));
                    }
                }
            }

            return charge;
        }

        public DrainCurrent Current(
            DeviceHamiltonian device, Reservoirs reservoirs, double tolerance, RunControl control)
        {
            double Imbalance(double e) =>
                Filling(e, reservoirs.Source.ElectronVolts, 300) - Filling(e, reservoirs.Drain.ElectronVolts, 300);
            var all = Injected(device, Contact.Source, control);
            double amperes = Quantum * all.Sum(at => at.Width * at.States.Transmission * Imbalance(at.Energy));
            return new(Bloch.Current.FromAmperes(amperes), EV(all[0].Energy), EV(all[^1].Energy));
        }

        private (double Energy, double Width, InjectedStates States)[] Injected(
            DeviceHamiltonian device, Contact side, RunControl control)
        {
            double edge = device.Edges[side == Contact.Source ? 0 : ^1].Conduction.ElectronVolts;
            double[] roots = Midpoints(0, 1, Count);
            double[] energies = [.. roots.Select(u => edge + (Range * u * u))];
            var states = waves.Inject(device.Chains[0], side, EVs(energies), control);
            return [.. energies.Zip(roots.Select(u => 2 * Range * u / Count), states)];
        }
    }
}
