namespace Bloch.Core.Tests;

public class TransferCurveTests
{
    // 1 nA at the threshold, a decade per 80 mV, and a threshold that falls by 50 mV per volt on the drain.
    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void An_exponential_has_its_own_figures_in_either_polarity(int sign)
    {
        static double Amperes(double gate, double drain) => 1e-9 * Math.Pow(10, (gate - 0.13 + (0.05 * drain)) / 0.08);
        TransferCurve At(double drain) =>
            Curve(sign * drain, [.. new[] { 0.2, 0, 0.3, 0.1 }.Select(v => (sign * v, sign * Amperes(v, drain)))]);
        var (curve, threshold) = (At(0.2), Current.FromAmperes(1e-9));
        Assert.Equal(0.08, curve.SubthresholdSlope.Volts, 1e-12);
        Assert.Equal(sign * 0.12, curve.Threshold(threshold).Volts, 1e-12);
        Assert.Equal(0.3 / 0.08, Math.Log10(curve.OnOffRatio), 1e-12);
        Assert.Equal((Amperes(0.3, 0.2) - Amperes(0.2, 0.2)) / 0.1, curve.PeakTransconductance, 1e-18);
        Assert.Equal(0.05, curve.Dibl(At(0.7), threshold), 1e-12);
        Assert.Equal(0.05, At(0.7).Dibl(curve, threshold), 1e-12);
        Assert.Equal(curve.Points.OrderBy(p => p.Gate), curve.Points);
    }

    [Fact]
    public void The_figures_of_an_ambipolar_curve_are_those_of_its_higher_branch()
    {
        var curve = Curve(0.1, (-0.2, 1e-7), (-0.1, 1e-10), (0, 1e-9), (0.1, 1e-7), (0.2, 1e-6), (0.3, 9e-7));
        Assert.Equal(0.05, curve.SubthresholdSlope.Volts, 1e-12);
        Assert.Equal(1e4, curve.OnOffRatio, 1e-8);
        Assert.Equal(9e-6, curve.PeakTransconductance, 1e-18);
        Assert.Equal(0.05, curve.Threshold(Current.FromAmperes(1e-8)).Volts, 1e-12);
        Assert.Equal(0.2, curve.Threshold(Current.FromAmperes(1e-6)).Volts, 1e-12);
    }

    [Fact]
    public void What_makes_no_figure_is_refused()
    {
        static void Refuses(string phrase, Func<object> call) =>
            Assert.Contains(phrase, Assert.Throws<ArgumentException>(call).Message);
        var curve = Curve(0.1, (0, 1e-9), (0.1, 1e-8));
        Refuses("0 points", () => TransferCurve.Of([]));
        Refuses("1 points", () => Curve(0.1, (0, 1e-9)));
        Refuses("different gate voltages", () => Curve(0.1, (0, 1e-9), (0, 1e-8)));
        Refuses("drives a current", () => Curve(0, (0, 0), (0.1, 0)));
        Refuses("never passes 1E-06 A", () => curve.Threshold(Current.FromAmperes(1e-6)));
        Refuses("drain voltage of 0.1 V", () => curve.Dibl(curve, Current.FromAmperes(2e-9)));
    }

    private static TransferCurve Curve(double drain, params (double Volts, double Amperes)[] points) =>
        new(points.Select(p => (Voltage.FromVolts(p.Volts), Current.FromAmperes(p.Amperes))), Voltage.FromVolts(drain));
}
