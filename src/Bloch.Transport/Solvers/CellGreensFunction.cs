using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>The Green's function G between the functions of one cell. It is valid only during its visit.</summary>
/// <param name="Cell">The cell.</param>
/// <param name="Left">G on its left node.</param>
/// <param name="Upper">G from the left node to the next.</param>
/// <param name="Lower">G from the next node to the left one; null if G is symmetric.</param>
/// <param name="Right">G on the next node.</param>
internal readonly record struct CellGreensFunction(
    CellMatrices Cell, Dense Left, Dense Upper, Dense? Lower, Dense Right)
{
    /// <summary>
    /// Turns a visitor of a chain's cells into one of its nodes. The cells are visited from the last to the first.
    /// </summary>
    public static BlockSweep.InverseVisitor OnCells(BlockChain chain, Action<int, CellGreensFunction> visit)
    {
        void VisitNode(int node, Dense left, Dense upper, Dense? lower, Dense right)
        {
            for (int cell = chain.FirstCell(node + 1) - 1; cell >= chain.FirstCell(node); cell--)
            {
                visit(cell, new CellGreensFunction(chain.Cells[cell], left, upper, lower, right));
            }
        }

        return VisitNode;
    }

    /// <summary>Tr(M G). Its imaginary part is −π times the cell's density of states for one spin.</summary>
    public Complex Trace() => Trace(Cell.M);

    /// <summary>Tr(M G), where M is the overlap of the cell's functions within some part of the cell.</summary>
    public Complex Trace(Dense overlap)
    {
        // M is Hermitian, so the sum of M_ab* G_ab is the trace.
        var left = Blas.Dot(Cell.Left(overlap), Left);
        if (Cell.RightSize == 0)
        {
            return left;
        }

        // If G is symmetric, the blocks above and below the diagonal add the same.
        var upper = Blas.Dot(Cell.Between(overlap), Upper);
        var lower = upper;
        if (Lower is { } lowerBlock)
        {
            var lowerOverlap = overlap.Block(Cell.LeftSize, 0, Cell.RightSize, Cell.LeftSize);
            lower = Blas.Dot(lowerOverlap, lowerBlock);
        }

        var right = Blas.Dot(Cell.Right(overlap), Right);
        return left + upper + lower + right;
    }

    /// <summary>Adds (w G − (w G)†) / 2i to the upper triangle of a density matrix.</summary>
    public void AddSpectralPart(Complex weight, Dense density)
    {
        bool isSymmetric = Lower is null;
        AddBlock(weight, Left, isSymmetric ? null : Left, Cell.Left(density));
        if (Cell.RightSize > 0)
        {
            AddBlock(weight, Upper, Lower, Cell.Between(density));
            AddBlock(weight, Right, isSymmetric ? null : Right, Cell.Right(density));
        }
    }

    /// <summary>Adds one block of (w G − (w G)†) / 2i to a sum.</summary>
    /// <param name="weight">w.</param>
    /// <param name="block">That block of G.</param>
    /// <param name="acrossDiagonal">The block of G with rows and columns exchanged; null if G is symmetric.</param>
    /// <param name="sum">The same block of the density matrix.</param>
    private static void AddBlock(Complex weight, Dense block, Dense? acrossDiagonal, Dense sum)
    {
        if (acrossDiagonal is not { } opposite)
        {
            // For a symmetric G the term is Im(w G).
            Blas.Add(weight.Real, block.ImaginaryPart, sum.RealPart);
            Blas.Add(weight.Imaginary, block.RealPart, sum.RealPart);
            return;
        }

        using var scratch = Scratch.Open();
        var term = scratch.Complex(block.Rows, block.Columns);
        var factor = weight / new Complex(0, 2);
        Blas.Copy(opposite, term, Op.Adjoint);
        Blas.Combine(factor, block, Complex.Conjugate(factor), term, term);
        Blas.Add(1, sum.IsComplex ? term : term.RealPart, sum);
    }
}
