namespace Bloch;

/// <summary>Lays a field-effect transistor out along z, on whole cells of its leads. All lengths are in Å.</summary>
internal sealed class FetBuilder
{
    // V. The step in the potential that a lead must be able to screen.
    private const double ScreenedVoltage = 1;

    // Beyond its depleted part, a lead goes on for so many decay lengths of the gate's field.
    private const double DecayLengths = 3;

    // A length that exceeds whole cells by no more than this share of one gets no further cell.
    private const double Rounding = 1e-9;

    private static readonly Doping SheetDoping = Doping.PerSquareCentimetre(3e13);
    private static readonly Doping WireDoping = Doping.PerNanometre(0.5);

    private readonly FetLayout layout;
    private readonly FetSection section;

    private FetBuilder(FetLayout layout, IReadOnlyList<Atom> atoms, Crystal source)
    {
        this.layout = layout;
        section = new(layout, atoms, source.SheetWidth);
        var channel = layout.ChannelLength;
        if (channel.Angstroms <= Solid.Slack)
        {
            throw Guard.Bad(nameof(layout),
                $"A gate of {layout.GateLength.Nanometres:G4} nm with these underlaps leaves " +
                $"{channel.Nanometres:G4} nm between the leads. Let the gate overlap them less.");
        }
    }

    public static Device Build(FetLayout layout, Crystal crystal)
    {
        var builder = new FetBuilder(layout, crystal.Atoms, crystal);
        double period = crystal.Period.Angstroms;
        double toSource = builder.DistanceTo(Contact.Source);
        double toDrain = builder.DistanceTo(Contact.Drain);
        int cells = Math.Max(WholeCells(toSource + toDrain, period), 2);
        DeviceMemory.Require(crystal, cells);

        // The two ends share what the last cell has to spare.
        double length = cells * period;
        double middle = toSource + ((length - toSource - toDrain) / 2);
        return new(crystal, cells, builder.Surroundings(length, middle)) { Layout = layout };
    }

    public static Device Build(FetLayout layout, WireStretch stretch)
    {
        var builder = new FetBuilder(layout, stretch.Atoms, stretch.Source);
        double offset = layout.GateOffset.Angstroms;
        double middle = stretch.Layout.Centre + offset;
        double lackingBefore = builder.DistanceTo(Contact.Source) - middle;
        double lackingAfter = builder.DistanceTo(Contact.Drain) - (stretch.Length.Angstroms - middle);
        double sourcePeriod = stretch.Source.Period.Angstroms;
        int before = Math.Max(WholeCells(lackingBefore, sourcePeriod), -stretch.SpareCells.Source);
        int after = Math.Max(WholeCells(lackingAfter, stretch.Drain.Period.Angstroms), -stretch.SpareCells.Drain);

        // Building a long stretch takes a while, so one that could not be solved is refused first.
        DeviceMemory.Require(stretch.Source, stretch.Cells + before + after);
        var whole = stretch.Extended(before, after);
        var surroundings = builder.Surroundings(whole.Length.Angstroms, middle + (before * sourcePeriod));
        return new(whole, surroundings) { Layout = layout };
    }

    private static int WholeCells(double length, double period) =>
        (int)Math.Clamp(Math.Ceiling((length / period) - Rounding), -1e8, 1e8);

    /// <summary>The least distance from the middle of the gate to a contact.</summary>
    private double DistanceTo(Contact side)
    {
        double beyondGate = layout.UnderlapAt(side).Angstroms + LeadLength(side);
        if (beyondGate < TransistorLayout.ShortestLead)
        {
            throw Guard.Bad(nameof(layout),
                $"The gate would touch a contact, since the underlap and the lead add up to {beyondGate / 10:G4} nm. " +
                $"Lengthen one of them.");
        }

        return (layout.GateLength.Angstroms / 2) + beyondGate;
    }

    private double LeadLength(Contact side)
    {
        if (layout.LeadLength is { } given)
        {
            return given.Angstroms;
        }

        double dopants = Math.Abs(DonorsAt(side));
        if (dopants == 0 && layout.Metal is not null)
        {
            return 0;
        }

        // As at a p-n junction, n dopants per length take up a voltage V over √(2 ε A V / e n), where the field fills
        // the box's cross-section A. Beyond that, the field decays as a quarter wave between the body and the box.
        double permittivity = Math.Max(layout.SpacerPermittivity.InPlane, layout.BodyPermittivity.InPlane);
        double capacitance = permittivity * section.Area / Constants.ChargeSquaredOverPermittivity;
        double depleted = Math.Sqrt(2 * capacitance * ScreenedVoltage / dopants);
        double decayLength = 2 * section.Reach / Math.PI;
        double screening = Math.Max(depleted + (DecayLengths * decayLength), UniformPart.Long);

        // The part that the gate overlaps screens nothing.
        return Math.Ceiling(screening) + Math.Max(-layout.UnderlapAt(side).Angstroms, 0);
    }

    /// <summary>The net donors in 1 Å of a lead.</summary>
    private double DonorsAt(Contact side)
    {
        bool endsInMetalAtOnce = layout.Metal is not null && layout.LeadLength is null;
        var usual = section.IsSheet ? SheetDoping : WireDoping;
        var doping = layout.DopingAt(side) ?? (endsInMetalAtOnce ? default : usual);
        double dopants = section.PerAngstrom(doping);
        if (dopants < 0 || (dopants == 0 && layout.Metal is null && layout.LeadLength is null))
        {
            throw Guard.Bad(nameof(layout),
                $"A lead with a doping of {doping} cannot screen the gate. Give a positive doping, and choose " +
                $"donors or acceptors by the type. An undoped lead needs a length, or metal contacts.");
        }

        return layout.HasHolesAt(side) ? -dopants : dopants;
    }

    /// <param name="length">The distance between the contacts.</param>
    /// <param name="middle">The z of the gate's middle.</param>
    private Electrostatics Surroundings(double length, double middle)
    {
        double gateStart = middle - (layout.GateLength.Angstroms / 2);
        double gateEnd = middle + (layout.GateLength.Angstroms / 2);
        double sourceEnd = gateStart - layout.UnderlapAt(Contact.Source).Angstroms;
        double drainStart = gateEnd + layout.UnderlapAt(Contact.Drain).Angstroms;
        double inChannel = section.PerAngstrom(layout.ChannelDoping) * (layout.HasHolesAt(Contact.Drain) ? 1 : -1);
        (double From, double To, double Donors)[] parts =
        [
            (0, sourceEnd, DonorsAt(Contact.Source)),
            (sourceEnd, drainStart, inChannel),
            (drainStart, length, DonorsAt(Contact.Drain)),
        ];

        var problem = section.Surroundings(length, gateStart, gateEnd);
        foreach (var (from, to, donors) in parts.Where(part => part.Donors != 0))
        {
            var body = section.Body(Math.Max(from, 0), Math.Min(to, length));
            problem = problem.WithNetDonors(body, donors / section.BodyArea);
        }

        return problem;
    }
}
