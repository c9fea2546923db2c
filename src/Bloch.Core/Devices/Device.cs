namespace Bloch;

/// <summary>A length of wire, from z = 0, among its gates, dielectrics and dopants. Immutable.</summary>
public sealed class Device
{
    // Å. The box and the regions may miss the lengths that they must have by this much.
    private const double FitTolerance = 1e-6;

    // Å. The distance from a transistor's outermost atoms to its gate.
    private const double GateDistance = 10;

    // Å. In the reference transistor, the distance from the ribbon's outermost carbon atoms to the gate beside them.
    private const double RibbonSideDistance = 11.25;

    /// <summary>A device of identical cells.</summary>
    /// <param name="crystal">One cell of the wire.</param>
    /// <param name="cells">How often it repeats between the contacts.</param>
    /// <param name="electrostatics">
    /// The surroundings. Their box must run from z = 0 to the end of the last cell.
    /// </param>
    public Device(Crystal crystal, int cells, Electrostatics electrostatics)
        : this(crystal ?? throw new ArgumentNullException(nameof(crystal)), cells, null, electrostatics)
    {
    }

    /// <summary>A device with defects or junctions.</summary>
    /// <param name="stretch">The atoms between the contacts.</param>
    /// <param name="electrostatics">The surroundings. Their box must run from z = 0 to the stretch's length.</param>
    public Device(WireStretch stretch, Electrostatics electrostatics) : this(
        (stretch ?? throw new ArgumentNullException(nameof(stretch))).Source, stretch.Cells, stretch, electrostatics)
    {
    }

    private Device(Crystal crystal, int cells, WireStretch? stretch, Electrostatics electrostatics)
    {
        ArgumentNullException.ThrowIfNull(electrostatics);
        Crystal = crystal;
        Cells = Guard.AtLeast(cells, 2, "the number of cells");
        Electrostatics = electrostatics;
        Stretch = stretch;
        Planes = stretch?.Layout.Planes
            ?? [.. Enumerable.Range(0, cells + 1).Select(i => i * crystal.Period.Angstroms)];
        RequireSameLength(electrostatics);
        if (crystal.IsSheet)
        {
            RequireUniformAcross(electrostatics);
        }

        RequireAtomsInside(electrostatics);
    }

    /// <summary>One cell of the wire; in a stretch, of its source.</summary>
    public Crystal Crystal { get; }

    /// <summary>The atoms, if the device was made from a stretch.</summary>
    public WireStretch? Stretch { get; }

    /// <summary>The number of cells between the contacts.</summary>
    public int Cells { get; }

    /// <summary>The distance between the contacts.</summary>
    public Length Length => Length.FromAngstroms(Planes[^1]);

    /// <summary>The z at which each cell starts, and at which the last ends.</summary>
    public IReadOnlyList<Length> CellBoundaries => [.. Planes.Select(Length.FromAngstroms)];

    /// <summary>The gates, dielectrics and doping.</summary>
    public Electrostatics Electrostatics { get; }

    /// <summary>The layout, if the device was made by <see cref="Fet"/> or <see cref="FetOn"/>.</summary>
    public FetLayout? Layout { get; internal init; }

    /// <summary>1 if positive gate voltages turn it on, and −1 if its drain is p-type.</summary>
    internal int Polarity => (Layout?.HasHolesAt(Contact.Drain) ?? DonorsAt(Contact.Drain) < 0) ? -1 : 1;

    /// <summary>Whether one end is n-type and the other p-type, as in a tunnel FET.</summary>
    internal bool HasOppositeLeads => Layout is null
        ? DonorsAt(Contact.Source) * DonorsAt(Contact.Drain) < 0
        : Layout.HasHolesAt(Contact.Source) != Layout.HasHolesAt(Contact.Drain);

    /// <summary>
    /// The z at which the first gate starts and the last one ends, Å. Without gates, those of the box.
    /// </summary>
    internal (double From, double To) GatedSpan
    {
        get
        {
            Region[] gated = [.. Electrostatics.Gates.Select(gate => gate.Region).DefaultIfEmpty(Electrostatics.Box)];
            return (gated.Min(region => region.Lower.Z).Angstroms, gated.Max(region => region.Upper.Z).Angstroms);
        }
    }

    /// <inheritdoc cref="Crystal.ReportedCells"/>
    internal double ReportedCells => Crystal.ReportedCells;

    /// <summary>The unit of the currents in curves, tables and figures.</summary>
    internal string CurrentUnit => Crystal.IsSheet ? "A/µm" : "A";

    /// <summary>The same as <see cref="CellBoundaries"/>, in Å.</summary>
    internal double[] Planes { get; }

    /// <summary>The atoms, with no more than one cell of a perfect wire.</summary>
    internal IReadOnlyList<Atom> DistinctAtoms => Stretch?.Atoms ?? Crystal.Atoms;

    /// <summary>
    /// A transistor on any wire, with a box-shaped gate, named "gate", 10 Å from its outermost atoms. On a sheet the
    /// gate is two plates, and the device is one cell wide.
    /// </summary>
    public static Device Transistor(Crystal crystal, TransistorLayout? layout = null)
    {
        ArgumentNullException.ThrowIfNull(crystal);
        var (x, y) = crystal.Reach(hydrogen: true);
        layout ??= new TransistorLayout();
        return layout.Build(crystal, GateHalfWidth(crystal, x), y + GateDistance);
    }

    /// <summary>
    /// The same on a stretch. The gate is centred on its <see cref="WireStretch.Centre"/>, and the leads are lengthened
    /// or cut by whole cells to put that near the middle.
    /// </summary>
    public static Device TransistorOn(WireStretch stretch, TransistorLayout? layout = null)
    {
        ArgumentNullException.ThrowIfNull(stretch);
        var (x, y) = Crystal.Reach(stretch.Atoms, hydrogen: true);
        layout ??= new TransistorLayout();
        return layout.Build(stretch, GateHalfWidth(stretch.Source, x), y + GateDistance);
    }

    /// <summary>
    /// A transistor on an armchair ribbon, with a box-shaped gate, named "gate", 10 Å from its plane and 11.25 Å from
    /// its outermost carbon atoms. The defaults give the reference transistor.
    /// </summary>
    public static Device RibbonTransistor(int width = 25, TransistorLayout? layout = null)
    {
        var ribbon = Crystal.ArmchairRibbon(width);
        layout ??= new TransistorLayout();
        return layout.Build(ribbon, ribbon.Reach(hydrogen: false).X + RibbonSideDistance, GateDistance);
    }

    /// <summary>A field-effect transistor on any wire or sheet. Its gate is named "gate".</summary>
    public static Device Fet(Crystal crystal, FetLayout layout)
    {
        ArgumentNullException.ThrowIfNull(crystal);
        ArgumentNullException.ThrowIfNull(layout);
        return FetBuilder.Build(layout, crystal);
    }

    /// <summary>The same on a stretch, with the gate centred on its <see cref="WireStretch.Centre"/>.</summary>
    public static Device FetOn(WireStretch stretch, FetLayout layout)
    {
        ArgumentNullException.ThrowIfNull(stretch);
        ArgumentNullException.ThrowIfNull(layout);
        return stretch.DifferingPart is null ? Fet(stretch.Source, layout) : FetBuilder.Build(layout, stretch);
    }

    /// <summary>The same device with more cells of each lead. Whatever reaches an end goes on to the new one.</summary>
    internal Device Extended(int sourceCells, int drainCells)
    {
        var stretch = Stretch?.Extended(sourceCells, drainCells);
        double atSource = sourceCells * PeriodAt(Contact.Source);
        double atDrain = drainCells * PeriodAt(Contact.Drain);
        var surroundings = Electrostatics.Extended(atSource, atDrain);
        return new(Crystal, Cells + sourceCells + drainCells, stretch, surroundings) { Layout = Layout };
    }

    /// <summary>Net donors in the cell next to a contact.</summary>
    internal double DonorsAt(Contact contact)
    {
        double period = PeriodAt(contact);
        double middle = contact == Contact.Source ? period / 2 : Planes[^1] - (period / 2);
        return period * Electrostatics.DonorsPerLength(middle);
    }

    /// <summary>One period of a lead.</summary>
    internal Crystal CrystalAt(Contact contact) => contact == Contact.Source ? Crystal : Stretch?.Drain ?? Crystal;

    /// <summary>The period of a lead, Å.</summary>
    internal double PeriodAt(Contact contact) => CrystalAt(contact).Period.Angstroms;

    /// <summary>The grid of a spacing in Å that holds the device's charge, folded by some mirrors.</summary>
    internal FoldedGrid ChargeGrid(double spacing, Mirrors mirrors) =>
        new(DistinctAtoms, Crystal.CrossSection, Planes, spacing, mirrors, Electrostatics.Box);

    /// <summary>Refuses a model that has other cells, or that cannot place a gate's work function.</summary>
    internal void Require(DeviceModel model)
    {
        if (model.Planes.Length != Planes.Length || Numerics.Blas.Distance(model.Planes, Planes) > Solid.Slack)
        {
            throw Guard.Refusal(
                $"The model has {model.Cells.Length} cells over {model.Planes[^1]:G6} Å, but the device has {Cells} " +
                $"over {Length}. Build the model for this device.");
        }

        if (!model.CountsFromVacuum && Electrostatics.Gates.Any(gate => gate.WorkFunction is not null))
        {
            throw Guard.Refusal(
                $"A gate has a work function, but the model does not know its vacuum level. Count the chains' " +
                $"energies from that level and set countsFromVacuum, or leave the work function out.");
        }
    }

    /// <summary>Refuses a stage for a perfect wire, if the device is none.</summary>
    internal void RequirePerfect(string stage)
    {
        if (Stretch?.DifferingPart is var (from, to))
        {
            throw Guard.Refusal(
                $"The {stage} is for a perfect wire, but the device differs from one between z = {from} and {to}. " +
                $"Call UseBlochBasis or UseStretchBasisOf.");
        }
    }

    /// <summary>Refuses a stage that was made for another wire.</summary>
    internal void RequireCrystal(Crystal? other, string stage)
    {
        RequirePerfect(stage);
        if (other?.Period != Crystal.Period || other.IsSheet != Crystal.IsSheet
            || !other.Atoms.SequenceEqual(Crystal.Atoms))
        {
            throw Guard.Refusal(
                $"The {stage} is for a crystal of {other?.Atoms.Count} atoms and period {other?.Period}, which is " +
                $"not the device's ({Crystal.Atoms.Count} atoms, {Crystal.Period}). Build both from one crystal.");
        }
    }

    /// <summary>Half the gate's width in Å, for atoms that reach so far. On a sheet it spans just the cell.</summary>
    private static double GateHalfWidth(Crystal crystal, double reach) =>
        crystal.SheetWidth is { } width ? width.Angstroms / 2 : reach + GateDistance;

    private void RequireSameLength(Electrostatics electrostatics)
    {
        var from = electrostatics.Box.Lower.Z;
        var to = electrostatics.Box.Upper.Z;
        if (Math.Abs(from.Angstroms) > FitTolerance || Math.Abs((to - Length).Angstroms) > FitTolerance)
        {
            throw Guard.Bad(nameof(electrostatics),
                $"The box runs from z = {from} to {to}, but {Cells} cells run from 0 to {Length}. Let the box "
                    + $"end at that length.");
        }
    }

    private void RequireUniformAcross(Electrostatics electrostatics)
    {
        double half = Crystal.CrossSection.Width.Angstroms / 2;
        bool Spans(Solid part) => !part.IsCurved && Math.Abs(part.X0 + half) + Math.Abs(part.X1 - half) < FitTolerance;
        foreach (var region in electrostatics.Regions.Append(electrostatics.Box))
        {
            if (!region.Solids.All(Spans))
            {
                throw Guard.Bad(nameof(electrostatics),
                    $"The region from {region} does not span the sheet's cell. All must be uniform across it: give " +
                    $"boxes from x = {-half:R} to {half:R} Å.");
            }
        }
    }

    private void RequireAtomsInside(Electrostatics electrostatics)
    {
        var lower = electrostatics.Box.Lower;
        var upper = electrostatics.Box.Upper;
        foreach (var (element, at) in DistinctAtoms)
        {
            // A sheet repeats along x, so its atoms may lie at any x.
            bool outsideInX = !Crystal.IsSheet && (at.X <= lower.X || at.X >= upper.X);
            bool outsideInY = at.Y <= lower.Y || at.Y >= upper.Y;
            if (outsideInX || outsideInY)
            {
                throw Guard.Bad(nameof(electrostatics),
                    $"The {element} atom at {at} is not inside the box from {lower} to {upper}. Widen the box.");
            }
        }
    }
}
