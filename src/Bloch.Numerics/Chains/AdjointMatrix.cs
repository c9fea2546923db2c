namespace Bloch.Numerics;

/// <summary>The adjoint of a block-tridiagonal matrix. That of E M − H − Σ has the advanced Green's function.</summary>
internal sealed class AdjointMatrix(IBlockMatrix a) : IBlockMatrix
{
    public int Nodes => a.Nodes;

    public bool IsSymmetric => a.IsSymmetric;

    public int Size(int node) => a.Size(node);

    public void Diagonal(int node, Dense block)
    {
        using var scratch = Scratch.Open();
        var own = scratch.Complex(block.Rows, block.Columns);
        a.Diagonal(node, own);
        Blas.Copy(own, block, Op.Adjoint);
    }

    public Dense Upper(int node, Scratch scratch) => scratch.Copy(a.Lower(node, scratch), Op.Adjoint);

    public Dense Lower(int node, Scratch scratch) => scratch.Copy(a.Upper(node, scratch), Op.Adjoint);
}
