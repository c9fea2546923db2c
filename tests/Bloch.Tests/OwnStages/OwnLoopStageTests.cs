using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static Bloch.Tests.Models;

namespace Bloch.Tests;

/// <summary>
/// The solver, the integrator and the mixer of the loop, replaced; and stages that break its shortcuts.
/// </summary>
public class OwnLoopStageTests
{
    [Fact]
    public void A_block_solver_of_your_own_gives_the_point_of_the_elimination() => AssertSame(
        Model().Solve(0.1, 0.2), Model().UseTransport(new() { Solver = new DenseSolver() }).Solve(0.1, 0.2));

    [Fact]
    public void A_density_integrator_of_your_own_gives_the_point_of_the_contour() => AssertSame(
        Model().Solve(0.1, 0.2), Model().UseTransport(new() { Integrator = new LowerLine() }).Solve(0.1, 0.2));

    [Fact]
    public void A_mixer_of_your_own_converges_to_the_same_point_and_reports_its_progress()
    {
        List<ProgressReport> reports = [];
        var point = Model().UseSelfConsistency(Coarse with { Mixer = new Damping() }).Build()
            .Solve(Biased(0.1, 0.2), new() { Progress = reports.Add });
        AssertSame(Model().Solve(0.1, 0.2), point);

        // A step that widens the basis needs no mixing.
        int[] steps = [.. reports.Where(r => r.Message == "Damping").Select(r => r.Step - 1)];
        Assert.Equal(Enumerable.Range(1, point.Steps).Intersect(steps), steps);
        Assert.InRange(steps.Length, point.Steps - 1, point.Steps);
    }

    [Fact]
    public void A_trap_off_the_axis_is_felt_alike_on_either_side()
    {
        var stages = Stages(Device.RibbonTransistor(7, new() { Cells = 12, ChannelCells = 4 }), Ribbon(7))
            .UseSelfConsistency(Coarse);
        BiasPoint Trapped(double x, bool symmetry = true) => stages.UseTransport(new() { UseSymmetry = symmetry })
            .UsePoisson(new WithTrap(Position.FromAngstroms(x, 0, 25.56))).Solve(0.2, 0.1);

        BiasPoint right = Trapped(3), left = Trapped(-3);
        Assert.Single(left.Hamiltonian.Chains);
        Within(1e-3, [(left.Current / right.Current) - 1, (Trapped(3, symmetry: false).Current / right.Current) - 1]);
        Assert.True(stages.Solve(0.2, 0.1).Current / left.Current > 3);
    }

    [Fact]
    public void A_basis_of_complex_functions_gives_the_point_of_the_real_one() =>
        AssertSame(Model().Solve(0.1, 0.2), Model().UseBasis(new Twisted(TightBinding.Dirac(Gap))).Solve(0.1, 0.2));

    [Fact]
    public void A_Hamiltonian_goes_to_the_builder_unless_it_is_not_local()
    {
        BlochBasisOptions few = new() { Bands = 3, WaveVectors = [0, 1] };
        AssertSame(Model().UseBlochBasis(CosineCrystal.Potentials, options: few).Solve(0.1, 0.1),
            Model().UseBlochBasisOf(new CosineCrystal(), few).Solve(0.1, 0.1));
        Refuses<InvalidOperationException>(() => BlochBasis.Compute(new Scissored(), few), "local potential");
    }

    private sealed class DenseSolver : IBlockTridiagonalSolver
    {
        public (Matrix<Complex> Solution, Complex LogDeterminant) Solve(
            BlockTridiagonalMatrix matrix, Contact side, Matrix<Complex> source)
        {
            var a = Whole(matrix);
            var b = CreateMatrix.Dense<Complex>(a.RowCount, source.ColumnCount);
            b.SetSubMatrix(side == Contact.Source ? 0 : a.RowCount - 2, 0, source);
            var factors = a.LU();
            return (factors.Solve(b), Complex.Log(factors.Determinant));
        }

        public BlockTridiagonalMatrix Invert(BlockTridiagonalMatrix matrix)
        {
            var g = Whole(matrix).Inverse();
            IEnumerable<Matrix<Complex>> Blocks(int row, int column) => Enumerable
                .Range(0, matrix.Diagonal.Count - row - column)
                .Select(n => g.SubMatrix(2 * (n + row), 2, 2 * (n + column), 2));
            return new(Blocks(0, 0), Blocks(0, 1), Blocks(1, 0));
        }

        private static Matrix<Complex> Whole(BlockTridiagonalMatrix matrix)
        {
            var a = matrix.Diagonal.Aggregate((whole, block) => whole.DiagonalStack(block));
            for (int n = 0; n < matrix.Upper.Count; n++)
            {
                a.SetSubMatrix(2 * n, 2 * (n + 1), matrix.Upper[n]);
                a.SetSubMatrix(2 * (n + 1), 2 * n, matrix.Lower[n]);
            }

            return a;
        }
    }

    private sealed class LowerLine : IDensityIntegrator
    {
        public void Integrate(DensityIntegral integral)
        {
            integral.AddEquilibrium(
                Contact.Drain, Midpoints(-1.5, 1, 250).Select(e => (new Complex(e, 0.03), (Complex)0.01)));
            integral.AddExcess(Contact.Source);
        }
    }

    private sealed class Damping : IMixer
    {
        public IMixerHistory Start(RunControl control) => new History(control);

        private sealed class History(RunControl control) : IMixerHistory
        {
            public void Restart(bool similar)
            {
            }

            public double[] Mix(double[] input, double[] output)
            {
                control.Report(Stage.Poisson, "Damping");
                return [.. input.Zip(output, (before, after) => (0.3 * before) + (0.7 * after))];
            }
        }
    }

    private sealed class WithTrap(Position trap) : IPoissonSolver
    {
        public IPoissonSystem Discretise(Electrostatics problem, ChargeGrid grid, RunControl? control = null) =>
            new Meshed(
            new FiniteElementPoisson().Discretise(problem, grid, control),
            Enumerable.Range(0, grid.Count).MinBy(j =>
                new[] { grid[j].X - trap.X, grid[j].Y - trap.Y, grid[j].Z - trap.Z }.Sum(d => Math.Abs(d.Angstroms))));

        private sealed class Meshed(IPoissonSystem inner, int node) : IPoissonSystem
        {
            public void Solve(PoissonLoad load, Span<double> potential)
            {
                double[] electrons = load.Electrons.ToArray();
                electrons[node] += 1;
                inner.Solve(load with { Electrons = electrons }, potential);
            }

            public Func<Position, Energy> Snapshot() => inner.Snapshot();
        }
    }

    /// <summary>A model whose orbitals are mixed by a complex unitary matrix.</summary>
    private sealed class Twisted(TightBinding model) : IBlochBasis
    {
        public BandEdges Edges => model.Edges;

        public CellBasis Cover(EnergyWindow window, RunControl? control = null)
        {
            var real = model.Cover(window);
            var cell = real.Chains[0].Cells[0];
            var node = CreateMatrix.DenseOfArray(new Complex[,] { { 0.6, new(0, 0.8) }, { 0.8, new(0, -0.6) } });
            var u = node.DiagonalStack(node);
            return CellBasis.OfComplexFunctions(
                real.Crystal, u.ConjugateTranspose() * cell.Hamiltonian() * u,
                u.ConjugateTranspose() * cell.Overlap() * u,
                Edges, window,
                (row, at) => Enumerable.Range(row / 2 * 2, 2)
                    .Aggregate(Complex.Zero, (sum, p) => sum + (u[p, row] * real.Function(0, p, at)[0])),
                Angstroms(1));
        }
    }

    /// <summary>The cosine crystal with its empty bands lifted, as only a non-local potential could.</summary>
    private sealed class Scissored : ICrystalHamiltonian
    {
        public Crystal Crystal => TightBinding.Crystal;

        public double Electrons => 2;

        public BlochWaves Solve(double k, int bands, RunControl? control = null)
        {
            var states = new CosineCrystal().Solve(k, bands);
            return new(k, states.Energies.Select((e, n) => n > 0 ? e + EV(0.5) : e), states.Waves, () =>
                states.Residuals()!);
        }
    }
}
