using System.Collections.Concurrent;
using System.Diagnostics;
using Bloch.IO;
using Bloch.Testing;

namespace Bloch.Benchmarks;

/// <summary>Seeded devices of every kind: their error bars against finer runs, and whether they converge.</summary>
internal static class ErrorRuns
{
    private static readonly Lazy<PlaneWaveHamiltonian> Polyacetylene = new(() =>
    {
        using var espresso = new Espresso();
        return PlaneWaveHamiltonian.Import(EspressoRun.Read(espresso.Finish("polyacetylene")));
    });

    /// <summary>The finer runs are saved in a folder, and read from it the next time.</summary>
    public static int PrintBars(IEnumerable<int> seeds, string folder)
    {
        List<(double Cover, double Cost)> rows = [];
        foreach (int seed in seeds)
        {
            var device = RandomDevice.Of(seed, harsh: false);
            var simulation = device.Stages(() => Polyacetylene.Value).WithErrorBars().Build();
            var (clock, solved) = (Stopwatch.StartNew(), (double?)null);
            var point = simulation.Solve(device.Bias, new()
            {
                Progress = report => solved ??= report.Message.StartsWith("Estimating", StringComparison.Ordinal)
                    ? clock.Elapsed.TotalSeconds : null,
            });
            double cost = (clock.Elapsed.TotalSeconds / solved!.Value) - 1, amperes = point.Current.Amperes;
            var fine = device.Stages(() => Polyacetylene.Value, fine: true)
                .SaveTo(Path.Combine(folder, $"{seed}"), Path.Combine(folder, "waves")).Build().Solve(device.Bias);
            double distance = Math.Abs(fine.Current.Amperes - amperes);
            rows.Add((point.Error!.Total / distance, cost));
            Console.WriteLine(
                $"{seed} {device.Kind}: {amperes:0.00e0} A, off by {distance / amperes:P2}, bar " +
                $"{point.Error.Total / amperes:P2}; {solved:F1} s, cost {cost:F1}; " +
                string.Join(", ", point.Error.Parts.Take(5).Select(part => $"{part.Source} {part.Size / amperes:P2}")
                    .Concat(point.Warnings.Select(warning => $"{warning.Kind}"))));
        }

        Console.WriteLine($"{rows.Count(row => row.Cover >= 1)} of {rows.Count} covered. The median bar is " +
            $"{Median(rows.Select(row => row.Cover)):F1} distances, and costs {Median(rows.Select(r => r.Cost)):F1}.");
        return 0;
    }

    /// <summary>Two devices run at a time. One that takes over so many seconds is stopped, and counted apart.</summary>
    public static int PrintHarsh(IEnumerable<int> seeds, string folder, int seconds)
    {
        string Outcome(int seed)
        {
            var device = RandomDevice.Of(seed, harsh: true);
            var (stages, outcome, more) = (new StageClock(), "converged", "");
            using var limit = new CancellationTokenSource(TimeSpan.FromSeconds(seconds));
            try
            {
                var point = device.Stages(() => Polyacetylene.Value)
                    .SaveTo(Path.Combine(folder, $"harsh {seed}"), Path.Combine(folder, "waves")).Build()
                    .Solve(device.Bias, stages.Control with { Threads = 1, Cancellation = limit.Token });
                more = $"{point.Steps} steps, {point.Current}";
            }
            catch (Exception e) when (e is InvalidOperationException or OperationCanceledException)
            {
                (outcome, more) = e is OperationCanceledException ? ("stopped", "") : ("refused", e.Message);
            }

            Console.WriteLine($"{seed} {device.Kind} {device.Shape}, {device.Kelvins} K, {device.Bias}: {outcome} " +
                $"after {stages}. {more}");
            return outcome;
        }

        var outcomes = Partitioner.Create(seeds, EnumerablePartitionerOptions.NoBuffering)
            .AsParallel().Select(Outcome).ToArray();
        Console.WriteLine(string.Join(", ", outcomes.CountBy(o => o).Select(count => $"{count.Value} {count.Key}")));
        return 0;
    }

    private static double Median(IEnumerable<double> values) => MathNet.Numerics.Statistics.Statistics.Median(values);
}
