using System.Diagnostics.CodeAnalysis;
using System.Runtime.ExceptionServices;

namespace Bloch.Mpi;

/// <summary>This process as one rank of an MPI job. Start one as the program begins; dispose it at the end.</summary>
/// <remarks>
/// Every rank must run the same sweeps in the same order, one at a time. If a rank fails in a sweep, has an unhandled
/// exception, or leaves while the others go on to a sweep, it prints its error and the whole job ends with exit code 1.
/// </remarks>
public sealed class MpiSession : IDisposable
{
    private static int started;

    private readonly MpiLibrary mpi;
    private readonly Communicator world;
    private Exception? lastError;
    private State state;

    private MpiSession(MpiLibrary mpi)
    {
        (this.mpi, world) = (mpi, new Communicator(mpi, mpi.World));
        if (Size > 1)
        {
            AppDomain.CurrentDomain.FirstChanceException += Remember;
            AppDomain.CurrentDomain.UnhandledException += EndJob;
        }
    }

    private enum State
    {
        Idle,
        Sweeping,
        Disposed,
    }

    /// <summary>The number of this process, from 0. Write your own files and output on rank 0 only.</summary>
    public int Rank => world.Rank;

    /// <summary>The number of processes; 1 if the program was started without mpirun.</summary>
    public int Size => world.Size;

    /// <summary>
    /// Loads the MPI library that belongs to the launcher, and initialises it. The environment variable
    /// BLOCH_MPI_LIBRARY names another. MPI allows this once in a process.
    /// </summary>
    /// <exception cref="DllNotFoundException">There is no such library.</exception>
    public static MpiSession Start()
    {
        var launcher = Launcher.Detect(Environment.GetEnvironmentVariable);
        var mpi = MpiLibrary.Load(launcher.Libraries);
        if (Interlocked.Exchange(ref started, 1) != 0)
        {
            throw Guard.Refusal(
                $"MPI has been started before, and a process can start it only once. " +
                $"Keep one MpiSession for the whole program.");
        }

        mpi.Initialise();

        // A library that cannot talk to the launcher makes each process a job of its own, and all would write.
        int size = mpi.SizeOf(mpi.World);
        return size >= launcher.LeastRanks ? new MpiSession(mpi) : throw Guard.Refusal(
            $"At least {launcher.LeastRanks} processes were started, but {mpi.Name} sees {size}: it does not belong " +
            $"to this launcher. Set {Launcher.Override} to the library that does, " +
            $"or give srun the right --mpi option.");
    }

    /// <summary>Returns when every rank has come here.</summary>
    public void WaitForAll() => Join().Dispose();

    /// <summary>Waits for the other ranks, and finalises MPI.</summary>
    public void Dispose()
    {
        var before = Interlocked.Exchange(ref state, State.Disposed);
        if (before == State.Disposed)
        {
            return;
        }

        // A using statement comes here before any catch outside it can print the exception, so that is done now.
        if (before == State.Sweeping || CountLeaving(1) < Size)
        {
            world.Abort("left while other ranks went on to a sweep. " +
                (lastError is null
                    ? "Run the same sweeps on every rank." : $"Its last error was: {lastError.Message}"));
        }

        AppDomain.CurrentDomain.FirstChanceException -= Remember;
        AppDomain.CurrentDomain.UnhandledException -= EndJob;
        mpi.Finalise();
    }

    /// <summary>Joins all ranks for one sweep, which ends when the group is disposed.</summary>
    internal IRankGroup Join()
    {
        var before = Interlocked.CompareExchange(ref state, State.Sweeping, State.Idle);
        ObjectDisposedException.ThrowIf(before == State.Disposed, this);
        if (before == State.Sweeping)
        {
            world.Abort("began a sweep during another. Run one sweep at a time.");
        }

        if (CountLeaving(0) > 0)
        {
            // The rank that has left knows why, and ends the job long before this does.
            Thread.Sleep(TimeSpan.FromSeconds(10));
            world.Abort("began a sweep after another rank had left.");
        }

        lastError = null;
        return new Communicator(mpi, mpi.Split(mpi.World, 0),
            () => Interlocked.CompareExchange(ref state, State.Idle, State.Sweeping));
    }

    /// <summary>Where ranks that go on to a sweep meet those that leave, so that none waits in vain.</summary>
    private int CountLeaving(int mine)
    {
        Span<double> count = [mine];
        world.Sum(count);
        return (int)count[0];
    }

    private void Remember(object? sender, FirstChanceExceptionEventArgs thrown) => lastError = thrown.Exception;

    [DoesNotReturn]
    private void EndJob(object? sender, UnhandledExceptionEventArgs unhandled) =>
        world.Abort((Exception)unhandled.ExceptionObject);
}
