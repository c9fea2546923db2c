using System.Runtime.InteropServices;
using Bloch.Numerics;

namespace Bloch.Benchmarks;

/// <summary>Runs the comparisons with other codes and prints them as a Markdown table.</summary>
internal static class PeerTable
{
    public static int Print(string[] names)
    {
        IPeerComparison[] all = [.. typeof(PeerTable).Assembly.GetTypes()
            .Where(type => type.IsClass && !type.IsAbstract && type.IsAssignableTo(typeof(IPeerComparison)))
            .Select(type => (IPeerComparison)Activator.CreateInstance(type)!)
            .OrderBy(comparison => comparison.Name, StringComparer.Ordinal)];
        if (names.Except(all.Select(comparison => comparison.Name)).FirstOrDefault() is { } unknown)
        {
            Console.Error.WriteLine(
                $"There is no comparison '{unknown}'. Choose from: {string.Join(", ", all.Select(c => c.Name))}.");
            return 2;
        }

        Console.WriteLine(
            $"{RuntimeInformation.FrameworkDescription}, {Kernels.Current.Bits}-bit vectors, "
            + $"measured peak {PeakRate.FlopsPerSecond / 1e9:F1} GFLOP/s on one core.\n");
        Console.WriteLine("| Work | Ours | Peer | Peer's time | Ratio | Target | Result |");
        Console.WriteLine("|---|---|---|---|---|---|---|");
        foreach (var row in all.Where(c => names.Length == 0 || names.Contains(c.Name)).SelectMany(c => c.Run()))
        {
            double? ratio = row.PeerSeconds / row.Seconds;
            string ours = Time(row.Seconds) + (row.Note is null ? "" : $" ({row.Note})");
            string theirs = row.PeerSeconds is { } seconds ? Time(seconds) : "not installed";
            string result = ratio is null || row.Target is null ? "" : ratio >= row.Target ? "met" : "missed";
            Console.WriteLine(
                $"| {row.Work} | {ours} | {row.Peer} | {theirs} | {ratio:F2} | {row.Target} | {result} |");
        }

        return 0;
    }

    private static string Time(double seconds) => seconds switch
    {
        < 0.9995e-3 => $"{seconds * 1e6:G3} µs",
        < 0.9995 => $"{seconds * 1e3:G3} ms",
        < 100 => $"{seconds:G3} s",
        _ => $"{seconds:F0} s",
    };
}
