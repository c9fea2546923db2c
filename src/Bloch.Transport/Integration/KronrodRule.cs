using MathNet.Numerics.Integration;

namespace Bloch;

/// <summary>The Gauss–Kronrod rule on −1 ≤ u ≤ 1, with its points ascending.</summary>
internal static class KronrodRule
{
    /// <summary>The number of points.</summary>
    public const int Order = 21;

    // Math.NET lists only the points with u ≥ 0, from the centre outward. Every second one is a Gauss point.
    private static readonly GaussKronrodRule UpperHalf = new(Order);

    public static double[] Points { get; } = Tabulate(Point);

    /// <summary>The weights of the whole rule.</summary>
    public static double[] Kronrod { get; } = Tabulate(KronrodWeight);

    /// <summary>The weights of the embedded Gauss rule; zero at the other points.</summary>
    public static double[] Gauss { get; } = Tabulate(GaussWeight);

    private static double Point(int offset) => Math.Sign(offset) * UpperHalf.KronrodAbscissas[Math.Abs(offset)];

    private static double KronrodWeight(int offset) => UpperHalf.KronrodWeights[Math.Abs(offset)];

    private static double GaussWeight(int offset) =>
        int.IsOddInteger(offset) ? UpperHalf.GaussWeights[Math.Abs(offset) / 2] : 0;

    /// <summary>A value for each point, from its signed offset from the centre point.</summary>
    private static double[] Tabulate(Func<int, double> value) => [.. Enumerable.Range(-Order / 2, Order).Select(value)];
}
