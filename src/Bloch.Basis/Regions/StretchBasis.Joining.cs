namespace Bloch;

public sealed partial class StretchBasis
{
    // eV. The split into electrons and holes stays at mid-gap if no level is this near.
    private const double Clearance = 0.3;

    /// <summary>
    /// The level that splits electrons from holes, eV, in the widest part of the leads' common gap that bound levels
    /// leave; null if each lead's mid-gap will do, or if there is no common gap.
    /// </summary>
    private static double? SplitLevel(BandEdges[] leads, IEnumerable<double> levels)
    {
        double low = leads.Max(edges => edges.Valence).ElectronVolts;
        double high = leads.Min(edges => edges.Conduction).ElectronVolts;

        // At one wave vector a sheet's gap is wider than its whole one, so it also binds levels among the bands.
        double[] bound = [.. levels.Where(level => level > low && level < high)];
        if (low > high
            || (leads[0] == leads[1] && bound.All(level => Math.Abs(level - ((low + high) / 2)) > Clearance)))
        {
            return null;
        }

        double[] cuts = [low, .. bound.Order(), high];
        var (from, to) = cuts.Zip(cuts[1..]).MaxBy(part => Math.Round(part.Second - part.First, 2));
        return from == to ? from : Math.Round((from + to) / 2, 3);
    }

    /// <summary>The basis of the whole device, from its parts at the points of a grid.</summary>
    private DeviceModel Join(TransverseGrid? grid, SortedList<int, CondensedStretch> solved, EnergyWindow window,
        Accuracy demands, Func<Accuracy, RunControl, DeviceModel> refine, RunControl control)
    {
        int[] points = [.. solved.Keys.Where(point => solved[point].IsOpen)];
        CondensedStretch[] open = Array.ConvertAll(points, point => solved[point]);
        var (first, (sourceEdges, drainEdges)) = (open[0], EdgesOf(open[0].Full));
        BandEdges[] edges = [sourceEdges, drainEdges];
        CellBasis Wire(Contact side)
        {
            Energy shift = sourceEdges.MidGap - edges[(int)side].MidGap;
            var lead = first.Lead(side);
            var traits = new CellTraits(edges[(int)side], new(window.Lowest + shift, window.Highest + shift),
                lead.Basis.WarningsUpTo((sourceEdges.MidGap + window.Highest).ElectronVolts))
            {
                IsReduced = options.Reduce,
                Demands = demands,

                // Users may build a perfect device on a lead's basis.
                Refine = (other, run) => refine(other, run).WireAt(side),
            };
            if (grid is null)
            {
                return lead.Basis.Assemble(lead.Sectors, traits);
            }

            FullBasis?[] bases = [.. Enumerable.Range(0, grid.Count)
                .Select(point => solved.GetValueOrDefault(point)?.Full.Leads[(int)side].Basis)];
            var parts = open.Select(part => new SheetPart(part.Lead(side).Basis, part.Lead(side).Sectors));
            return SheetBasis.Sum(grid, bases, [.. points.Zip(parts)], traits, options.Sheet.Tolerance);
        }

        var sourceWire = Wire(Contact.Source);
        CellBasis[] wires = [sourceWire, first.Full.Leads[0] == first.Full.Leads[1] ? sourceWire : Wire(Contact.Drain)];
        BasisCell[] cells = [.. plan.Cells.Select(cell => wires[(int)cell.Lead].Element)];
        Dictionary<(int Kind, int Cell), BasisCell> joined = [];
        foreach (var (span, kind) in first.Spans)
        {
            for (int c = span.First; c < span.End; c++)
            {
                cells[c] = joined[(kind, c - span.First)] = joined.GetValueOrDefault((kind, c - span.First))
                    ?? RegionCell(open, kind, c - span.First, plan.Cells[c].Element, cells[c].Wire);
            }
        }

        double? split = SplitLevel(edges, open.SelectMany(p => p.Regions).SelectMany(r => r.BoundLevels));
        double level = split ?? sourceEdges.MidGap.ElectronVolts;
        bool insulates = edges.All(lead => lead.Valence.ElectronVolts < level && level < lead.Conduction.ElectronVolts);

        // A point that is not solved has the levels of the nearest that is.
        var shares = solved.Keys.ToDictionary(point => point, _ => 0.0);
        foreach (var (point, weight) in (grid?.Weights ?? [1]).Index())
        {
            shares[solved.Keys.MinBy(other => Math.Abs(other - point))] += weight;
        }

        double[] extra = [.. first.Regions.Select((_, kind) => !insulates ? 0 : Math.Round(
            solved.Sum(part => shares[part.Key] * part.Value.ExtraElectrons(kind, level, control)), 6))];
        return new DeviceModel(cells, plan.Planes)
        {
            Window = window,
            Mirrors = open.Aggregate(Mirrors.Both, (kept, part) => kept & part.Full.Mirrors),
            Stretch = plan.Stretch,
            Refine = refine,
            SplitLevel = split,
            RegionError = first.Spans.Sum(r => open.Max(part => part.Regions[r.Kind].RelativeError)),
            Regions = [.. first.Spans.Select(r => new ScatteringRegion(r.Span.First, r.Span.End, extra[r.Kind]))],
            Warnings =
            [
                .. wires.SelectMany(wire => wire.Warnings).Concat(plan.Warnings).Distinct(),
                .. first.Spans.SelectMany(r => open.SelectMany(part => part.Regions[r.Kind]
                    .Warnings((plan.Planes[r.Span.First] + plan.Planes[r.Span.End]) / 2)).Take(1)),
            ],
        };
    }

    /// <summary>A cell of a kind of region, with the functions of all wave vectors and sectors.</summary>
    private static BasisCell RegionCell(CondensedStretch[] open, int kind, int cell, Element element, CellBasis wire)
    {
        var parts = open.SelectMany((part, i) => part.Regions[kind].Cell(cell)
            .Select(sector => (Point: i, sector.Matrices, sector.Functions, sector.Odd))).ToArray();
        var rows = parts.SelectMany(part => Enumerable.Repeat(part, part.Functions.LeftSize))
            .Concat(parts.SelectMany(part => Enumerable.Repeat(part, part.Functions.RightSize))).ToArray();
        return new(new(parts.Select(part => part.Matrices)), [.. rows.Select(row => row.Odd)],
            element.Length, new BasisSampler(open[0].Full.Leads[0].Basis.Lattice, element,
                [.. parts.Select(part => part.Functions)], open[0].Full.LargestWaveNumber), wire)
        {
            Transverse = [.. rows.Select(row => row.Point)],
        };
    }
}
