using System.Numerics;
using Bloch.Numerics;
using MathNet.Numerics.Integration;

namespace Bloch;

/// <summary>A panel under the Gauss–Kronrod rule: its integral, its error, and where it may hide a resonance.</summary>
internal sealed class SolvedPanel
{
    public const int Order = 21;

    /// <summary>The numbers that follow the integrand in a row of the table: log det, and the open channels.</summary>
    public const int Extras = 3;

    private static readonly (double[] Points, double[] Kronrod, double[] Gauss) Rule = MakeRule();

    /// <param name="panel">The energies.</param>
    /// <param name="points">What this rank keeps of each point.</param>
    /// <param name="table">A row for each point: the integrand in the panel's variable, then the extras.</param>
    public SolvedPanel(EnergyPanel panel, (InjectedStates?, double[])[] points, ReadOnlySpan<double> table)
    {
        int length = (table.Length / Order) - Extras;
        (Panel, Points, Integral) = (panel, points, new double[length]);
        double[] gauss = new double[length];
        (double U, Complex Log)? before = null;
        for (int i = 0; i < Order; i++)
        {
            var row = table.Slice(i * (length + Extras), length + Extras);
            Blas.Axpy(Rule.Kronrod[i], row[..length], Integral);
            Blas.Axpy(Rule.Gauss[i], row[..length], gauss);
            (double U, Complex Log)? here = row[^1] > 0 ? (Abscissa(i), new Complex(row[^3], row[^2])) : null;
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

    public (InjectedStates? States, double[] Vector)[] Points { get; }

    public double[] Integral { get; }

    public double Error { get; }

    /// <summary>Neighbouring points between which the determinant's phase jumps, and that are not yet looked into.</summary>
    public Queue<((double U, Complex Log) A, (double U, Complex Log) B)> Suspects { get; } = [];

    public static double Abscissa(int point) => Rule.Points[point];

    /// <summary>The weight dE of a point.</summary>
    public double Weight(int point) => Rule.Kronrod[point] * Panel.Map(Abscissa(point)).Slope;

    private static (double[], double[], double[]) MakeRule()
    {
        // The library lists the points from the centre outward; every second one is a Gauss point.
        var rule = new GaussKronrodRule(Order);
        int[] outward = [.. Enumerable.Range(-Order / 2, Order)];
        return (
            [.. outward.Select(i => Math.Sign(i) * rule.KronrodAbscissas[Math.Abs(i)])],
            [.. outward.Select(i => rule.KronrodWeights[Math.Abs(i)])],
            [.. outward.Select(i => i % 2 == 0 ? 0 : rule.GaussWeights[Math.Abs(i) / 2])]);
    }
}
