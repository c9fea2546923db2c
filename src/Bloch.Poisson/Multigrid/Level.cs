using System.Numerics;
using System.Runtime.CompilerServices;

namespace Bloch;

/// <summary>One level of the multigrid hierarchy, in single precision, and through it all the coarser ones.</summary>
internal sealed class Level
{
    private const int DenseSize = 64;
    private readonly PackedMatrix<float>? offDiagonal, prolong, restrict;
    private readonly Level? coarser;
    private readonly DenseFactor? dense;
    private readonly Field<float> stiffness, bound, diagonal, inverse;
    private readonly float[] weights = [];
    private Field<float> spare;

    public Level(SparseRows matrix, int depth = 0)
    {
        int count = matrix.RowCount;
        (stiffness, bound, diagonal, inverse, Right) = (new(count), new(count), new(count), new(count), new(count));
        if (count <= DenseSize)
        {
            dense = new DenseFactor(matrix);
        }
        else
        {
            var p = Aggregation.Prolongator(matrix, strength: 0.1, damping: depth == 0 ? 0.75 : 1);
            var r = p.Transpose();
            coarser = new Level(r.Times(matrix.Times(p, 3 * p.EntryCount), 40 * r.RowCount), depth + 1);
            (offDiagonal, prolong, restrict) = (PackedMatrix<float>.OffDiagonal(matrix), new SlicedMatrix<float>(p), new SlicedMatrix<float>(r));
            weights = depth == 0 ? ChebyshevWeights(2, 0.15) : ChebyshevWeights(depth == 1 ? 1 : 2, 0.25);
            Measure(matrix);
        }

        (Solution, spare) = (new(count, offDiagonal?.Halo ?? 0), new(count, offDiagonal?.Halo ?? 0));
    }

    public Field<float> Right { get; }

    public Field<float> Solution { get; private set; }

    /// <summary>
    /// Takes <see cref="Right"/> as the screening S. The coarser level gets the row sums of Pᵀ S P, which are Pᵀ s: one
    /// product, and the rest of the hierarchy stays as it is.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Shift()
    {
        if (coarser is null)
        {
            dense!.Factorise(Right.Values);
            return;
        }

        int end = Right.Padded;
        Span<Vector<float>> s = Right.Vectors(0, end), k = stiffness.Vectors(0, end), l1 = bound.Vectors(0, end);
        Span<Vector<float>> d = diagonal.Vectors(0, end), scale = inverse.Vectors(0, end);
        for (int i = 0; i < s.Length; i++)
        {
            d[i] = k[i] + s[i];
            scale[i] = Vector<float>.One / Vector.MaxNative(l1[i] + s[i], new Vector<float>(1e-30f));
        }

        restrict!.Multiply(Right, coarser.Right, 0, coarser.Right.Padded);
        coarser.Shift();
    }

    /// <summary>One symmetric V-cycle for A x = <see cref="Right"/>, starting from zero.</summary>
    public void Cycle()
    {
        if (coarser is null)
        {
            dense!.Solve(Right.Values, Solution.Values);
            return;
        }

        Start(weights[0]);
        for (int k = 1; k < weights.Length; k++)
        {
            Relax(weights[k]);
        }

        Residual();
        restrict!.Multiply(spare, coarser.Right, 0, coarser.Right.Padded);
        coarser.Cycle();
        Correct();
        for (int k = weights.Length - 1; k >= 0; k--)
        {
            Relax(weights[k]);
        }
    }

    /// <summary>Jacobi steps with these weights make the Chebyshev polynomial that is least from lowest to 1.</summary>
    private static float[] ChebyshevWeights(int degree, double lowest) => [.. Enumerable.Range(0, degree).Select(
        k => (float)(2 / (1 + lowest + (1 - lowest) * Math.Cos(Math.PI * (k + 0.5) / degree))))];

    /// <summary>Scaled by the sums of |entries| of its rows, a matrix has no eigenvalue above 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Measure(SparseRows matrix)
    {
        Span<float> k = stiffness.Values, l1 = bound.Values;
        for (int i = 0; i < k.Length; i++)
        {
            double sum = 0;
            for (int e = matrix.Start[i]; e < matrix.Start[i + 1]; e++)
            {
                sum += Math.Abs(matrix.Values[e]);
                k[i] = matrix.Columns[e] == i ? (float)matrix.Values[e] : k[i];
            }

            l1[i] = (float)sum;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Start(float weight)
    {
        int end = Right.Padded;
        Span<Vector<float>> x = Solution.Vectors(0, end), b = Right.Vectors(0, end), scale = inverse.Vectors(0, end);
        for (int i = 0; i < x.Length; i++)
        {
            x[i] = weight * scale[i] * b[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Relax(float weight)
    {
        for (int from = 0; from < Right.Padded; from += Field.Block)
        {
            int to = Math.Min(from + Field.Block, Right.Padded);
            offDiagonal!.Multiply(Solution, spare, from, to);
            Span<Vector<float>> x = Solution.Vectors(from, to), y = spare.Vectors(from, to), b = Right.Vectors(from, to);
            Span<Vector<float>> d = diagonal.Vectors(from, to), scale = inverse.Vectors(from, to);
            for (int i = 0; i < y.Length; i++)
            {
                y[i] = x[i] + weight * scale[i] * (b[i] - d[i] * x[i] - y[i]);
            }
        }

        (Solution, spare) = (spare, Solution);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Residual()
    {
        for (int from = 0; from < Right.Padded; from += Field.Block)
        {
            int to = Math.Min(from + Field.Block, Right.Padded);
            offDiagonal!.Multiply(Solution, spare, from, to);
            Span<Vector<float>> x = Solution.Vectors(from, to), y = spare.Vectors(from, to), b = Right.Vectors(from, to);
            var d = diagonal.Vectors(from, to);
            for (int i = 0; i < y.Length; i++)
            {
                y[i] = b[i] - d[i] * x[i] - y[i];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Correct()
    {
        for (int from = 0; from < Right.Padded; from += Field.Block)
        {
            int to = Math.Min(from + Field.Block, Right.Padded);
            prolong!.Multiply(coarser!.Solution, spare, from, to);
            Span<Vector<float>> x = Solution.Vectors(from, to), y = spare.Vectors(from, to);
            for (int i = 0; i < y.Length; i++)
            {
                x[i] += y[i];
            }
        }
    }
}
