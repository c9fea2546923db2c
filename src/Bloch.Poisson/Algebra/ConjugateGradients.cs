using System.Numerics;
using System.Runtime.CompilerServices;

namespace Bloch;

/// <summary>Conjugate gradients in single precision, from zero, for the preconditioner's right-hand side.</summary>
internal sealed class ConjugateGradients(Laplacian<float> matrix, IPreconditioner preconditioner, ParallelRows parallel)
{
    private readonly Laplacian<float> matrix = matrix;
    private readonly Field<float> residual = preconditioner.RightSide;
    private readonly Field<float> direction = matrix.NewField(), product = matrix.NewField();
    private readonly BlockReduction reduction = new(matrix.RowSums.Count);
    private Field<float> correction = preconditioner.RightSide;

    // The dot product of the residual and its correction, in this iteration and in the one before.
    private double rho, previousRho;

    public Field<float> Solution { get; } = new(matrix.RowSums.Count);

    /// <summary>A term of the operator beyond the matrix.</summary>
    public IMatrixFreeTerm? ExtraTerm { get; init; }

    public void Restart()
    {
        Solution.Clear();
        direction.Clear();
        previousRho = double.PositiveInfinity;
    }

    /// <summary>Preconditions the residual, and returns the largest entry of the result: about the error.</summary>
    public double Precondition()
    {
        correction = preconditioner.Apply();
        parallel.Run(residual.Count, new DotProduct(residual, correction, reduction));
        rho = reduction.Sum;
        return double.IsFinite(rho) ? reduction.Largest : double.NaN;
    }

    /// <summary>Moves to the best point along the next direction. Returns the length of the step.</summary>
    public double Step()
    {
        parallel.Run(residual.Count, new UpdateDirection(this, (float)(rho / previousRho)));
        parallel.Run(residual.Count, new Multiply(this));
        if (ExtraTerm is not null)
        {
            ExtraTerm.Add(direction, product);
            parallel.Run(residual.Count, new DotProduct(direction, product, reduction));
        }

        double step = rho / reduction.Sum;
        parallel.Run(residual.Count, new UpdateSolution(this, (float)step));
        previousRho = rho;
        return step;
    }

    /// <summary>Adds the last correction as it is, which needs no product with the matrix.</summary>
    public void Finish() => parallel.Run(residual.Count, new AddCorrection(this));

    /// <summary>Finds a·b and the largest |b|.</summary>
    private readonly record struct DotProduct(Field<float> A, Field<float> B, BlockReduction Result) : IRowKernel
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

            Result.Set(rows, sum, largest);
        }
    }

    private readonly record struct UpdateDirection(ConjugateGradients Solver, float Beta) : IRowKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(Rows rows)
        {
            Span<Vector<float>> p = Solver.direction[rows], z = Solver.correction[rows];
            var beta = new Vector<float>(Beta);
            for (int i = 0; i < p.Length; i++)
            {
                p[i] = z[i] + beta * p[i];
            }
        }
    }

    private readonly record struct Multiply(ConjugateGradients Solver) : IRowKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(Rows rows)
        {
            Solver.matrix.Multiply(Solver.direction, Solver.product, rows);
            new DotProduct(Solver.direction, Solver.product, Solver.reduction).Run(rows);
        }
    }

    private readonly record struct UpdateSolution(ConjugateGradients Solver, float Length) : IRowKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(Rows rows)
        {
            Span<Vector<float>> x = Solver.Solution[rows], p = Solver.direction[rows];
            Span<Vector<float>> r = Solver.residual[rows], q = Solver.product[rows];
            var step = new Vector<float>(Length);
            for (int i = 0; i < x.Length; i++)
            {
                x[i] += step * p[i];
                r[i] -= step * q[i];
            }
        }
    }

    private readonly record struct AddCorrection(ConjugateGradients Solver) : IRowKernel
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
