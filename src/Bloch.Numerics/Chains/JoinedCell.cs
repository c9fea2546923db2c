namespace Bloch.Numerics;

/// <summary>
/// A cell that holds several independent ones, with their functions in turn on each node. Its matrices are block
/// diagonal, so only the blocks are stored: a sheet has hundreds of them. Thread-safe.
/// </summary>
internal sealed class JoinedCell
{
    private readonly CellMatrices[] parts;

    // The row of each part's first function on the left node.
    private readonly int[] firstRows;

    public JoinedCell(params IEnumerable<CellMatrices> cells)
    {
        parts = [.. cells];
        firstRows = new int[parts.Length];
        for (int i = 0; i < parts.Length; i++)
        {
            firstRows[i] = LeftSize;
            LeftSize += parts[i].LeftSize;
        }

        IsComplex = parts.Any(part => part.IsComplex);
    }

    public int LeftSize { get; }

    public bool IsComplex { get; }

    /// <summary>The same as one pair of matrices, which are formed on first use.</summary>
    public CellMatrices Whole => field ??= parts is [var only] ? only : CellMatrices.Join(parts);

    /// <summary>A copy of the parts that some rows make up.</summary>
    /// <param name="rows">Ascending. They hold all functions of a part, or none.</param>
    public CellMatrices Pick(int[] rows) =>
        CellMatrices.Join([.. parts.Where((_, i) => Array.BinarySearch(rows, firstRows[i]) >= 0)]);
}
