namespace Bloch;

/// <summary>
/// A long part of a device whose wire, doping and gates are the same all along, so that its potential should be flat.
/// </summary>
/// <param name="From">The z at which it starts, Å. That of a lead lies beyond its contact.</param>
/// <param name="To">The z at which it ends.</param>
/// <param name="Strength">From 0 for a part that is only just long, to 1.</param>
internal readonly record struct UniformPart(double From, double To, double Strength)
{
    /// <summary>Å. Unless they are heavy, carriers cross a shorter part ballistically, and it holds no well.</summary>
    public const double Short = 60;

    /// <summary>Å. A lead of this length is wholly a reservoir.</summary>
    public const double Long = LongRatio * Short;

    // A part that is this many times as long is wholly a reservoir.
    private const double LongRatio = 4.0 / 3;

    // Å. Over this length at each end, a part gives way to its neighbours.
    private const double Transition = 20;

    // A lead ends where its doping falls below this share of that at the contact.
    private const double LeastDopingShare = 0.5;

    /// <summary>
    /// Whether it is a lead whose carriers are so heavy that a dip of a few cells binds them. It is then a reservoir
    /// whatever its length, and right up to the foot of the barrier.
    /// </summary>
    public bool HasHeavyCarriers { get; private init; }

    /// <summary>The z of a lead's contact, Å; null for a channel.</summary>
    private double? ContactAt { get; init; }

    /// <summary>The doped lead at a contact, up to where a gate, a defect or other doping begins.</summary>
    /// <param name="device">The device.</param>
    /// <param name="side">The contact.</param>
    /// <param name="hasHeavyCarriers">Whether their thermal wavelength is less than <see cref="Short"/>.</param>
    public static UniformPart Lead(Device device, Contact side, bool hasHeavyCarriers = false)
    {
        double whole = device.Length.Angstroms;
        double period = device.PeriodAt(side);
        double FromContact(Length from, Length to) => side == Contact.Source ? from.Angstroms : whole - to.Angstroms;

        // A lead ends at the nearest gate, or without one in the middle of the device.
        var gates = device.Electrostatics.Gates.Select(gate => gate.Region);
        double limit = gates.Select(gate => FromContact(gate.Lower.Z, gate.Upper.Z)).DefaultIfEmpty(whole / 2).Min();
        if (device.Stretch?.DifferingPart is var (first, last))
        {
            limit = Math.Min(limit, FromContact(first, last));
        }

        double Donors(double distance) =>
            device.Electrostatics.DonorsPerLength(side == Contact.Source ? distance : whole - distance);
        double atContact = Donors(period / 2);
        double length = 0;
        while (atContact != 0 && length < limit && Donors(length + (period / 2)) / atContact >= LeastDopingShare)
        {
            length += period;
        }

        length = Math.Min(length, limit);
        hasHeavyCarriers &= length > 0;
        double strength = hasHeavyCarriers ? 1 : StrengthOf(length, Short);
        UniformPart lead = side == Contact.Source
            ? new(-Transition, length, strength) { ContactAt = 0 }
            : new(whole - length, whole + Transition, strength) { ContactAt = whole };
        return lead with { HasHeavyCarriers = hasHeavyCarriers };
    }

    /// <summary>How many more cells would make a doped lead wholly a reservoir.</summary>
    public static int CellsLacking(Device device, Contact side)
    {
        var lead = Lead(device, side);
        double length = lead.To - lead.From - Transition;
        double lacking = Long - length;
        return length < device.PeriodAt(side) / 2 ? 0 : (int)Math.Ceiling(lacking / device.PeriodAt(side));
    }

    /// <summary>The inner part of the longest gate, unless a defect or a change of the doping lies under it.</summary>
    /// <param name="device">The device.</param>
    /// <param name="shortest">The least length that holds a well, Å.</param>
    public static UniformPart Channel(Device device, double shortest)
    {
        var gate = device.Electrostatics.Gates.Select(each => each.Region)
            .MaxBy(region => region.Upper.Z - region.Lower.Z);
        if (gate is null)
        {
            return default;
        }

        // Where the drain lowers the band edge the carriers are rightly few, and would be taken for a dip.
        double fringe = GateFringe.Of(device.Electrostatics, gate);
        double from = gate.Lower.Z.Angstroms + fringe;
        double to = gate.Upper.Z.Angstroms - fringe;
        bool hasDefect = device.Stretch?.DifferingPart is var (first, last)
            && first.Angstroms < to && last.Angstroms > from;
        if (hasDefect)
        {
            return default;
        }

        double[] planes = Array.FindAll(device.Planes, z => z > from && z < to);
        bool isUniform = planes.All(z => IsAlikeAt(device.Electrostatics, z, planes[0]));
        return isUniform ? new(from, to, StrengthOf(to - from, shortest)) : default;
    }

    /// <summary>For each cell between some planes in Å, how far it belongs to this part: from 0 to 1.</summary>
    public double[] Shares(double[] planes)
    {
        double[] shares = new double[planes.Length - 1];
        for (int c = 0; c < shares.Length; c++)
        {
            double z = (planes[c] + planes[c + 1]) / 2;
            shares[c] = Strength * Math.Clamp(Math.Min(z - From, To - z) / Transition, 0, 1);
        }

        return shares;
    }

    /// <summary>The weight of each cell in judging how full this part is.</summary>
    /// <remarks>
    /// A lead is judged at its contact. Near the gate its carriers speed up and thin out, so a mean over all of it
    /// would depend on its length.
    /// </remarks>
    public double[] Weights(double[] planes)
    {
        if (ContactAt is not { } contact)
        {
            return Shares(planes);
        }

        var centres = planes.Zip(planes[1..], (from, to) => (from + to) / 2);
        double[] distances = [.. centres.Select(z => Math.Abs(z - contact))];

        // Counting from the nearest cell gives that one a weight even if it is very long.
        double nearest = distances.Min();
        return [.. distances.Select(distance => Math.Max(1 - ((distance - nearest) / Transition), 0))];
    }

    /// <summary>Whether two planes of constant z, in Å, have the same doping and cut the same regions.</summary>
    private static bool IsAlikeAt(Electrostatics problem, double first, double second)
    {
        static bool Cuts(Region region, double z) => region.Solids.Any(solid => solid.Z0 <= z && z <= solid.Z1);
        return problem.DonorsPerLength(first) == problem.DonorsPerLength(second)
            && problem.Regions.All(region => Cuts(region, first) == Cuts(region, second));
    }

    private static double StrengthOf(double length, double shortest) =>
        Math.Clamp((length - shortest) / ((LongRatio * shortest) - shortest), 0, 1);
}
