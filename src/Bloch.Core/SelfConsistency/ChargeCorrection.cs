using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// The charge of the fine model less that of the coarse one, as it was in one potential. With it added, the coarse
/// model has the fine one's charge there, and nearly so in any potential close by. One thread uses it at a time.
/// </summary>
/// <remarks>
/// If the two charges differ by a share ε, so do their responses to the potential. After the potential has moved by
/// ΔU, the corrected model's solution is therefore about ε ΔU from the fine one's.
/// </remarks>
internal sealed class ChargeCorrection(FoldedGrid grid)
{
    // ε is taken to be at least this, since two charges may agree by chance where their responses do not.
    private const double LeastMismatch = 0.03;

    // A cell with less than this share of the fullest cell's charge hardly acts on the potential.
    private const double FewCarriers = 0.05;

    // The share of the loop's tolerance that an outdated correction may take.
    private const double ShareOfTolerance = 0.5;

    private double[]? difference;
    private (Terminals At, double[] Potential)? measured;
    private double mismatch = LeastMismatch;

    /// <summary>How far the potential may move before a correction is outdated, for a tolerance. Both in eV.</summary>
    public double Range(double tolerance) => ShareOfTolerance * tolerance / mismatch;

    /// <summary>Whether the correction was measured at this bias, and near enough to this potential.</summary>
    public bool HoldsFor(LoopState state, double tolerance) =>
        measured is var (at, potential)
        && at == state.Terminals
        && Blas.Distance(potential, state.Response.Potential) <= Range(tolerance);

    /// <summary>A state of the coarse model, with the latest correction. That of a nearby bias is a good guess.</summary>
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

    /// <summary>Takes the difference between the states of the two models in one potential.</summary>
    public void Measure(LoopState coarse, LoopState fine)
    {
        difference = [.. fine.Response.Charge];
        Blas.Axpy(-1, coarse.Response.Charge, difference);
        measured = (fine.Terminals, fine.Response.Potential);

        double[] missed = SizeByCell(difference);
        double[] whole = SizeByCell(fine.Response.Charge);
        double least = Math.Max(FewCarriers * whole.Max(), ChannelRefinement.FewCarriers);
        double largestShare = missed.Zip(whole, (part, all) => part / Math.Max(all, least)).Max();
        if (Dbg.On) Console.WriteLine($"mismatch {largestShare:G3} N {string.Join(' ', Dbg.N)}");
        mismatch = Math.Clamp(largestShare, LeastMismatch, ShareOfTolerance);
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

    /// <summary>The sum of the magnitudes on each cell's nodes.</summary>
    private double[] SizeByCell(double[] charge)
    {
        double[] sizes = new double[grid.Cells];
        for (int cell = 0; cell < sizes.Length; cell++)
        {
            foreach (double electrons in charge.AsSpan(grid.CellStart(cell), grid.CellNodes))
            {
                sizes[cell] += Math.Abs(electrons);
            }
        }

        return sizes;
    }
}
