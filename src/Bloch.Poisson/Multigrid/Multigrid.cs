using System.Numerics;
using System.Runtime.CompilerServices;

namespace Bloch;

/// <summary>A V-cycle of smoothed aggregation in single precision: one level, and the cycle below it.</summary>
internal sealed class Multigrid : IPreconditioner
{
    private readonly Laplacian<float> matrix;
    private readonly IPreconditioner coarser;
    private readonly SlicedMatrix<float> prolongator, restrictor;
    private readonly ParallelRows parallel;
    private readonly Field<float> stiffnessSums, absoluteSums, jacobiScales;
    private readonly float[] weights;
    private Field<float> solution, spare;

    private Multigrid(SparseRows stiffness, Laplacian<float> matrix, ParallelRows parallel, int depth)
    {
        (this.matrix, this.parallel) = (matrix, parallel);

        // Coarse rows have many small entries and a narrower spectrum, so they take a higher threshold and a larger ω.
        var p = depth == 0
            ? Aggregation.Prolongator(stiffness, strength: 0.1, damping: 0.7)
            : Aggregation.Prolongator(stiffness, strength: 0.25, damping: 1);
        var r = p.Transpose();
        (prolongator, restrictor) = (new(p), new(r));
        var galerkin = r.Times(stiffness.Times(p, capacity: 3 * p.EntryCount), capacity: 40 * r.RowCount);
        coarser = Build(galerkin, null, parallel, depth + 1);

        // The smoother damps the spectrum from 0.18 to 1, and leaves the smooth error below to the coarser level. The
        // second level gets one sweep, not two: it has no stencil and is still large, so a sweep costs most there.
        weights = ChebyshevWeights(degree: depth == 1 ? 1 : 2, lowest: 0.18);

        // The l1-Jacobi smoother divides each row by the sum of its |entries|, which leaves no eigenvalue above 1.
        absoluteSums = Field<float>.Of(stiffness.RowSums(absolute: true));
        stiffnessSums = Field<float>.Of(stiffness.RowSums());
        (jacobiScales, RightSide) = (new(stiffness.RowCount), new(stiffness.RowCount));
        (solution, spare) = (matrix.NewField(), matrix.NewField());
    }

    public Field<float> RightSide { get; }

    /// <summary>
    /// The cycle for a matrix, or a dense factor if it is small. The cycle may share <paramref name="packed"/>, the
    /// same matrix, whose row sums it then sets in <see cref="Shift"/>.
    /// </summary>
    public static IPreconditioner Build(
        SparseRows stiffness, Laplacian<float>? packed, ParallelRows parallel, int depth = 0) =>
        stiffness.RowCount <= DenseFactor.LargestSize
            ? new DenseFactor(stiffness)
            : new Multigrid(stiffness, packed ?? Laplacian<float>.Pack(stiffness), parallel, depth);

    /// <summary>
    /// The coarser level gets the row sums of Pᵀ S P, which are Pᵀ s. That takes one product, and the rest of the
    /// hierarchy stays as it is.
    /// </summary>
    public void Shift()
    {
        parallel.Run(RightSide.Count, new AddShift(this));
        Restrict(RightSide);
        coarser.Shift();
    }

    public Field<float> Apply()
    {
        parallel.Run(RightSide.Count, new FirstJacobi(this, weights[0]));
        for (int k = 1; k < weights.Length; k++)
        {
            Relax(weights[k]);
        }

        parallel.Run(RightSide.Count, new Residual(this));
        Restrict(spare);
        parallel.Run(solution.Count, new Product(prolongator, coarser.Apply(), solution, Adds: true));
        for (int k = weights.Length - 1; k >= 0; k--)
        {
            Relax(weights[k]);
        }

        return solution;
    }

    /// <summary>The weights of the Jacobi steps that best damp the eigenvalues from lowest to 1.</summary>
    private static float[] ChebyshevWeights(int degree, double lowest) => [.. Enumerable.Range(0, degree).Select(
        k => (float)(2 / (1 + lowest + (1 - lowest) * Math.Cos(Math.PI * (k + 0.5) / degree))))];

    private void Restrict(Field<float> fine) =>
        parallel.Run(coarser.RightSide.Count, new Product(restrictor, fine, coarser.RightSide, Adds: false));

    private void Relax(float weight)
    {
        parallel.Run(RightSide.Count, new Jacobi(this, weight));
        (solution, spare) = (spare, solution);
    }

    /// <summary>y = A x, or y += A x.</summary>
    private readonly record struct Product(SlicedMatrix<float> A, Field<float> X, Field<float> Y, bool Adds)
        : IRowKernel
    {
        public void Run(Rows rows) => A.Multiply(X, Y, rows, Adds);
    }

    private readonly record struct AddShift(Multigrid Level) : IRowKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(Rows rows)
        {
            Span<Vector<float>> s = Level.RightSide[rows], k = Level.stiffnessSums[rows];
            Span<Vector<float>> size = Level.absoluteSums[rows];
            Span<Vector<float>> sums = Level.matrix.RowSums[rows], scale = Level.jacobiScales[rows];
            for (int i = 0; i < s.Length; i++)
            {
                sums[i] = k[i] + s[i];

                // The floor keeps the rows of padding, which are zero, finite.
                scale[i] = Vector<float>.One / Vector.MaxNative(size[i] + s[i], new Vector<float>(1e-30f));
            }
        }
    }

    /// <summary>A Jacobi step from zero.</summary>
    private readonly record struct FirstJacobi(Multigrid Level, float Weight) : IRowKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(Rows rows)
        {
            Span<Vector<float>> x = Level.solution[rows], b = Level.RightSide[rows], scale = Level.jacobiScales[rows];
            var weight = new Vector<float>(Weight);
            for (int i = 0; i < x.Length; i++)
            {
                x[i] = weight * scale[i] * b[i];
            }
        }
    }

    private readonly record struct Jacobi(Multigrid Level, float Weight) : IRowKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(Rows rows)
        {
            Level.matrix.Multiply(Level.solution, Level.spare, rows);
            Span<Vector<float>> x = Level.solution[rows], y = Level.spare[rows];
            Span<Vector<float>> b = Level.RightSide[rows], scale = Level.jacobiScales[rows];
            var weight = new Vector<float>(Weight);
            for (int i = 0; i < y.Length; i++)
            {
                y[i] = x[i] + weight * scale[i] * (b[i] - y[i]);
            }
        }
    }

    private readonly record struct Residual(Multigrid Level) : IRowKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(Rows rows)
        {
            Level.matrix.Multiply(Level.solution, Level.spare, rows);
            Span<Vector<float>> y = Level.spare[rows], b = Level.RightSide[rows];
            for (int i = 0; i < y.Length; i++)
            {
                y[i] = b[i] - y[i];
            }
        }
    }
}
