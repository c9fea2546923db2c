namespace Bloch;

/// <summary>A converged point as plain numbers: what is saved, and what passes between processes.</summary>
/// <param name="Terminals">Where it is.</param>
/// <param name="Amperes">The current into the drain.</param>
/// <param name="Seconds">The time that it took.</param>
/// <param name="Residuals">The residual of each step, eV.</param>
/// <param name="Window">The window that was asked of the basis.</param>
/// <param name="Edges">The band edges in each cell.</param>
/// <param name="Warnings">What may make it unreliable.</param>
/// <param name="Grid">The whole grid, with the mirrors by which the response is folded.</param>
/// <param name="Response">The potential and the charge on the folded grid.</param>
internal sealed record PointRecord(
    Terminals Terminals, double Amperes, double Seconds, double[] Residuals, EnergyWindow Window,
    IReadOnlyList<BandEdges> Edges, IReadOnlyList<ResultWarning> Warnings, ChargeGrid Grid, ChargeResponse Response)
{
    /// <summary>If they were estimated, the amperes of each <see cref="ErrorSource"/>; NaN if unknown.</summary>
    public double[]? Errors { get; init; }

    public ErrorBudget? Budget => Errors is null ? null : new(Amperes, Errors);
}
