using Bloch.Numerics;

namespace Bloch;

/// <summary>A matrix of a chain's shape that is zero except for a multiple of a block on its last node.</summary>
internal sealed class LastNodeMatrix(BlockChain chain, double factor, Dense last) : IBlockMatrix
{
    public int Nodes => chain.Nodes;

    public bool IsSymmetric => false;

    public int Size(int node) => chain.Size(node);

    public void Diagonal(int node, Dense block)
    {
        Blas.Clear(block);
        if (node == Nodes - 1)
        {
            Blas.Add(factor, last, block);
        }
    }

    public Dense Upper(int node, Scratch scratch) => Zeros(Size(node), Size(node + 1), scratch);

    public Dense Lower(int node, Scratch scratch) => Zeros(Size(node + 1), Size(node), scratch);

    private static Dense Zeros(int rows, int columns, Scratch scratch)
    {
        var block = scratch.Real(rows, columns);
        Blas.Clear(block);
        return block;
    }
}
