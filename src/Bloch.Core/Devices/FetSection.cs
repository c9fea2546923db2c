namespace Bloch;

/// <summary>
/// The cross-section of a field-effect transistor: its body, its oxide and its gate. All lengths are in Å.
/// </summary>
internal sealed class FetSection
{
    // The body ends this far beyond its atoms, about where their van der Waals surface lies.
    private const double AtomRadius = 1.6;

    // It ends at least this far beyond any hydrogen.
    private const double HydrogenRadius = 0.5;

    // Plates above and below a wire overhang it by at least this, so that their fields reach round its sides.
    private const double LeastOverhang = 20;

    private readonly FetLayout layout;
    private readonly GateShape shape;

    // The body and the box, from z = 0 to 0.
    private readonly Solid body;
    private readonly Solid box;

    public FetSection(FetLayout layout, IReadOnlyList<Atom> atoms, Length? sheetWidth)
    {
        this.layout = layout;
        IsSheet = sheetWidth is not null;
        shape = layout.Gate ?? (IsSheet ? GateShape.DoubleGate : GateShape.AllRound);
        RequireShapeToSuit();
        body = shape == GateShape.Cylindrical ? RoundBody(atoms) : SquareBody(atoms, sheetWidth);

        double oxide = layout.OxideThickness.Angstroms;
        double beside = Surrounds ? oxide : Math.Max(oxide, LeastOverhang);
        double halfWidth = IsSheet ? body.X1 : body.X1 + beside;
        double below = shape == GateShape.SingleGate ? layout.SubstrateThickness.Angstroms : oxide;
        box = new(-halfWidth, halfWidth, body.Y0 - below, body.Y1 + oxide, 0, 0);
    }

    public bool IsSheet { get; }

    public double BodyArea => body.Area;

    /// <summary>The area of the box, Å².</summary>
    public double Area => box.Area;

    /// <summary>
    /// The farthest that the box reaches from the body's middle, in a direction in which the field varies.
    /// </summary>
    public double Reach => Math.Max(Math.Max(box.Y1, -box.Y0), IsSheet ? 0 : box.X1);

    private bool Surrounds => shape is GateShape.AllRound or GateShape.Cylindrical;

    /// <summary>The dopants in 1 Å of the body's length.</summary>
    public double PerAngstrom(Doping doping) => doping.PerAngstrom(body.X1 - body.X0, BodyArea, IsSheet);

    public Region Body(double from, double to) => Along(body, from, to);

    /// <summary>The dielectrics and the gate of a device that runs from z = 0 to a length.</summary>
    public Electrostatics Surroundings(double length, double gateStart, double gateEnd)
    {
        var whole = Along(box, 0, length);
        var problem = Electrostatics.In(whole, layout.SpacerPermittivity);
        if (layout.OxidePermittivity != layout.SpacerPermittivity)
        {
            // A single gate's oxide ends on the substrate.
            var oxide = shape == GateShape.SingleGate ? box with { Y0 = body.Y0 } : box;
            problem = problem.WithDielectric(Along(oxide, gateStart, gateEnd), layout.OxidePermittivity);
        }

        if (layout.BodyPermittivity != layout.SpacerPermittivity || layout.BodyPermittivity != layout.OxidePermittivity)
        {
            problem = problem.WithDielectric(Body(0, length), layout.BodyPermittivity);
        }

        return problem.WithGate("gate", Gate(whole, gateStart, gateEnd), layout.GateWorkFunction);
    }

    private static Region Along(Solid section, double from, double to) => new(section with { Z0 = from, Z1 = to });

    private Region Gate(Region whole, double start, double end)
    {
        var top = Along(box with { Y0 = box.Y1 }, start, end);
        var bottom = Along(box with { Y1 = box.Y0 }, start, end);
        var from = Length.FromAngstroms(start);
        var to = Length.FromAngstroms(end);
        return shape switch
        {
            GateShape.SingleGate => top,
            GateShape.DoubleGate => top.Union(bottom),
            GateShape.AllRound => Region.Sleeve(whole, from, to),
            _ => Region.CylindricalSleeve(whole, Length.FromAngstroms(box.Y1), from, to),
        };
    }

    private Solid SquareBody(IReadOnlyList<Atom> atoms, Length? sheetWidth)
    {
        double x = HalfExtent(sheetWidth ?? layout.BodyWidth, atoms, at => Math.Abs(at.X.Angstroms));
        double y = HalfExtent(layout.BodyThickness, atoms, at => Math.Abs(at.Y.Angstroms));
        return new(-x, x, -y, y, 0, 0);
    }

    private Solid RoundBody(IReadOnlyList<Atom> atoms)
    {
        double radius = HalfExtent(layout.BodyThickness, atoms, at => double.Hypot(at.X.Angstroms, at.Y.Angstroms));
        return new(-radius, radius, -radius, radius, 0, 0, Outer: radius);
    }

    /// <summary>Half of a given extent, or else the distance from the axis at which the atoms end.</summary>
    private static double HalfExtent(Length? given, IReadOnlyList<Atom> atoms, Func<Position, double> distance)
    {
        double End(Atom atom) => distance(atom.Position) + (atom.Element == "H" ? HydrogenRadius : AtomRadius);

        // Rounding keeps the last bits of a sine out of the settings by which saved work is recognised.
        return given?.Angstroms / 2 ?? Math.Round(atoms.Max(End), 3);
    }

    private void RequireShapeToSuit()
    {
        if (IsSheet && Surrounds)
        {
            throw Guard.Bad(nameof(layout), $"A sheet has no sides for a gate to go round. Give it one gate or two.");
        }

        if (layout.BodyWidth is { } width && (IsSheet || shape == GateShape.Cylindrical))
        {
            throw Guard.Bad(nameof(layout),
                $"Neither a sheet nor a round body can have a width of {width}. Give only the body's thickness.");
        }

        if (Surrounds && !layout.OxidePermittivity.IsIsotropic)
        {
            throw Guard.Bad(nameof(layout),
                $"An oxide of permittivity {layout.OxidePermittivity} has no one equivalent thickness all round a " +
                $"wire. Give it one permittivity, or take flat gates.");
        }
    }
}
