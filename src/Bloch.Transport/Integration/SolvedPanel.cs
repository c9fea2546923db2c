using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>A panel under the Gauss–Kronrod rule: its integral, its error, and where it may hide a resonance.</summary>
internal sealed class SolvedPanel
{
    /// <summary>The numbers that follow the integrand in a row of the table: log det, and the open channels.</summary>
    public const int Extras = 3;

    /// <param name="panel">The energies.</param>
    /// <param name="points">What this process keeps of each point.</param>
    /// <param name="table">A row for each point: the integrand in the panel's variable, then the extras.</param>
    public SolvedPanel(EnergyPanel panel, (ScatteringStates?, double[])[] points, ReadOnlySpan<double> table)
    {
        int length = (table.Length / KronrodRule.Order) - Extras;
        (Panel, Points, Integral) = (panel, points, new double[length]);
        double[] gauss = new double[length];
        (double U, Complex Log)? before = null;
        for (int i = 0; i < KronrodRule.Order; i++)
        {
            var row = table.Slice(i * (length + Extras), length + Extras);
            Blas.Axpy(KronrodRule.Kronrod[i], row[..length], Integral);
            Blas.Axpy(KronrodRule.Gauss[i], row[..length], gauss);
            (double U, Complex Log)? here = row[^1] > 0 ? (KronrodRule.Points[i], new Complex(row[^3], row[^2])) : null;
            if (before is { } a && here is { } b && Resonances.LiesBetween(a.Log, b.Log))
            {
                Suspects.Enqueue((a, b));
            }

            before = here;
        }

        // The difference is the Gauss rule's error. Once that is small, the Kronrod rule's is about its 3/2 power.
        double difference = Integral.Zip(gauss, (k, g) => Math.Abs(k - g)).Max();
        Error = difference == 0 ? 0 : difference * Math.Min(1, Math.Sqrt(30 * difference / Integral.Max(Math.Abs)));
    }

    public EnergyPanel Panel { get; }

    public (ScatteringStates? States, double[] Vector)[] Points { get; }

    public double[] Integral { get; }

    public double Error { get; }

    /// <summary>Neighbouring points not yet looked into, between which the determinant's phase jumps.</summary>
    public Queue<((double U, Complex Log) A, (double U, Complex Log) B)> Suspects { get; } = [];

    /// <summary>The weight dE of a point.</summary>
    public double Weight(int point) => KronrodRule.Kronrod[point] * Panel.Map(KronrodRule.Points[point]).Slope;
}
