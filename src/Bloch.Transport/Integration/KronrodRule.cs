using MathNet.Numerics.Integration;

namespace Bloch;

/// <summary>The Gauss–Kronrod rule on −1 ≤ u ≤ 1, with its points ascending.</summary>
internal static class KronrodRule
{
    public const int Order = 21;

    // The library lists the points from the centre outward; every second one is a Gauss point.
    private static readonly GaussKronrodRule Half = new(Order);

    public static double[] Points { get; } = Mirrored(i => Math.Sign(i) * Half.KronrodAbscissas[Math.Abs(i)]);

    public static double[] Kronrod { get; } = Mirrored(i => Half.KronrodWeights[Math.Abs(i)]);

    /// <summary>The weights of the embedded Gauss rule; zero at the other points.</summary>
    public static double[] Gauss { get; } = Mirrored(i => i % 2 == 0 ? 0 : Half.GaussWeights[Math.Abs(i) / 2]);

    private static double[] Mirrored(Func<int, double> value) => [.. Enumerable.Range(-Order / 2, Order).Select(value)];
}
