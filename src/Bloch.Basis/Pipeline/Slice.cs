using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// A stretch at one wave vector across it: a ladder of bases for each spin of a magnet, or else one for both spins.
/// </summary>
internal sealed class Slice
{
    private readonly BandEdges[] edges;

    /// <param name="plan">The whole stretch.</param>
    /// <param name="ladders">One for each of its spin channels.</param>
    /// <param name="control">Threads and cancellation.</param>
    public Slice(StretchPlan plan, BandLadder[] ladders, RunControl control)
    {
        Ladders = ladders;
        var source = FillBands(Contact.Source, plan, control);
        bool isOneWire = plan.LeadAt(Contact.Drain) == plan.LeadAt(Contact.Source);
        edges = [source, isOneWire ? source : FillBands(Contact.Drain, plan, control)];
    }

    public BandLadder[] Ladders { get; }

    /// <summary>A lead with the fewest bands, in each spin channel.</summary>
    public FullBasis[] Leads(Contact side) => Array.ConvertAll(Ladders, ladder => ladder.Lead(side));

    /// <summary>
    /// The edges of a lead's bands when they hold its electrons, as if this wave vector were the only one.
    /// </summary>
    public BandEdges EdgesAt(Contact side) => edges[(int)side];

    /// <summary>
    /// The edges of the gap that a lead's bands leave about a level; both are that level if they cross it.
    /// </summary>
    public BandEdges EdgesAbout(Contact side, Energy level)
    {
        BandEdges[] bySpin = Array.ConvertAll(Leads(side), basis => basis.EdgesAbout(level));
        return new(bySpin.Max(own => own.Valence), bySpin.Min(own => own.Conduction));
    }

    /// <summary>A lead's levels of all spin channels at k, in eV, ascending.</summary>
    public double[] Energies(Contact side, double k) => [.. Leads(side).SelectMany(basis => basis.Energies(k)).Order()];

    /// <summary>The two spins of a magnet are filled together, since they have one Fermi level.</summary>
    private BandEdges FillBands(Contact side, StretchPlan plan, RunControl control)
    {
        if (Leads(side) is [var only])
        {
            return only.Edges;
        }

        // The filling counts two electrons to a band, and a band of one spin holds one.
        var lead = plan.LeadAt(side);
        var bands = new BandTable(k => Energies(side, k), even: Leads(side).All(basis => !basis.Form.IsComplex));
        return BandFilling.Edges(bands, Channel.BothSpins * lead.Electrons, control, BandFilling.LevelOfWire(lead));
    }
}
