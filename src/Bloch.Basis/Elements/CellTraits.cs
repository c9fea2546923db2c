namespace Bloch;

/// <summary>What a <see cref="CellBasis"/> says of itself, besides its functions and matrices.</summary>
/// <param name="Edges">Those of the wire, or of the whole sheet.</param>
/// <param name="Window">The energies that it serves for.</param>
/// <param name="Warnings">What may make its results unreliable.</param>
internal sealed record CellTraits(BandEdges Edges, EnergyWindow Window, ResultWarning[] Warnings)
{
    public bool IsReduced { get; init; }

    /// <summary>What it is made for.</summary>
    public Accuracy Demands { get; init; } = Accuracy.None;

    /// <summary>Makes it for other demands.</summary>
    public Func<Accuracy, RunControl, CellBasis>? Refine { get; init; }

    /// <summary>The largest change of the potential between cells that it holds for, eV.</summary>
    public double SteepestStep =>
        IsReduced && !Demands.Trials.AbruptSteps ? BarrierTrial.SteepestSlope : BarrierTrial.HighestStep;
}
