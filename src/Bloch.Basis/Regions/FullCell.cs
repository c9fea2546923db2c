using Bloch.Numerics;

namespace Bloch;

/// <summary>A cell of a stretch in the full bases of its nodes. Equal cells are one object.</summary>
/// <param name="Element">Its hats.</param>
/// <param name="Nodes">Its one or two nodes, each with the place of its crystal's z = 0 in the cell.</param>
/// <param name="Sectors">The matrices of each sector.</param>
internal sealed record FullCell(
    Element Element, (NodeFunctions Functions, double Origin)[] Nodes, CellMatrices[] Sectors)
{
    /// <inheritdoc cref="CellSpace.Ions"/>
    public required PlacedIon[] Ions { get; init; }

    /// <summary>The waves of one sector on the left node, and then those on the right.</summary>
    public PlacedWaves[] Waves(int sector) =>
        [.. Nodes.SelectMany((node, end) => node.Functions.Placed(sector, end, node.Origin))];
}
