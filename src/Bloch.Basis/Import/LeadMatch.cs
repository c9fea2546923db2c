namespace Bloch;

/// <summary>
/// Finds the part of an imported supercell whose atoms are most like those of a cell of a lead, in their places and in
/// their magnetisation.
/// </summary>
internal sealed class LeadMatch
{
    /// <summary>How far an atom of that cell may have relaxed from its place in the lead, Å.</summary>
    public const double Relaxed = 0.1;

    // Å. An atom this far from a place in the lead is another atom. It is also the misfit of an atom with no partner.
    private const double Foreign = 0.5;

    // Å. A misfit at a distance d from the middle of the cell has the weight exp(−d / HealingLength).
    private const double HealingLength = 3;

    // In a cell of the lead, no atom's exchange field has gone further than this toward its reverse.
    private const double MostReversed = 0.25;

    // eV. A lead whose atoms all have a weaker exchange field than this matches any magnetisation.
    private const double FaintExchange = 0.01;

    private readonly Crystal lead;
    private readonly Crystal supercell;
    private readonly NeighbourSearch inLead;
    private readonly NeighbourSearch inSupercell;
    private readonly List<(int Index, Cartesian Step)> near = [];

    // The exchange field at each atom of either, eV.
    private readonly double[] leadExchange;
    private readonly double[] supercellExchange;

    private LeadMatch(ImportedCrystal lead, ImportedCrystal supercell)
    {
        this.lead = lead.Crystal;
        this.supercell = supercell.Crystal;
        inLead = Search(this.lead, Foreign);
        inSupercell = Search(this.supercell, Foreign);
        leadExchange = lead.ExchangeAtAtoms();
        supercellExchange = supercell.ExchangeAtAtoms();
    }

    /// <summary>
    /// Where the lead's origin lies in the cell of the supercell that is farthest from all misfits. It is null if the
    /// cells that have the lead's atoms are all magnetised otherwise.
    /// </summary>
    /// <param name="lead">The lead.</param>
    /// <param name="scatterer">The supercell.</param>
    /// <param name="expected">
    /// Where the runs themselves put it across the wire. Two leads may differ in nothing else, so a cell that lies
    /// there comes before any other.
    /// </param>
    public static Cartesian? Find(ImportedCrystal lead, ImportedCrystal scatterer, Cartesian expected)
    {
        var fits = new LeadMatch(lead, scatterer).Fits();
        if (fits.Length == 0)
        {
            throw Guard.Bad(nameof(scatterer),
                $"No part of {scatterer.Run.Name} has the atoms of a cell of {lead.Run.Name}, to {Relaxed} Å. Put " +
                $"cells of that lead in it, turned the same way, and keep them fixed when you relax it.");
        }

        bool IsAside(Cartesian shift)
        {
            var offset = scatterer.Lattice.Locate(shift.X - expected.X, shift.Y - expected.Y, 0);
            return scatterer.Lattice.Distance(offset.Wrapped) > 2 * Relaxed;
        }

        return fits.Where(fit => fit.IsMagnetisedAlike)
            .MinBy(fit => (IsAside(fit.Shift), Math.Round(fit.WeightedMisfit, 6)))?.Shift;
    }

    /// <summary>A search among the atoms of a crystal and their images, with a reach in Å.</summary>
    public static NeighbourSearch Search(Crystal crystal, double reach) => NeighbourSearch.Along(
        Cartesian.PlacesOf(crystal.Atoms), crystal.Period.Angstroms, reach, crystal.SheetWidth?.Angstroms);

    /// <summary>The good fits among those that put the lead's first atom on an atom of the supercell.</summary>
    private Fit[] Fits()
    {
        var first = lead.Atoms[0];
        return [.. supercell.Atoms
            .Where(atom => atom.Element == first.Element)
            .Select(atom => FitNear(Cartesian.Of(atom.Position) - Cartesian.Of(first.Position)))
            .Where(fit => fit.WorstMisfit < Relaxed)];
    }

    private Fit FitNear(Cartesian guess)
    {
        var steps = lead.Atoms.Select(atom => StepToPartner(atom, guess, inSupercell, supercell) ?? default);
        var shift = guess + (1.0 / lead.Atoms.Count * steps.Aggregate((a, b) => a + b));

        // Each atom of either crystal, by its z from the middle of the cell, with its distance from its partner.
        double period = lead.Period.Angstroms;
        double halfLength = supercell.Period.Angstroms / 2;
        int cells = (int)(halfLength / period) + 1;
        List<(double Z, double Misfit)> atoms = [];
        foreach (var atom in lead.Repeated(-cells * period, (2 * cells) + 1))
        {
            double misfit = StepToPartner(atom, shift, inSupercell, supercell)?.Norm ?? Foreign;
            atoms.Add((atom.Position.Z.Angstroms - (period / 2), misfit));
        }

        foreach (var atom in supercell.Repeated(-4 * halfLength, 5))
        {
            double misfit = StepToPartner(atom, -1 * shift, inLead, lead)?.Norm ?? Foreign;
            atoms.Add((atom.Position.Z.Angstroms - shift.Z - (period / 2), misfit));
        }

        double worst = atoms.Where(atom => Math.Abs(atom.Z) < period / 2).Max(atom => atom.Misfit);
        double weighted = atoms
            .Where(atom => Math.Abs(atom.Z) < halfLength)
            .Sum(atom => atom.Misfit * Math.Exp(-Math.Abs(atom.Z) / HealingLength));

        // An atom whose spin is reversed counts as a foreign one.
        var reversals = Reversals(shift, cells).Where(atom => Math.Abs(atom.Z) < halfLength).ToArray();
        weighted += reversals.Sum(atom => Foreign * atom.Share * Math.Exp(-Math.Abs(atom.Z) / HealingLength));
        bool isAlike = reversals.All(atom => Math.Abs(atom.Z) >= period / 2 || atom.Share < MostReversed);
        return new(shift, worst, weighted, isAlike);
    }

    /// <summary>
    /// For each atom of so many cells of the lead on either side of one: its z from the middle of that cell, and how
    /// far its partner's exchange field differs from its own, as a share of a reversal of the strongest.
    /// </summary>
    private IEnumerable<(double Z, double Share)> Reversals(Cartesian shift, int cells)
    {
        double period = lead.Period.Angstroms;
        double strongest = leadExchange.Max(Math.Abs);
        if (strongest < FaintExchange)
        {
            yield break;
        }

        // The atoms come cell by cell.
        foreach (var (index, atom) in lead.Repeated(-cells * period, (2 * cells) + 1).Index())
        {
            inSupercell.Find(Cartesian.Of(atom.Position) + shift, near);
            if (near is [var (partner, _)])
            {
                double difference = supercellExchange[partner] - leadExchange[index % leadExchange.Length];
                yield return (atom.Position.Z.Angstroms - (period / 2), Math.Abs(difference) / (2 * strongest));
            }
        }
    }

    /// <summary>The step from a shifted atom to one of its element in the other crystal, if one is near.</summary>
    private Cartesian? StepToPartner(Atom atom, Cartesian shift, NeighbourSearch inOther, Crystal other)
    {
        inOther.Find(Cartesian.Of(atom.Position) + shift, near);
        return near is [var (partner, step)] && other.Atoms[partner].Element == atom.Element ? step : null;
    }

    /// <summary>One way to lay the lead over the supercell.</summary>
    /// <param name="Shift">Where the lead's origin lies.</param>
    /// <param name="WorstMisfit">The largest distance between partners in the cell that starts there, Å.</param>
    /// <param name="WeightedMisfit">The sum of all such distances, weighted by their nearness to that cell.</param>
    /// <param name="IsMagnetisedAlike">Whether that cell has about the lead's exchange field.</param>
    private sealed record Fit(Cartesian Shift, double WorstMisfit, double WeightedMisfit, bool IsMagnetisedAlike);
}
