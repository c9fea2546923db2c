using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>Hands any solver copies of the blocks, and checks the form of its answers.</summary>
internal sealed class CheckedSolver(IBlockTridiagonalSolver solver) : IInPlaceSolver
{
    public bool InjectsModes => true;

    public bool AllowsStandingWaves => false;

    public Complex Solve(IBlockMatrix a, End end, Dense source, Dense solutions)
    {
        var (x, logDeterminant) = solver.Solve(BlockTridiagonalMatrix.CopyOf(a), (Contact)end, source.ToMatrix());
        if (x?.RowCount != solutions.Columns || x.ColumnCount != solutions.Rows)
        {
            throw Guard.Refusal(
                $"{solver.GetType().Name} gave a {x?.RowCount} x {x?.ColumnCount} solution. Return a row for each " +
                $"of the {solutions.Columns} functions, and a column for each of the {solutions.Rows} sources.");
        }

        Blas.Copy(x.Transpose(), solutions);
        return logDeterminant;
    }

    public void Invert(IBlockMatrix a, BlockSweep.InverseVisitor visit)
    {
        var g = solver.Invert(BlockTridiagonalMatrix.CopyOf(a));
        if (g is null
            || !g.Diagonal.Select(block => block.RowCount).SequenceEqual(Enumerable.Range(0, a.Nodes).Select(a.Size))
            || !g.Diagonal.Concat(g.Upper).Concat(g.Lower).All(block => block.ForAll(Complex.IsFinite)))
        {
            throw Guard.Refusal(
                $"{solver.GetType().Name} gave an inverse that is not finite, or has other blocks than the matrix. " +
                $"Return blocks of the same shapes.");
        }

        for (int node = a.Nodes - 2; node >= 0; node--)
        {
            visit(node, Dense.From(g.Diagonal[node]), Dense.From(g.Upper[node]), Dense.From(g.Lower[node]),
                Dense.From(g.Diagonal[node + 1]));
        }
    }
}
