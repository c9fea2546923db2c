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

    /// <summary>For each source that was solved again, what the point would read without that error.</summary>
    public Reading[]? Extrapolated { get; init; }

    /// <summary>
    /// That on each gate, in elementary charges; null if the Poisson solver or an old file gives none.
    /// </summary>
    public double[]? GateCharges { get; init; }

    /// <summary>The part of the current that spin up carries; null without magnetism.</summary>
    public double? SpinUpAmperes { get; init; }

    public Current? SpinUpCurrent => SpinUpAmperes is { } amperes ? Current.FromAmperes(amperes) : null;

    public ErrorBudget? Budget => Errors is null ? null : new(Amperes, Errors);

    /// <summary>The holes less the electrons between the ends of a device's gates.</summary>
    public double ChannelCharge(Device device)
    {
        var (from, to) = device.GatedSpan;
        double[] z = [.. Grid.Z.Select(plane => plane.Angstroms)];
        int nodesInPlane = Response.Charge.Length / z.Length;
        double electrons = 0;
        foreach (var (plane, nodes) in Response.Charge.Chunk(nodesInPlane).Index())
        {
            // A plane of nodes holds the charge from halfway to the plane before it to halfway to the next.
            double start = (z[Math.Max(plane - 1, 0)] + z[plane]) / 2;
            double end = (z[Math.Min(plane + 1, z.Length - 1)] + z[plane]) / 2;
            double gated = Math.Max(Math.Min(end, to) - Math.Max(start, from), 0);
            electrons += nodes.Sum() * gated / (end - start);
        }

        return -electrons;
    }
}
