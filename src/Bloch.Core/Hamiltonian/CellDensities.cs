using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// The density matrix ρ_ab = Σ weight ψ_a ψ_b* on each cell of each chain. Only the upper triangle of a cell's matrix
/// is meaningful.
/// </summary>
/// <param name="chains">For each chain, its cells.</param>
/// <param name="complex">Whether real chains keep the imaginary part too, which carries current and no charge.</param>
internal sealed class CellDensities(IReadOnlyList<IReadOnlyList<CellMatrices>> chains, bool complex)
{
    private readonly BlockArray[] blocks = [.. chains.Select(cells => new BlockArray(
        [.. cells.Select(cell => (cell.H.Rows, cell.H.Rows))], complex || cells.Any(cell => cell.IsComplex)))];

    public int Cells => chains[0].Count;

    public Dense this[int chain, int cell] => blocks[chain][cell];

    /// <summary>All cells of a chain.</summary>
    public BlockArray Of(int chain) => blocks[chain];

    /// <summary>Adds up the parts that the processes hold.</summary>
    public void Sum(RunControl control) => Array.ForEach(blocks, chain => control.Sum(chain.Storage));
}
