using Bloch.Mpi;

namespace Bloch.Samples;

/// <summary>Starts MPI before anything is printed, so that only the first rank prints.</summary>
internal static class Cluster
{
    /// <summary>Runs the program, with a session if --mpi is given, and returns its exit code.</summary>
    public static int Run(string[] args, Func<MpiSession?, int> program)
    {
        MpiSession? session;
        try
        {
            session = args.Contains("--mpi") ? MpiSession.Start() : null;
        }
        catch (Exception e) when (e is TypeLoadException or InvalidOperationException or NotSupportedException)
        {
            Console.Error.WriteLine($"error: {e.Message.ReplaceLineEndings(" ")}");
            return 1;
        }

        // A rank that leaves while the others go on ends the whole job here.
        using (session)
        {
            return program(session);
        }
    }
}
