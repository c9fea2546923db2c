namespace Bloch;

/// <summary>The leads and regions of a wire, or of a sheet at one wave vector, for one window. Immutable.</summary>
internal sealed class CondensedStretch
{
    private readonly List<RegionSpan> kinds = [];
    private readonly Dictionary<StretchLead, ReducedLead> leads = [];

    // For each sector that is left out, the levels of each kind of region below the window.
    private readonly double[]?[] closed;

    /// <param name="full">The unreduced basis.</param>
    /// <param name="low">The window's lower end, in eV from the vacuum level.</param>
    /// <param name="high">Its upper end.</param>
    /// <param name="trials">What the reduction must get right. Null leaves every node whole.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    public CondensedStretch(FullStretch full, double low, double high, ReductionTrials? trials, RunControl control)
    {
        Full = full;
        bool reduce = trials is not null;
        var spans = RegionSpan.Of(full);
        Array.ForEach(spans, span => kinds.AddRange(kinds.Exists(span.IsLike) ? [] : [span]));
        Spans = Array.ConvertAll(spans, span => (span, kinds.FindIndex(span.IsLike)));

        // A sector is left out if it has neither a band nor a bound level in the window.
        closed = new double[]?[full.Parities.Length];
        control.For(closed.Length, s =>
        {
            if ((reduce || full.Plan.Stretch.Source.IsSheet) && !full.Leads.Any(lead => lead.Reaches(s, low, high)))
            {
                double[] counts = [.. kinds.Select(kind => kind.Levels(s, low))];
                closed[s] = counts.SequenceEqual(kinds.Select(kind => kind.Levels(s, high))) ? counts : null;
            }
        });
        int[] sectors = [.. Enumerable.Range(0, closed.Length).Where(s => closed[s] is null)];
        if (sectors.Length > 0)
        {
            leads = full.Leads.Distinct().ToDictionary(l => l, l => l.Cover(sectors, low, high, trials, control));
            Regions = [.. kinds.Select((kind, i) =>
            {
                control.Report(Stage.Reduction, $"Condensing and checking scattering region {i + 1} of {kinds.Count}");
                return new CondensedRegion(
                    kind, sectors, c => leads[full.LeadOf(c)], (low, high), trials, control.Local);
            })];
        }
    }

    public FullStretch Full { get; }

    /// <summary>Whether any sector is kept.</summary>
    public bool IsOpen => leads.Count > 0;

    /// <summary>The regions from source to drain, each with its place in <see cref="Regions"/>.</summary>
    public (RegionSpan Span, int Kind)[] Spans { get; }

    /// <summary>One of each kind.</summary>
    public CondensedRegion[] Regions { get; } = [];

    public ReducedLead Lead(Contact side) => leads[Full.Leads[(int)side]];

    /// <summary>The electrons that a kind of region has above an energy in the leads' gap, in eV.</summary>
    public double ExtraElectrons(int kind, double level, RunControl control) => kinds[kind].ExtraElectrons(
        closed.Select((counts, s) => counts?[kind] ?? kinds[kind].Levels(s, level)).Sum(), level, control);
}
