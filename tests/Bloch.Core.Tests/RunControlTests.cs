namespace Bloch.Core.Tests;

public class RunControlTests
{
    [Theory]
    [InlineData(1, 0)]
    [InlineData(1, 50)]
    [InlineData(3, 2)]
    [InlineData(3, 500)]
    public void Each_item_runs_once_on_no_more_threads_than_allowed(int threads, int count)
    {
        int[] runs = new int[count], where = new int[count];
        new RunControl { Threads = threads }.For(count,
            i => (runs[i], where[i]) = (runs[i] + 1, Environment.CurrentManagedThreadId));
        Assert.Equal(Enumerable.Repeat(1, count), runs);
        Assert.InRange(where.Distinct().Count(), 0, threads);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void A_failure_or_a_cancellation_arrives_unwrapped(int threads)
    {
        using var source = new CancellationTokenSource();
        var control = new RunControl { Threads = threads, Cancellation = source.Token };
        Assert.Equal("7", Assert.Throws<FormatException>(() =>
            control.For(20, i => _ = i == 7 ? throw new FormatException("7") : i)).Message);
        int runs = 0;
        Assert.Throws<OperationCanceledException>(() => control.For(1000, _ =>
        {
            source.Cancel();
            Interlocked.Increment(ref runs);
        }));
        Assert.InRange(runs, 1, threads);
    }

    [Fact]
    public void Progress_is_never_reported_from_two_threads_at_once()
    {
        int inside = 0, overlaps = 0, calls = 0;
        void Listen(ProgressReport report)
        {
            Interlocked.Add(ref overlaps, Interlocked.Increment(ref inside) - 1);
            Thread.Sleep(1);
            calls++;
            Interlocked.Decrement(ref inside);
        }

        var control = new RunControl { Threads = 4, Progress = Listen };
        control.For(60, i => control.Serial.Report(Stage.Charge, $"{i}"));
        Assert.Equal((0, 60), (overlaps, calls));
    }

    [Fact]
    public void Settings_out_of_range_are_refused_with_their_value()
    {
        static void Refuses(string value, Func<object> make) =>
            Assert.Contains(value, Assert.Throws<ArgumentException>(make).Message);
        Refuses("0 is too small", () => new RunControl { Threads = 0 });
        Refuses("1E-12 eV", () => new SelfConsistencyOptions { Tolerance = Energy.FromElectronVolts(1e-12) });
        Refuses("0 is too small", () => new SelfConsistencyOptions { MaxSteps = 0 });
        Refuses("-1 is too small", () => new DiisMixer(-1));
        Refuses("10 Å", () => new SelfConsistencyOptions { GridSpacing = Length.FromNanometres(1) });
        Refuses("-20 K", () => new Reservoirs(default, default, Temperature.FromKelvins(-20)));
    }
}
