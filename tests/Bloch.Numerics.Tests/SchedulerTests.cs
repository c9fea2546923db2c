namespace Bloch.Numerics.Tests;

public class SchedulerTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Each_loop_between_spinning_workers_ends_before_the_next_begins(int threads)
    {
        var scheduler = new Scheduler(12, threads, CancellationToken.None);
        int[] runs = new int[12];
        scheduler.WithSpinningWorkers(() =>
        {
            for (int loop = 1; loop <= 2000; loop++)
            {
                scheduler.For(item => runs[item]++);
                Assert.False(runs.AsSpan().ContainsAnyExcept(loop));
            }
        });
        Assert.Equal(12 * 2000, runs.Sum());
    }

    [Fact]
    public void Nested_loops_run_each_item_once_on_no_more_threads_than_the_outermost_has()
    {
        var (runs, busy, over, none) = (new int[5, 7, 9], 0, 0, CancellationToken.None);
        Scheduler.For(5, 3, i => Scheduler.For(7, 3, j => Scheduler.For(9, 3, k =>
        {
            Interlocked.Add(ref over, Interlocked.Increment(ref busy) > 3 ? 1 : 0);
            Thread.Sleep(i == 0 ? 1 : 0);
            runs[i, j, k]++;
            Interlocked.Decrement(ref busy);
        }, none), none), none);
        Assert.All(runs.Cast<int>(), count => Assert.Equal(1, count));
        Assert.Equal(0, over);
    }

    [Fact]
    public void A_loop_within_another_gets_the_thread_that_has_become_idle()
    {
        // The two inner items can end only if they run at once.
        using var meeting = new Barrier(2);
        var (met, none) = (new bool[2], CancellationToken.None);
        Scheduler.For(2, 2, outer =>
        {
            for (int attempt = 0; outer == 0 && attempt < 100 && met.Contains(false); attempt++)
            {
                Scheduler.For(2, 2, i => met[i] = meeting.SignalAndWait(200, none), none);
            }
        }, none);
        Assert.Equal([true, true], met);
    }

    [Fact]
    public void A_failure_on_any_thread_reaches_the_caller_and_leaves_the_scheduler_usable()
    {
        var scheduler = new Scheduler(12, 3, CancellationToken.None);
        for (int bad = 0; bad < 12; bad++)
        {
            Assert.Throws<FormatException>(() => scheduler.WithSpinningWorkers(() =>
                scheduler.For(item => _ = item == bad ? throw new FormatException() : item)));
        }

        int runs = 0;
        scheduler.For(_ => Interlocked.Increment(ref runs));
        Assert.Equal(12, runs);
    }
}
