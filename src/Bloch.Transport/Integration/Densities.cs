using Bloch.Numerics;

namespace Bloch;

/// <summary>Sums over scattering states, with their chain's weight. One of unit flux holds |ψ|²/2π per eV.</summary>
internal static class Densities
{
    /// <summary>The states per eV in each cell.</summary>
    public static double[] PerCell(Chain chain, ScatteringStates states) =>
        Mean(states, chain.Channel.Weight / (2 * Math.PI), (part, factor) => part.CellNorms(factor));

    /// <summary>The paper's estimate of the same on each node.</summary>
    public static double[] PerNode(Chain chain, ScatteringStates states) => Mean(
        states, CarrierDensity.NodeNormalisation * chain.Channel.Weight / (2 * Math.PI),
        (part, factor) => part.NodeNorms(factor));

    /// <summary>The transmission per spin, as a vector of one element.</summary>
    public static double[] Transmission(Chain chain, ScatteringStates states) =>
        [chain.Channel.WeightPerSpin * states.Transmission];

    /// <summary>The same from the flux through each cell.</summary>
    public static double[] Flux(Chain chain, ScatteringStates states) =>
        Array.ConvertAll(states.Flux(), flux => chain.Channel.WeightPerSpin * flux);

    /// <summary>The sum of lists of one length.</summary>
    public static double[] Sum(double[][] parts)
    {
        double[] sum = new double[parts[0].Length];
        foreach (double[] part in parts)
        {
            Blas.Axpy(1, part, sum);
        }

        return sum;
    }

    /// <summary>A factor times some norms, as a mean over the two wave vectors that the states may stand for.</summary>
    private static double[] Mean(ScatteringStates states, double factor, Func<ScatteringStates, double, double[]> norms) =>
        states.Advanced is null ? norms(states, factor) : Sum([norms(states, factor / 2), norms(states.Advanced, factor / 2)]);
}
