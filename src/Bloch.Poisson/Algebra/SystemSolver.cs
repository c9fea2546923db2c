using System.Numerics;
using System.Runtime.CompilerServices;

namespace Bloch;

/// <summary>
/// Solves (K + S + C) x = b, starting from the last solution. The solution and its residual are in double precision.
/// Corrections to it come from conjugate gradients in single precision, which moves half the memory.
/// </summary>
internal sealed class SystemSolver
{
    private const int MostIterations = 500;

    /// <summary>How far one round in single precision is trusted to reduce the error.</summary>
    private const double Reach = 1e-5;
    private readonly Laplacian<double> exact;
    private readonly Laplacian<float> rounded;
    private readonly IPreconditioner preconditioner;
    private readonly ConjugateGradients inner;
    private readonly Field<double> leak, image;
    private readonly Team team;

    // The longest step so far. Steps approach 1/λ, where λ is the least eigenvalue of the preconditioned matrix, and
    // the error is at most about |correction|/λ.
    private double longestStep = 2;

    public SystemSolver(SparseRows stiffness, LinearSolver method, ICoupling? coupling, RunControl control)
    {
        (team, exact, rounded) = (new Team(control, stiffness.RowCount), Laplacian<double>.Pack(stiffness),
            Laplacian<float>.Pack(stiffness));

        // With a coupling the preconditioner's diagonal differs from the operator's, so they cannot share a matrix.
        preconditioner = method == LinearSolver.Direct
            ? new SparseFactor(stiffness) : Multigrid.Build(stiffness, coupling is null ? rounded : null, team);
        inner = new ConjugateGradients(rounded, preconditioner, team) { Coupling = coupling };
        int count = stiffness.RowCount;
        (leak, image, Right, Solution) =
            (Field<double>.Of(exact.RowSums.Values), new(count), new(count), exact.NewField());
    }

    /// <summary>S, the diagonal that changes. A solve overwrites it.</summary>
    public Field<double> Shift => exact.RowSums;

    public Field<double> Right { get; }

    public Field<double> Solution { get; }

    /// <summary>Iterates until the estimate of the largest error in x is within the tolerance.</summary>
    /// <returns>How often the preconditioner was applied.</returns>
    public int Solve(double tolerance)
    {
        int iterations = 0;
        team.Lead(() => iterations = Refine(tolerance));
        return iterations;
    }

    private int Refine(double tolerance)
    {
        team.Run(Right.Count, new Screen(this));
        inner.Coupling?.AddRowSums(preconditioner.Right.Values);
        preconditioner.Shift();
        int iterations = 0;
        for (double last = double.PositiveInfinity; ;)
        {
            team.Run(Right.Count, new Product(this));
            inner.Coupling?.Add(Solution, image);

            // In units of the tolerance, squares of the residual stay well within the range of single precision.
            double unit = Math.Clamp(1e4 * tolerance, 1e-9, 1);
            team.Run(Right.Count, new Residual(this, 1 / unit));
            var (first, error) = Round(unit, tolerance, ref iterations);
            if (!(error <= tolerance || (first < last && error < first && iterations < MostIterations)))
            {
                throw Failure(first, error, tolerance, iterations);
            }

            inner.Finish();
            team.Run(Right.Count, new Update(this, unit));
            if (error <= tolerance && first * Reach / 10 <= tolerance)
            {
                return iterations;
            }

            last = first;
        }
    }

    /// <summary>Runs conjugate gradients as far as they can be trusted. Returns the error before and after.</summary>
    private (double First, double Last) Round(double unit, double tolerance, ref int iterations)
    {
        inner.Restart();
        double first = longestStep * unit * inner.Correct(), error = first;
        for (iterations++; error > Math.Max(tolerance, Reach * first) && iterations < MostIterations; iterations++)
        {
            team.Cancellation.ThrowIfCancellationRequested();
            double step = inner.Step();
            longestStep = Math.Max(longestStep, step);
            error = step > 0 ? longestStep * unit * inner.Correct() : double.NaN;
        }

        return (first, error);
    }

    /// <summary>Forgets the failed attempt, so that the next solve does not start from it.</summary>
    private InvalidOperationException Failure(double first, double error, double tolerance, int iterations)
    {
        Solution.Clear();
        longestStep = 2;
        return Guard.Refusal(
            $"The Poisson solver did not converge: after {iterations} iterations its error has gone from {first:G3} to {error:G3} eV, and the tolerance is {tolerance:G3} eV. Check the size of the charges and the quality of the mesh, or raise the tolerance.");
    }

    /// <summary>Hands S to the preconditioner, and makes the row sums those of K + S.</summary>
    private readonly record struct Screen(SystemSolver Solver) : IPass
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(Rows rows)
        {
            Span<Vector<double>> s = Solver.Shift[rows], k = Solver.leak[rows];
            Span<Vector<float>> shift = Solver.preconditioner.Right[rows], sums = Solver.rounded.RowSums[rows];
            for (int i = 0; i < shift.Length; i++)
            {
                shift[i] = Vector.Narrow(s[2 * i], s[2 * i + 1]);
                sums[i] = Vector.Narrow(s[2 * i] += k[2 * i], s[2 * i + 1] += k[2 * i + 1]);
            }
        }
    }

    private readonly record struct Product(SystemSolver Solver) : IPass
    {
        public void Run(Rows rows) => Solver.exact.Multiply(Solver.Solution, Solver.image, rows);
    }

    private readonly record struct Residual(SystemSolver Solver, double Scale) : IPass
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(Rows rows)
        {
            Span<Vector<double>> b = Solver.Right[rows], y = Solver.image[rows];
            var r = Solver.preconditioner.Right[rows];
            for (int i = 0; i < r.Length; i++)
            {
                r[i] = Vector.Narrow(Scale * (b[2 * i] - y[2 * i]), Scale * (b[2 * i + 1] - y[2 * i + 1]));
            }
        }
    }

    private readonly record struct Update(SystemSolver Solver, double Unit) : IPass
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(Rows rows)
        {
            var x = Solver.Solution[rows];
            var change = Solver.inner.Solution[rows];
            for (int i = 0; i < change.Length; i++)
            {
                x[2 * i] += Unit * Vector.WidenLower(change[i]);
                x[2 * i + 1] += Unit * Vector.WidenUpper(change[i]);
            }
        }
    }
}
