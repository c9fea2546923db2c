using Bloch.Numerics;

namespace Bloch.Transport.Tests;

public class KronrodRuleTests
{
    private static KronrodRule Rule(int order) =>
        order == KronrodRule.Short.Order ? KronrodRule.Short : KronrodRule.Long;

    [Theory]
    [InlineData(11)]
    [InlineData(21)]
    public void A_polynomial_of_low_degree_has_no_estimated_error(int order)
    {
        var rule = Rule(order);
        double[] values = Array.ConvertAll(rule.Points, u => Math.Pow(u + 0.3, order - 4));
        Within(1e-12, rule.NullRules.Select(weights => Blas.Dot(weights, values)));
    }

    // These are the fringes of a transmission. At some frequencies the two rules agree by chance, and both are wrong.
    [Theory]
    [InlineData(11)]
    [InlineData(21)]
    public void No_frequency_hides_the_error_of_a_wave(int order)
    {
        var rule = Rule(order);
        int chances = 0;
        foreach (double frequency in Midpoints(order, 3 * order, 20_000))
        {
            double[] values = Array.ConvertAll(rule.Points, u => Math.Cos((frequency * u) + 0.7));
            double exact = 2 * Math.Cos(0.7) * Math.Sin(frequency) / frequency;
            double error = Math.Abs(Blas.Dot(rule.Kronrod, values) - exact);
            double[] estimates = Array.ConvertAll(rule.NullRules, weights => Math.Abs(Blas.Dot(weights, values)));
            Assert.InRange(error, 0, 20 * estimates.Max());
            chances += error > 100 * estimates[0] ? 1 : 0;
        }

        Assert.True(chances > 0);
    }
}
