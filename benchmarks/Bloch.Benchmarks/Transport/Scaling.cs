namespace Bloch.Benchmarks;

/// <summary>Time and peak memory against the length and the width of the device, on two threads.</summary>
internal static class Scaling
{
    public static int Print()
    {
        Console.WriteLine("| Job | Width | Cells | Atoms | Basis | From atoms | Each step or energy | Peak memory |");
        Console.WriteLine("|---|---|---|---|---|---|---|---|");
        (int Width, int Cells, int Points)[] jobs =
            [(25, 40, 1), (25, 400, 1), (25, 40, 0), (25, 400, 0), (25, 4000, 0), (7, 40, 1), (13, 40, 1), (37, 40, 1),
                (49, 40, 1)];
        foreach (var (width, cells, points) in jobs)
        {
            var run = CurveRun.InNewProcess(threads: 2, width, cells, points);
            string job = points == 0 ? "Transmission" : $"One bias point, {run.Steps} steps";
            Console.WriteLine(
                $"| {job} | {width} | {cells} | {cells * ((2 * width) + 4)} | {run.BasisSize} | {run.Seconds:F1} s "
                + $"| {1e3 * run.EachSeconds:0.#} ms | {run.Megabytes:F0} MB |");
        }

        return 0;
    }
}
