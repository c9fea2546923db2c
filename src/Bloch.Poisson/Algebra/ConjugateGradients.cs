using System.Numerics;
using System.Runtime.CompilerServices;

namespace Bloch;

/// <summary>
/// Preconditioned conjugate gradients in single precision, from zero, for the preconditioner's right-hand side.
/// </summary>
internal sealed class ConjugateGradients(Laplacian<float> matrix, IPreconditioner preconditioner, Team team)
{
    private readonly Laplacian<float> matrix = matrix;
    private readonly Field<float> residual = preconditioner.Right, direction = matrix.NewField(), image =
        matrix.NewField();
    private readonly Tally tally = new(matrix.RowSums.Count);
    private Field<float> correction = preconditioner.Right;
    private double product, previous;

    public Field<float> Solution { get; } = new(matrix.RowSums.Count);

    /// <summary>A term of the operator beyond the matrix.</summary>
    public ICoupling? Coupling { get; init; }

    public void Restart()
    {
        Solution.Clear();
        direction.Clear();
        previous = double.PositiveInfinity;
    }

    /// <summary>Preconditions the residual, and returns the largest entry of the result: about the error.</summary>
    public double Correct()
    {
        correction = preconditioner.Apply();
        team.Run(residual.Count, new Measure(residual, correction, tally));
        product = tally.Sum;
        return double.IsFinite(product) ? tally.Largest : double.NaN;
    }

    /// <summary>Moves to the best point along the next direction. Returns the length of the step.</summary>
    public double Step()
    {
        team.Run(residual.Count, new Turn(this, (float)(product / previous)));
        team.Run(residual.Count, new Multiply(this));
        if (Coupling is not null)
        {
            Coupling.Add(direction, image);
            team.Run(residual.Count, new Measure(direction, image, tally));
        }

        double step = product / tally.Sum;
        team.Run(residual.Count, new Advance(this, (float)step));
        previous = product;
        return step;
    }

    /// <summary>Adds the last correction as it is, which costs no product.</summary>
    public void Finish() => team.Run(residual.Count, new Accept(this));

    /// <summary>Tallies a·b and the largest |b|.</summary>
    private readonly record struct Measure(Field<float> A, Field<float> B, Tally Tally) : IPass
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(Rows rows)
        {
            Span<Vector<float>> a = A[rows], b = B[rows];
            Vector<float> sum = default, largest = default;
            for (int i = 0; i < a.Length; i++)
            {
                sum += a[i] * b[i];
                largest = Vector.MaxNative(largest, Vector.Abs(b[i]));
            }

            Tally.Set(rows, sum, largest);
        }
    }

    private readonly record struct Turn(ConjugateGradients Solver, float Keep) : IPass
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(Rows rows)
        {
            Span<Vector<float>> p = Solver.direction[rows], z = Solver.correction[rows];
            var keep = new Vector<float>(Keep);
            for (int i = 0; i < p.Length; i++)
            {
                p[i] = z[i] + keep * p[i];
            }
        }
    }

    private readonly record struct Multiply(ConjugateGradients Solver) : IPass
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(Rows rows)
        {
            Solver.matrix.Multiply(Solver.direction, Solver.image, rows);
            new Measure(Solver.direction, Solver.image, Solver.tally).Run(rows);
        }
    }

    private readonly record struct Advance(ConjugateGradients Solver, float Length) : IPass
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(Rows rows)
        {
            Span<Vector<float>> x = Solver.Solution[rows], p = Solver.direction[rows], r = Solver.residual[rows], q =
                Solver.image[rows];
            var step = new Vector<float>(Length);
            for (int i = 0; i < x.Length; i++)
            {
                x[i] += step * p[i];
                r[i] -= step * q[i];
            }
        }
    }

    private readonly record struct Accept(ConjugateGradients Solver) : IPass
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(Rows rows)
        {
            Span<Vector<float>> x = Solver.Solution[rows], z = Solver.correction[rows];
            for (int i = 0; i < x.Length; i++)
            {
                x[i] += z[i];
            }
        }
    }
}
