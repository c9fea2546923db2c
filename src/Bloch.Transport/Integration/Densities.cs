using Bloch.Numerics;

namespace Bloch;

/// <summary>Sums over scattering states, with their chain's weight. One of unit flux holds |ψ|²/2π per eV.</summary>
internal static class Densities
{
    /// <summary>A chain's share of a quantity that is given per spin.</summary>
    public static double PerSpin(Chain chain) => chain.Weight / Chain.BothSpins;

    /// <summary>The states per eV in each cell.</summary>
    public static double[] PerCell(Chain chain, ScatteringStates states) =>
        states.CellNorms(chain.Weight / (2 * Math.PI));

    /// <summary>The paper's estimate of the same on each node.</summary>
    public static double[] PerNode(Chain chain, ScatteringStates states) =>
        states.NodeNorms(Sector.NodeNormalisation * chain.Weight / (2 * Math.PI));

    /// <summary>The transmission per spin, as a vector of one element.</summary>
    public static double[] Transmission(Chain chain, ScatteringStates states) =>
        [PerSpin(chain) * states.Transmission];

    /// <summary>The same from the flux through each cell.</summary>
    public static double[] Flux(Chain chain, ScatteringStates states) =>
        Array.ConvertAll(states.Flux(), flux => PerSpin(chain) * flux);
}
