using static Bloch.Tests.Models;

namespace Bloch.Tests;

/// <summary>Curves that run side by side.</summary>
public class ScanTests
{
    private static readonly Bias[] Biases = [Biased(-0.2, 0.1), Biased(0, 0.1), Biased(0.2, 0.1)];

    [Fact]
    public void Each_curve_of_a_scan_is_that_of_its_own_sweep()
    {
        Simulation warm = Model().Build(), cold = Model().At(Kelvins(150)).Build();
        (Simulation Simulation, IEnumerable<Bias> Biases)[] curves =
            [(warm, Biases), (cold, Biases), (warm, [Biased(0, 0.3)]), (cold, [])];
        var scan = Simulation.Scan(curves, new() { Threads = 3 });
        Assert.Equal([3, 3, 1, 0], scan.Select(curve => curve.Count));
        foreach (var (expected, actual) in curves.SelectMany(curve => curve.Simulation.Sweep(curve.Biases))
            .Zip(scan.SelectMany(curve => curve)))
        {
            Assert.Equal(expected.Bias, actual.Bias);
            AssertSame(expected, actual);
        }
    }

    [Fact]
    public void A_bad_bias_in_the_last_curve_is_refused_before_any_work()
    {
        var simulation = Model().Build();
        var control = new RunControl { Progress = report => Assert.Fail(report.Message) };
        Refuses<ArgumentException>(
            () => Simulation.Scan([(simulation, Biases), (simulation, [Biased(200, 0.1)])], control), "200 V");
    }
}
