namespace Bloch;

/// <summary>
/// Real functions along one axis, of mean square 1: the number n stands for √2 cos(nθ) if it is positive, for
/// √2 sin(|n|θ) if it is negative, and 0 for the constant.
/// </summary>
internal static class Harmonics
{
    private static readonly double Root2 = Math.Sqrt(2);

    /// <summary>The value at θ = π x.</summary>
    public static double Value(double n, double x)
    {
        if (n == 0)
        {
            return 1;
        }

        return Root2 * (n > 0 ? double.CosPi(n * x) : double.SinPi(-n * x));
    }

    /// <summary>Its derivative by x.</summary>
    public static double Slope(double n, double x) => -n * Math.PI * Value(-n, x);

    /// <summary>The harmonics that make up exp(iπ (k + 2Z) x) for each Z in a range, both ends included.</summary>
    public static double[] Along(double k, int lowest, int highest)
    {
        List<double> harmonics = [];
        for (int z = lowest; z <= highest; z++)
        {
            double n = k + (2 * z);
            harmonics.Add(n);
            harmonics.Add(-n);
        }

        return [.. harmonics.Distinct()];
    }
}
