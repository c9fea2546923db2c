using Bloch.Numerics;
using MathNet.Numerics.Integration;

namespace Bloch;

/// <summary>A Gauss–Kronrod rule on −1 ≤ u ≤ 1, with its points ascending.</summary>
internal sealed class KronrodRule
{
    // So many of the highest polynomials in an integrand are looked at.
    private const int NullRuleCount = 3;

    // In an integrand that the rule just resolves, each polynomial has about this share of the one before.
    private const double Decay = 0.5;

    private KronrodRule(int order)
    {
        // Math.NET lists only the points with u ≥ 0, from the centre outward.
        var upperHalf = new GaussKronrodRule(order);
        int[] offsets = [.. Enumerable.Range(-order / 2, order)];
        Points = Array.ConvertAll(offsets, offset => Math.Sign(offset) * upperHalf.KronrodAbscissas[Math.Abs(offset)]);
        Kronrod = Array.ConvertAll(offsets, offset => upperHalf.KronrodWeights[Math.Abs(offset)]);

        // Every second point is a Gauss point, but not the outermost ones.
        double[] lessGauss = [.. Kronrod];
        for (int point = 1; point < order; point += 2)
        {
            lessGauss[point] -= upperHalf.GaussWeights[Math.Abs(offsets[point]) / 2];
        }

        double[][] polynomials = OrthonormalPolynomials();
        double scale = Math.Abs(Blas.Dot(lessGauss, polynomials[^1]));
        double[] NullRule(int below) =>
            [.. Kronrod.Zip(polynomials[^(below + 1)], (w, value) => scale * Math.Pow(Decay, below) * w * value)];
        NullRules = [.. Enumerable.Range(0, NullRuleCount).Select(NullRule)];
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

    /// <summary>Weights whose sums each estimate the error of the embedded Gauss rule.</summary>
    /// <remarks>
    /// The first is the difference of the two rules, which measures the highest polynomial in the integrand. For an
    /// oscillating one it may vanish by chance. The others measure the next lower polynomials, which do not all vanish
    /// with it.
    /// </remarks>
    public double[][] NullRules { get; }

    /// <summary>The values at the points of the polynomials that are orthonormal under the rule, by degree.</summary>
    private double[][] OrthonormalPolynomials()
    {
        double Inner(double[] a, double[] b) => Kronrod.Select((weight, point) => weight * a[point] * b[point]).Sum();
        List<double[]> polynomials = [];
        double[] next = Array.ConvertAll(Points, _ => 1.0);
        while (polynomials.Count < Order)
        {
            foreach (double[] lower in polynomials)
            {
                Blas.Axpy(-Inner(lower, next), lower, next);
            }

            double norm = Math.Sqrt(Inner(next, next));
            polynomials.Add(Array.ConvertAll(next, value => value / norm));
            next = [.. Points.Zip(polynomials[^1], (u, value) => u * value)];
        }

        return [.. polynomials];
    }
}
