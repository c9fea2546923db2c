using System.Numerics;
using System.Runtime.CompilerServices;

namespace Bloch;

/// <summary>
/// A V-cycle of smoothed-aggregation algebraic multigrid, in single precision: one level, and the cycle below it.
/// </summary>
internal sealed class Multigrid : IPreconditioner
{
    private readonly Laplacian<float> matrix;
    private readonly IPreconditioner coarser;
    private readonly Transfer transfer;
    private readonly Team team;
    private readonly Field<float> leak, bound, inverse;
    private readonly float[] weights;
    private Field<float> solution, spare;

    private Multigrid(SparseRows stiffness, Laplacian<float> matrix, Team team, int depth)
    {
        (this.matrix, this.team) = (matrix, team);

        // Coarse rows have many small entries and a narrower spectrum, so they take a higher threshold and more damping.
        var aggregation = depth == 0
            ? new Aggregation(stiffness, strength: 0.1, damping: 0.7) : new Aggregation(stiffness, 0.25, 1);
        SparseRows p = aggregation.Prolongator(), r = p.Transpose();
        transfer = matrix is StencilLaplacian<float> && aggregation.Count > 0
            ? new FactoredTransfer(aggregation, team)
            : new StoredTransfer(p, r, team);
        var galerkin = r.Times(stiffness.Times(p, capacity: 3 * p.EntryCount), capacity: 40 * r.RowCount);
        coarser = Build(galerkin, null, team, depth + 1);

        // A sweep costs most on the second level, which has no stencil and is still large.
        weights = ChebyshevWeights(degree: depth == 1 ? 1 : 2, lowest: 0.18);

        // Divided by the sums of the sizes of its rows' entries, a matrix has no eigenvalue above 1.
        (leak, bound) = (Field<float>.Of(stiffness.RowSums()), Field<float>.Of(stiffness.RowSums(absolute: true)));
        (inverse, Right, solution, spare) = (new(leak.Count), new(leak.Count), matrix.NewField(), matrix.NewField());
    }

    public Field<float> Right { get; }

    /// <summary>
    /// The cycle for a matrix, or a dense factor if it is small. The cycle may share <paramref name="packed"/>, the
    /// same matrix, whose row sums it then sets in <see cref="Shift"/>.
    /// </summary>
    public static IPreconditioner Build(SparseRows stiffness, Laplacian<float>? packed, Team team, int depth = 0) =>
        stiffness.RowCount <= DenseFactor.LargestSize
            ? new DenseFactor(stiffness)
            : new Multigrid(stiffness, packed ?? Laplacian<float>.Pack(stiffness), team, depth);

    /// <summary>
    /// The coarser level gets the row sums of Pᵀ S P, which are Pᵀ s. That takes one product, and the rest of the
    /// hierarchy stays as it is.
    /// </summary>
    public void Shift()
    {
        team.Run(Right.Count, new Screen(this));
        transfer.Restrict(Right, coarser.Right);
        coarser.Shift();
    }

    public Field<float> Apply()
    {
        team.Run(Right.Count, new Start(this, weights[0]));
        for (int k = 1; k < weights.Length; k++)
        {
            Relax(weights[k]);
        }

        team.Run(Right.Count, new Residual(this));
        transfer.Restrict(spare, coarser.Right);
        transfer.Prolong(coarser.Apply(), solution);
        for (int k = weights.Length - 1; k >= 0; k--)
        {
            Relax(weights[k]);
        }

        return solution;
    }

    /// <summary>Jacobi steps with these weights make the Chebyshev polynomial that is least from lowest to 1.</summary>
    private static float[] ChebyshevWeights(int degree, double lowest) => [.. Enumerable.Range(0, degree).Select(
        k => (float)(2 / (1 + lowest + (1 - lowest) * Math.Cos(Math.PI * (k + 0.5) / degree))))];

    private void Relax(float weight)
    {
        team.Run(Right.Count, new Jacobi(this, weight));
        (solution, spare) = (spare, solution);
    }

    private readonly record struct Screen(Multigrid Level) : IPass
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(Rows rows)
        {
            Span<Vector<float>> s = Level.Right[rows], k = Level.leak[rows], size = Level.bound[rows];
            Span<Vector<float>> sums = Level.matrix.RowSums[rows], scale = Level.inverse[rows];
            for (int i = 0; i < s.Length; i++)
            {
                sums[i] = k[i] + s[i];
                scale[i] = Vector<float>.One / Vector.MaxNative(size[i] + s[i], new Vector<float>(1e-30f));
            }
        }
    }

    /// <summary>A Jacobi step from zero.</summary>
    private readonly record struct Start(Multigrid Level, float Weight) : IPass
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(Rows rows)
        {
            Span<Vector<float>> x = Level.solution[rows], b = Level.Right[rows], scale = Level.inverse[rows];
            var weight = new Vector<float>(Weight);
            for (int i = 0; i < x.Length; i++)
            {
                x[i] = weight * scale[i] * b[i];
            }
        }
    }

    private readonly record struct Jacobi(Multigrid Level, float Weight) : IPass
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(Rows rows)
        {
            Level.matrix.Multiply(Level.solution, Level.spare, rows);
            Span<Vector<float>> x = Level.solution[rows], y = Level.spare[rows], b = Level.Right[rows], scale =
                Level.inverse[rows];
            var weight = new Vector<float>(Weight);
            for (int i = 0; i < y.Length; i++)
            {
                y[i] = x[i] + weight * scale[i] * (b[i] - y[i]);
            }
        }
    }

    private readonly record struct Residual(Multigrid Level) : IPass
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(Rows rows)
        {
            Level.matrix.Multiply(Level.solution, Level.spare, rows);
            Span<Vector<float>> y = Level.spare[rows], b = Level.Right[rows];
            for (int i = 0; i < y.Length; i++)
            {
                y[i] = b[i] - y[i];
            }
        }
    }
}
