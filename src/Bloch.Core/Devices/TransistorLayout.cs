namespace Bloch;

/// <summary>A wire in one dielectric, with doped leads and an oppositely doped, gated channel in its middle.</summary>
public sealed record TransistorLayout
{
    /// <summary>Å. The gate keeps at least this far from each contact.</summary>
    internal const double ShortestLead = 0.5;

    /// <summary>The number of cells between the contacts.</summary>
    public int Cells { get; init => field = Guard.AtLeast(value, 3, "the number of cells"); } = 40;

    /// <summary>
    /// The length of the gate, in periods of the wire. At a junction the period is the mean of the two.
    /// </summary>
    public int ChannelCells { get; init => field = Guard.AtLeast(value, 1, "the number of channel cells"); } = 12;

    /// <summary>
    /// How far towards the drain the middle of the gate lies from that of the wire, or from a stretch's
    /// <see cref="WireStretch.Centre"/>. The channel's doping moves with it.
    /// </summary>
    public Length GateOffset { get; init; }

    /// <summary>
    /// Donors per nm of the leads, and as many acceptors per nm of the channel. A negative value gives a p-type device.
    /// They fill the box that reaches 0.25 Å beyond the atoms other than hydrogen, and at least 2 Å from the axis.
    /// In a sheet they are also per nm of width, and so per square nm.
    /// </summary>
    public double DonorsPerNanometre { get; init => field = Guard.Finite(value, "a doping per nm"); } = 0.2;

    /// <summary>The relative permittivity of the whole box.</summary>
    public double RelativePermittivity { get; init => field = Guard.Positive(value, "a permittivity"); } = 3.9;

    /// <summary>
    /// The gate's work function. Null means the wire's electron affinity, which suits an n-type device. A p-type device
    /// needs about the affinity plus the gap to turn on near zero gate voltage.
    /// </summary>
    public Energy? GateWorkFunction { get; init; }

    internal Device Build(Crystal crystal, double halfWidth, double halfHeight)
    {
        RequireLeads();
        double period = crystal.Period.Angstroms;
        double length = Cells * period;
        double start = (Cells - ChannelCells) / 2.0 * period;

        // Saved work is recognised by a hash of these numbers, so the end must stay length − start, to the last bit.
        var channel = (start + GateOffset.Angstroms, length - start + GateOffset.Angstroms);
        var surroundings = Surroundings(crystal.Atoms, length, channel, halfWidth, halfHeight, crystal.IsSheet);
        return new(crystal, Cells, surroundings);
    }

    internal Device Build(WireStretch stretch, double halfWidth, double halfHeight)
    {
        RequireLeads();

        // Building a long stretch takes a while, so one that could not be solved is refused first.
        DeviceMemory.Require(stretch.Source, Cells);
        stretch = WithCellsAboutCentre(stretch);
        double middle = stretch.Layout.Centre + GateOffset.Angstroms;
        double half = ChannelCells * (stretch.Source.Period.Angstroms + stretch.Drain.Period.Angstroms) / 4;
        var channel = (middle - half, middle + half);
        var surroundings = Surroundings(
            stretch.Atoms, stretch.Length.Angstroms, channel, halfWidth, halfHeight, stretch.Source.IsSheet);
        return new(stretch, surroundings);
    }

    private static Region Box(double halfWidth, double halfHeight, double from, double to) => Region.Box(
        Position.FromAngstroms(-halfWidth, -halfHeight, from), Position.FromAngstroms(halfWidth, halfHeight, to));

    /// <summary>The stretch with its leads lengthened or shortened to <see cref="Cells"/> in all.</summary>
    private WireStretch WithCellsAboutCentre(WireStretch stretch)
    {
        double sourcePeriod = stretch.Source.Period.Angstroms;
        double drainPeriod = stretch.Drain.Period.Angstroms;

        // Whole cells bring the centre as near to the middle of the device as they can.
        double cellsToCentre = stretch.Layout.Centre / sourcePeriod;
        double cellsFromCentre = (stretch.Length.Angstroms - stretch.Layout.Centre) / drainPeriod;
        double wanted = (Cells - stretch.Cells + cellsFromCentre - cellsToCentre) / 2;
        int before = stretch.DifferingPart is null ? 0 : (int)Math.Round(Math.Round(wanted, 6));

        // If one lead would be too short, the other gives up what it can spare.
        before = Math.Min(before, Cells - stretch.Cells + stretch.SpareCells.Drain);
        before = Math.Max(before, -stretch.SpareCells.Source);
        int after = Cells - stretch.Cells - before;
        int lacking = Math.Max(-before - stretch.SpareCells.Source, -after - stretch.SpareCells.Drain);
        if (lacking > 0)
        {
            var (first, end) = stretch.Layout.Differing ?? (0, 0);
            throw Guard.Bad("layout",
                $"{Cells} cells are too few for a differing part of {end - first} and the perfect wire that it needs " +
                $"on either side. Give {Cells + lacking} or more.");
        }

        return stretch.Extended(before, after);
    }

    private void RequireLeads()
    {
        if (ChannelCells > Cells - 2)
        {
            throw Guard.Bad("layout",
                $"A channel of {ChannelCells} cells is too long for a device of {Cells}: each contact needs a cell "
                    + $"outside it. Shorten the channel or add cells.");
        }
    }

    /// <param name="atoms">Those that the dopants are spread among.</param>
    /// <param name="length">The distance between the contacts, Å.</param>
    /// <param name="channel">The z at which the gate starts, and at which it ends.</param>
    /// <param name="halfWidth">The gate's distance from the axis in x, Å.</param>
    /// <param name="halfHeight">The same in y.</param>
    /// <param name="sheet">Whether all is uniform along x, and the gate has no sides.</param>
    private Electrostatics Surroundings(IReadOnlyList<Atom> atoms, double length, (double Start, double End) channel,
        double halfWidth, double halfHeight, bool sheet)
    {
        var (start, end) = channel;
        if (start < ShortestLead || end > length - ShortestLead)
        {
            throw Guard.Bad("layout",
                $"The gate would run from z = {start:F1} to {end:F1} Å, which reaches a contact at 0 or " +
                $"{length:F1} Å. Lessen the GateOffset, shorten the channel or add cells.");
        }

        var box = Box(halfWidth, halfHeight, 0, length);
        var gate = Region.Sleeve(box, Length.FromAngstroms(start), Length.FromAngstroms(end));
        if (sheet)
        {
            var top = gate.Parts[2];
            var bottom = gate.Parts[3];
            gate = top.Union(bottom);
        }

        var surroundings = Electrostatics.In(box, RelativePermittivity).WithGate("gate", gate, GateWorkFunction);
        var reach = Crystal.Reach(atoms, hydrogen: false);
        double dopedHalfWidth = sheet ? halfWidth : Math.Max(reach.X + 0.25, 2);
        double dopedHalfHeight = Math.Max(reach.Y + 0.25, 2);
        double nanometresAcross = sheet ? 2 * halfWidth / 10 : 1;
        double dopantsPerAngstrom = Math.Abs(DonorsPerNanometre) * nanometresAcross / 10;
        var density = Concentration.FromPerCubicAngstrom(dopantsPerAngstrom / (4 * dopedHalfWidth * dopedHalfHeight));
        (double From, double To, int Sign)[] sections = [(0, start, 1), (start, end, -1), (end, length, 1)];
        foreach (var (from, to, sign) in sections)
        {
            var doped = Box(dopedHalfWidth, dopedHalfHeight, from, to);
            surroundings = sign * DonorsPerNanometre > 0
                ? surroundings.WithDonors(doped, density)
                : surroundings.WithAcceptors(doped, density);
        }

        return surroundings;
    }
}
