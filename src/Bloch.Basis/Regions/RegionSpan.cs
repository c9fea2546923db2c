using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// The cells of a stretch between two reduced nodes that hold wide nodes, with a few nodes of each lead in the full
/// basis, for the evanescent tails that its reduced basis lacks.
/// </summary>
/// <param name="Stretch">The stretch.</param>
/// <param name="First">The first cell.</param>
/// <param name="End">The one after the last.</param>
internal sealed record RegionSpan(FullStretch Stretch, int First, int End)
{
    // Å of each lead that stay in the full basis.
    private const double Tails = 8;

    // So many nodes at each end of a stretch are always reduced: a contact repeats the end cell, with both its nodes.
    private const int ContactNodes = 2;

    public StretchLead Before => Stretch.LeadOf(First);

    public StretchLead After => Stretch.LeadOf(End - 1);

    public ArraySegment<FullCell> Cells => new(Stretch.Supercells.Cells, First, End - First);

    /// <summary>The range of its cells without the leads' own cells at its ends.</summary>
    public (int First, int End) Core
    {
        get
        {
            bool IsSpecial(int cell) => Stretch.Supercells.Cells[cell].Sectors != Stretch.LeadOf(cell).Cells;
            int[] special = [.. Enumerable.Range(First, End - First).Where(IsSpecial)];
            return (special[0], special[^1] + 1);
        }
    }

    /// <summary>The spans of a stretch: one for each unbroken row of nodes that stay in the full basis.</summary>
    public static RegionSpan[] Of(FullStretch stretch)
    {
        bool[] isFull = FullNodes(stretch.Plan.Nodes);
        List<RegionSpan> spans = [];
        int first = 0;
        foreach (var (index, cell) in stretch.Plan.Cells.Index())
        {
            if (!isFull[cell.Left] && isFull[cell.Right])
            {
                first = index;
            }
            else if (isFull[cell.Left] && !isFull[cell.Right])
            {
                spans.Add(new RegionSpan(stretch, first, index + 1));
            }
        }

        return [.. spans];
    }

    /// <summary>Whether another span has the same cells between the same leads.</summary>
    public bool IsLike(RegionSpan other) =>
        Before == other.Before && After == other.After && Cells.SequenceEqual(other.Cells);

    /// <summary>A sector in the full basis, between the leads.</summary>
    public BlockChain Chain(int sector)
    {
        var (first, end) = Core;
        CellMatrices[] cells = [.. Stretch.Supercells.Cells[first..end].Select(cell => cell.Sectors[sector])];
        return new(cells, leadCells: (Before.Cells[sector], After.Cells[sector]));
    }

    /// <summary>The transmission of that chain at an energy in eV.</summary>
    public double Transmission(int sector, double energy) =>
        Before.Open(sector, energy).Scatter(Chain(sector), After.Open(sector, energy)).Transmission;

    /// <summary>
    /// The levels of a sector below an energy in a gap of the leads, less those of a node of each lead. It rises by one
    /// at each bound level, and, unless the leads are one wire, by a half either way at a level that a cut would bind.
    /// </summary>
    public double Levels(int sector, double energy)
    {
        var before = Before.Open(sector, energy);
        var after = After.Open(sector, energy);
        int levels = before.Count(Chain(sector), after);
        double ofLeadNode = before == after ? before.NodeCount : (before.NodeCount + after.NodeCount) / 2.0;
        return levels - ofLeadNode;
    }

    /// <summary>The electrons of the neutral atoms that the levels below an energy cannot hold.</summary>
    /// <remarks>
    /// Each spin of a magnet takes half of the atoms' electrons, so only the sum over both has a meaning.
    /// </remarks>
    /// <param name="levels">The sum of <see cref="Levels"/> over all sectors.</param>
    /// <param name="energy">The energy, eV.</param>
    /// <param name="control">Threads and cancellation.</param>
    public double ExtraElectrons(double levels, double energy, RunControl control)
    {
        double electrons = NeutralElectrons();
        if (Before != After)
        {
            levels += (Before.CutAsymmetry(energy, control) - After.CutAsymmetry(energy, control)) / 2;
        }

        return electrons - (Before.Basis.Form.Channel.Weight * levels);
    }

    /// <summary>For each node, whether it stays in the full basis: a wide node does, and so do its tails.</summary>
    private static bool[] FullNodes(NodePlan[] nodes)
    {
        static int TailNodes(NodePlan neighbour) =>
            neighbour.IsWide ? 0 : (int)Math.Ceiling(Tails / neighbour.Hamiltonian.Crystal.Period.Angstroms);

        bool[] isFull = new bool[nodes.Length];
        for (int node = 0; node < nodes.Length; node++)
        {
            if (nodes[node].IsWide)
            {
                int first = Math.Max(ContactNodes, node - TailNodes(nodes[node - 1]));
                int end = Math.Min(nodes.Length - ContactNodes, node + 1 + TailNodes(nodes[node + 1]));
                isFull.AsSpan(first..end).Fill(true);
            }
        }

        return isFull;
    }

    /// <summary>The electrons of the neutral atoms on the nodes that <see cref="Levels"/> counts.</summary>
    private double NeutralElectrons()
    {
        var plan = Stretch.Plan;
        double from = plan.Planes[Core.First];
        double to = plan.Planes[Core.End];

        // Atoms are shared among nodes as levels are, by the hats. Their sum falls to zero a period beyond each end.
        double Share(Atom atom)
        {
            double z = atom.Position.Z.Angstroms;
            double periodsFromStart = (z - from) / Before.Basis.Lattice.Period;
            double periodsToEnd = (to - z) / After.Basis.Lattice.Period;
            return Math.Clamp(1 + Math.Min(periodsFromStart, periodsToEnd), 0, 1);
        }

        // The count of levels lacks half a node's of each lead, so the electrons must too.
        double shareOfSpin = Before.Basis.Form.Spin == Spin.Both ? 1 : 1 / Channel.BothSpins;
        double onNodes = plan.Stretch!.Atoms.Sum(atom => plan.Electrons(atom.Element) * Share(atom)) * shareOfSpin;
        double ofLeadBefore = plan.LeadAt(plan.Cells[First].Lead).Electrons;
        double ofLeadAfter = plan.LeadAt(plan.Cells[End - 1].Lead).Electrons;
        return onNodes - ((ofLeadBefore + ofLeadAfter) / 2);
    }
}
