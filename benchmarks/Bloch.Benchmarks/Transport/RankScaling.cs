using System.Diagnostics;
using System.Text.Json;
using Bloch.Mpi;
using MathNet.Numerics.Statistics;

namespace Bloch.Benchmarks;

/// <summary>The reference transistor's curve from atoms on one rank and on two, with one thread each.</summary>
internal static class RankScaling
{
    private static readonly string[][] Launchers = [["mpirun.openmpi", "--allow-run-as-root"], ["mpirun.mpich"]];

    public static int Print()
    {
        Console.WriteLine("| Launcher | Points | One rank | Two ranks | Speed-up | Largest change of a current |");
        Console.WriteLine("|---|---|---|---|---|---|");
        foreach (var (points, runs) in ((int, int)[])[(21, 5), (81, 3)])
        {
            foreach (string[] launcher in Launchers)
            {
                Console.WriteLine($"| {launcher[0]} | {points} | {Compare(launcher, points, runs)} |");
            }
        }

        return 0;
    }

    /// <summary>What each rank runs. The first prints the currents as JSON.</summary>
    public static int Run(int points)
    {
        using var mpi = MpiSession.Start();
        var simulation = Simulation.Of(Device.RibbonTransistor())
            .UseBlochBasis(PseudopotentialSet.Kurokawa, Cutoffs.Ribbon)
            .UseTransport().UseFiniteElementPoisson().UseMpi(mpi).Build();
        var gates = Enumerable.Range(0, points).Select(i => Voltage.FromVolts(-0.7 + (i / (points - 1.0))));
        double[] currents = [.. simulation.SweepGate(gates, Voltage.FromVolts(0.2), new RunControl { Threads = 1 })
            .Select(point => point.Current.Amperes)];
        if (mpi.Rank == 0)
        {
            // Open MPI gives a rank a terminal, to which .NET first writes control codes. They get a line of their own.
            Console.WriteLine();
            Console.WriteLine(JsonSerializer.Serialize(currents));
        }

        return 0;
    }

    /// <summary>One rank and two take turns, so that a change in the machine's speed meets both.</summary>
    private static string Compare(string[] launcher, int points, int runs)
    {
        List<double>[] seconds = [[], []];
        double[][] currents = [[], []];
        double change = 0;
        for (int run = 0; run < runs; run++)
        {
            for (int ranks = 1; ranks <= 2; ranks++)
            {
                var clock = Stopwatch.StartNew();
                if (PeerDriver.Run(
                    launcher[0], [.. launcher[1..], "-n", $"{ranks}", Environment.ProcessPath!, "rank", $"{points}"])
                    is not { } printed)
                {
                    return "not installed | | |";
                }

                seconds[ranks - 1].Add(clock.Elapsed.TotalSeconds);
                currents[ranks - 1] = printed.Deserialize<double[]>()!;
            }

            change = Math.Max(change, currents[0].Zip(currents[1], (a, b) => Math.Abs((b / a) - 1)).Max());
        }

        double one = seconds[0].Median(), two = seconds[1].Median();
        return $"{one:F1} s | {two:F1} s | {one / two:F2} | {change:0e0}";
    }
}
