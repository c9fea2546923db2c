using System.Numerics;

namespace Bloch.Numerics;

/// <summary>Solves and inverts block-tridiagonal matrices, using g and X of their <see cref="BlockFactors"/>.</summary>
internal static partial class BlockSweep
{
    /// <summary>
    /// Receives the blocks of the inverse on a node and the next. Those of a symmetric matrix come without the lower.
    /// </summary>
    public delegate void InverseVisitor(int node, Dense left, Dense upper, Dense? lower, Dense right);

    /// <summary>Solves A ψ = source for a source on an end node, and returns log det A.</summary>
    /// <param name="a">The matrix.</param>
    /// <param name="end">Where the source is.</param>
    /// <param name="source">A column for each right-hand side.</param>
    /// <param name="solutions">Gets a row for each: the coefficients on node 0, on node 1, and so on.</param>
    /// <param name="byInverse">Whether to form the end's whole block column of the inverse, and multiply.</param>
    public static Complex Solve(IBlockMatrix a, End end, Dense source, Dense solutions, bool byInverse = false)
    {
        // Eliminating from the far end leaves the source's node last, where g is the inverse's own block.
        using var scratch = Scratch.Open();
        var factors = new BlockFactors(a, BlockChain.Other(end), keepInverses: false, scratch);
        var column = factors.Inverses[^1];
        Dense known = default;
        int place = end == End.First ? 0 : solutions.Columns;
        for (int step = a.Nodes - 1; step >= 0; step--)
        {
            int size = a.Size(factors.Node(step));
            var wave = solutions.ColumnRange(end == End.First ? place : place - size, size);
            place += end == End.First ? size : -size;
            if (step < a.Nodes - 1 && !byInverse)
            {
                Blas.Multiply(known, factors.Propagators[step], wave, opB: Op.Transpose);
            }
            else
            {
                if (step < a.Nodes - 1)
                {
                    var next = scratch.Complex(size, column.Columns);
                    Blas.Multiply(factors.Propagators[step], column, next);
                    column = next;
                }

                Blas.Multiply(source, column, wave, opA: Op.Transpose, opB: Op.Transpose);
            }

            known = wave;
        }

        return factors.LogDeterminant;
    }

    /// <summary>The recursive Green's function: visits the tridiagonal blocks of A⁻¹, last node first.</summary>
    public static void Invert(IBlockMatrix a, InverseVisitor visit)
    {
        using var scratch = Scratch.Open();
        var factors = new BlockFactors(a, End.First, keepInverses: true, scratch);
        for (int node = a.Nodes - 2; node >= 0; node--)
        {
            using var inner = Scratch.Open();
            var (upper, lower) = StepBack(a, factors, node, inner);
            visit(node, factors.Inverses[node], upper, lower, factors.Inverses[node + 1]);
        }
    }

    /// <summary>Turns a node's g into G, given G on the next, and returns the blocks between them.</summary>
    private static (Dense Upper, Dense? Lower) StepBack(IBlockMatrix a, BlockFactors factors, int node, Scratch scratch)
    {
        var g = factors.Inverses[node];
        var right = factors.Inverses[node + 1];
        var x = factors.Propagators[node];
        var upper = scratch.Complex(g.Rows, right.Rows);
        Blas.Multiply(x, right, upper);
        if (a.IsSymmetric)
        {
            Blas.MultiplySymmetric(upper, x, g, 1, 1, opB: Op.Transpose);
            return (upper, null);
        }

        // With Y = −A(node + 1, node) g, the lower block is G(node + 1) Y, and G(node) = g + X G(node + 1) Y.
        var y = scratch.Complex(right.Rows, g.Rows);
        var lower = scratch.Complex(right.Rows, g.Rows);
        Blas.Multiply(a.Lower(node, scratch), g, y, -1);
        Blas.Multiply(right, y, lower);
        Blas.Multiply(upper, y, g, 1, 1);
        return (upper, lower);
    }
}
