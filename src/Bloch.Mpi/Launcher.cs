using System.Globalization;

namespace Bloch.Mpi;

/// <summary>What the environment says of the program that started this process.</summary>
/// <param name="Libraries">The MPI libraries that can talk to it, in the order in which they are tried.</param>
/// <param name="Ranks">The number of processes that it started, if it says.</param>
internal sealed record Launcher(string[] Libraries, int? Ranks)
{
    public const string Override = "BLOCH_MPI_LIBRARY";

    private static readonly string[] OpenMpi = ["libmpi.so.40", "libmpi.40.dylib"];

    // Intel MPI, MVAPICH and Cray's MPI share MPICH's binary interface.
    private static readonly string[] Mpich = ["libmpich.so.12", "libmpi.so.12", "libmpi_cray.so.12", "libmpi.12.dylib"];

    public static Launcher Detect(Func<string, string?> environment)
    {
        int? Count(string name) =>
            int.TryParse(environment(name), CultureInfo.InvariantCulture, out int count) ? count : null;
        Launcher found =
            Count("OMPI_COMM_WORLD_SIZE") is { } open ? new(OpenMpi, open)
            : Count("PMI_SIZE") is { } hydra ? new(Mpich, hydra)
            : new([.. OpenMpi, .. Mpich], Count("SLURM_STEP_NUM_TASKS"));
        return environment(Override) is { Length: > 0 } path ? found with { Libraries = [path] } : found;
    }
}
