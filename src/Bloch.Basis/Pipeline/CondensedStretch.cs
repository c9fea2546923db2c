namespace Bloch;

/// <summary>
/// The leads and regions of a stretch in one spin channel at one wave vector across it, for one window. Immutable.
/// </summary>
internal sealed class CondensedStretch
{
    private readonly List<RegionSpan> kinds = [];
    private readonly ReducedLead[] leads = [];

    // For each sector that is left out, the levels of each kind of region below the window.
    private readonly double[]?[] closed;

    /// <param name="full">The unreduced basis.</param>
    /// <param name="edges">Those of the source's bands in this channel, and of the drain's.</param>
    /// <param name="range">The window, in eV from the vacuum level.</param>
    /// <param name="accuracy">What the reduction must get right. Null leaves every node whole.</param>
    /// <param name="keepsAll">Whether even sectors with neither a band nor a level in the window are kept.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    public CondensedStretch(
        FullStretch full, BandEdges[] edges, (double Low, double High) range, Accuracy? accuracy, bool keepsAll,
        RunControl control)
    {
        Full = full;
        var spans = RegionSpan.Of(full);
        foreach (var span in spans)
        {
            if (!kinds.Exists(span.IsLike))
            {
                kinds.Add(span);
            }
        }

        Spans = Array.ConvertAll(spans, span => (span, kinds.FindIndex(span.IsLike)));
        closed = new double[]?[full.Parities.Length];
        control.For(keepsAll ? 0 : closed.Length, sector => closed[sector] = LevelsIfClosed(sector, range));
        Sectors = [.. Enumerable.Range(0, closed.Length).Where(sector => closed[sector] is null)];
        if (!IsOpen)
        {
            return;
        }

        ReducedLead Reduced(int side) =>
            full.Leads[side].Cover(Sectors, range.Low, range.High, accuracy, control) with { Edges = edges[side] };
        var source = Reduced(0);
        leads = [source, full.Leads[1] == full.Leads[0] ? source : Reduced(1)];
        ReducedLead LeadOfCell(int cell) => Lead(full.Plan.Cells[cell].Lead);
        Regions = new CondensedRegion[kinds.Count];
        foreach (var (index, kind) in kinds.Index())
        {
            control.Report(Stage.Reduction, $"Condensing and checking scattering region {index + 1} of {kinds.Count}");
            Regions[index] = new(kind, Sectors, LeadOfCell, range, accuracy, control.Local);
        }
    }

    /// <summary>
    /// The coarse form of a perfect wire: only the sectors that have some carriers, with few functions.
    /// </summary>
    public CondensedStretch(CondensedStretch fine, CarrierRange carriers, RunControl control)
    {
        Full = fine.Full;
        Spans = [];
        closed = fine.closed;
        Sectors = Array.FindAll(fine.Sectors, sector => Full.Leads[0].Reaches(sector, carriers.Low, carriers.High));
        if (IsOpen)
        {
            var reduced = fine.Lead(Contact.Source);
            var lead = Full.Leads[0].Coarsen(Sectors, reduced, carriers, control) with { Edges = reduced.Edges };
            leads = [lead, lead];
        }
    }

    public FullStretch Full { get; }

    /// <summary>The sectors that are kept.</summary>
    public int[] Sectors { get; }

    public bool IsOpen => Sectors.Length > 0;

    /// <summary>The regions from source to drain, each with its place in <see cref="Regions"/>.</summary>
    public (RegionSpan Span, int Kind)[] Spans { get; }

    /// <summary>One of each kind.</summary>
    public CondensedRegion[] Regions { get; } = [];

    public ReducedLead Lead(Contact side) => leads[(int)side];

    /// <summary>Whether a kind of region lies between two cells of one lead.</summary>
    public bool HasOneLead(int kind) => kinds[kind].Before == kinds[kind].After;

    /// <summary>A chain for each sector that is kept, in a channel that lacks only its parity.</summary>
    public IEnumerable<Chain> Chains(Channel channel)
    {
        foreach (var (kept, sector) in Sectors.Index())
        {
            ChainCell[] cells = Array.ConvertAll(Full.Plan.Cells, cell => Lead(cell.Lead).Cells[kept]);
            foreach (var (span, kind) in Spans)
            {
                Regions[kind].CellsOf(kept).CopyTo(cells, span.First);
            }

            yield return new(cells, channel with { Odd = Full.Parities[sector] }, potential: null);
        }
    }

    /// <summary>
    /// This channel's part of the electrons that a kind of region has above an energy in the gap, in eV.
    /// </summary>
    public double ExtraElectrons(int kind, double level, RunControl control)
    {
        double levels = closed.Select((counts, sector) => counts?[kind] ?? kinds[kind].Levels(sector, level)).Sum();
        return kinds[kind].ExtraElectrons(levels, level, control);
    }

    /// <summary>
    /// The levels that each kind of region has below a range in one sector. Null if the sector has a band or a level
    /// within the range.
    /// </summary>
    private double[]? LevelsIfClosed(int sector, (double Low, double High) range)
    {
        if (Full.Leads.Any(lead => lead.Reaches(sector, range.Low, range.High)))
        {
            return null;
        }

        double[] below = [.. kinds.Select(kind => kind.Levels(sector, range.Low))];
        return below.SequenceEqual(kinds.Select(kind => kind.Levels(sector, range.High))) ? below : null;
    }
}
