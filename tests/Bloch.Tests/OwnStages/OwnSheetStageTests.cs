using System.Numerics;

namespace Bloch.Tests;

/// <summary>A user's Hamiltonian, Poisson solver and integrator in a sheet, with and without phonons.</summary>
[Trait("Category", "Slow")]
public class OwnSheetStageTests
{
    private static readonly PlaneWaveHamiltonian Sheet =
        new(GappedSheet.Crystal, GappedSheet.Potentials(0.02), Stretches.Cheap);

    private static readonly BlochBasisOptions Loose =
        new() { KeepValenceEdge = false, Sheet = new() { Tolerance = 0.3 } };

    private static readonly Lazy<SheetBasis> Basis = new(() => SheetBasis.Compute(Sheet, Loose));

    [Fact]
    public void A_Hamiltonian_that_only_gives_waves_has_the_current_of_the_built_in_one()
    {
        static (double[] InValley, Current Ballistic, Current Scattered) Results(SheetBasis basis)
        {
            double edge = basis.Edges.Gap.ElectronVolts / 2;
            var device = DeviceHamiltonian.InAxialPotential(basis.Cover(Window(edge - 0.45, edge + 0.4)), 8,
                z => EV(0.05 * Math.Pow(double.SinPi(Math.Clamp((z.Angstroms - 5) / 24, 0, 1)), 2)));
            var (system, levels) = (new OpenSystem(device), Levels(-0.05, -0.06, 150));
            var inValley = system.Transmission(EVs(0.01, 0.05, 0.15))
                .Select(point => point.ByWaveVector.Single(k => Math.Abs(k.WaveVector - (2.0 / 3)) < 1e-9));
            return ([.. inValley.Select(k => k.Transmission)], system.Current(levels),
                SteadyState.Solve(device, new() { Acoustic = new(EV(16), 20) }, levels).Current);
        }

        var (builtIn, own) = (Results(Basis.Value), Results(SheetBasis.Compute(new WavesOnly(Sheet), Loose)));
        Assert.InRange(own.InValley[0], 0.1, 0.9);
        Within(1e-4, builtIn.InValley, own.InValley);

        // Beside the valley, the built-in sheet keeps the valley's plane waves, and this one takes those within the
        // cutoff. At so low a cutoff, that moves those bands by up to 4 meV.
        Assert.InRange(Math.Abs((own.Scattered / own.Ballistic) - 1), 0.01, 0.5);
        Within(0.05, [(own.Ballistic / builtIn.Ballistic) - 1, (own.Scattered / builtIn.Scattered) - 1]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_Poisson_solver_and_an_integrator_that_know_nothing_of_sheets_give_the_same_point(bool phonons)
    {
        var device = Device.Transistor(Sheet.Crystal, new() { Cells = 12, ChannelCells = 6 });
        // The default spacing follows the box's shortest side, which is another one if x counts.
        var poisson = new FiniteElementPoisson(new() { Mesher = new GradedMesher { Spacing = Angstroms(2) } });
        var stages = Simulation.Of(device).UseBasis(Basis.Value).UseTransport().UsePoisson(poisson)
            .UseSelfConsistency(Models.Coarse with { Tolerance = EV(1e-4) });
        stages = phonons ? stages.UsePhonons(new() { Acoustic = new(EV(16), 20) }) : stages;
        var builtIn = stages.Solve(0.4, 0.1);
        var own = stages.UsePoisson(new Wrapped(poisson))
            .UseTransport(new() { Integrator = new FromTheSource() }).Solve(0.4, 0.1);
        Within(2e-3, builtIn.ConductionEdges(), own.ConductionEdges());
        Within(0.01, [(own.Current / builtIn.Current) - 1]);
    }

    /// <summary>Gives copies of the waves with arbitrary phases, and tells nothing of the operator.</summary>
    private sealed class WavesOnly(PlaneWaveHamiltonian inner) : ISheetHamiltonian
    {
        public Crystal Crystal => inner.Crystal;

        public double Electrons => inner.Electrons;

        public ICrystalHamiltonian AtTransverse(double waveVector) => new WavesOnly(inner.AtTransverse(waveVector));

        public BlochWaves Solve(double k, int bands, RunControl? control = null)
        {
            var states = inner.Solve(k, bands, control);
            static PlaneWaveExpansion Turned(PlaneWaveExpansion waves) => new(waves.PlaneWaves,
                waves.Coefficients().MapIndexed((_, band, value) => value * Complex.FromPolarCoordinates(1, band + 1)));
            return new(k, states.Energies, Turned(states.Waves), () => Turned(states.Residuals()!));
        }
    }

    /// <summary>Hides all that a solver knows of sheets and mirrors.</summary>
    private sealed class Wrapped(IPoissonSolver inner) : IPoissonSolver
    {
        public IPoissonSystem Discretise(Electrostatics problem, ChargeGrid grid, RunControl? control = null) =>
            inner.Discretise(problem, new ChargeGrid(grid.X, grid.Y, grid.Z), control);
    }

    /// <summary>The default integral, put together from its public parts.</summary>
    private sealed class FromTheSource : IDensityIntegrator
    {
        public void Integrate(DensityIntegral integral)
        {
            var filling = integral.BoundStateContact;
            integral.AddEquilibrium(filling);
            integral.AddExcess(filling == Contact.Source ? Contact.Drain : Contact.Source);
        }
    }
}
