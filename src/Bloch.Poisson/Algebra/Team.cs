using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Bloch;

/// <summary>Work on one block of rows that writes to no other.</summary>
internal interface IPass
{
    void Run(Rows rows);
}

/// <summary>
/// Runs passes over the blocks of a field; the blocks do not depend on the number of threads. A pass takes less time
/// than waking a thread, so the helpers stay awake through a whole solve. The leader never waits for one that is late:
/// it takes that helper's shares itself.
/// </summary>
internal sealed class Team
{
    private const int RowsPerThread = 16_000, LeastShared = 4_000, SharesPerThread = 4;
    private readonly RunControl control;
    private readonly Dictionary<Type, Job> jobs = [];
    private readonly int threads;

    // For each share, the number of the last pass in which it was taken.
    private readonly long[] taken;
    private Job? job;
    private long pass;
    private int unfinished;
    private volatile bool assembled;

    public Team(RunControl control, int rows)
    {
        (this.control, threads) = (control, Math.Clamp(rows / RowsPerThread, 1, Math.Min(control.Threads, 16)));
        taken = new long[SharesPerThread * threads];
    }

    public CancellationToken Cancellation => control.Cancellation;

    /// <summary>Does the work on one thread while the others stand by for its passes.</summary>
    public void Lead(Action work)
    {
        int arrivals = 0;
        assembled = threads > 1;
        control.For(threads, _ =>
        {
            if (Interlocked.Increment(ref arrivals) - 1 is > 0 and int helper)
            {
                StandBy(helper);
                return;
            }

            try
            {
                work();
            }
            finally
            {
                assembled = false;
            }
        });
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<TPass>(int count, TPass work) where TPass : struct, IPass
    {
        if (!assembled || count < LeastShared)
        {
            Job<TPass>.Run(work, Rows.Pad(count), 0, 1);
            return;
        }

        var next = (Job<TPass>)(jobs.GetValueOrDefault(typeof(TPass)) ?? (jobs[typeof(TPass)] = new Job<TPass>()));
        (next.Work, next.End, job, unfinished) = (work, Rows.Pad(count), next, taken.Length);
        TakeShares(0, Interlocked.Increment(ref pass));

        // The last shares end within microseconds. On a busy machine, to yield at once would lose a whole time slice.
        for (long start = Stopwatch.GetTimestamp(); Volatile.Read(ref unfinished) > 0; Thread.SpinWait(4))
        {
            if (Stopwatch.GetElapsedTime(start).TotalMilliseconds > 1)
            {
                Thread.Yield();
            }
        }
    }

    private void StandBy(int helper)
    {
        var spin = default(SpinWait);
        for (long seen = 0; assembled; spin.SpinOnce(sleep1Threshold: -1))
        {
            if (Volatile.Read(ref pass) is var latest && latest != seen)
            {
                TakeShares(helper, seen = latest);
                spin.Reset();
            }
        }
    }

    /// <summary>Each thread starts with its own shares, whose rows are still in its cache.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TakeShares(int thread, long number)
    {
        for (int i = 0; i < taken.Length; i++)
        {
            int share = (SharesPerThread * thread + i) % taken.Length;
            if (Volatile.Read(ref taken[share]) == number - 1
                && Interlocked.CompareExchange(ref taken[share], number, number - 1) == number - 1)
            {
                try
                {
                    job!.Run(share, taken.Length);
                }
                finally
                {
                    Interlocked.Decrement(ref unfinished);
                }
            }
        }
    }

    private abstract class Job
    {
        public abstract void Run(int share, int shares);
    }

    private sealed class Job<TPass> : Job where TPass : struct, IPass
    {
        public TPass Work { get; set; }

        public int End { get; set; }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public static void Run(TPass work, int end, int share, int shares)
        {
            int blocks = (end + Rows.Block - 1) / Rows.Block;
            for (int block = blocks * share / shares; block < blocks * (share + 1) / shares; block++)
            {
                work.Run(new Rows(block * Rows.Block, Math.Min((block + 1) * Rows.Block, end)));
            }
        }

        public override void Run(int share, int shares) => Run(Work, End, share, shares);
    }
}
