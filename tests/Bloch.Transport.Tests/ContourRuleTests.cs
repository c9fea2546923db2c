using System.Numerics;
using Bloch.Numerics;

namespace Bloch.Transport.Tests;

public class ContourRuleTests
{
    // A lone level at e has G = 1/(z − e), and holds f(e) − t(e) electrons.
    [Theory]
    [InlineData(0.02, 0.026)]
    [InlineData(0.5, 0.026)]
    [InlineData(1.5, 0.026)]
    [InlineData(2, 0.011)]
    public void A_lone_level_anywhere_holds_its_Fermi_weight(double range, double kT)
    {
        var random = new Random(7);
        double Within(double reach) => reach * (random.NextDouble() - 0.5);
        double level = Within(range), lowest = -range / 2, highest = range / 2;
        var rule = ContourRule.Fitted(level, lowest, highest, kT);
        foreach (double split in (double[])[lowest, highest, Within(range)])
        {
            Complex Weight(Complex energy) => Fermi.Of((energy - level) / kT) - Fermi.Of((energy - split) / kT);
            var values = Dense.Complex(rule.Samples.Length, 1);
            Array.ForEach([.. rule.Samples.Index()], sample => values.Set(sample.Index, 0, Weight(sample.Item)));
            var weights = rule.Weigh(values);
            double Error(double e) => Weight(e).Real
                + (rule.Energies.Select((z, j) => (weights.Get(j, 0) / (z - e)).Imaginary).Sum() / Math.PI);
            Assert.All((double[])[range + (10 * kT), range + (60 * kT), 30, 3000],
                reach => Assert.InRange(Enumerable.Range(0, 300).Max(_ => Math.Abs(Error(Within(reach)))), 0, 2e-6));
        }
    }

    // Across a gap, a level above it holds f(e) electrons, and one below it f(e) − 1.
    [Theory]
    [InlineData(-1.6, 0.05, 0.026)]
    [InlineData(-0.9, -0.3, 0.026)]
    [InlineData(0.2, 3.2, 0.026)]
    [InlineData(-0.5, 0.5, 0.011)]
    public void A_lone_level_outside_a_gap_holds_its_Fermi_weight(double valence, double conduction, double kT)
    {
        var rule = ContourRule.AcrossGap(level: 0, (valence, conduction), kT)!;
        Assert.InRange(rule.Energies.Length, 1, 24);
        Complex Weight(Complex energy) => Fermi.Of(energy / kT) - (energy.Real < rule.Cut ? 1 : 0);
        var values = Dense.Complex(rule.Samples.Length, 1);
        Array.ForEach([.. rule.Samples.Index()], sample => values.Set(sample.Index, 0, Weight(sample.Item)));
        var weights = rule.Weigh(values);
        double Error(double e) => Weight(e).Real
            + (rule.Energies.Select((z, j) => (weights.Get(j, 0) / (z - e)).Imaginary).Sum() / Math.PI);

        var random = new Random(7);
        double[] depths = [.. Enumerable.Range(0, 1000).Select(_ => Math.Pow(10, (6 * random.NextDouble()) - 4))];
        var levels = depths.SelectMany(depth => new[] { valence - depth, conduction + depth });
        Assert.InRange(levels.Max(e => Math.Abs(Error(e))), 0, 2e-6);
    }

    [Fact]
    public void A_fit_takes_under_half_the_energies_of_the_trapezoid_rule() => Assert.True(
        2 * ContourRule.Fitted(0, -0.45, 0, 0.026).Energies.Length < Contour.Line(0, -0.45, 0, 0.026).Count());
}
