namespace Bloch;

/// <summary>Finds the wire or the sheet in a run's box, and a cell whose third side is along the current.</summary>
internal sealed class RunCell
{
    // Å. Atoms nearer than this have no vacuum between them.
    private const double LeastVacuum = 4;

    // Å. A supercell with a gap is squeezed to this length along the current.
    private const double SqueezedLength = 2;

    private readonly Cartesian[] lattice;

    // The run's reciprocal lattice vectors along our axes, 1/Å.
    private readonly Cartesian[] reciprocal;

    /// <param name="run">The run.</param>
    /// <param name="direction">For a sheet, the direction of transport in its two lattice vectors.</param>
    /// <param name="lead">
    /// That of the lead, if the run is joined to one. A sheet's direction is then the one that the lead's has in space,
    /// and the atoms may have gaps along it.
    /// </param>
    public RunCell(GroundState run, (int U, int V)? direction = null, RunCell? lead = null)
    {
        lattice = [.. run.Lattice.Select(Cartesian.Of)];
        var shape = Unwrap(run, squeeze: place => place);
        if (Fault(run, shape, direction is not null) is not null && lead is not null)
        {
            // A tunnel gap parts the atoms along the current. With that way squeezed short, they hang together again.
            var along = lead.Vector(lead.Sides[2]).Unit;
            double factor = Math.Min(1, SqueezedLength / lattice.Max(side => Math.Abs(side.Dot(along))));
            shape = Unwrap(run, squeeze: place => place - ((1 - factor) * place.Dot(along) * along));
        }

        if (Fault(run, shape, direction is not null) is { } fault)
        {
            throw Guard.Bad(nameof(run), $"{fault}.");
        }

        Cartesian[] atoms = [.. shape.Atoms.Select(place => place!.Value)];
        (Sides, Lattice, Places, var centre) = direction is { } inSheet
            ? OfSheet(run, atoms, shape.Normal.Primitive(), inSheet, lead)
            : OfWire(atoms, shape.Repeats);
        var sides = Array.ConvertAll(Sides, Vector);
        var dual = NeighbourSearch.Dual(sides);
        double Lean(Cartesian side) => Lattice.IsSheet ? 0 : Cleaned(side.Dot(sides[2].Unit)) / Lattice.Period;
        Tilt = (Lean(sides[0]), Lean(sides[1]));
        Origin = new(dual[0].Dot(centre), dual[1].Dot(centre), dual[2].Dot(centre));
        var z = sides[2].Unit;
        var x = Across(sides[0], z).Unit;
        Axes = [x, z.Cross(x), z];
        reciprocal = Array.ConvertAll(NeighbourSearch.Dual(lattice), side => 2 * Math.PI * Turned(side));
    }

    /// <summary>Our x, y and z in the run's coordinates.</summary>
    public Cartesian[] Axes { get; }

    /// <summary>That of the run's own cell, Å³.</summary>
    public double VolumeOfRun => Math.Abs(lattice[0].Dot(lattice[1].Cross(lattice[2])));

    /// <summary>The new cell's vectors. It is right-handed, and for a wire of the same volume.</summary>
    public Triple[] Sides { get; }

    /// <summary>That cell, with its first two sides set upright.</summary>
    public Lattice Lattice { get; }

    /// <summary>How far those sides lean along the wire, in periods.</summary>
    public (double X, double Y) Tilt { get; }

    /// <summary>The point on the wire's axis that is the new origin, in fractions of the leaning sides.</summary>
    public Fractional Origin { get; }

    /// <summary>The atoms of one whole wire, each with its place in the run's list.</summary>
    public (int Index, Fractional Place)[] Places { get; }

    /// <summary>A vector of the run along our axes.</summary>
    public Cartesian Turned(Cartesian vector) => new(vector.Dot(Axes[0]), vector.Dot(Axes[1]), vector.Dot(Axes[2]));

    /// <summary>So many of each of the run's reciprocal lattice vectors, along our axes, in 1/Å.</summary>
    public Cartesian WaveVector(double a, double b, double c) =>
        (a * reciprocal[0]) + (b * reciprocal[1]) + (c * reciprocal[2]);

    /// <summary>Why a run is not the wire or the sheet that it should be, with the cure; null if it is.</summary>
    private static string? Fault(GroundState run, Shape shape, bool isSheet)
    {
        int stray = Array.IndexOf(shape.Atoms, null);
        if (stray >= 0)
        {
            return $"In {run.Name}, {run.Atoms[stray].Atom.Name(stray)} is in a piece that lies over {LeastVacuum} Å " +
                "from the first atom's. Give a run of one wire";
        }

        if (shape.Repeats.Count == 0)
        {
            return $"{run.Name} holds no wire: its atoms are over {LeastVacuum} Å from all their images. Give one " +
                "period of one";
        }

        var normal = shape.Normal;
        if (shape.Repeats.Exists(repeat => repeat.Dot(normal) != 0))
        {
            return $"{run.Name} has no vacuum: its atoms come within {LeastVacuum} Å of their images in every " +
                "direction. Repeat it in a box with 8 Å or more around a wire or a sheet";
        }

        if (normal != default && !isSheet)
        {
            return $"{run.Name} has no vacuum around a wire: it is a sheet, or its wires are under {LeastVacuum} Å " +
                "apart. Name the direction of transport in the sheet, or enlarge the box";
        }

        return normal == default && isSheet ? $"{run.Name} holds a wire. Give a direction only for a sheet" : null;
    }

    // A length that is only the rounding of the run's lattice vectors counts as zero.
    private static double Cleaned(double length) => Math.Abs(length) < 1e-5 ? 0 : length;

    private static Cartesian Across(Cartesian r, Cartesian axis) => r - (r.Dot(axis) * axis);

    private Cartesian Vector(Triple n) => (n.A * lattice[0]) + (n.B * lattice[1]) + (n.C * lattice[2]);

    private Placement OfWire(Cartesian[] atoms, List<Triple> repeats)
    {
        // Of the two senses of the axis, the one nearer to +z is taken, or else to +y or +x.
        var along = repeats[0].Primitive();
        var axis = Vector(along);
        if (axis.X + (2 * axis.Y) + (4 * axis.Z) < 0)
        {
            along = -1 * along;
        }

        var across = SidesAcross(along);
        var first = Vector(across[0]);
        var second = Vector(across[1]);
        var z = Vector(along).Unit;
        var x = Across(first, z).Unit;
        var y = z.Cross(x);
        var cell = new Lattice(first.Dot(x), second.Dot(y), Cleaned(second.Dot(x)), Vector(along).Norm);
        var centre = Across(1.0 / atoms.Length * atoms.Aggregate((a, b) => a + b), z);
        var places = atoms.Select((r, i) => (i, cell.Locate((r - centre).Dot(x), (r - centre).Dot(y), r.Dot(z))));
        return new([.. across, along], cell, [.. places], centre);
    }

    private Placement OfSheet(
        GroundState run, Cartesian[] atoms, Triple normal, (int U, int V) direction, RunCell? lead)
    {
        Triple[] axes = [new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)];
        Triple[] inPlane = [.. axes.Where(axis => axis.Dot(normal) == 0)];
        bool leans = inPlane.Any(axis => Math.Abs(Vector(axis).Unit.Dot(Vector(normal).Unit)) > 1e-5);
        if (inPlane is not [var a, var b] || leans)
        {
            throw Guard.Bad(nameof(run),
                $"The box of {run.Name} leans. Give two lattice vectors in the sheet, and one at right angles to it.");
        }

        Triple Side((int U, int V) n) => (n.U * a) + (n.V * b);
        if (lead is not null)
        {
            var along = lead.Vector(lead.Sides[2]).Unit;
            var multiples = Enumerable.Range(-12, 25);
            var directions = from u in multiples from v in multiples select (u, v);
            direction = directions.FirstOrDefault(n => (Vector(Side(n)).Unit - along).Norm < 1e-5);
            if (direction == default)
            {
                throw Guard.Bad(nameof(run),
                    $"No lattice vector of {run.Name} points along the lead's {along}. Turn all runs the same way.");
            }
        }

        Atom[] unwrapped = [.. atoms.Zip(run.Atoms, (r, given) => given.Atom with { Position = r.ToPosition() })];
        var sheet = new SheetCell(Vector(a), Vector(b), direction, unwrapped);
        var cell = new Lattice(sheet.Width, Vector(normal).Norm, 0, sheet.Period) { IsSheet = true };
        var up = Math.Sign(Vector(a).Cross(Vector(b)).Dot(Vector(normal))) * normal;
        var places = sheet.Atoms.Select(atom => (atom.Index, cell.Locate(atom.Place.ToPosition())));
        return new([Side(sheet.Across), up, Side(sheet.Along)], cell, [.. places], sheet.Origin);
    }

    /// <summary>Follows the bonds from the first atom.</summary>
    /// <param name="run">The run.</param>
    /// <param name="squeeze">A linear map, after which distances are measured.</param>
    private Shape Unwrap(GroundState run, Func<Cartesian, Cartesian> squeeze)
    {
        Cartesian[] given = [.. run.Atoms.Select(a => Cartesian.Of(a.Atom.Position))];
        Cartesian[] points = [.. given.Select(squeeze)];
        Cartesian[] sides = [.. lattice.Select(squeeze)];
        var search = new NeighbourSearch(points, sides, LeastVacuum);
        var dual = NeighbourSearch.Dual(sides);

        // The lattice vector by which each atom is moved.
        var moves = new Triple?[given.Length];
        List<(int Index, Cartesian Step)> near = [];
        HashSet<Triple> repeats = [];
        moves[0] = default(Triple);
        Queue<int> pending = new([0]);
        while (pending.TryDequeue(out int i))
        {
            search.Find(points[i], near);
            foreach (var (j, step) in near)
            {
                int Cells(int axis) => (int)Math.Round(dual[axis].Dot(points[i] + step - points[j]));
                var move = moves[i]!.Value + new Triple(Cells(0), Cells(1), Cells(2));
                if (moves[j] is not { } known)
                {
                    moves[j] = move;
                    pending.Enqueue(j);
                }
                else if (move != known)
                {
                    repeats.Add(move + (-1 * known));
                }
            }
        }

        var unwrapped = given.Zip(moves, (place, move) => move is { } by ? place + Vector(by) : (Cartesian?)null);
        return new([.. unwrapped], [.. repeats]);
    }

    /// <summary>The two shortest vectors across the wire that complete a cell; the run's own if they will do.</summary>
    private Triple[] SidesAcross(Triple along)
    {
        var z = Vector(along).Unit;
        var range = Enumerable.Range(-2, 5);
        Triple[] small = [.. from a in range from b in range from c in range select new Triple(a, b, c)];
        var pairs =
            from first in small
            from second in small
            where Math.Abs(first.Cross(second).Dot(along)) == 1 && Vector(first).Cross(Vector(second)).Dot(z) > 0
            select new[] { first, second };

        // The shortest across the wire wins, then the one that leans least, then the one nearest to x and y.
        (double, double, double) Rank(Triple[] pair)
        {
            var p = Vector(pair[0]);
            var q = Vector(pair[1]);
            double lengthAcross = Across(p, z).Norm + Across(q, z).Norm;
            double alignment = p.Unit.X + (0.5 * q.Unit.Y) + (0.1 * (p.Unit.Y + q.Unit.Z));
            return (Math.Round(lengthAcross, 3), Math.Round(p.Norm + q.Norm, 3), -Math.Round(alignment, 6));
        }

        return pairs.OrderBy(Rank).First();
    }

    /// <summary>The new cell with its atoms, and its origin in the run's coordinates.</summary>
    private sealed record Placement(
        Triple[] Sides, Lattice Lattice, (int Index, Fractional Place)[] Places, Cartesian Centre);

    /// <summary>How a run's atoms hang together.</summary>
    /// <param name="Atoms">Each one, moved next to its neighbours; null if no bonds lead to it from the first.</param>
    /// <param name="Repeats">The translations that lead along bonds from an atom to its images.</param>
    private sealed record Shape(Cartesian?[] Atoms, List<Triple> Repeats)
    {
        /// <summary>A reciprocal vector at right angles to two of those; zero if they all lie in one line.</summary>
        public Triple Normal => Repeats.Select(repeat => repeat.Cross(Repeats[0])).FirstOrDefault(n => n != default);
    }
}
