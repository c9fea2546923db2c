using System.Numerics;

namespace Bloch;

/// <summary>
/// Coordinates across a stretch in which it is centred on the z axis, and as many as can be of its mirror planes are
/// x = 0 and y = 0. A wire is turned about its axis to get there, and a sheet is shifted along x.
/// </summary>
internal sealed class CrossFrame
{
    // The mirrors of a round wire are sought among the planes between so many of its outermost atoms.
    private const int MostDirections = 96;

    private static readonly Mirrors[] BothMirrors = [Mirrors.X, Mirrors.Y];

    // A point x + iy has the coordinates (x + iy − centre) × turn in this frame.
    private readonly Complex centre;
    private readonly Complex turn;

    // How far an atom may be from its symmetric place, Å.
    private readonly double tolerance;

    // The repeat of a sheet along x, Å; null for a wire.
    private readonly double? width;

    private CrossFrame(Complex centre, Complex turn, double tolerance, double? width)
    {
        this.centre = centre;
        this.turn = turn;
        this.tolerance = tolerance;
        this.width = width;
    }

    /// <param name="source">The lead that is centred.</param>
    /// <param name="body">The atoms of the stretch, or of its differing part.</param>
    /// <param name="tolerance">How far an atom may be from its symmetric place, Å.</param>
    public static CrossFrame OfWire(Crystal source, Atom[] body, double tolerance)
    {
        var centre = Centroid(source);
        Complex[] points = [.. source.Atoms.Select(atom => Across(atom) - centre).OrderByDescending(Complex.Abs)];
        CrossFrame TurnedBy(double angle) => new(centre, Complex.FromPolarCoordinates(1, -angle), tolerance, null);

        // The phase of Σ (x + iy)² is twice that of the widest direction. The sum vanishes if the wire is round.
        var moment = points.Select(r => r * r).Aggregate(Complex.Add);
        if (moment.Magnitude > 1e-3 * points.Sum(r => r.Magnitude * r.Magnitude))
        {
            return TurnedBy(moment.Phase / 2);
        }

        // A mirror takes the outermost atom to another, so it halves the angle between them.
        var frames = points.Take(MostDirections).Select(r => TurnedBy((r.Phase + points[0].Phase) / 2));
        return MostSymmetric(frames, source, body);
    }

    /// <inheritdoc cref="OfWire"/>
    public static CrossFrame OfSheet(Crystal source, Atom[] body, double tolerance)
    {
        double height = Centroid(source).Imaginary;
        double width = source.CrossSection.Width.Angstroms;

        // A mirror lies midway between the first atom and another of its element. If none is better, x stays as given.
        var first = source.Atoms[0];
        var frames = source.Atoms
            .Where(atom => atom.Element == first.Element)
            .Select(atom => (atom.Position.X.Angstroms + first.Position.X.Angstroms) / 2)
            .Prepend(0)
            .Select(plane => new CrossFrame(new(plane, height), Complex.One, tolerance, width));
        return MostSymmetric(frames, source, body);
    }

    /// <summary>Atoms in this frame. Those of a sheet come to lie within half a width of x = 0.</summary>
    public Atom[] Place(IEnumerable<Atom> atoms) => [.. atoms.Select(Place)];

    /// <summary>Gives atoms exactly those mirrors that they have to within the tolerance.</summary>
    public Atom[] Symmetrised(Atom[] atoms, Length? period)
    {
        foreach (var mirror in BothMirrors)
        {
            atoms = Averaged(atoms, mirror, period) ?? atoms;
        }

        return atoms;
    }

    private static Complex Across(Atom atom) => new(atom.Position.X.Angstroms, atom.Position.Y.Angstroms);

    private static Complex Centroid(Crystal lead) =>
        lead.Atoms.Select(Across).Aggregate(Complex.Add) / lead.Atoms.Count;

    // One mirror of the whole stretch counts for more than both of the lead alone.
    private static CrossFrame MostSymmetric(IEnumerable<CrossFrame> frames, Crystal source, Atom[] body) =>
        frames.MaxBy(frame => (4 * frame.CountMirrors(body, null)) + frame.CountMirrors(source.Atoms, source.Period))!;

    private Atom Place(Atom atom)
    {
        var across = (Across(atom) - centre) * turn;
        var place = new Cartesian(across.Real, across.Imaginary, atom.Position.Z.Angstroms);
        return atom with { Position = place.WrappedAcross(width).ToPosition() };
    }

    private int CountMirrors(IEnumerable<Atom> atoms, Length? period)
    {
        var placed = Place(atoms);
        return BothMirrors.Count(mirror => Averaged(placed, mirror, period) is not null);
    }

    /// <summary>Moves each atom halfway to the mirror image of its partner; null if an atom has none.</summary>
    private Atom[]? Averaged(Atom[] atoms, Mirrors mirror, Length? period)
    {
        Cartesian Image(Cartesian r) => mirror == Mirrors.X ? r with { X = -r.X } : r with { Y = -r.Y };
        var points = Cartesian.PlacesOf(atoms);
        var search = NeighbourSearch.Along(points, period?.Angstroms, 2 * tolerance, width);
        var near = new List<(int Index, Cartesian Step)>();
        var averaged = new Atom[atoms.Length];
        for (int i = 0; i < atoms.Length; i++)
        {
            search.Find(Image(points[i]), near);
            if (near is not [var (partner, step)] || atoms[partner].Element != atoms[i].Element)
            {
                return null;
            }

            averaged[i] = atoms[i].Shifted(0.5 * Image(step));
        }

        return averaged;
    }
}
