namespace Bloch;

/// <summary>How the chains of a sheet, which are those of several transverse wave vectors, add up.</summary>
/// <param name="Grid">All wave vectors. Each stands for its opposite too.</param>
/// <param name="Points">Those of the grid that have chains, ascending. The next two lists count in this one.</param>
/// <param name="Edges">For each, its own band edges.</param>
/// <param name="OfFunction">For each function of a node, the number of its wave vector.</param>
/// <param name="Modes">
/// At one energy, in eV from the vacuum level, the modes have steps between the wave vectors. This gives each
/// interval's part of their mean over the zone, per spin, shared between the interval's two ends.
/// </param>
/// <param name="Tolerance">The relative error that was asked for.</param>
internal sealed record TransverseSum(TransverseGrid Grid, int[] Points, BandEdges[] Edges, int[] OfFunction,
    Func<double, (double Left, double Right)[]> Modes, double Tolerance)
{
    /// <summary>A wave vector that has chains, in units of π/width.</summary>
    public double WaveVector(int number) => Grid.WaveVector(Points[number]);

    /// <summary>Its share of the mean.</summary>
    public double Weight(int number) => Grid.Weights[Points[number]];
}
