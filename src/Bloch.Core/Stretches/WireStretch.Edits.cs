namespace Bloch;

public sealed partial class WireStretch
{
    // Å. Nearer than this, two hydrogens on different atoms would be a molecule.
    private const double RoomForHydrogen = 1;

    /// <summary>The place in <see cref="Atoms"/> of the atom other than hydrogen that is nearest to a point.</summary>
    public int AtomNear(Position point) => Enumerable.Range(0, Atoms.Count)
        .OrderBy(i => Atoms[i].Element == "H")
        .ThenBy(i => RoundedDistance(Cartesian.Of(Atoms[i].Position), point))
        .First();

    /// <summary>The same stretch with more atoms.</summary>
    public WireStretch WithAtoms(params IEnumerable<Atom> atoms)
    {
        ArgumentNullException.ThrowIfNull(atoms);
        return Edited([.. Atoms, .. atoms]);
    }

    /// <summary>The same stretch with an atom, counted from 0, at another place.</summary>
    public WireStretch WithAtomAt(int atom, Position position) => Replaced(atom, a => a with { Position = position });

    /// <summary>The same stretch with an atom, counted from 0, replaced by one of another element.</summary>
    public WireStretch WithElement(int atom, string element) => Replaced(atom, a => a with { Element = element });

    /// <summary>The same stretch without some atoms, and without the hydrogen that was bonded to them.</summary>
    /// <param name="atoms">Their places in <see cref="Atoms"/>, from 0.</param>
    /// <param name="passivate">Whether to put a hydrogen atom along each bond that is cut.</param>
    public WireStretch Without(IEnumerable<int> atoms, bool passivate = false)
    {
        ArgumentNullException.ThrowIfNull(atoms);
        HashSet<int> gone = [.. atoms.Select(i => Guard.Index(i, Atoms.Count, "atom", nameof(atoms)))];
        var bonding = Bonding;
        bool IsHydrogen(int i) => bonding.Atoms[i].Element == "H";
        List<int> looseHydrogens = [];
        List<Atom> caps = [];
        foreach (int removed in gone.Order().Where(i => !IsHydrogen(i)))
        {
            foreach (var (neighbour, bond) in bonding.Neighbours(removed).Where(n => !gone.Contains(n.Index)))
            {
                if (IsHydrogen(neighbour))
                {
                    looseHydrogens.Add(neighbour);
                }
                else if (passivate)
                {
                    caps.Add(Cap(bonding.Atoms[neighbour], -1 * bond));
                }
            }
        }

        gone.UnionWith(looseHydrogens);
        RequireRoomFor(caps);
        return Edited([.. Atoms.Where((_, i) => !gone.Contains(i)), .. caps]);
    }

    /// <summary>The same stretch without the atom nearest to a point. Its neighbours are not relaxed.</summary>
    /// <param name="near">The point.</param>
    /// <param name="passivate">Whether to cap the cut bonds with hydrogen, for which sp² carbon has no room.</param>
    public WireStretch WithVacancy(Position near, bool passivate = false) => Without([AtomNear(near)], passivate);

    /// <summary>
    /// The same stretch with a Stone-Wales defect: the sp² bond nearest to a point is turned by 90° within the sheet,
    /// which makes two pentagons and two heptagons. It is not relaxed.
    /// </summary>
    public WireStretch WithStoneWales(Position near)
    {
        var bonding = Bonding;
        Cartesian Place(int i) => Cartesian.Of(Atoms[i].Position);
        bool IsInSheet(int i) => i < Atoms.Count && bonding.HybridOf(i) == Hybrid.Sp2
            && bonding.Neighbours(i).Count(n => bonding.Atoms[n.Index].Element == "C") == 3;
        var bonds = BondsAmong(bonding, IsInSheet);
        if (bonds.Count == 0)
        {
            throw Guard.Refusal($"No two bonded carbons each have three carbon neighbours. Take a tube or a ribbon.");
        }

        var (first, second, step) = bonds.MinBy(bond => RoundedDistance(Place(bond.From) + (0.5 * bond.Step), near));
        var half = 0.5 * step;
        var centre = Place(first) + half;

        // The line between an atom's two other neighbours lies in the sheet, nearly at right angles to the bond.
        Cartesian[] otherBonds = [.. bonding.Neighbours(first).Where(n => n.Step != step).Select(n => n.Step)];
        var across = otherBonds[0] - otherBonds[1];
        var turnedHalf = half.Norm * (across - (across.Dot(half.Unit) * half.Unit)).Unit;
        Atom[] atoms = [.. Atoms];
        atoms[first] = atoms[first] with { Position = (centre + turnedHalf).ToPosition() };
        atoms[second] = atoms[second] with { Position = (centre - turnedHalf).ToPosition() };
        return Edited(atoms);
    }

    /// <summary>
    /// The same stretch with rough armchair edges: pairs of edge atoms are taken out at random, and the cut bonds are
    /// capped with hydrogen.
    /// </summary>
    /// <param name="from">Where the roughness starts along z.</param>
    /// <param name="to">Where it ends.</param>
    /// <param name="probability">The chance of each pair to be taken out.</param>
    /// <param name="seed">The same seed gives the same edges.</param>
    public WireStretch WithRoughEdges(Length from, Length to, double probability, int seed)
    {
        if (probability is not (>= 0 and <= 1))
        {
            throw Guard.Bad(nameof(probability), $"{probability} is no probability. Give 0 to 1.");
        }

        var bonding = Bonding;
        bool IsEdge(int i) => i < Atoms.Count && Atoms[i].Element == "C" && bonding.Neighbours(i).Count == 3
            && bonding.Neighbours(i).Count(n => bonding.Atoms[n.Index].Element == "H") == 1;
        bool IsInRange(int i) => Atoms[i].Position.Z >= from && Atoms[i].Position.Z <= to;
        var pairs = BondsAmong(bonding, i => IsEdge(i) && IsInRange(i));
        if (pairs.Count == 0)
        {
            throw Guard.Bad(nameof(to),
                $"There is no armchair edge from z = {from} to {to}. Give a range within an armchair ribbon.");
        }

        var random = new Random(seed);
        List<int> removed = [];
        foreach (var pair in pairs)
        {
            if (random.NextDouble() < probability)
            {
                removed.Add(pair.From);
                removed.Add(pair.To);
            }
        }

        return Without(removed, passivate: true);
    }

    /// <summary>In Å, rounded so that the first of several equally near places wins, whatever the last bits.</summary>
    private static double RoundedDistance(Cartesian place, Position point) =>
        Math.Round((place - Cartesian.Of(point)).Norm, 6);

    /// <summary>A hydrogen atom on another, along a bond that is cut.</summary>
    internal static Atom Cap(Atom on, Cartesian bond) =>
        new("H", (Cartesian.Of(on.Position) + (Crystal.BondToHydrogen(on.Element) * bond.Unit)).ToPosition());

    private static void RequireRoomFor(List<Atom> caps)
    {
        var places = Cartesian.PlacesOf(caps);
        foreach (var (i, cap) in caps.Index())
        {
            double gap = places.Take(i).Select(other => (other - places[i]).Norm).DefaultIfEmpty(RoomForHydrogen).Min();
            if (gap < RoomForHydrogen)
            {
                throw Guard.Bad("passivate",
                    $"There is no room to cap the bonds near {cap.Position}: two hydrogens would be {gap:F2} Å " +
                    $"apart. Take out more atoms, leave the bonds bare, or add hydrogens where you want them.");
            }
        }
    }

    /// <summary>Each bond between two of the chosen atoms, once.</summary>
    private List<(int From, int To, Cartesian Step)> BondsAmong(Bonding bonding, Func<int, bool> isChosen)
    {
        List<(int From, int To, Cartesian Step)> bonds = [];
        foreach (int i in Enumerable.Range(0, Atoms.Count).Where(isChosen))
        {
            foreach (var (j, step) in bonding.Neighbours(i))
            {
                if (j > i && isChosen(j))
                {
                    bonds.Add((i, j, step));
                }
            }
        }

        return bonds;
    }

    private WireStretch Replaced(int atom, Func<Atom, Atom> change)
    {
        Guard.Index(atom, Atoms.Count, "atom");
        return Edited([.. Atoms.Select((a, i) => i == atom ? change(a) : a)]);
    }

    private WireStretch Edited(Atom[] atoms) => Create(Source, Drain, atoms, Length.Angstroms);
}
