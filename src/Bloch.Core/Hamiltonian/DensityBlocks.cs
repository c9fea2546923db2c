using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// ρ_ab = Σ weight ψ_a ψ_b* on each cell of each sector. Only the upper triangle of a cell's matrix is meaningful.
/// </summary>
internal sealed class DensityBlocks(IReadOnlyList<Sector> sectors, int cells, bool complex)
{
    private readonly Dense[] blocks = [.. sectors.Select(s => Dense.Zeros(cells * 2 * s.Size, 2 * s.Size, complex))];

    public int Cells => cells;

    public Dense this[int sector, int cell] =>
        blocks[sector].RowRange(cell * blocks[sector].Columns, blocks[sector].Columns);

    /// <summary>All cells of a sector, one below the other.</summary>
    public Dense All(int sector) => blocks[sector];

    /// <summary>Adds up the parts that the ranks hold.</summary>
    public void Sum(RunControl control)
    {
        foreach (var block in blocks)
        {
            control.Sum(block.Storage);
        }
    }
}
