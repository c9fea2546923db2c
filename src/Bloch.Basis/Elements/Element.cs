namespace Bloch;

/// <summary>
/// The hats on a cell, in Å from its start. The right node's rises from 0 to 1 along the ramp, and the left node's is
/// the rest. A cell within a wide node has no ramp.
/// </summary>
internal readonly record struct Element(double Length, double RampStart, double RampEnd)
{
    /// <summary>A cell between two nodes, whose hats are flat for so far from each.</summary>
    public static Element Ramp(double length, double flat = 0) => new(length, flat, length - flat);

    public static Element Flat(double length) => new(length, length, length);

    /// <summary>The parts of a range of z on which the hats are straight.</summary>
    public IEnumerable<(double From, double To)> Pieces(double from, double to)
    {
        double[] cuts = [from, Math.Clamp(RampStart, from, to), Math.Clamp(RampEnd, from, to), to];
        return cuts.Zip(cuts[1..]).Where(piece => piece.Second > piece.First);
    }

    /// <summary>The hat of node 0, the left, or 1. It goes on flat beyond the cell.</summary>
    public double Hat(int node, double z)
    {
        double rise = RampEnd > RampStart ? Math.Clamp((z - RampStart) / (RampEnd - RampStart), 0, 1) : 0;
        return node == 0 ? 1 - rise : rise;
    }

    public double Slope(int node, double z) =>
        z > RampStart && z < RampEnd ? ((2 * node) - 1) / (RampEnd - RampStart) : 0;
}

/// <summary>Waves that belong to a node of a cell.</summary>
/// <param name="Waves">The waves.</param>
/// <param name="Node">0 for the left node, 1 for the right.</param>
/// <param name="Period">That of their crystal, Å.</param>
/// <param name="Origin">Where its z = 0 lies, in Å from the cell's start.</param>
internal sealed record PlacedWaves(NodeWaves Waves, int Node, double Period, double Origin)
{
    /// <summary>A harmonic at a z of the cell, with a mean square of 1/period.</summary>
    public double Value(double harmonic, double z) =>
        Harmonics.Value(harmonic, (z - Origin) / Period) / Math.Sqrt(Period);

    public double Slope(double harmonic, double z) =>
        Harmonics.Slope(harmonic, (z - Origin) / Period) / (Period * Math.Sqrt(Period));

    /// <summary>The same waves on both nodes of a cell of their own crystal.</summary>
    public static PlacedWaves[] OnBothNodes(NodeWaves[] waves, double period) =>
        [.. Enumerable.Range(0, 2)
            .SelectMany(node => waves.Select(w => new PlacedWaves(w, node, period, node * period)))];
}
