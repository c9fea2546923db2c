using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>Adapts any solver: it hands it copies of the blocks, and checks the form of its answers.</summary>
internal sealed class CheckedSolver(IBlockTridiagonalSolver solver) : IInPlaceSolver
{
    public bool InjectsModes => true;

    public bool AllowsStandingWaves => false;

    public Complex Solve(IBlockMatrix a, End end, Dense source, Dense solutions)
    {
        var matrix = BlockTridiagonalMatrix.CopyOf(a);
        var (columns, logDeterminant) = solver.Solve(matrix, (Contact)end, source.ToMatrix());

        // The solver gives a column for each source, where the caller keeps a row.
        if (columns?.RowCount != solutions.Columns || columns.ColumnCount != solutions.Rows)
        {
            throw Guard.Refusal(
                $"{solver.GetType().Name} gave a {columns?.RowCount} x {columns?.ColumnCount} solution. Return a row " +
                $"for each of the {solutions.Columns} functions, and a column for each of the {solutions.Rows} " +
                $"sources.");
        }

        Blas.Copy(columns.Transpose(), solutions);
        return logDeterminant;
    }

    public void Invert(IBlockMatrix a, BlockSweep.InverseVisitor visit)
    {
        var inverse = solver.Invert(BlockTridiagonalMatrix.CopyOf(a));
        if (inverse is null || !HaveSameNodes(inverse, a) || !IsFinite(inverse))
        {
            throw Guard.Refusal(
                $"{solver.GetType().Name} gave an inverse that is not finite, or has other blocks than the matrix. " +
                $"Return blocks of the same shapes.");
        }

        for (int node = a.Nodes - 2; node >= 0; node--)
        {
            var left = Dense.From(inverse.Diagonal[node]);
            var upper = Dense.From(inverse.Upper[node]);
            var lower = Dense.From(inverse.Lower[node]);
            var right = Dense.From(inverse.Diagonal[node + 1]);
            visit(node, left, upper, lower, right);
        }
    }

    private static bool HaveSameNodes(BlockTridiagonalMatrix inverse, IBlockMatrix matrix)
    {
        var given = inverse.Diagonal.Select(block => block.RowCount);
        var expected = Enumerable.Range(0, matrix.Nodes).Select(matrix.Size);
        return given.SequenceEqual(expected);
    }

    private static bool IsFinite(BlockTridiagonalMatrix matrix)
    {
        var blocks = matrix.Diagonal.Concat(matrix.Upper).Concat(matrix.Lower);
        return blocks.All(block => block.ForAll(Complex.IsFinite));
    }
}
