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

    public StretchLead Before => Stretch.LeadOf(First);

    public StretchLead After => Stretch.LeadOf(End - 1);

    public ArraySegment<FullCell> Cells => new(Stretch.Supercells.Cells, First, End - First);

    /// <summary>The same without the leads' own cells at its ends.</summary>
    public (int First, int End) Core
    {
        get
        {
            int[] wide = [.. Enumerable.Range(First, End - First)
                .Where(c => Stretch.Supercells.Cells[c].Sectors != Stretch.LeadOf(c).Cells)];
            return (wide[0], wide[^1] + 1);
        }
    }

    public static RegionSpan[] Of(FullStretch stretch)
    {
        var (nodes, cells) = (stretch.Plan.Nodes, stretch.Plan.Cells);
        bool[] full = new bool[nodes.Length];
        foreach (int n in Enumerable.Range(0, nodes.Length).Where(n => nodes[n].IsWide))
        {
            int Reach(int neighbour) => nodes[neighbour].IsWide ? 0
                : (int)Math.Ceiling(Tails / nodes[neighbour].Hamiltonian.Crystal.Period.Angstroms);

            // A contact repeats the end cell, so both its nodes are reduced.
            full.AsSpan(Math.Max(2, n - Reach(n - 1))..Math.Min(nodes.Length - 2, n + 1 + Reach(n + 1))).Fill(true);
        }

        var starts = Enumerable.Range(0, cells.Length).Where(c => !full[cells[c].Left] && full[cells[c].Right]);
        var ends = Enumerable.Range(0, cells.Length).Where(c => full[cells[c].Left] && !full[cells[c].Right]);
        return [.. starts.Zip(ends, (first, last) => new RegionSpan(stretch, first, last + 1))];
    }

    public bool IsLike(RegionSpan other) =>
        Before == other.Before && After == other.After && Cells.SequenceEqual(other.Cells);

    /// <summary>A sector in the full basis, between the leads.</summary>
    public BlockChain Chain(int sector) =>
        new([.. Stretch.Supercells.Cells[Core.First..Core.End].Select(cell => cell.Sectors[sector])],
        leadCells: (Before.Cells[sector], After.Cells[sector]));

    public double Transmission(int sector, double energy) =>
        Before.Open(sector, energy).Scatter(Chain(sector), After.Open(sector, energy)).Transmission;

    /// <summary>
    /// The levels of a sector below an energy in a gap of the leads, less those of a node of each lead. It rises by one
    /// at each bound level, and, unless the leads are one wire, by a half either way at a level that a cut would bind.
    /// </summary>
    public double Levels(int sector, double energy)
    {
        var (first, last) = (Before.Open(sector, energy), After.Open(sector, energy));
        return first.Count(Chain(sector), last)
            - (first == last ? first.NodeCount : (first.NodeCount + last.NodeCount) / 2.0);
    }

    /// <summary>The electrons of the neutral atoms that the levels below an energy cannot hold.</summary>
    /// <param name="levels">The sum of <see cref="Levels"/> over all sectors.</param>
    /// <param name="energy">The energy, eV.</param>
    /// <param name="control">Threads and cancellation.</param>
    public double ExtraElectrons(double levels, double energy, RunControl control)
    {
        // Atoms are shared among nodes as levels are. The chain lacks half a node's of each lead.
        var plan = Stretch.Plan;
        double from = plan.Planes[Core.First], to = plan.Planes[Core.End];
        double Share(double z) => Math.Clamp(
            1 + Math.Min((z - from) / Before.Basis.Lattice.Period, (to - z) / After.Basis.Lattice.Period), 0, 1);
        double electrons = plan.Stretch!.Atoms.Sum(
            atom => plan.Electrons(atom.Element) * Share(atom.Position.Z.Angstroms))
            - ((plan.LeadAt(plan.Cells[First].Lead).Electrons + plan.LeadAt(plan.Cells[End - 1].Lead).Electrons) / 2);
        if (Before != After)
        {
            levels += (Before.CutAsymmetry(energy, control) - After.CutAsymmetry(energy, control)) / 2;
        }

        return Math.Round(electrons - (Before.Basis.Form.Channel.Weight * levels), Before == After ? 6 : 0) + 0.0;
    }
}
