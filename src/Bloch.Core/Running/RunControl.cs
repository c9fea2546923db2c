using Bloch.Numerics;

namespace Bloch;

/// <summary>The threads that long work runs on, who hears of it, and what stops it. No result depends on it.</summary>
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
    internal RunControl Serial => this with { Threads = 1, Sharing = null };

    /// <summary>The same control for work that this process does by itself.</summary>
    internal RunControl Local => this with { Sharing = null };

    /// <summary>The other processes that take part, if there are any.</summary>
    internal IWorkSharing? Sharing { get; init; }

    /// <summary>
    /// Tells <see cref="Progress"/> that a piece of work begins, and throws if the work is cancelled. Call it from a
    /// stage of your own.
    /// </summary>
    /// <param name="stage">The stage that the work belongs to.</param>
    /// <param name="message">One line for people to read.</param>
    public void Report(Stage stage, string message)
    {
        ArgumentNullException.ThrowIfNull(message);
        Report(new ProgressReport(stage, message), Cancellation);
    }

    internal void Report(Stage stage, InvariantText message) => Report(stage, InvariantText.Of(message));

    /// <summary>The stop is checked within the lock, since the report of another thread may have caused it.</summary>
    internal void Report(ProgressReport report, CancellationToken stop = default)
    {
        lock (Progress ?? new object())
        {
            stop.ThrowIfCancellationRequested();
            Progress?.Invoke(report);
        }
    }

    /// <summary>This process's share of so many items: all of them, if it works alone.</summary>
    internal int[] OwnItems(int count) => [.. Enumerable.Range(0, count).Where(item => Sharing?.Owns(item) ?? true)];

    /// <summary>Like <see cref="For"/>, on this process's items. <see cref="Sum"/> then joins the outputs.</summary>
    internal void ForOwn(int count, Action<int> body)
    {
        int[] own = OwnItems(count);
        For(own.Length, i => body(own[i]));
    }

    /// <summary>Adds up the parts that the processes hold.</summary>
    internal void Sum(Span<double> values) => Sharing?.Sum(values);

    /// <summary>The matrices of every item, each made by one process. One that works alone copies nothing.</summary>
    internal Dense[][] Gather(int count, Func<int, Dense[]> make)
    {
        var items = new Dense[count][];
        ForOwn(count, i => items[i] = make(i));
        Sharing?.Complete(items);
        return items;
    }

    /// <summary>The same for items that are one list of numbers each.</summary>
    internal double[][] Gather(int count, Func<int, double[]> make)
    {
        Dense[][] rows = Gather(count, i => [Dense.AsRow(make(i))]);
        return Array.ConvertAll(rows, item => item[0].Row(0).ToArray());
    }

    /// <summary>Like <see cref="For"/>, on stretches of so many items. The body gets a start and an end.</summary>
    internal void ForStretches(int count, int stretch, Action<int, int> body) =>
        For((count + stretch - 1) / stretch, i => body(i * stretch, Math.Min((i + 1) * stretch, count)));

    /// <summary>Runs two jobs side by side, or in turn where processes must exchange their parts in order.</summary>
    internal void Both(Action first, Action second)
    {
        Action[] jobs = [first, second];
        var control = Sharing is null ? this : Serial;
        control.For(jobs.Length, job => jobs[job]());
    }

    /// <summary>
    /// Runs the items in any order, handing each to the next free thread. An item must write only its own output, and
    /// how work is cut into items must not depend on <see cref="Threads"/>: then neither do the results.
    /// </summary>
    internal void For(int count, Action<int> body) => Scheduler.For(count, Threads, body, Cancellation);
}
