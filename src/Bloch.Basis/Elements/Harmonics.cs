namespace Bloch;

/// <summary>
/// Real functions along one axis, of mean square 1: the number n stands for √2 cos(nθ) if it is positive, for
/// √2 sin(|n|θ) if it is negative, and 0 for the constant.
/// </summary>
internal static class Harmonics
{
    private static readonly double Root2 = Math.Sqrt(2);

    /// <summary>The value at θ = π x.</summary>
    public static double Value(double n, double x) =>
        n == 0 ? 1 : Root2 * (n > 0 ? double.CosPi(n * x) : double.SinPi(-n * x));

    /// <summary>Its derivative by x.</summary>
    public static double Slope(double n, double x) => -n * Math.PI * Value(-n, x);

    /// <summary>Those needed for exp(iπ (k + 2Z) x) with Z in a range.</summary>
    public static double[] Along(double k, int lowest, int highest) =>
        [.. Enumerable.Range(lowest, highest - lowest + 1).Select(z => k + (2 * z)).SelectMany(n => (double[])[n, -n])
            .Distinct()];
}
