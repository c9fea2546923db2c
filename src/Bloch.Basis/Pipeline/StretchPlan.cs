namespace Bloch;

/// <summary>A node of a stretch.</summary>
/// <param name="Hamiltonian">The crystal whose waves it has. Equal nodes share one.</param>
/// <param name="Origin">Where that crystal's z = 0 lies in the stretch, Å.</param>
/// <param name="IsWide">Whether the crystal is a supercell, and not a lead.</param>
internal sealed record NodePlan(ICrystalHamiltonian Hamiltonian, double Origin, bool IsWide);

/// <summary>A cell of a stretch.</summary>
/// <param name="Element">Its hats.</param>
/// <param name="Left">Its left node.</param>
/// <param name="Right">Its right node: the next, or the same if the cell lies within a wide one.</param>
/// <param name="Lead">The lead that it is a period of, or else the nearest.</param>
internal sealed record CellPlan(Element Element, int Left, int Right, Contact Lead);

/// <summary>The nodes and cells into which a stretch is cut, before anything is solved.</summary>
/// <param name="Stretch">The atoms; null for a perfect crystal.</param>
/// <param name="Nodes">The first two and the last two are the leads'.</param>
/// <param name="Cells">One for each of the stretch's.</param>
/// <param name="Electrons">Those of an element's neutral atom.</param>
/// <param name="Warnings">What may make the differing part unreliable.</param>
internal sealed record StretchPlan(
    WireStretch? Stretch, NodePlan[] Nodes, CellPlan[] Cells, Func<string, double> Electrons, ResultWarning[] Warnings)
{
    /// <summary>The z at which each cell starts, and at which the last ends, Å.</summary>
    public double[] Planes => Stretch?.Layout.Planes ?? Array.ConvertAll(Nodes, node => node.Origin);

    /// <summary>The different crystals of its wide nodes.</summary>
    public IEnumerable<ICrystalHamiltonian> Supercells =>
        Nodes.Where(node => node.IsWide).Select(node => node.Hamiltonian).Distinct();

    public bool HasRegions => Supercells.Any();

    /// <summary>Its spin channels: up and down if any part is a magnet, and else one for both.</summary>
    public Spin[] Spins => SpinChannels.Of(Crystals);

    /// <summary>The crystals of its leads and its supercells, each once.</summary>
    public IEnumerable<ICrystalHamiltonian> Crystals => Nodes.Select(node => node.Hamiltonian).Distinct();

    /// <summary>Makes the plan for a higher cutoff in a larger box, unless the potentials are imported.</summary>
    public Func<StretchPlan>? Finer { get; init; }

    public ICrystalHamiltonian LeadAt(Contact side) => Nodes[side == Contact.Source ? 0 : ^1].Hamiltonian;

    /// <summary>So many periods of a perfect crystal.</summary>
    public static StretchPlan Perfect(ICrystalHamiltonian crystal, int cells)
    {
        double period = crystal.Crystal.Period.Angstroms;
        var nodes = new NodePlan[cells + 1];
        for (int node = 0; node <= cells; node++)
        {
            nodes[node] = new(crystal, node * period, IsWide: false);
        }

        var between = new CellPlan[cells];
        for (int cell = 0; cell < cells; cell++)
        {
            between[cell] = new(Element.Ramp(period), cell, cell + 1, Contact.Source);
        }

        return new(null, nodes, between, _ => 0, []);
    }

    /// <summary>The plan for one of its <see cref="Spins"/>.</summary>
    public StretchPlan OfSpin(Spin spin) => With(crystal => SpinChannels.At(crystal, spin));

    /// <summary>The plan for one wave vector across a sheet, in units of π/width.</summary>
    public StretchPlan AtTransverse(double waveVector)
    {
        // The mirror across makes the chain real only if every node has it.
        WaveForm FormOf(ICrystalHamiltonian sheet) => WaveForm.Of(SheetSlices.At(sheet, waveVector, useMirror: true));
        bool mirror = Crystals.All(crystal => FormOf(crystal).Reality == Reality.MirrorAcross);
        return With(crystal => SheetSlices.At(crystal, waveVector, mirror));
    }

    /// <summary>The nodes and cells of a stretch in which some runs of cells are the flat tops of wide nodes.</summary>
    /// <param name="stretch">The atoms.</param>
    /// <param name="wide">Each run, which may be empty, with its node. They ascend, at least a cell apart.</param>
    /// <param name="leads">The source and the drain.</param>
    /// <param name="ramp">The hats of a cell between two nodes.</param>
    public static (NodePlan[] Nodes, CellPlan[] Cells) Cut(WireStretch stretch,
        IEnumerable<(int First, int End, NodePlan Node)> wide, ICrystalHamiltonian[] leads, Func<int, Element> ramp)
    {
        var layout = stretch.Layout;
        int[] perfect = [.. Enumerable.Range(0, layout.Cells).Where(c => layout.LeadOf(c, 0) is not null)];
        Contact Nearest(int cell)
        {
            int nearest = Array.BinarySearch(perfect, cell);
            if (nearest < 0)
            {
                int after = ~nearest;
                int before = after - 1;
                nearest = cell - perfect[before] <= perfect[after] - cell ? before : after;
            }

            return layout.LeadOf(perfect[nearest], 0)!.Value;
        }

        var runs = wide.ToDictionary(run => run.First);
        List<NodePlan> nodes = [];
        List<CellPlan> cells = [];
        for (int plane = 0; plane <= layout.Cells; plane++)
        {
            var lead = leads[(int)Nearest(Math.Min(plane, layout.Cells - 1))];
            var (_, end, node) = runs.GetValueOrDefault(plane, (plane, plane, new(lead, layout.Planes[plane], false)));
            for (; plane < end; plane++)
            {
                var flat = Element.Flat(layout.Planes[plane + 1] - layout.Planes[plane]);
                cells.Add(new(flat, nodes.Count, nodes.Count, Nearest(plane)));
            }

            nodes.Add(node);
            if (plane < layout.Cells)
            {
                cells.Add(new(ramp(plane), nodes.Count - 1, nodes.Count, Nearest(plane)));
            }
        }

        return ([.. nodes], [.. cells]);
    }

    /// <summary>The same with each crystal replaced. Nodes that shared one still do.</summary>
    private StretchPlan With(Func<ICrystalHamiltonian, ICrystalHamiltonian> replace)
    {
        var others = Crystals.ToDictionary(crystal => crystal, replace);
        var nodes = Array.ConvertAll(Nodes, node => node with { Hamiltonian = others[node.Hamiltonian] });
        return this with { Nodes = nodes };
    }
}
