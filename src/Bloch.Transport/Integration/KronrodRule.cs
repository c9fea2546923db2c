using MathNet.Numerics.Integration;

namespace Bloch;

/// <summary>A Gauss–Kronrod rule on −1 ≤ u ≤ 1, with its points ascending.</summary>
internal sealed class KronrodRule
{
    private KronrodRule(int order)
    {
        // Math.NET lists only the points with u ≥ 0, from the centre outward.
        var upperHalf = new GaussKronrodRule(order);
        int[] offsets = [.. Enumerable.Range(-order / 2, order)];
        Points = Array.ConvertAll(offsets, offset => Math.Sign(offset) * upperHalf.KronrodAbscissas[Math.Abs(offset)]);
        Kronrod = Array.ConvertAll(offsets, offset => upperHalf.KronrodWeights[Math.Abs(offset)]);

        // Every second point is a Gauss point, but not the outermost ones.
        Gauss = new double[order];
        for (int point = 1; point < order; point += 2)
        {
            Gauss[point] = upperHalf.GaussWeights[Math.Abs(offsets[point]) / 2];
        }
    }

    /// <summary>The rule that needs the fewest energies for a tight tolerance, or for many oscillations.</summary>
    public static KronrodRule Long { get; } = new(21);

    /// <summary>The rule for a loose tolerance, which most panels meet at once.</summary>
    public static KronrodRule Short { get; } = new(11);

    /// <summary>The number of points.</summary>
    public int Order => Points.Length;

    public double[] Points { get; }

    /// <summary>The weights of the whole rule.</summary>
    public double[] Kronrod { get; }

    /// <summary>The weights of the embedded Gauss rule; zero at the other points.</summary>
    public double[] Gauss { get; }
}
