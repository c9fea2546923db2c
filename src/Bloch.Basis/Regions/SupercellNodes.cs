using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// The unreduced cells of a stretch, in which the waves of supercells meet those of the leads. Immutable.
/// </summary>
internal sealed class SupercellNodes
{
    // A wide node's waves of different k are nearly dependent. Directions below this squared norm add nothing.
    private const double NullOverlap = 1e-6;

    // A supercell's waves at Γ and Z are enough, unless the leads have more than their default of so many wave vectors.
    private const int DefaultLeadWaveVectors = 3;

    // Each supercell keeps its waves in so many forms.
    private const int KeptCopies = 2;

    // One supercell at a time has residuals, or is being solved, which takes so many times its waves at one k.
    private const int WorkingCopies = 10;

    // Cells are the same if their lengths and their nodes' origins in Å agree to so many decimals.
    private const int LengthDecimals = 6;

    private readonly FullStretch stretch;

    /// <param name="stretch">The leads, and the sectors that all nodes share.</param>
    /// <param name="supercells">The waves of each supercell.</param>
    /// <param name="store">A Hamiltonian that leads to the saved work, if there is any.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    public SupercellNodes(FullStretch stretch, Dictionary<ICrystalHamiltonian, WaveSet[]> supercells,
        ICrystalHamiltonian store, RunControl control)
    {
        this.stretch = stretch;
        Store = store;
        LargestWaveNumber = LargestWaveNumberOf(stretch, supercells);
        var sets = stretch.Leads[0].Basis.Sets;
        Blocks = Array.ConvertAll(stretch.Parities, odd => TransverseBlock.Cover(sets, stretch.Mirrors, odd));

        Dictionary<ICrystalHamiltonian, NodeFunctions> nodes = [];
        foreach (var side in Enum.GetValues<Contact>().DistinctBy(stretch.Plan.LeadAt))
        {
            nodes[stretch.Plan.LeadAt(side)] = stretch.Leads[(int)side].FunctionsOn(Blocks);
        }

        foreach (var (supercell, own) in supercells)
        {
            nodes[supercell] = FunctionsOf(supercell, own, control);
        }

        Cells = DistinctCells(nodes);
        Integrate(nodes, control);
    }

    public ICrystalHamiltonian Store { get; }

    /// <summary>The largest wave number in the waves of any node, 1/Å.</summary>
    public double LargestWaveNumber { get; }

    /// <summary>For each sector, the functions across the wire.</summary>
    public TransverseBlock[][] Blocks { get; }

    public FullCell[] Cells { get; }

    /// <summary>The waves of each different supercell of a plan, whose empty bands are doubled so often.</summary>
    public static Dictionary<ICrystalHamiltonian, WaveSet[]> Solve(
        StretchPlan plan, BlochBasisOptions options, WaveSource source, int doublings, RunControl control)
    {
        double[] positive = PositiveWaveVectors(options);
        WaveSet[] WavesOf(ICrystalHamiltonian supercell)
        {
            var waves = source(supercell, positive);
            int bands = BandCount.OfSupercell(supercell, doublings);
            double[] waveVectors = WaveSet.WaveVectors(positive, WaveForm.Of(supercell));
            return Array.ConvertAll(waveVectors, k => WaveSet.Solve(waves, k, bands, residual: false, control));
        }

        return plan.Supercells.ToDictionary(supercell => supercell, WavesOf);
    }

    /// <summary>Refuses a plan whose supercells would not fit into the memory.</summary>
    public static void RequireMemory(StretchPlan plan, BlochBasisOptions options, int doublings)
    {
        double BytesAtOneK(ICrystalHamiltonian supercell)
        {
            var known = HamiltonianWrapper.Capability<IKnownOperator>(supercell)!;
            return known.BytesOfWaves(BandCount.OfSupercell(supercell, doublings));
        }

        double[] bytes = [.. plan.Supercells.Select(BytesAtOneK)];
        int sets = WaveSet.WaveVectors(PositiveWaveVectors(options), WaveForm.Of(plan.Nodes[0].Hamiltonian)).Length;
        Guard.Fits((KeptCopies * sets * bytes.Sum()) + (WorkingCopies * bytes.DefaultIfEmpty().Max()),
            $"A stretch with {bytes.Length} different supercells",
            "Shorten the part that differs from the leads, or lower the cutoff.");
    }

    /// <summary>The mirrors by which a supercell's waves are split.</summary>
    public static Mirrors MirrorsOf(WaveSet[] sets) => sets[0].States.Waves.Blocks[0].Sector.Mirrors;

    private static double[] PositiveWaveVectors(BlochBasisOptions options) =>
        options.WaveVectors.Count > DefaultLeadWaveVectors ? [0, 0.5, 1] : [0, 1];

    private static double LargestWaveNumberOf(
        FullStretch stretch, Dictionary<ICrystalHamiltonian, WaveSet[]> supercells)
    {
        double largest = stretch.Leads.Max(lead => lead.Basis.Space.LargestWaveNumber);
        foreach (var (supercell, sets) in supercells)
        {
            var lattice = Lattice.Of(supercell.Crystal);
            largest = Math.Max(largest, sets.Max(set => set.LargestWaveNumber(lattice)));
        }

        return largest;
    }

    private NodeFunctions FunctionsOf(ICrystalHamiltonian supercell, WaveSet[] sets, RunControl control)
    {
        control.Report(
            Stage.Basis, $"Building a basis from the waves of a supercell of {supercell.Crystal.Atoms.Count} atoms");

        // A sector of the stretch holds all the supercell's own parities that agree with it.
        var mirrors = MirrorsOf(sets);
        NodeWaves[] WavesOf(Mirrors parity, int sector)
        {
            var agreeing = Sectors.Parities(mirrors).Where(odd => (odd & stretch.Mirrors) == parity);
            return [.. agreeing.SelectMany(odd => BasisSector.WavesOf(sets, Blocks[sector], mirrors, odd, control))];
        }

        return new(sets, supercell.Crystal.Period.Angstroms, [.. stretch.Parities.Select(WavesOf)]);
    }

    /// <summary>The cells of the stretch. Only those of a perfect lead have their matrices yet.</summary>
    private FullCell[] DistinctCells(Dictionary<ICrystalHamiltonian, NodeFunctions> nodes)
    {
        // Adding zero turns −0 into 0.
        static double Rounded(double length) => Math.Round(length, LengthDecimals) + 0.0;
        var plan = stretch.Plan;
        Dictionary<object, FullCell> kinds = [];
        var cells = new FullCell[plan.Cells.Length];
        foreach (var (index, cell) in plan.Cells.Index())
        {
            (NodeFunctions Functions, double Origin)[] own = [.. plan.Nodes[cell.Left..(cell.Right + 1)]
                .Select(node => (nodes[node.Hamiltonian], node.Origin - plan.Planes[index]))];
            object key = (Rounded(cell.Element.Length), own.Length,
                own[0].Functions, Rounded(own[0].Origin), own[^1].Functions, Rounded(own[^1].Origin));
            if (!kinds.TryGetValue(key, out var kind))
            {
                bool isPerfect = own.All(node => node.Functions == nodes[plan.LeadAt(cell.Lead)]);
                var matrices = isPerfect ? stretch.LeadOf(index).Cells : new CellMatrices[Blocks.Length];
                var crystals = plan.Nodes[cell.Left..(cell.Right + 1)].Select(node => (
                    HamiltonianWrapper.Capability<IKnownOperator>(node.Hamiltonian),
                    node.Origin - plan.Planes[index],
                    node.IsWide));
                kind = new(cell.Element, own, matrices) { Ions = CellAugmentation.IonsOf(cell.Element, [.. crystals]) };
                kinds[key] = kind;
            }

            cells[index] = kind;
        }

        return cells;
    }

    /// <summary>Fills in the matrices of the cells that lack them.</summary>
    private void Integrate(Dictionary<ICrystalHamiltonian, NodeFunctions> nodes, RunControl control)
    {
        FullCell[] unsolved = [.. Cells.Distinct().Where(cell => cell.Sectors[0] is null)];
        var integrals = new CellIntegrals[Blocks.Length][];
        for (int sector = 0; sector < Blocks.Length; sector++)
        {
            integrals[sector] = Array.ConvertAll(unsolved, cell => new CellIntegrals(cell.Element, cell.Waves(sector)));
        }

        foreach (var (index, node) in nodes.Values.Index())
        {
            control.Report(Stage.Basis, $"Joining the waves of part {index + 1} of {nodes.Count} to their neighbours");
            node.Integrate(integrals, Blocks, control);
        }

        AddProjectors(unsolved, integrals, nodes, control);
        control.For(Blocks.Length, sector =>
        {
            Dictionary<FullCell, CellMatrices> raw = [];
            foreach (var (cell, sums) in unsolved.Zip(integrals[sector]))
            {
                raw.Add(cell, sums.Result());
            }

            // The sums are as large as the matrices, and are no longer needed.
            integrals[sector] = [];
            Orthonormalise(sector, raw, nodes);
        });
    }

    /// <summary>Corrects the columns of each node's waves for the projectors of that node's own crystal.</summary>
    /// <remarks>The overlap gains the augmentation of each cell's atoms.</remarks>
    private void AddProjectors(
        FullCell[] cells, CellIntegrals[][] integrals, Dictionary<ICrystalHamiltonian, NodeFunctions> nodes,
        RunControl control)
    {
        var crystals = nodes.ToDictionary(
            node => node.Value, node => HamiltonianWrapper.Capability<IKnownOperator>(node.Key));
        foreach (var (blocks, ofSector) in Blocks.Zip(integrals))
        {
            foreach (var (cell, sums) in cells.Zip(ofSector))
            {
                foreach (var (end, node) in cell.Nodes.Index())
                {
                    sums.AddProjectors(crystals[node.Functions], [end], blocks, control);
                }

                sums.AddAugmentation(cell.Ions, blocks, control);
            }
        }
    }

    /// <summary>Turns a sector's matrices between waves into those between each node's orthonormal functions.</summary>
    private void Orthonormalise(
        int sector, Dictionary<FullCell, CellMatrices> raw, Dictionary<ICrystalHamiltonian, NodeFunctions> nodes)
    {
        var plan = stretch.Plan;
        foreach (var supercell in plan.Supercells)
        {
            // A node's overlap is the sum over the cell that ends on it and those that start on it.
            int node = Array.FindIndex(plan.Nodes, candidate => candidate.Hamiltonian == supercell);
            int first = Array.FindIndex(plan.Cells, cell => cell.Left == node);
            var ending = raw[Cells[first - 1]];
            var overlap = Blas.Clone(ending.Right(ending.M));
            for (int cell = first; plan.Cells[cell].Left == node; cell++)
            {
                var starting = raw[Cells[cell]];
                Blas.Add(1, starting.Left(starting.M), overlap);
            }

            nodes[supercell].Mix[sector] = Blas.CanonicalOrthogonaliser(overlap, NullOverlap);
        }

        var lead = stretch.Leads[0].Basis;
        foreach (var (cell, matrices) in raw)
        {
            Dense? right = cell.Nodes.Length > 1 ? cell.Nodes[1].Functions.Mix[sector] : null;
            var projected = matrices.Project(cell.Nodes[0].Functions.Mix[sector], right);
            cell.Sectors[sector] = BasisSector.Lifted(projected, lead.Form, lead.Sets.Count);
        }
    }
}
