namespace Bloch.Numerics;

internal static partial class BlockSweep
{
    // The rounding error of N grows as the third or fourth power of X. Beyond this, the chain is cut elsewhere.
    private const double LargestPropagator = 100;

    /// <summary>
    /// Visits the tridiagonal blocks of G = A⁻¹ and then those of N = G S G†, for a Hermitian block-tridiagonal S, from
    /// the last node to the first.
    /// </summary>
    /// <remarks>
    /// S is the correlation ⟨b b†⟩ of the sources in A ψ = b, and N that of ψ. The elimination carries each node's
    /// source on to the next, b̃' = b' + Y b̃, and the solution comes back as ψ = g b̃ + X ψ'.
    /// </remarks>
    public static void Correlate(IBlockMatrix a, IBlockMatrix sources, InverseVisitor green, InverseVisitor correlation)
    {
        using var scratch = Scratch.Open();
        var factors = new BlockFactors(a, End.First, keepInverses: true, scratch);

        var (starts, cuts) = SafeCuts(a, factors.Propagators);
        if (cuts.Length > 2 && !cuts.SequenceEqual(starts))
        {
            var recut = new RecutMatrix(a, starts, cuts);
            a = recut;
            sources = new RecutMatrix(sources, starts, cuts);
            green = recut.Splitting(green);
            correlation = recut.Splitting(correlation);
            factors = new BlockFactors(a, End.First, keepInverses: true, scratch);
        }

        // First ⟨b̃ b̃†⟩ on each node and ⟨b̃ b̃'†⟩ to the next. On the way back the blocks of N take their places.
        Dense[] own = new Dense[a.Nodes];
        Dense[] next = new Dense[a.Nodes - 1];
        own[0] = scratch.Complex(a.Size(0), a.Size(0));
        sources.Diagonal(0, own[0]);
        for (int node = 0; node < next.Length; node++)
        {
            int size = a.Size(node);
            int after = a.Size(node + 1);
            next[node] = scratch.Complex(size, after);
            own[node + 1] = scratch.Complex(after, after);
            using var inner = Scratch.Open();
            var y = inner.Complex(after, size);
            var upper = sources.Upper(node, inner);
            if (a.IsSymmetric)
            {
                Blas.Copy(factors.Propagators[node], y, Op.Transpose);
            }
            else
            {
                Blas.Multiply(a.Lower(node, inner), factors.Inverses[node], y, -1);
            }

            Blas.Copy(upper, next[node]);
            Blas.Multiply(own[node], y, next[node], 1, 1, opB: Op.Adjoint);
            sources.Diagonal(node + 1, own[node + 1]);
            Blas.Multiply(y, next[node], own[node + 1], 1, 1);
            Blas.MultiplySymmetric(upper, y, own[node + 1], 1, 1, Op.Adjoint, Op.Adjoint);
        }

        Sandwich(factors.Inverses[^1], own[^1]);
        for (int node = a.Nodes - 2; node >= 0; node--)
        {
            using var inner = Scratch.Open();
            var g = factors.Inverses[node];
            var right = factors.Inverses[node + 1];
            var x = factors.Propagators[node];
            var half = inner.Complex(g.Rows, right.Rows);
            var shared = inner.Complex(g.Rows, right.Rows);
            var back = inner.Complex(right.Rows, g.Rows);
            Blas.Multiply(g, next[node], half);
            Blas.Multiply(half, right, shared, opB: Op.Adjoint);
            Blas.Copy(shared, next[node]);
            Blas.Multiply(x, own[node + 1], next[node], 1, 1);
            Blas.Copy(next[node], back, Op.Adjoint);
            Sandwich(g, own[node]);
            Blas.Multiply(x, back, own[node], 1, 1);
            Blas.MultiplySymmetric(shared, x, own[node], 1, 1, opB: Op.Adjoint);
            var (upper, lower) = StepBack(a, factors, node, inner);
            green(node, g, upper, lower, right);
            correlation(node, own[node], next[node], back, own[node + 1]);
        }
    }

    /// <summary>The first row of each node, and the rows at which to cut instead. Both end with the size.</summary>
    /// <remarks>
    /// A chain that is cut off has states on that wall, and X is large near one. A lone wall of that kind is left out.
    /// In a flat potential all walls are alike, so there the cuts go through the middle of every second node.
    /// </remarks>
    private static (int[] Starts, int[] Cuts) SafeCuts(IBlockMatrix a, Dense[] propagators)
    {
        bool[] resonant = [false, .. propagators.Select(x => !(Blas.MaxAbs(x) <= LargestPropagator)), false];
        List<int> starts = [0];
        List<int> cuts = [0];
        for (int node = 1; node <= a.Nodes; node++)
        {
            starts.Add(starts[^1] + a.Size(node - 1));
            bool isLast = node == a.Nodes;
            bool holdsWholeNode = cuts[^1] <= starts[node - 1];
            bool isLoneWall = resonant[node] && !resonant[node + 1];
            if (isLast || (holdsWholeNode && !isLoneWall))
            {
                int intoNode = resonant[node] ? a.Size(node) / 2 : 0;
                cuts.Add(starts[node] + intoNode);
            }
        }

        return ([.. starts], [.. cuts]);
    }

    /// <summary>Replaces a Hermitian s by g s g†.</summary>
    private static void Sandwich(Dense g, Dense s)
    {
        using var scratch = Scratch.Open();
        var half = scratch.Complex(g.Rows, g.Rows);
        Blas.Multiply(g, s, half);
        Blas.MultiplySymmetric(half, g, s, opB: Op.Adjoint);
    }
}
