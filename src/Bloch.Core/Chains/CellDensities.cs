using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// The density matrix ρ_ab = Σ weight ψ_a ψ_b* on each cell of each chain. Only the upper triangle of a cell's matrix
/// is meaningful.
/// </summary>
internal sealed class CellDensities
{
    private readonly BlockArray[] blocks;

    /// <param name="chains">The chains.</param>
    /// <param name="complex">Whether real chains keep the imaginary part, which carries current but no charge.</param>
    public CellDensities(IReadOnlyList<Chain> chains, bool complex)
    {
        Chains = chains;
        KeepsCurrents = complex;
        blocks = new BlockArray[chains.Count];
        foreach (var (index, chain) in chains.Index())
        {
            (int, int)[] shapes = [.. chain.Cells.Select(cell => (cell.Size, cell.Size))];
            blocks[index] = new BlockArray(shapes, complex || chain.Cells.Any(cell => cell.Matrices.IsComplex));
        }
    }

    public IReadOnlyList<Chain> Chains { get; }

    /// <summary>Whether real chains keep the imaginary part.</summary>
    public bool KeepsCurrents { get; }

    public int Cells => Chains[0].Cells.Count;

    public Dense this[int chain, int cell] => blocks[chain][cell];

    /// <summary>All cells of a chain.</summary>
    public BlockArray Of(int chain) => blocks[chain];

    /// <summary>A copy of one matrix with both its triangles, in scratch memory.</summary>
    public Dense Whole(int chain, int cell, Scratch scratch)
    {
        var whole = scratch.Copy(this[chain, cell], Op.Adjoint);
        Blas.Mirror(whole, hermitian: true);
        return whole;
    }

    /// <summary>The carriers that a chain has in a cell: tr(M ρ).</summary>
    public double Count(int chain, int cell)
    {
        using var scratch = Scratch.Open();
        return Blas.Dot(Chains[chain].Cells[cell].Matrices.M, Whole(chain, cell, scratch)).Real;
    }

    /// <summary>Adds up the parts that the processes hold.</summary>
    public void Sum(RunControl control)
    {
        foreach (var chain in blocks)
        {
            control.Sum(chain.Storage);
        }
    }
}
