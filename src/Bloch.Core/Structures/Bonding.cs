namespace Bloch;

/// <summary>The orbitals with which an atom of carbon or silicon bonds. The value is its number of σ bonds.</summary>
internal enum Hybrid
{
    Sp = 2,
    Sp2 = 3,
    Sp3 = 4,
}

/// <summary>The covalent bonds of some atoms, from their distances and angles alone. Immutable.</summary>
internal sealed class Bonding
{
    /// <summary>Two atoms are bonded if nearer than the sum of their covalent radii and this, Å.</summary>
    public const double Margin = 0.45;

    // Degrees. Bonds meet at 109.5° in sp³ and 120° in flat sp². In a (3,0) tube their mean angle is still 112.7°.
    private const double LeastSp2Angle = 112;

    // Degrees. This is midway between the 120° of sp² and the 180° of sp.
    private const double LeastSpAngle = 150;

    private readonly (int Index, Cartesian Step)[][] bonds;

    /// <param name="atoms">The atoms of a molecule, or of one period of a wire.</param>
    /// <param name="period">The repeat along z, or null if there is none.</param>
    /// <param name="width">The repeat along x, likewise.</param>
    public Bonding(IReadOnlyList<Atom> atoms, Length? period = null, Length? width = null)
    {
        Atoms = atoms;
        var points = Cartesian.PlacesOf(atoms);
        double[] radii = [.. atoms.Select(atom => Elements.CovalentRadius(atom.Element))];
        double longestBond = (2 * radii.DefaultIfEmpty().Max()) + Margin;
        var search = NeighbourSearch.Along(points, period?.Angstroms, longestBond, width?.Angstroms);
        var near = new List<(int Index, Cartesian Step)>();
        bonds = new (int, Cartesian)[atoms.Count][];
        for (int i = 0; i < atoms.Count; i++)
        {
            search.Find(points[i], near);
            bonds[i] = [.. near.Where(n => n.Step.Norm > 0 && n.Step.Norm < radii[i] + radii[n.Index] + Margin)];
        }
    }

    public IReadOnlyList<Atom> Atoms { get; }

    public static Bonding Of(Crystal crystal) => new(crystal.Atoms, crystal.Period, crystal.SheetWidth);

    /// <summary>The atoms bonded to one, with the step to each. An atom appears once for each bonded image.</summary>
    public IReadOnlyList<(int Index, Cartesian Step)> Neighbours(int atom) => bonds[atom];

    /// <summary>The mean angle between an atom's bonds in degrees; NaN if it has fewer than two.</summary>
    public double MeanAngle(int atom)
    {
        var own = bonds[atom];
        List<double> angles = [];
        for (int i = 1; i < own.Length; i++)
        {
            for (int j = 0; j < i; j++)
            {
                double cosine = own[i].Step.Unit.Dot(own[j].Step.Unit);
                angles.Add(180 * double.AcosPi(Math.Clamp(cosine, -1, 1)));
            }
        }

        return angles.DefaultIfEmpty(double.NaN).Average();
    }

    /// <summary>Sp3, unless the atom is a carbon whose angles and neighbours allow it a π bond.</summary>
    public Hybrid HybridOf(int atom)
    {
        bool hasPartner = bonds[atom].Any(n => Atoms[n.Index].Element != "H" && bonds[n.Index].Length < 4);
        double angle = MeanAngle(atom);
        if (Atoms[atom].Element != "C" || bonds[atom].Length > 3 || !hasPartner || angle < LeastSp2Angle)
        {
            return Hybrid.Sp3;
        }

        return angle > LeastSpAngle ? Hybrid.Sp : Hybrid.Sp2;
    }

    /// <summary>The σ bonds that an atom of H, C or Si lacks. Other elements are not judged, and give 0.</summary>
    public int DanglingBonds(int atom)
    {
        int saturated = Atoms[atom].Element switch
        {
            "H" => 1,
            "C" or "Si" => (int)HybridOf(atom),
            _ => 0,
        };
        return Math.Max(0, saturated - bonds[atom].Length);
    }
}
