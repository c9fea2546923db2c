namespace Bloch;

/// <summary>Lists the chains of a device's wave vectors as one model, with all that they have in common.</summary>
/// <param name="plan">The device.</param>
/// <param name="options">Those of the basis.</param>
/// <param name="parts">The device at the points of the grid that have been examined, in each spin channel.</param>
internal sealed class ModelJoiner(
    StretchPlan plan, BlochBasisOptions options, SortedList<int, CondensedStretch[]> parts)
{
    // eV. The split into electrons and holes stays at mid-gap if no level is this near.
    private const double Clearance = 0.3;

    // Between equal leads, the extra electrons are rounded to so many decimals. Between others they are a whole number.
    private const int ElectronDecimals = 6;

    private readonly (int Point, CondensedStretch Part)[] open =
        [.. from point in parts from part in point.Value where part.IsOpen select (point.Key, part)];

    /// <summary>A sheet's wave vectors. A wire has none, and only the point 0.</summary>
    public required TransverseGrid? Grid { get; init; }

    public required Slices Slices { get; init; }

    /// <summary>Those of the source and of the drain.</summary>
    public required BandEdges[] Edges { get; init; }

    /// <summary>Whether a lead is a sheet with a Fermi surface.</summary>
    public required Func<Contact, bool> IsMetal { get; init; }

    public required EnergyWindow Window { get; init; }

    public required Accuracy Accuracy { get; init; }

    /// <summary>Makes the model for another accuracy.</summary>
    public required Func<Accuracy, RunControl, DeviceModel> Refine { get; init; }

    private CondensedStretch First => open[0].Part;

    private IEnumerable<CondensedStretch> OpenParts => open.Select(own => own.Part);

    public DeviceModel Join(RunControl control)
    {
        var source = Period(Contact.Source);
        var drain = First.Full.Leads[0] == First.Full.Leads[1] ? source : Period(Contact.Drain);
        Chain[] chains = [.. open.SelectMany(own => own.Part.Chains(ChannelOf(own)))];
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

    private Channel ChannelOf((int Point, CondensedStretch Part) own)
    {
        var (point, part) = own;
        var channel = part.Full.Leads[0].Basis.Form.Channel;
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
        foreach (var (own, lead) in open.Zip(leads))
        {
            chains.AddRange(lead.Basis.Chains(lead.Sectors, ChannelOf(own)));
        }

        var lowest = leads.MinBy(lead => lead.Edges.Conduction)!.Basis;

        // A wire that is not reduced has left nothing out, and so holds wherever its waves do.
        var edges = Edges[(int)side];
        var shift = Edges[0].MidGap - edges.MidGap;
        bool isWhole = !options.Reduce && Grid is null && !plan.HasRegions;
        var window = isWhole
            ? FullBasis.WindowOf([.. leads.Select(lead => lead.Basis)], edges.MidGap)
            : new(Window.Lowest + shift, Window.Highest + shift);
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
        Dictionary<Spin, SheetBands> bySpin = [];
        foreach (var ofSpin in open.GroupBy(own => own.Part.Lead(side).Basis.Form.Spin))
        {
            var edges = ofSpin.ToDictionary(own => own.Point, own => own.Part.Lead(side).Edges);
            FullBasis? BasisAt(int point) =>
                Slices[grid.WaveVector(point)]?.Leads(side).Single(basis => basis.Form.Spin == ofSpin.Key);
            FullBasis?[] bases = [.. Enumerable.Range(0, grid.Count).Select(BasisAt)];
            bySpin[ofSpin.Key] = new(new(edges), new SheetModes(grid, bases, Edges[(int)side], IsMetal(side)));
        }

        return new(grid, bySpin, options.Sheet.For(Accuracy.RelativeError).Tolerance);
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
            double AtPoint(CondensedStretch[] bySpin) => Math.Round(
                bySpin.Sum(part => part.ExtraElectrons(kind, level, control)),
                First.HasOneLead(kind) ? ElectronDecimals : 0);

            // Adding zero turns −0 into 0.
            extra[kind] = Math.Round(parts.Sum(part => shares[part.Key] * AtPoint(part.Value)), ElectronDecimals) + 0.0;
        }

        return extra;
    }
}
