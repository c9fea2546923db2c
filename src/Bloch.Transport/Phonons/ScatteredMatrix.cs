using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>A block-tridiagonal matrix, plus a local potential that is constant in each region.</summary>
/// <param name="rest">The matrix without that potential.</param>
/// <param name="chain">The chain.</param>
/// <param name="chainIndex">Its place among the device's chains.</param>
/// <param name="regions">The regions.</param>
/// <param name="potentials">The potential in each region.</param>
/// <param name="factor">What all the potentials are multiplied by.</param>
internal sealed class ScatteredMatrix(
    IBlockMatrix rest, BlockChain chain, int chainIndex, PhononRegions regions, double[] potentials, Complex factor)
    : IBlockMatrix
{
    public int Nodes => chain.Nodes;

    public bool IsSymmetric => rest.IsSymmetric;

    public int Size(int node) => chain.Size(node);

    public void Diagonal(int node, Dense block)
    {
        rest.Diagonal(node, block);

        // A node's functions reach the cell before it, whose right node it is, and the cells that start at it.
        int firstCell = chain.FirstCell(node);
        int cellBefore = Math.Max(firstCell - 1, 0);
        int endCell = node + 1 < Nodes ? chain.FirstCell(node + 1) : firstCell;
        for (int region = regions.Start(cellBefore); region < regions.Start(endCell); region++)
        {
            if (!regions.Scatters(region, chainIndex))
            {
                continue;
            }

            int cell = regions.CellOf[region];
            var overlap = regions.Overlap(region, chainIndex);
            var onNode = cell < firstCell ? chain.Cells[cell].Right(overlap) : chain.Cells[cell].Left(overlap);
            Blas.Add(factor * potentials[region], onNode, block);
        }
    }

    public Dense Upper(int node, Scratch scratch) => Link(node, rest.Upper(node, scratch), Op.None, scratch);

    public Dense Lower(int node, Scratch scratch) => Link(node, rest.Lower(node, scratch), Op.Adjoint, scratch);

    /// <summary>A copy of a block between a node and the next, plus the potential in the cell they share.</summary>
    private Dense Link(int node, Dense withoutPotential, Op op, Scratch scratch)
    {
        bool isComplex = withoutPotential.IsComplex || chain.IsComplex || factor.Imaginary != 0;
        var block = scratch.Take(withoutPotential.Rows, withoutPotential.Columns, isComplex);
        Blas.Copy(withoutPotential, block);

        int cell = chain.FirstCell(node + 1) - 1;
        for (int region = regions.Start(cell); region < regions.Start(cell + 1); region++)
        {
            if (regions.Scatters(region, chainIndex))
            {
                var betweenNodes = chain.Cells[cell].Between(regions.Overlap(region, chainIndex));
                Blas.Add(factor * potentials[region], betweenNodes, block, op);
            }
        }

        return block;
    }
}
