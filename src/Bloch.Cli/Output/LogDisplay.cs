namespace Bloch.Cli;

/// <summary>Shows the progress in a log, such as a batch job's, as a plain line every few seconds.</summary>
internal sealed class LogDisplay : Display
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(3);

    public override T During<T>(Func<T> work)
    {
        using ManualResetEventSlim ended = new();

        // A timer would wait for the thread pool, which the work keeps busy.
        Thread heartbeat = new(() =>
        {
            while (!ended.Wait(Interval))
            {
                Note($"[{Seconds,4:F0} s] {Activity}");
            }
        });
        heartbeat.Start();
        try
        {
            return work();
        }
        finally
        {
            ended.Set();
            heartbeat.Join();
        }
    }
}
