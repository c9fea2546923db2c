namespace Bloch;

/// <summary>Waves that belong to a node of a cell.</summary>
/// <param name="Waves">The waves.</param>
/// <param name="Node">0 for the left node, 1 for the right.</param>
/// <param name="Period">The period of their crystal, Å.</param>
/// <param name="Origin">Where its z = 0 lies, in Å from the cell's start.</param>
internal sealed record PlacedWaves(NodeWaves Waves, int Node, double Period, double Origin)
{
    /// <summary>A harmonic at a z of the cell, with a mean square of 1/period.</summary>
    public double Value(double harmonic, double z) =>
        Harmonics.Value(harmonic, (z - Origin) / Period) / Math.Sqrt(Period);

    /// <summary>Its derivative by z.</summary>
    public double Slope(double harmonic, double z) =>
        Harmonics.Slope(harmonic, (z - Origin) / Period) / (Period * Math.Sqrt(Period));

    /// <summary>The same waves on both nodes of a cell of their own crystal.</summary>
    public static PlacedWaves[] OnBothNodes(NodeWaves[] waves, double period)
    {
        var left = waves.Select(group => new PlacedWaves(group, Node: 0, period, Origin: 0));
        var right = waves.Select(group => new PlacedWaves(group, Node: 1, period, Origin: period));
        return [.. left, .. right];
    }
}
