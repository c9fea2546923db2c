using System.Runtime.ExceptionServices;

namespace Bloch;

/// <summary>
/// How long work runs: on how many threads, who hears of it, and what stops it. No result depends on it.
/// </summary>
public sealed record RunControl
{
    internal static RunControl Default { get; } = new();

    /// <summary>The most threads to use. The default is one for each processor.</summary>
    public int Threads { get; init => field = Guard.AtLeast(value, 1, "the number of threads"); } =
        Environment.ProcessorCount;

    /// <summary>Called as work proceeds, never from two threads at once.</summary>
    public Action<ProgressReport>? Progress { get; init; }

    /// <summary>Stops the work with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>The same control for work that is already inside a parallel loop.</summary>
    internal RunControl Serial => this with { Threads = 1, Ranks = null };

    /// <summary>The same control for work that the other ranks take no part in.</summary>
    internal RunControl Alone => this with { Ranks = null };

    /// <summary>The processes that share the work; null when this one works alone.</summary>
    internal IRankGroup? Ranks { get; init; }

    /// <summary>
    /// Like <see cref="For"/>, but only this process's items. <see cref="Sum"/> then joins the outputs.
    /// </summary>
    internal void Share(int count, Action<int> body)
    {
        int rank = Ranks?.Rank ?? 0, size = Ranks?.Size ?? 1;
        For((count - rank + size - 1) / size, i => body(rank + (i * size)));
    }

    /// <summary>Like <see cref="For"/>, on stretches of so many items. The body gets a stretch's start and end.</summary>
    internal void ForStretches(int count, int stretch, Action<int, int> body) =>
        For((count + stretch - 1) / stretch, i => body(i * stretch, Math.Min((i + 1) * stretch, count)));

    internal void Sum(Span<double> values) => Ranks?.Sum(values);

    internal void Report(Stage stage, FormattableString message)
    {
        Cancellation.ThrowIfCancellationRequested();
        if (Progress is not null)
        {
            lock (Progress)
            {
                Progress(new ProgressReport(stage, FormattableString.Invariant(message)));
            }
        }
    }

    /// <summary>
    /// Runs the items in any order, handing each to the next free thread. An item must write only its own output, and
    /// how work is cut into items must not depend on <see cref="Threads"/>: then neither do the results.
    /// </summary>
    internal void For(int count, Action<int> body)
    {
        int next = -1;
        ExceptionDispatchInfo? failure = null;
        void Work()
        {
            try
            {
                for (int i; failure is null && (i = Interlocked.Increment(ref next)) < count;)
                {
                    Cancellation.ThrowIfCancellationRequested();
                    body(i);
                }
            }
            catch (Exception e)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(e), null);
            }
        }

        int workers = Math.Min(Threads, count);
        if (workers <= 1)
        {
            Work();
        }
        else
        {
            Parallel.For(0, workers, _ => Work());
        }

        failure?.Throw();
    }
}
