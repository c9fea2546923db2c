using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// The charge of the fine model less that of the coarse one, as it was in one state. With it added, the coarse model
/// has the fine one's charge there, and nearly so in any state close by. One thread uses it at a time.
/// </summary>
/// <remarks>
/// If the two charges differ by a share ε, so do their changes. Once a cell's charge n has changed by Δn, the corrected
/// model is therefore off by ε Δn there. Its carriers screen that, which leaves ε kT Δn / n in the potential.
/// </remarks>
internal sealed class ChargeCorrection(FoldedGrid grid)
{
    // ε is taken to be at least this, since two charges may agree by chance where their changes do not.
    private const double LeastMismatch = 0.02;

    // With a larger ε, each new correction would gain too little on the last.
    private const double LargestMismatch = 0.25;

    // In a cell with less than this share of the fullest cell's charge, the gates screen more than the carriers do.
    private const double FewCarriers = 0.03;

    // The share of the loop's tolerance that an outdated correction may take.
    private const double ShareOfTolerance = 0.5;

    // A step near the solution shrinks the residual by at least about this factor.
    private const double ExpectedGain = 1.5;

    private double[]? difference;
    private LoopState? measured;
    private double mismatch = LeastMismatch;

    /// <summary>Whether the two models are alike enough for the one to steer the other.</summary>
    public bool IsSmall => mismatch <= LargestMismatch;

    /// <summary>Whether a correction that is measured after a residual is likely to last. Both are in eV.</summary>
    public bool IsDueAfter(double residual, double tolerance) =>
        residual <= Math.Max(ExpectedGain * Range(tolerance), tolerance);

    /// <summary>
    /// Whether the correction is good enough for a corrected state, given the loop's tolerance in eV.
    /// </summary>
    public bool HoldsFor(LoopState state, double tolerance)
    {
        var at = state.Terminals;
        if (measured is null || measured.Terminals.Drain != at.Drain || measured.Terminals.Kelvins != at.Kelvins)
        {
            return false;
        }

        // The charge of a cold device answers more steeply than this, but then its potential is pinned as firmly.
        double[] charge = state.Response.Charge;
        double change = LargestShare(Blas.Difference(charge, measured.Response.Charge), charge);
        return Constants.Boltzmann * Math.Max(at.Kelvins, Reservoirs.RoomTemperature) * change <= Range(tolerance);
    }

    /// <summary>
    /// A state of the coarse model, with the latest correction. That of a nearby bias is a good guess.
    /// </summary>
    public LoopState AddedTo(LoopState coarse)
    {
        if (difference is null)
        {
            return coarse;
        }

        double[] charge = [.. coarse.Response.Charge];
        Blas.Axpy(1, difference, charge);
        return coarse with { Response = coarse.Response with { Charge = charge } };
    }

    /// <summary>Measures the correction, and returns a state with it.</summary>
    /// <param name="state">Of the coarse model.</param>
    /// <param name="coarse">That model's charge in the same potential. It may come from rougher integrals.</param>
    /// <param name="fine">The fine model's, from integrals as rough, whose errors then cancel.</param>
    public LoopState Measure(LoopState state, double[] coarse, double[] fine)
    {
        difference = Blas.Difference(fine, coarse);
        mismatch = Math.Max(LargestShare(difference, fine), LeastMismatch);
        measured = AddedTo(state);
        return measured;
    }

    /// <summary>Marks it as outdated, since the models have been refined. It remains a good guess.</summary>
    public void Outdate() => measured = null;

    /// <summary>Drops it, for a cold start or for other models.</summary>
    public void Forget()
    {
        difference = null;
        measured = null;
        mismatch = LeastMismatch;
    }

    /// <summary>How far the potential may move before a correction is outdated, for a tolerance. Both in eV.</summary>
    private double Range(double tolerance) => ShareOfTolerance * tolerance / mismatch;

    /// <summary>The largest share that a change is of a charge, in any cell.</summary>
    private double LargestShare(double[] change, double[] charge)
    {
        double[] whole = grid.SizeByCell(charge);
        double few = Math.Max(FewCarriers * whole.Max(), ChannelRefinement.FewCarriers);
        return grid.SizeByCell(change).Zip(whole, (part, all) => part / (all + few)).Max();
    }
}
