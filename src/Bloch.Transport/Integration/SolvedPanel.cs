using Bloch.Numerics;

namespace Bloch;

/// <summary>A panel under the Gauss–Kronrod rule: its integral, its error, and where it may hide a resonance.</summary>
internal sealed class SolvedPanel
{
    // Once the Gauss rule's relative error ε is small, the Kronrod rule's is taken to be ε √(this × ε).
    private const double ErrorSafetyFactor = 30;

    private readonly KronrodRule rule;

    /// <param name="panel">The energies.</param>
    /// <param name="rule">Its points.</param>
    /// <param name="points">What this process keeps of each point.</param>
    /// <param name="table">Has a row for each point.</param>
    /// <param name="firstRow">The row of the panel's first point.</param>
    public SolvedPanel(
        EnergyPanel panel, KronrodRule rule, (ScatteringStates?, double[])[] points, PanelTable table, int firstRow)
    {
        this.rule = rule;
        Panel = panel;
        Points = points;
        Integral = Integrate(rule.Kronrod, table, firstRow);
        double gaussError = rule.NullRules.Max(weights => Integrate(weights, table, firstRow).Max(Math.Abs));
        Error = EstimateError(Integral, gaussError);
        FindSuspects(table, firstRow);
    }

    public EnergyPanel Panel { get; }

    /// <summary>Each point's states, if this process has solved and kept them, and the vector that they give.</summary>
    public (ScatteringStates? States, double[] Vector)[] Points { get; }

    public double[] Integral { get; }

    /// <summary>An estimate of the largest error in any element of the integral.</summary>
    public double Error { get; }

    /// <summary>Neighbouring points not yet looked into, between which the determinant's phase jumps.</summary>
    public Queue<(DeterminantSample Lower, DeterminantSample Upper)> Suspects { get; } = [];

    /// <summary>The weight dE of a point.</summary>
    public double Weight(int point) => rule.Kronrod[point] * Panel.Map(rule.Points[point]).Slope;

    private static double[] Integrate(double[] weights, PanelTable table, int firstRow)
    {
        double[] integral = new double[table.Length];
        for (int point = 0; point < weights.Length; point++)
        {
            Blas.Axpy(weights[point], table.Integrand(firstRow + point), integral);
        }

        return integral;
    }

    /// <summary>Once the Gauss rule's error is small, the Kronrod rule's is about its 3/2 power.</summary>
    private static double EstimateError(double[] kronrod, double gaussError)
    {
        if (gaussError == 0)
        {
            return 0;
        }

        double improvement = Math.Sqrt(ErrorSafetyFactor * gaussError / kronrod.Max(Math.Abs));
        return gaussError * Math.Min(1, improvement);
    }

    private void FindSuspects(PanelTable table, int firstRow)
    {
        for (int point = 1; point < rule.Order; point++)
        {
            int row = firstRow + point;
            if (!table.IsOpen(row - 1) || !table.IsOpen(row))
            {
                continue;
            }

            var lower = new DeterminantSample(rule.Points[point - 1], table.LogDeterminant(row - 1));
            var upper = new DeterminantSample(rule.Points[point], table.LogDeterminant(row));
            if (Resonances.MayLieBetween(lower, upper))
            {
                Suspects.Enqueue((lower, upper));
            }
        }
    }
}
