namespace Bloch;

/// <summary>Lists the chains of a device's wave vectors as one model, with all that they have in common.</summary>
/// <param name="plan">The device.</param>
/// <param name="options">Those of the basis.</param>
/// <param name="parts">The device at the points of the grid that have been examined.</param>
internal sealed class ModelJoiner(StretchPlan plan, BlochBasisOptions options, SortedList<int, CondensedStretch> parts)
{
    // eV. The split into electrons and holes stays at mid-gap if no level is this near.
    private const double Clearance = 0.3;

    private readonly int[] open = [.. parts.Keys.Where(point => parts[point].IsOpen)];

    /// <summary>A sheet's wave vectors. A wire has none, and only the point 0.</summary>
    public required TransverseGrid? Grid { get; init; }

    public required Slices Slices { get; init; }

    /// <summary>Those of the source and of the drain.</summary>
    public required BandEdges[] Edges { get; init; }

    public required EnergyWindow Window { get; init; }

    public required Accuracy Accuracy { get; init; }

    /// <summary>Makes the model for another accuracy.</summary>
    public required Func<Accuracy, RunControl, DeviceModel> Refine { get; init; }

    private CondensedStretch First => parts[open[0]];

    private IEnumerable<CondensedStretch> OpenParts => open.Select(point => parts[point]);

    public DeviceModel Join(RunControl control)
    {
        var source = Period(Contact.Source);
        var drain = First.Full.Leads[0] == First.Full.Leads[1] ? source : Period(Contact.Drain);
        Chain[] chains = [.. open.SelectMany(point => parts[point].Chains(ChannelAt(point)))];
        double? split = SplitLevel();
        double[] extra = ExtraElectrons(split ?? Edges[0].MidGap.ElectronVolts, control);
        ScatteringRegion RegionOf((RegionSpan Span, int Kind) region) =>
            new(region.Span.First, region.Span.End, extra[region.Kind], middle => RegionWarnings(region.Kind, middle));

        ScatteringRegion[] regions = [.. First.Spans.Select(RegionOf)];
        var ofRegions = regions.SelectMany(region => region.WarningsAmong(plan.Planes));
        return new DeviceModel(chains, Cells(source, drain), plan.Planes)
        {
            Mirrors = OpenParts.Aggregate(Mirrors.Both, (kept, part) => kept & part.Full.Mirrors),
            Sum = source.Sum is WaveVectorSum sum ? sum with { HasRegions = plan.HasRegions } : source.Sum,
            Atoms = plan.Stretch?.Atoms,
            Refine = Refine,
            SplitLevel = split,
            RegionError = First.Spans.Sum(span => OpenParts.Max(part => part.Regions[span.Kind].RelativeError)),
            Regions = regions,
            Warnings = [.. source.Warnings.Union(drain.Warnings).Union(plan.Warnings), .. ofRegions],
        };
    }

    private Channel ChannelAt(int point)
    {
        var channel = parts[point].Full.Leads[0].Basis.Form.Channel;
        if (Grid is null)
        {
            return channel;
        }

        return channel with { WaveVector = Grid.WaveVector(point), Share = Grid.Weights[point] };
    }

    /// <summary>One period of a lead, on which users may build a perfect device.</summary>
    private CellBasis Period(Contact side)
    {
        ReducedLead[] leads = [.. OpenParts.Select(part => part.Lead(side))];
        List<Chain> chains = [];
        foreach (var (point, lead) in open.Zip(leads))
        {
            chains.AddRange(lead.Basis.Chains(lead.Sectors, ChannelAt(point)));
        }

        var lowest = leads.Select(lead => lead.Basis).MinBy(basis => basis.Edges.Conduction)!;

        // A wire that is not reduced has left nothing out, and so holds wherever its waves do.
        var edges = Edges[(int)side];
        var shift = Edges[0].MidGap - edges.MidGap;
        bool isWhole = !options.Reduce && Grid is null && !plan.HasRegions;
        var window = isWhole ? lowest.Window : new(Window.Lowest + shift, Window.Highest + shift);
        bool onlySmooth = options.Reduce && !Accuracy.AbruptSteps;
        var refine = Refine;
        double highest = (Edges[0].MidGap + Window.Highest).ElectronVolts;
        return new(lowest.Space.Crystal, [.. chains], edges, window)
        {
            Mirrors = leads.Aggregate(Mirrors.Both, (kept, lead) => kept & lead.Basis.Mirrors),
            Sum = Grid is null ? IChannelSum.Complete : SumOf(side, Grid),
            SteepestStep = onlySmooth ? BarrierTrial.SteepestSlope : BarrierTrial.HighestStep,
            Accuracy = Accuracy,
            Refine = (other, control) => refine(other, control).WireAt(side),
            Warnings = [.. lowest.Warnings, .. BasisWarnings.VacuumLevel(highest)],
        };
    }

    private WaveVectorSum SumOf(Contact side, TransverseGrid grid)
    {
        var edges = open.ToDictionary(point => point, point => parts[point].Lead(side).Basis.Edges);
        var bases = new FullBasis?[grid.Count];
        for (int point = 0; point < grid.Count; point++)
        {
            bases[point] = Slices[grid.WaveVector(point)]?.Lead(side);
        }

        double tolerance = options.Sheet.For(Accuracy.RelativeError).Tolerance;
        return new(grid, new(edges), new SheetModes(grid, bases, Edges[(int)side]), tolerance);
    }

    private ModelCell[] Cells(CellBasis source, CellBasis drain)
    {
        ModelCell Perfect(CellBasis wire) => new(wire.Crystal.Period.Angstroms, wire, IsPerfect: true);
        ModelCell[] ofLeads = [Perfect(source), Perfect(drain)];
        ModelCell[] cells = Array.ConvertAll(plan.Cells, cell => ofLeads[(int)cell.Lead]);
        foreach (var (span, _) in First.Spans)
        {
            // Cells of one kind have one length, to the last bit.
            foreach (var (offset, full) in span.Cells.Index())
            {
                int cell = span.First + offset;
                cells[cell] = cells[cell] with { Length = full.Element.Length, IsPerfect = false };
            }
        }

        return cells;
    }

    /// <summary>The warning of the first wave vector at which a kind of region fails its checks.</summary>
    private IEnumerable<ResultWarning> RegionWarnings(int kind, double middle) =>
        OpenParts.SelectMany(part => part.Regions[kind].Warnings(middle)).Take(1);

    /// <summary>
    /// The level that splits electrons from holes, eV, in the widest part of the leads' common gap that bound levels
    /// leave; null if each lead's mid-gap will do, or if there is no common gap.
    /// </summary>
    private double? SplitLevel()
    {
        double low = Edges.Max(edges => edges.Valence).ElectronVolts;
        double high = Edges.Min(edges => edges.Conduction).ElectronVolts;

        // At one wave vector a sheet's gap is wider than its whole one, so it also binds levels among the bands.
        var levels = OpenParts.SelectMany(part => part.Regions).SelectMany(region => region.BoundLevels);
        double[] bound = [.. levels.Where(level => level > low && level < high).Order()];
        double midGap = (low + high) / 2;
        bool midGapIsClear = Edges[0] == Edges[1] && bound.All(level => Math.Abs(level - midGap) > Clearance);
        if (low > high || midGapIsClear)
        {
            return null;
        }

        double[] cuts = [low, .. bound, high];
        var (from, to) = cuts.Zip(cuts[1..]).MaxBy(part => Math.Round(part.Second - part.First, 2));
        return from == to ? from : Math.Round((from + to) / 2, 3);
    }

    /// <summary>For each kind of region, the electrons that its neutral atoms put above a level in eV.</summary>
    private double[] ExtraElectrons(double level, RunControl control)
    {
        double[] extra = new double[First.Regions.Length];
        bool insulates = Edges.All(lead => lead.Valence.ElectronVolts < level && level < lead.Conduction.ElectronVolts);
        if (!insulates || extra.Length == 0)
        {
            return extra;
        }

        // A point that was not examined has the levels of the nearest that was.
        var shares = parts.Keys.ToDictionary(point => point, _ => 0.0);
        foreach (var (point, weight) in (Grid?.Weights ?? [1]).Index())
        {
            shares[parts.Keys.MinBy(other => Math.Abs(other - point))] += weight;
        }

        for (int kind = 0; kind < extra.Length; kind++)
        {
            double electrons = parts.Sum(part => shares[part.Key] * part.Value.ExtraElectrons(kind, level, control));
            extra[kind] = Math.Round(electrons, 6);
        }

        return extra;
    }
}
