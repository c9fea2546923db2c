namespace Bloch;

/// <summary>Two wires or sheets put end to end, and the mending of the bonds that this cuts.</summary>
internal sealed class Joint
{
    // Å. A bond is still there if an atom lies this near to where it led.
    private const double BondSlack = 0.6;

    // Two bonds are those of sp² carbons to one lost neighbour if their cosine is below this: it is −0.5 at 120°.
    private const double Sp2Cosine = -0.45;

    private readonly BondedAtom[] sites;

    // The places of the atoms other than hydrogen.
    private readonly Cartesian[] skeleton;

    // The repeat of a sheet along x, Å; null for a wire.
    private readonly double? width;

    public Joint(Crystal source, int sourceCells, Crystal drain, int drainCells)
    {
        Plane = sourceCells * source.Period.Angstroms;
        width = source.SheetWidth?.Angstroms;
        sites = [.. Sites(source, 0, sourceCells), .. Sites(drain, Plane, drainCells)];
        skeleton = Cartesian.PlacesOf(sites.Select(site => site.Atom).Where(atom => atom.Element != "H"));
    }

    /// <summary>The z at which the two meet, Å.</summary>
    public double Plane { get; }

    /// <summary>The atoms that stay, and the hydrogen atoms that are added to them.</summary>
    /// <param name="reach">Atoms farther than this from the plane are left as they are, Å.</param>
    /// <param name="passivate">Whether to cap each bond that is cut and not made again.</param>
    public (List<Atom> Atoms, List<Atom> Caps) Mend(double reach, bool passivate)
    {
        List<Atom> atoms = [];
        List<Atom> caps = [];
        List<CutBond> cutBonds = [];
        foreach (var site in sites)
        {
            if (Math.Abs(site.Place.Z - Plane) > reach)
            {
                atoms.Add(site.Atom);
            }
            else if (site.Atom.Element != "H")
            {
                atoms.Add(site.Atom);
                cutBonds.AddRange(CutBonds(site));
                caps.AddRange(LostHydrogens(site));
            }
            else if (!CutBonds(site).Any() && !IsTaken(site.Place))
            {
                atoms.Add(site.Atom);
            }
        }

        if (passivate)
        {
            Passivate(cutBonds, atoms, caps);
        }

        var places = Cartesian.PlacesOf(atoms);
        caps.RemoveAll(cap => places.Any(place => IsNear(place - Cartesian.Of(cap.Position))));
        return (atoms, caps);
    }

    /// <summary>The atoms of some cells of a wire, from a z in Å on.</summary>
    private static IEnumerable<BondedAtom> Sites(Crystal wire, double start, int cells)
    {
        var bonding = Bonding.Of(wire);
        foreach (var (i, atom) in wire.Repeated(start, cells).Index())
        {
            var neighbours = bonding.Neighbours(i % wire.Atoms.Count);
            yield return new(atom, [.. neighbours.Select(n => (wire.Atoms[n.Index].Element, n.Step))]);
        }
    }

    private bool IsNear(Cartesian step) => step.WrappedAcross(width).Norm < BondSlack;

    private bool IsTaken(Cartesian place) => skeleton.Any(other => IsNear(other - place));

    private bool IsOnSourceSide(Cartesian place) => place.Z < Plane - Crystal.OnPlane;

    /// <summary>The bonds of an atom that led to one other than hydrogen, and now lead nowhere.</summary>
    private IEnumerable<CutBond> CutBonds(BondedAtom site) => site.Bonds
        .Where(bond => bond.Element != "H" && !IsTaken(site.Place + bond.Step))
        .Select(bond => new CutBond(site.Atom, bond.Step, site.Place + bond.Step));

    /// <summary>An atom's hydrogens across the plane, which were cut off with the rest of their wire.</summary>
    private IEnumerable<Atom> LostHydrogens(BondedAtom site) => site.Bonds
        .Where(bond => bond.Element == "H")
        .Select(bond => site.Place + bond.Step)
        .Where(place => IsOnSourceSide(place) != IsOnSourceSide(site.Place) && !IsTaken(place))
        .Select(place => new Atom("H", place.ToPosition()));

    /// <summary>
    /// Caps each cut bond with hydrogen. Two sp² carbons that have lost the same neighbour have no room for a hydrogen
    /// each, so that neighbour is put back, and capped instead.
    /// </summary>
    private void Passivate(List<CutBond> cutBonds, List<Atom> atoms, List<Atom> caps)
    {
        foreach (var (i, (from, step, to)) in cutBonds.Index())
        {
            int other = cutBonds.FindIndex(bond => bond.From != from && IsNear(bond.To - to));
            if (other < 0 || from.Element != "C" || step.Unit.Dot(cutBonds[other].Step.Unit) > Sp2Cosine)
            {
                caps.Add(WireStretch.Cap(from, step));
            }
            else if (other > i)
            {
                PutBack(from.Shifted(step), step + cutBonds[other].Step, atoms, caps);
            }
        }
    }

    /// <summary>Puts a lost carbon back, and caps its third bond, which is given as a step outward.</summary>
    /// <remarks>
    /// At the foot of a step, a hydrogen of the narrower wire may sit in the carbon's place, and gives way. The third
    /// bond then points at the next hydrogen of that edge, and leaves no room for a cap. A second carbon takes the
    /// place of that hydrogen, which closes a hexagon, and is capped instead.
    /// </remarks>
    private void PutBack(Atom carbon, Cartesian outward, List<Atom> atoms, List<Atom> caps)
    {
        var place = Cartesian.Of(carbon.Position);
        var beyond = place + outward;
        int displaced = atoms.RemoveAll(atom => IsHydrogenNear(atom, place));
        int inTheWay = atoms.FindIndex(atom => IsHydrogenNear(atom, beyond));
        atoms.Add(carbon);
        if (displaced == 0 || inTheWay < 0)
        {
            caps.Add(WireStretch.Cap(carbon, outward));
            return;
        }

        var bondFromEdge = (beyond - Cartesian.Of(atoms[inTheWay].Position)).WrappedAcross(width);
        var second = carbon.Shifted(outward);
        atoms.RemoveAt(inTheWay);
        atoms.Add(second);
        caps.Add(WireStretch.Cap(second, outward.Unit + bondFromEdge.Unit));
    }

    private bool IsHydrogenNear(Atom atom, Cartesian place) =>
        atom.Element == "H" && IsNear(Cartesian.Of(atom.Position) - place);

    /// <summary>A bond from an atom to a place that is now empty.</summary>
    private readonly record struct CutBond(Atom From, Cartesian Step, Cartesian To);

    /// <summary>An atom with the bonds that it has in its endless wire.</summary>
    private sealed record BondedAtom(Atom Atom, (string Element, Cartesian Step)[] Bonds)
    {
        public Cartesian Place => Cartesian.Of(Atom.Position);
    }
}
