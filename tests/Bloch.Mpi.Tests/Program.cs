using Bloch.IO;
using Xunit.Runner.InProc.SystemConsole;

namespace Bloch.Mpi.Tests;

/// <summary>The test runner, or with the arguments "rank SCENARIO DIRECTORY" one rank of a user's program.</summary>
internal static class Program
{
    public static int Main(string[] args)
    {
        if (args is not ["rank", var scenario, var directory])
        {
            return ConsoleRunner.Run(args).GetAwaiter().GetResult();
        }

        try
        {
            using var mpi = MpiSession.Start();
            Run(mpi, scenario, directory);
            return 0;
        }
        catch (IOException)
        {
            // Caught in silence, as a careless program might.
            return 0;
        }
    }

    private static void Run(MpiSession mpi, string scenario, string directory)
    {
        bool last = mpi.Rank == mpi.Size - 1;
        var simulation = Tiny.Builder().SaveTo(directory).UseMpi(mpi).Build();
        switch (scenario)
        {
            case "caught" when last:
                throw new IOException("The input is missing.");
            case "unhandled" when last:
                throw new FormatException("The input is garbled.");
            case "killed" when last:
                System.Diagnostics.Process.GetCurrentProcess().Kill();
                break;
        }

        var control = Tiny.OneThread with
        {
            Cancellation = new CancellationToken(scenario == "cancelled" && last),
            Progress = report => _ = scenario == "sweep" && last
                && report.Stage == Stage.Charge ? throw new IOException("The solver broke.") : 0,
        };

        // One point, whose energies are shared; then the whole sweep, whose points are.
        simulation.Solve(Tiny.Biases[0], control);
        double[] currents = [.. simulation.Sweep(Tiny.Biases, control).Select(p => p.Current.Amperes)];
        if (last)
        {
            Console.WriteLine(
                $"currents on {mpi.Size}: {string.Join(' ', currents.Select(BitConverter.DoubleToInt64Bits))}");
        }
    }
}
