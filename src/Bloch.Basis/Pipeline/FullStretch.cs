namespace Bloch;

/// <summary>
/// The unreduced basis of a stretch at one wave vector across it: its leads, and its supercells if it has any. A
/// perfect crystal is a stretch without them. Immutable.
/// </summary>
internal sealed class FullStretch
{
    private readonly SupercellNodes? supercells;

    /// <param name="plan">The stretch.</param>
    /// <param name="leads">The bases of the source and of the drain, which may be one.</param>
    /// <param name="options">Which waves to take.</param>
    /// <param name="source">Where they come from.</param>
    /// <param name="step">The step of its <see cref="BandLadder"/>.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    public FullStretch(
        StretchPlan plan, FullBasis[] leads, BlochBasisOptions options, WaveSource source, int step, RunControl control)
    {
        Plan = plan;
        var waves = SupercellNodes.Solve(plan, options, source, step + options.Doublings, control);
        var tops = waves.Values.SelectMany(sets => sets).Select(set => set.Top);
        Top = leads.Select(lead => lead.Top).Concat(tops).Min();
        (Mirrors, Parities) = CommonSectors(leads, [.. waves.Values]);
        var first = new StretchLead(leads[0], Mirrors, Parities);
        Leads = [first, leads[1] == leads[0] ? first : new StretchLead(leads[1], Mirrors, Parities)];
        if (plan.HasRegions)
        {
            supercells = new(this, waves, source(plan.LeadAt(Contact.Source), options.WaveVectors), control.Local);
        }
    }

    public StretchPlan Plan { get; }

    /// <summary>The highest energy that every node holds, eV.</summary>
    public double Top { get; }

    /// <summary>The mirrors that all nodes have.</summary>
    public Mirrors Mirrors { get; }

    /// <summary>The parity of each sector.</summary>
    public Mirrors[] Parities { get; }

    /// <summary>The source and the drain, which may be one.</summary>
    public StretchLead[] Leads { get; }

    /// <summary>The cells of a stretch that has regions.</summary>
    public SupercellNodes Supercells => supercells!;

    public StretchLead LeadOf(int cell) => Leads[(int)Plan.Cells[cell].Lead];

    /// <summary>A mirror is used only if it leaves every node with functions of the same parities.</summary>
    private static (Mirrors, Mirrors[]) CommonSectors(FullBasis[] leads, WaveSet[][] supercells)
    {
        var ofEachNode = leads.Select(lead => lead.Mirrors).Concat(supercells.Select(SupercellNodes.MirrorsOf));
        var mirrors = ofEachNode.Aggregate((a, b) => a & b);
        Mirrors[] Common(IEnumerable<Mirrors> own) => [.. own.Select(odd => odd & mirrors).Distinct().Order()];
        static IEnumerable<Mirrors> ParitiesOf(WaveSet set) => set.States.Waves.Blocks
            .Where(block => block.Functions.Any(state => state < set.Count)).Select(block => block.Sector.Odd);

        Mirrors[][] parities =
        [
            .. leads.Select(lead => Common(lead.Sectors.Select(sector => sector.Odd))),
            .. supercells.Select(sets => Common(sets.SelectMany(ParitiesOf))),
        ];
        bool agree = parities.All(own => own.SequenceEqual(parities[0]));
        return agree ? (mirrors, parities[0]) : (Mirrors.None, [Mirrors.None]);
    }
}
