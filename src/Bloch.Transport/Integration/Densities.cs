using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// Sums over scattering states, each times the weight of their chain. A wave ψ of unit flux holds |ψ|²/2π states per
/// eV.
/// </summary>
internal static class Densities
{
    /// <summary>The states per eV in each cell.</summary>
    public static double[] PerCell(Chain chain, ScatteringStates states)
    {
        double factor = chain.Channel.Weight / (2 * Math.PI);
        return MeanNorms(states, factor, (waves, scale) => waves.CellNorms(scale));
    }

    /// <summary>The paper's estimate of the states per eV on each node.</summary>
    public static double[] PerNode(Chain chain, ScatteringStates states)
    {
        double factor = CarrierDensity.NodeNormalisation * chain.Channel.Weight / (2 * Math.PI);
        return MeanNorms(states, factor, (waves, scale) => waves.NodeNorms(scale));
    }

    /// <summary>The transmission per spin, as a vector of one element.</summary>
    public static double[] Transmission(Chain chain, ScatteringStates states) =>
        [chain.Channel.WeightPerSpin * states.Transmission];

    /// <summary>The flux per spin through each cell, in units of a transmission.</summary>
    public static double[] Flux(Chain chain, ScatteringStates states) =>
        Array.ConvertAll(states.Flux(), flux => chain.Channel.WeightPerSpin * flux);

    /// <summary>The sum of vectors of one length.</summary>
    public static double[] Sum(double[][] parts)
    {
        double[] sum = new double[parts[0].Length];
        foreach (double[] part in parts)
        {
            Blas.Axpy(1, part, sum);
        }

        return sum;
    }

    /// <summary>
    /// The norms of some states, times a factor. If their chain stands for the opposite wave vector too, this is the
    /// mean over both.
    /// </summary>
    private static double[] MeanNorms(
        ScatteringStates states, double factor, Func<ScatteringStates, double, double[]> scaledNorms)
    {
        if (states.Advanced is null)
        {
            return scaledNorms(states, factor);
        }

        double[] own = scaledNorms(states, factor / 2);
        double[] opposite = scaledNorms(states.Advanced, factor / 2);
        return Sum([own, opposite]);
    }
}
