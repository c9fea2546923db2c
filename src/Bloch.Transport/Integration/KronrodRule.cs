using MathNet.Numerics.Integration;

namespace Bloch;

/// <summary>A Gauss–Kronrod rule on −1 ≤ u ≤ 1, with its points ascending.</summary>
internal sealed class KronrodRule
{
    private KronrodRule(int order, double radians)
    {
        // The library lists the points from the centre outward; every second one is a Gauss point.
        var rule = new GaussKronrodRule(order);
        int[] outward = [.. Enumerable.Range(-order / 2, order)];
        Points = [.. outward.Select(i => Math.Sign(i) * rule.KronrodAbscissas[Math.Abs(i)])];
        Kronrod = [.. outward.Select(i => rule.KronrodWeights[Math.Abs(i)])];
        Gauss = [.. outward.Select(i => i % 2 == 0 ? 0 : rule.GaussWeights[Math.Abs(i) / 2])];
        Radians = radians;
    }

    public static KronrodRule Short { get; } = new(21, radians: 10);

    /// <summary>For standing waves in a long device: a high order needs fewer points for each oscillation.</summary>
    public static KronrodRule Long { get; } = new(61, radians: 50);

    public int Order => Points.Length;

    public double[] Points { get; }

    public double[] Kronrod { get; }

    /// <summary>The weights of the embedded Gauss rule; zero at the other points.</summary>
    public double[] Gauss { get; }

    /// <summary>About how much the phase k × cells may change over one panel.</summary>
    public double Radians { get; }
}
