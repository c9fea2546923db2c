using Bloch.Numerics;

namespace Bloch;

/// <summary>The state at the conduction edge of a bare lead; in a metal, at its Fermi level.</summary>
internal static class EdgeState
{
    // The intervals between the centre and the edge of the zone on which it is looked for.
    private const int Intervals = 24;

    // eV. States this close in energy count alike, so that a degenerate edge is averaged.
    private const double Spread = 2e-3;

    // eV. States that lie this much farther from the edge than the nearest one have no weight.
    private const double Cutoff = 10 * Spread;

    // eV. A valence state counts as about this far from the edge, which is farther than any conduction state.
    private const double ValenceDistance = 1e6;

    /// <summary>Its density matrix, normalised to one electron.</summary>
    /// <param name="period">One cell of each chain.</param>
    /// <param name="edge">The conduction edge, eV.</param>
    /// <param name="gap">The gap below it, eV.</param>
    /// <param name="control">Threads and cancellation.</param>
    public static CellDensities Density(Chain[] period, double edge, double gap, RunControl control)
    {
        // A valence state counts only if there is no other, however small the gap is.
        double Distance(double energy)
        {
            bool isValence = gap > 0 && energy < edge - (gap / 2);
            return isValence ? ValenceDistance - energy : Math.Abs(energy - edge);
        }

        PeriodicChain[] leads = Array.ConvertAll(period, chain => chain.Cells[0].Matrices.Repeated);
        List<(int Chain, double K)> points = [];
        foreach (var (chain, lead) in leads.Index())
        {
            points.AddRange(lead.Bands.WaveVectors(Intervals).Where(k => k > -1).Select(k => (chain, k)));
        }

        double[][] energies = new double[points.Count][];
        control.For(points.Count, i => energies[i] = leads[points[i].Chain].Bands[points[i].K]);
        double nearest = energies.Min(levels => levels.Min(Distance));
        double Weight(double energy)
        {
            double further = Distance(energy) - nearest;
            return further > Cutoff ? 0 : Math.Exp(-further / Spread);
        }

        double total = energies.Sum(levels => levels.Sum(Weight));
        var density = new CellDensities(period, complex: true);
        foreach (var ((chain, k), levels) in points.Zip(energies))
        {
            if (levels.Sum(Weight) > 0)
            {
                AddStates(leads[chain], k, [.. levels.Select(level => Weight(level) / total)], density[chain, 0]);
            }
        }

        return density;
    }

    /// <summary>Adds the states of a lead at one k to the density matrix of its cell, each with a weight.</summary>
    private static void AddStates(PeriodicChain lead, double k, double[] weights, Dense density)
    {
        var states = PeriodicChain.OnBothNodes(lead.States(k).Vectors, k);
        foreach (var (band, weight) in weights.Index())
        {
            var state = states.ColumnRange(band, 1);
            Blas.Multiply(state, state, density, weight, 1, opB: Op.Adjoint);
        }
    }
}
