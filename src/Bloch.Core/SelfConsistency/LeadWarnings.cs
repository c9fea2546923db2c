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
    public static IEnumerable<string> Of(Device device, double[] edge, double gap, Reservoirs reservoirs) =>
        from side in Enum.GetValues<Contact>()
        let inward = side == Contact.Source ? edge : [.. edge.Reverse()]
        from fault in (string?[])[Screening(device, inward, gap, reservoirs, side), Well(device, inward, gap, reservoirs, side)]
        where fault is not null
        select $"The {side.ToString().ToLowerInvariant()} lead {fault}";

    /// <summary>
    /// A contact repeats its end cell, which is right only if the lead's carriers have flattened the potential.
    /// </summary>
    private static string? Screening(Device device, double[] edge, double gap, Reservoirs reservoirs, Contact side)
    {
        double[] end = edge[..Math.Min(Math.Max(2, (int)Math.Round(End / device.Crystal.Period.Angstroms)), edge.Length)];
        double level = reservoirs.Level(side);
        double depleted = Math.Min(edge[0] - level, level - edge[0] + gap), spread = end.Max() - end.Min();
        FormattableString? figure =
            spread > Notable ? $"the band edge varies by {1000 * spread:F0} meV over its last {end.Length} cells"
            : depleted > 4 * reservoirs.SmoothEnergy
                ? $"its end is depleted, with the Fermi level {1000 * depleted:F0} meV inside the gap"
            : (FormattableString?)null;
        return figure is null ? null :
            $"is too short to screen the gate: {FormattableString.Invariant(figure)}. The result depends on where the lead ends, and at a high bias may not be the only solution. Lengthen it or dope it more.";
    }

    /// <summary>
    /// The contact that injects cannot fill a well below its own band edge, so the missing charge may keep one open.
    /// </summary>
    private static string? Well(Device device, double[] edge, double gap, Reservoirs reservoirs, Contact side)
    {
        double level = reservoirs.Level(side), sign = level > edge[0] - (gap / 2) ? 1 : -1;
        if (sign * (level - reservoirs.Level(side == Contact.Source ? Contact.Drain : Contact.Source)) <= 0)
        {
            return null;
        }

        double period = device.Crystal.Period.Angstroms;
        double length = device.Electrostatics.Gates
            .Select(gate => side == Contact.Source ? gate.Region.Lower.Z : device.Length - gate.Region.Upper.Z)
            .DefaultIfEmpty(device.Length / 2).Min().Angstroms;

        // The carriers' own energy: holes sit in a hump of the band edge.
        double[] floor = [.. edge.Take((int)(length / period)).Select(e => sign * e)];
        var (depth, cell) = Enumerable.Range(1, Math.Max(0, floor.Length - 1 - (int)Math.Ceiling(Fringe / period)))
            .Where(c => floor[c] <= floor[c - 1] && floor[c] <= floor[c + 1])
            .Select(c => (Math.Min(floor[0], floor[c..].Max()) - floor[c], c)).DefaultIfEmpty().Max();
        return depth <= Notable ? null : FormattableString.Invariant(
            $"holds a potential well {1000 * depth:F0} meV deep, {(cell + 0.5) * period / 10:F1} nm from its contact, which ballistic transport leaves empty. Unless the doping makes it, a solution with a flat lead may exist too. Shorten the lead to about 10 nm, or approach this bias in smaller steps.");
    }
}
