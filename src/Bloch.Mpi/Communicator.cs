using System.Diagnostics.CodeAnalysis;

namespace Bloch.Mpi;

/// <summary>An MPI communicator.</summary>
/// <param name="mpi">The library.</param>
/// <param name="handle">The communicator, which Dispose frees.</param>
/// <param name="disposed">Called after that.</param>
internal sealed class Communicator(MpiLibrary mpi, nint handle, Action? disposed = null) : IRankGroup
{
    private readonly Queue<(nint Request, double[] Buffer)> sending = [];
    private readonly Queue<(nint Request, double[] Buffer)> receiving = [];

    public int Rank { get; } = mpi.RankIn(handle);

    public int Size { get; } = mpi.SizeOf(handle);

    public void Sum(Span<double> values) => mpi.Sum(handle, values);

    public void Overwrite(Span<double> values, int root) => mpi.Broadcast(handle, values, root);

    public IRankGroup Split(int colour) => new Communicator(mpi, mpi.Split(handle, colour));

    public void Post(int rank, double[] message)
    {
        double[] buffer = GC.AllocateUninitializedArray<double>(message.Length, pinned: true);
        message.CopyTo(buffer, 0);
        sending.Enqueue((mpi.Send(handle, buffer, rank), buffer));
    }

    public double[]? Poll()
    {
        ReleaseSent();

        // A long message moves only while its sender is inside MPI, so a blocking receive could wait for a whole step.
        // A probe that finds nothing may still have fetched a message for the next one to find.
        while ((mpi.Probe(handle) ?? mpi.Probe(handle)) is var (rank, count))
        {
            double[] buffer = GC.AllocateUninitializedArray<double>(count, pinned: true);
            receiving.Enqueue((mpi.Receive(handle, buffer, rank), buffer));
        }

        return receiving.TryPeek(out var next) && mpi.HasFinished(next.Request) ? receiving.Dequeue().Buffer : null;
    }

    [DoesNotReturn]
    public void Abort(Exception error) => Abort($"failed: {error.Message}{Environment.NewLine}{error}");

    [DoesNotReturn]
    public void Abort(string reason)
    {
        Console.Error.WriteLine($"Rank {mpi.RankIn(mpi.World)} of {mpi.SizeOf(mpi.World)} {reason}");
        Console.Error.Flush();

        // A launcher drops the output that it has not forwarded when the abort reaches it.
        Thread.Sleep(250);
        mpi.Abort();
        Environment.FailFast(reason);
    }

    public void Dispose()
    {
        for (ReleaseSent(); sending.Count > 0; ReleaseSent())
        {
            Thread.Yield();
        }

        mpi.Free(handle);
        disposed?.Invoke();
    }

    private void ReleaseSent()
    {
        while (sending.TryPeek(out var oldest) && mpi.HasFinished(oldest.Request))
        {
            sending.Dequeue();
        }
    }
}
