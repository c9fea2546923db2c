namespace Bloch;

/// <summary>What the band edge along a lead says against a converged point.</summary>
internal static class LeadWarnings
{
    // eV: a change of the band edge that counts.
    private const double Notable = 0.025;

    // Å: the end of a lead that must be flat, and how far into a lead a gate may dig a well of its own.
    private const double End = 15, Fringe = 50;

    /// <param name="device">The gates and the period.</param>
    /// <param name="edge">Each cell's conduction edge, eV.</param>
    /// <param name="gap">The band gap, eV.</param>
    /// <param name="reservoirs">The contacts' Fermi levels.</param>
    /// <param name="side">The lead.</param>
    public static IEnumerable<ResultWarning> Of(
        Device device, double[] edge, double gap, Reservoirs reservoirs, Contact side)
    {
        double[] inward = side == Contact.Source ? edge : [.. edge.Reverse()];
        ResultWarning?[] found =
            [Screening(device, inward, gap, reservoirs, side), Well(device, inward, gap, reservoirs, side)];
        return found.OfType<ResultWarning>();
    }

    private static string Name(Contact side) => side == Contact.Source ? "source" : "drain";

    /// <summary>A contact repeats its end cell, which is right only if the potential is flat there.</summary>
    private static ResultWarning? Screening(
        Device device, double[] edge, double gap, Reservoirs reservoirs, Contact side)
    {
        const string Cure = "The result depends on where the lead ends, and at a high bias may not be the only " +
            "solution. Lengthen it or dope it more.";
        int cells = Math.Min(Math.Max(2, (int)Math.Round(End / device.PeriodAt(side))), edge.Length);
        double level = reservoirs.Level(side), variation = edge[..cells].Max() - edge[..cells].Min();
        if (variation > Notable)
        {
            return new(WarningKind.UnscreenedLead,
                $"The {Name(side)} lead is too short to screen the gate: the band edge varies by " +
                $"{1000 * variation:F0} meV over its last {cells} cells. {Cure}",
                ("contact", (int)side), ("variation_eV", variation));
        }

        double depth = Math.Min(edge[0] - level, level - edge[0] + gap);
        return depth <= 4 * reservoirs.SmoothEnergy ? null : new(WarningKind.DepletedLead,
            $"The {Name(side)} lead is too short to screen the gate: its end is depleted, with the Fermi level " +
            $"{1000 * depth:F0} meV inside the gap. {Cure}", ("contact", (int)side), ("depth_eV", depth));
    }

    /// <summary>
    /// The contact that injects cannot fill a well below its own band edge, so the missing charge may keep one open.
    /// </summary>
    private static ResultWarning? Well(Device device, double[] edge, double gap, Reservoirs reservoirs, Contact side)
    {
        double level = reservoirs.Level(side), sign = level > edge[0] - (gap / 2) ? 1 : -1;
        if (sign * (level - reservoirs.Level(side == Contact.Source ? Contact.Drain : Contact.Source)) <= 0)
        {
            return null;
        }

        double period = device.PeriodAt(side);
        double length = device.Electrostatics.Gates
            .Select(gate => side == Contact.Source ? gate.Region.Lower.Z : device.Length - gate.Region.Upper.Z)
            .DefaultIfEmpty(device.Length / 2).Min().Angstroms;
        if (device.Stretch?.DifferingPart is var (from, to))
        {
            length = Math.Min(length, (side == Contact.Source ? from : device.Length - to).Angstroms);
        }

        // The carriers' own energy: holes sit in a hump of the band edge.
        double[] floor = [.. edge.Take((int)(length / period)).Select(e => sign * e)];
        var (depth, cell) = Enumerable.Range(1, Math.Max(0, floor.Length - 1 - (int)Math.Ceiling(Fringe / period)))
            .Where(c => floor[c] <= floor[c - 1] && floor[c] <= floor[c + 1])
            .Select(c => (Math.Min(floor[0], floor[c..].Max()) - floor[c], c)).DefaultIfEmpty().Max();
        double distance = (cell + 0.5) * period / 10;
        return depth <= Notable ? null : new(WarningKind.WellInLead,
            $"The {Name(side)} lead holds a potential well {1000 * depth:F0} meV deep, {distance:F1} nm from its " +
            $"contact, which ballistic transport leaves empty. Unless the doping makes it, a solution with a flat " +
            $"lead may exist too. Shorten the lead to about 10 nm, or approach this bias in smaller steps.",
            ("contact", (int)side), ("depth_eV", depth), ("distance_nm", distance));
    }
}
