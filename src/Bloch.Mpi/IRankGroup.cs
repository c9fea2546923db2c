using System.Diagnostics.CodeAnalysis;

namespace Bloch.Mpi;

/// <summary>
/// Processes that work on one job. Every member calls <see cref="Sum"/>, <see cref="Broadcast"/>, <see cref="Split"/>
/// and Dispose in the same order; the other calls involve no one else. One thread uses a group at a time.
/// </summary>
internal interface IRankGroup : IDisposable
{
    int Rank { get; }

    int Size { get; }

    /// <summary>Replaces the values by their sum over all members.</summary>
    void Sum(Span<double> values);

    /// <summary>Replaces the values by those of the member <paramref name="root"/>, which has as many.</summary>
    void Overwrite(Span<double> values, int root);

    /// <summary>The values of the member <paramref name="root"/>. What the others pass is ignored.</summary>
    double[] Broadcast(double[]? values, int root)
    {
        Span<double> length = [values?.Length ?? 0];
        Overwrite(length, root);
        double[] shared = Rank == root ? values! : new double[(int)length[0]];
        Overwrite(shared, root);
        return shared;
    }

    /// <summary>The group of the members that pass the same colour, in their present order.</summary>
    IRankGroup Split(int colour);

    /// <summary>Sends a message without waiting. Those from one member to another arrive in order.</summary>
    void Post(int rank, double[] message);

    /// <summary>The next message that has arrived, or null. It never waits.</summary>
    double[]? Poll();

    /// <summary>Ends every process of the job with this error, or the others would wait for ever.</summary>
    [DoesNotReturn]
    void Abort(Exception error);
}
