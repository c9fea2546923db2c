namespace Bloch;

/// <summary>The angular and radial functions of a spherical wave, up to l = 3, in forms that are smooth at 0.</summary>
internal static class SolidHarmonics
{
    public const int Count = 16;

    // (2l + 1)!! for each l. At x = 0, j_l(x) / x^l is its inverse.
    private static readonly int[] DoubleFactorials = [1, 3, 15, 105];

    // The factors that normalise the polynomials on the unit sphere. The list holds 4π times their squares.
    private static readonly double[] Norms = Array.ConvertAll<double, double>(
        [1, 3, 3, 3, 1.25, 15, 15, 3.75, 15, 1.75, 2.625, 2.625, 26.25, 105, 4.375, 4.375],
        square => Math.Sqrt(square / (4 * Math.PI)));

    /// <summary>Writes the real r^l Y_lm, from place l² on: m = 0, then cosine and sine of each m about z.</summary>
    public static void Evaluate(Cartesian r, Span<double> values)
    {
        var (x, y, z) = r;
        double across = (x * x) + (y * y);
        double zz = z * z;
        double cosine = (x * x) - (y * y);
        ReadOnlySpan<double> polynomials =
        [
            1, z, x, y, (2 * zz) - across, z * x, z * y, cosine, x * y,
            z * ((2 * zz) - (3 * across)), x * ((4 * zz) - across), y * ((4 * zz) - across), z * cosine, x * y * z,
            x * ((x * x) - (3 * y * y)), y * ((3 * x * x) - (y * y)),
        ];
        for (int i = 0; i < Count; i++)
        {
            values[i] = Norms[i] * polynomials[i];
        }
    }

    /// <summary>The spherical Bessel function j_l(x) over x^l.</summary>
    public static double ReducedBessel(int l, double x)
    {
        if (x < 1)
        {
            // The recurrence would lose its digits here, so the power series is summed.
            double term = 1.0 / DoubleFactorials[l];
            double sum = term;
            for (int n = 1; n < 9; n++)
            {
                term *= -x * x / (2 * n * ((2 * (n + l)) + 1));
                sum += term;
            }

            return sum;
        }

        // With f_n = j_n / x^n, f_(n+1) = ((2n + 1) f_n − f_(n−1)) / x², from f_(−1) = cos x and f_0 = sin x / x.
        var (sine, cosine) = Math.SinCos(x);
        double previous = cosine;
        double value = sine / x;
        for (int n = 0; n < l; n++)
        {
            double next = ((((2 * n) + 1) * value) - previous) / (x * x);
            previous = value;
            value = next;
        }

        return value;
    }
}
