using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace Bloch.Numerics;

/// <summary>
/// Runs parallel loops of <paramref name="count"/> items, each taken by whichever thread is free first. The first
/// exception, or a cancellation, skips the items that have not begun and reaches the caller unwrapped. A loop within
/// another gets the threads that have run out of the outer one's items.
/// </summary>
internal sealed class Scheduler(int count, int threads, CancellationToken cancellation)
{
    // The idle threads of the outermost loop that this thread works for.
    [ThreadStatic]
    private static SemaphoreSlim? idle;

    // For each item, the number of the last loop in which it was taken. A late thread so takes nothing of a newer loop.
    private readonly long[] takenIn = new long[count];
    private Action<int>? body;
    private ExceptionDispatchInfo? failure;
    private long latestLoop;
    private int unfinished;
    private volatile bool workersSpin;

    /// <summary>Runs one loop, handing out its items in ascending order.</summary>
    public static void For(int count, int threads, Action<int> body, CancellationToken cancellation) =>
        new Scheduler(count, threads, cancellation).For(body);

    /// <summary>
    /// Enters a lock that is held during long work. While this thread waits, that work's loops may use its place.
    /// </summary>
    public static Lock.Scope Enter(Lock gate)
    {
        if (idle is not { } spare || gate.IsHeldByCurrentThread)
        {
            return gate.EnterScope();
        }

        if (gate.TryEnter())
        {
            gate.Exit();
            return gate.EnterScope();
        }

        spare.Release();
        gate.Enter();

        // The place may be lent to a loop that needs this lock to end, so the lock is not held while it comes back.
        gate.Exit();
        spare.Wait(CancellationToken.None);
        return gate.EnterScope();
    }

    /// <summary>Runs a loop, and returns when all its items have ended. Loops must follow one another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void For(Action<int> loopBody)
    {
        body = loopBody;
        unfinished = count;
        failure = null;
        long loop = Interlocked.Increment(ref latestLoop);
        if (workersSpin || threads <= 1 || count <= 1)
        {
            TakeItems(0, loop);
        }
        else
        {
            Share(loop);
        }

        // Spinning workers end their items within microseconds. To yield at once could lose a whole time slice.
        for (long start = Stopwatch.GetTimestamp(); Volatile.Read(ref unfinished) > 0; Thread.SpinWait(4))
        {
            if (Stopwatch.GetElapsedTime(start).TotalMilliseconds > 1)
            {
                Thread.Yield();
            }
        }

        failure?.Throw();
    }

    /// <summary>
    /// Does work whose loops are each shorter than it takes to wake a thread. One thread does the work, and the others
    /// spin between its loops, as in a parallel region of OpenMP. No loop waits for a thread that has not arrived.
    /// </summary>
    public void WithSpinningWorkers(Action work)
    {
        int arrivals = 0;
        workersSpin = true;
        For(threads, threads, _ =>
        {
            int thread = Interlocked.Increment(ref arrivals) - 1;
            try
            {
                (thread == 0 ? work : () => Spin(thread))();
            }
            finally
            {
                workersSpin = false;
            }
        }, cancellation);
    }

    private void Share(long loop)
    {
        var (spare, working) = (idle ?? new(threads - 1), 1);
        for (int item = 0; item < count && spare.CurrentCount == 0; item++)
        {
            TakeItems(item, loop, most: 1);
        }

        while (working < Math.Min(threads, unfinished) && spare.Wait(0, CancellationToken.None))
        {
            working++;
        }

        Parallel.For(0, working, thread =>
        {
            (var outer, idle) = (idle, spare);
            TakeItems(0, loop);
            idle = outer;

            // The last to end hands its place back to the caller.
            _ = Interlocked.Decrement(ref working) > 0 ? spare.Release() : 0;
        });
    }

    /// <summary>A worker starts every loop at the same item, whose data are still in its cache.</summary>
    private void Spin(int thread)
    {
        var spin = default(SpinWait);
        for (long seen = 0; workersSpin; spin.SpinOnce(sleep1Threshold: -1))
        {
            if (Volatile.Read(ref latestLoop) is var loop && loop != seen)
            {
                TakeItems(thread * count / threads, seen = loop);
                spin.Reset();
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TakeItems(int first, long loop, int most = int.MaxValue)
    {
        for (int i = 0; i < Math.Min(count, most); i++)
        {
            int item = (first + i) % count;
            if (Volatile.Read(ref takenIn[item]) == loop - 1
                && Interlocked.CompareExchange(ref takenIn[item], loop, loop - 1) == loop - 1)
            {
                try
                {
                    if (failure is null)
                    {
                        cancellation.ThrowIfCancellationRequested();
                        body!(item);
                    }
                }
                catch (Exception e)
                {
                    Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(e), null);
                }

                Interlocked.Decrement(ref unfinished);
            }
        }
    }
}
