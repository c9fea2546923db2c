using Bloch.Numerics;

namespace Bloch;

/// <summary>A cell of a stretch in the full bases of its nodes. Equal cells are one object.</summary>
/// <param name="Element">Its hats.</param>
/// <param name="Nodes">Its one or two nodes, each with the place of its crystal's z = 0 in the cell.</param>
/// <param name="Sectors">The matrices of each sector.</param>
internal sealed record FullCell(Element Element, (NodeFunctions Functions, double Origin)[] Nodes, CellMatrices[] Sectors)
{
    public PlacedWaves[] Waves(int sector) => [.. Nodes.SelectMany((n, i) => n.Functions.Placed(sector, i, n.Origin))];
}

/// <summary>The unreduced basis of a stretch. Immutable.</summary>
internal sealed class FullStretch
{
    // A wide node's waves of different k are nearly dependent. Directions below this squared norm add nothing.
    private const double NullOverlap = 1e-6;

    public FullStretch(StretchPlan plan, BlochBasisOptions options, WaveSource source, int step, RunControl control)
    {
        Plan = plan;
        ICrystalHamiltonian[] wide = [.. plan.Nodes.Where(n => n.IsWide).Select(n => n.Hamiltonian).Distinct()];
        int wideStep = step + options.Doublings;
        RequireMemory(wide, wideStep);

        // A supercell's waves at Γ and Z are real, and enough unless the leads have more than their default three.
        double[] wideWaveVectors = options.WaveVectors.Count > 3 ? [0, 0.5, 1] : [0, 1];
        Store = source(plan.LeadAt(Contact.Source), options.WaveVectors);
        var leads = Enum.GetValues<Contact>().Select(plan.LeadAt).Distinct().ToDictionary(lead => lead,
            lead => BlochBasis.Step(source(lead, options.WaveVectors), options, step, isLead: true, control));
        var sets = wide.ToDictionary(supercell => supercell, supercell =>
        {
            var waves = source(supercell, wideWaveVectors);
            return Array.ConvertAll(
                wideWaveVectors, k => WaveSet.Solve(waves, k, Bands(supercell, wideStep), false, control));
        });
        control = control.Local;
        Top = leads.Values.Select(lead => (lead.Window.Highest + lead.Edges.MidGap).ElectronVolts)
            .Concat(sets.Values.SelectMany(both => both).Select(set => set.Top)).Min();
        Form = leads.Values.First().Form;
        LargestWaveNumber = Form?.LargestWaveNumber ?? leads.Values.Select(lead => lead.LargestWaveNumber)
            .Concat(sets.SelectMany(n => n.Value.Select(set => set.LargestWaveNumber(Lattice.Of(n.Key.Crystal)))))
            .Max();
        (Mirrors, Parities) = CommonSectors([.. leads.Values], [.. sets.Values]);
        Blocks = [.. Parities.Select(odd => TransverseBlock.Cover(leads.Values.First().Sets, Mirrors | Labels, odd))];
        var joined = leads.ToDictionary(
            lead => lead.Key, lead => new StretchLead(lead.Value, Mirrors, Parities, Blocks));
        Leads = [.. Enum.GetValues<Contact>().Select(side => joined[plan.LeadAt(side)])];
        var nodes = joined.ToDictionary(lead => lead.Key, lead => lead.Value.Functions);
        foreach (var (supercell, both) in sets)
        {
            nodes[supercell] = Realise(supercell, both, control);
        }

        Cells = Integrate(nodes, control);
    }

    public StretchPlan Plan { get; }

    /// <summary>A Hamiltonian that leads to the saved work, if there is any.</summary>
    public ICrystalHamiltonian Store { get; }

    /// <summary>The highest energy that every node holds, eV.</summary>
    public double Top { get; }

    public double LargestWaveNumber { get; }

    /// <summary>That of all nodes' waves.</summary>
    public ComplexForm? Form { get; }

    /// <summary>The mirrors that all nodes have.</summary>
    public Mirrors Mirrors { get; }

    /// <summary>The parity of each sector.</summary>
    public Mirrors[] Parities { get; }

    /// <summary>For each sector, the functions across the wire.</summary>
    public TransverseBlock[][] Blocks { get; }

    /// <summary>The source and the drain, which may be one.</summary>
    public StretchLead[] Leads { get; }

    public FullCell[] Cells { get; }

    private Mirrors Labels => Form?.OfLabels ?? Mirrors.None;

    public StretchLead LeadOf(int cell) => Leads[(int)Plan.Cells[cell].Lead];

    private static int Bands(ICrystalHamiltonian supercell, int step) =>
        BlochBasis.Filled(supercell)
        + (Math.Max(16 * BlochBasis.Spins(supercell), BlochBasis.Filled(supercell) / 7) << step);

    // Each node keeps its waves in two forms. One at a time has residuals, or is being solved.
    private static void RequireMemory(ICrystalHamiltonian[] wide, int step)
    {
        double[] bytes = [0, .. wide.Select(supercell =>
            HamiltonianWrapper.Capability<IKnownOperator>(supercell)!.BytesOfWaves(Bands(supercell, step)))];
        Guard.Fits((4 * bytes.Sum()) + (10 * bytes.Max()), $"A stretch with {wide.Length} different supercells",
            "Shorten the part that differs from the leads, or lower the cutoff.");
    }

    private static Mirrors MirrorsOf(WaveSet[] sets) => sets[0].States.Waves.Blocks[0].Sector.Mirrors;

    /// <summary>A mirror is used only if it leaves every node with functions of the same parities.</summary>
    private static (Mirrors, Mirrors[]) CommonSectors(FullBasis[] leads, WaveSet[][] wide)
    {
        var mirrors = leads.Select(lead => lead.Mirrors).Concat(wide.Select(MirrorsOf)).Aggregate((a, b) => a & b);
        Mirrors[][] parities =
        [
            .. leads.Select(lead => lead.Sectors.Select(sector => sector.Odd))
                .Concat(wide.Select(sets => sets.SelectMany(set => set.States.Waves.Blocks
                    .Where(block => block.Functions.Any(n => n < set.Count)).Select(block => block.Sector.Odd))))
                .Select(own => own.Select(odd => odd & mirrors).Distinct().Order().ToArray()),
        ];
        return parities.All(own => own.SequenceEqual(parities[0])) ? (mirrors, parities[0])
            : (Mirrors.None, [Mirrors.None]);
    }

    private NodeFunctions Realise(ICrystalHamiltonian supercell, WaveSet[] sets, RunControl control)
    {
        control.Report(
            Stage.Basis, $"Building a basis from the waves of a supercell of {supercell.Crystal.Atoms.Count} atoms");
        return new(sets, supercell.Crystal.Period.Angstroms, [.. Parities.Select((parity, s) =>
            Sectors.Parities(MirrorsOf(sets)).Where(odd => (odd & Mirrors) == parity)
                .SelectMany(odd => BasisSector.Realise(sets, Blocks[s], MirrorsOf(sets) | Labels, odd, control))
                .ToArray())]);
    }

    private FullCell[] Integrate(Dictionary<ICrystalHamiltonian, NodeFunctions> nodes, RunControl control)
    {
        Dictionary<object, FullCell> kinds = [];
        FullCell[] cells = [.. Plan.Cells.Select((cell, c) =>
        {
            (NodeFunctions Functions, double Origin)[] own = [.. Plan.Nodes[cell.Left..(cell.Right + 1)]
                .Select(node => (nodes[node.Hamiltonian], node.Origin - Plan.Planes[c]))];
            object key = (Math.Round(cell.Element.Length, 6), own.Length,
                own[0].Functions, Math.Round(own[0].Origin, 6) + 0.0, own[^1].Functions,
                Math.Round(own[^1].Origin, 6) + 0.0);
            bool perfect = own.All(node => node.Functions == LeadOf(c).Functions);
            return kinds[key] = kinds.GetValueOrDefault(key)
                ?? new(cell.Element, own, perfect ? LeadOf(c).Cells : new CellMatrices[Parities.Length]);
        })];
        FullCell[] unsolved = [.. kinds.Values.Where(cell => cell.Sectors[0] is null)];
        CellIntegrals[][] integrals = [.. Parities.Select((_, s) =>
            Array.ConvertAll(unsolved, cell => new CellIntegrals(cell.Element, cell.Waves(s))))];
        foreach (var (i, node) in nodes.Values.Index())
        {
            control.Report(Stage.Basis, $"Joining the waves of part {i + 1} of {nodes.Count} to their neighbours");
            node.Integrate(integrals, Blocks, control);
        }

        var crystals = nodes.ToDictionary(n => n.Value, n => HamiltonianWrapper.Capability<IKnownOperator>(n.Key));
        foreach (var (s, odd) in Parities.Index())
        {
            foreach (var (cell, sums) in unsolved.Zip(integrals[s]))
            {
                foreach (var (end, (functions, _)) in cell.Nodes.Index())
                {
                    sums.AddProjectors(crystals[functions], [end], (Blocks[s], Mirrors | Labels, odd), control);
                }
            }
        }

        control.For(Parities.Length, s =>
        {
            var raw = unsolved.Zip(integrals[s]).ToDictionary(pair => pair.First, pair => pair.Second.Result());
            integrals[s] = [];
            foreach (var (n, node) in Plan.Nodes.Index().Where(n => n.Item.IsWide).DistinctBy(n => n.Item.Hamiltonian))
            {
                // A node's overlap is the sum over the cell that ends on it and those that start on it.
                int first = Array.FindIndex(Plan.Cells, cell => cell.Left == n);
                var overlap = Blas.Clone(raw[cells[first - 1]].Right(raw[cells[first - 1]].M));
                for (int c = first; Plan.Cells[c].Left == n; c++)
                {
                    Blas.Add(1, raw[cells[c]].Left(raw[cells[c]].M), overlap);
                }

                nodes[node.Hamiltonian].Mix[s] = Blas.CanonicalOrthogonaliser(overlap, NullOverlap);
            }

            foreach (var cell in unsolved)
            {
                Dense? right = cell.Nodes.Length > 1 ? cell.Nodes[1].Functions.Mix[s] : null;
                var matrices = raw[cell].Project(cell.Nodes[0].Functions.Mix[s], right);
                cell.Sectors[s] = BasisSector.Lifted(matrices, Form, Leads[0].Basis.Sets.Count);
            }
        });
        return cells;
    }
}
