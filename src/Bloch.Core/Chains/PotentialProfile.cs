using Bloch.Numerics;

namespace Bloch;

/// <summary>What a device keeps of its potential energy, in eV. Immutable.</summary>
internal sealed class PotentialProfile
{
    /// <param name="means">Each cell's mean over the conduction-edge state.</param>
    /// <param name="onNodes">The values on all nodes, between which the potential is interpolated.</param>
    public PotentialProfile(double[] means, Dense onNodes)
    {
        Means = means;
        for (int row = 0; row < onNodes.Rows; row++)
        {
            var (least, largest) = Blas.Extremes(onNodes.Row(row));
            Lowest = Math.Min(Lowest, least);
            Highest = Math.Max(Highest, largest);
        }
    }

    /// <summary>Each cell's mean over the conduction-edge state.</summary>
    public double[] Means { get; }

    /// <summary>The least value anywhere.</summary>
    public double Lowest { get; } = double.PositiveInfinity;

    /// <summary>The largest value anywhere.</summary>
    public double Highest { get; } = double.NegativeInfinity;
}
