using System.Numerics;

namespace Bloch.Numerics;

/// <summary>A block-tridiagonal matrix that forms its blocks on request.</summary>
internal interface IBlockMatrix
{
    int Nodes { get; }

    /// <summary>Whether it equals its transpose, which halves the work.</summary>
    bool IsSymmetric { get; }

    int Size(int node);

    /// <summary>Writes a node's own block into a matrix, which is complex unless the block is real.</summary>
    void Diagonal(int node, Dense block);

    /// <summary>The block from a node (rows) to the next (columns). It may be real.</summary>
    Dense Upper(int node, Scratch scratch);

    /// <summary>The block from the next node (rows) to this one (columns). It may be real.</summary>
    Dense Lower(int node, Scratch scratch);
}

/// <summary>E M − H − Σ: a chain whose leads are replaced by their self-energies on the end nodes.</summary>
/// <param name="chain">H and M.</param>
/// <param name="energy">E.</param>
/// <param name="first">Σ on the first node.</param>
/// <param name="last">Σ on the last node.</param>
/// <param name="symmetricEnds">Whether both equal their transposes.</param>
internal sealed class OpenChainMatrix(BlockChain chain, Complex energy, Dense first, Dense last, bool symmetricEnds)
    : IBlockMatrix
{
    public int Nodes => chain.Nodes;

    public bool IsSymmetric => symmetricEnds && !chain.IsComplex;

    public int Size(int node) => chain.Size(node);

    public void Diagonal(int node, Dense block)
    {
        Blas.Combine(energy, chain.Overlap(node), -1, chain.Onsite(node), block);
        if (node == 0 || node == Nodes - 1)
        {
            Blas.Add(-1, node == 0 ? first : last, block);
        }
    }

    public Dense Upper(int node, Scratch scratch) => Hopping(node, energy, scratch);

    // H and M are Hermitian, so the lower block at E is the adjoint of the upper one at E*.
    public Dense Lower(int node, Scratch scratch)
    {
        var upper = Hopping(node, Complex.Conjugate(energy), scratch);
        return scratch.Copy(upper, Op.Adjoint);
    }

    private Dense Hopping(int node, Complex at, Scratch scratch)
    {
        var h = chain.Hopping(node);
        var block = scratch.Take(h.Rows, h.Columns, h.IsComplex || at.Imaginary != 0);
        Blas.Combine(at, chain.HoppingOverlap(node), -1, h, block);
        return block;
    }
}
