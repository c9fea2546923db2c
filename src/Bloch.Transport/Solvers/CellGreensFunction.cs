using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>The Green's function G between the functions of one cell. It is valid only during its visit.</summary>
/// <param name="Cell">The cell.</param>
/// <param name="Left">G on its left node.</param>
/// <param name="Upper">G from the left node to the next.</param>
/// <param name="Lower">G from the next node to the left one; null if G is symmetric.</param>
/// <param name="Right">G on the next node.</param>
internal readonly record struct CellGreensFunction(CellMatrices Cell, Dense Left, Dense Upper, Dense? Lower, Dense Right)
{
    /// <summary>Hands the blocks of a chain's nodes to a visitor of its cells, from the last cell to the first.</summary>
    public static BlockSweep.InverseVisitor OnCells(BlockChain chain, Action<int, CellGreensFunction> visit) =>
        (node, left, upper, lower, right) =>
        {
            for (int cell = chain.FirstCell(node + 1) - 1; cell >= chain.FirstCell(node); cell--)
            {
                visit(cell, new(chain.Cells[cell], left, upper, lower, right));
            }
        };

    /// <summary>Tr(M G). Its imaginary part is −π times the cell's density of states for one spin.</summary>
    public Complex Trace() => Trace(Cell.M);

    /// <summary>The same with the overlap on a part of the cell.</summary>
    public Complex Trace(Dense m)
    {
        // M is Hermitian, so the sum of M_ab* G_ab is the trace.
        var trace = Blas.Dot(Cell.Left(m), Left);
        if (Cell.RightSize == 0)
        {
            return trace;
        }

        var upper = Blas.Dot(Cell.Between(m), Upper);
        var lower = Lower is { } block ? Blas.Dot(m.Block(Cell.LeftSize, 0, Cell.RightSize, Cell.LeftSize), block)
            : upper;
        return trace + upper + lower + Blas.Dot(Cell.Right(m), Right);
    }

    /// <summary>Adds (w G − (w G)†) / 2i to the upper triangle of a density matrix.</summary>
    public void AddSpectralPart(Complex weight, Dense density)
    {
        bool symmetric = Lower is null;
        Add(weight, Left, symmetric ? null : Left, Cell.Left(density));
        if (Cell.RightSize > 0)
        {
            Add(weight, Upper, Lower, Cell.Between(density));
            Add(weight, Right, symmetric ? null : Right, Cell.Right(density));
        }
    }

    private static void Add(Complex weight, Dense block, Dense? opposite, Dense sum)
    {
        if (opposite is not { } other)
        {
            // For a symmetric G that is Im(w G).
            Blas.Add(weight.Real, block.ImaginaryPart, sum.RealPart);
            Blas.Add(weight.Imaginary, block.RealPart, sum.RealPart);
            return;
        }

        using var scratch = Scratch.Open();
        var (term, factor) = (scratch.Complex(block.Rows, block.Columns), weight / new Complex(0, 2));
        Blas.Copy(other, term, Op.Adjoint);
        Blas.Combine(factor, block, Complex.Conjugate(factor), term, term);
        Blas.Add(1, sum.IsComplex ? term : term.RealPart, sum);
    }
}
