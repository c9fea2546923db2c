namespace Bloch;

/// <summary>What the band edge along a lead says against a converged point.</summary>
internal static class LeadWarnings
{
    // eV: a change of the band edge that counts.
    private const double Notable = 0.025;

    // Å: the end of a lead that must be flat.
    private const double End = 15;

    /// <summary>A contact repeats its end cell, which is right only if the potential is flat there.</summary>
    /// <param name="device">The gates and the period.</param>
    /// <param name="edges">Each cell's conduction edge, eV.</param>
    /// <param name="gap">The band gap, eV.</param>
    /// <param name="reservoirs">The contacts' Fermi levels.</param>
    /// <param name="side">The lead.</param>
    public static IEnumerable<ResultWarning> Of(
        Device device, double[] edges, double gap, Reservoirs reservoirs, Contact side)
    {
        const string Cure = "The result depends on where the lead ends. Lengthen it or dope it more.";
        double[] edge = side == Contact.Source ? edges : [.. edges.Reverse()];
        int cells = Math.Min(Math.Max(2, (int)Math.Round(End / device.PeriodAt(side))), edge.Length);
        double level = reservoirs.Level(side), variation = edge[..cells].Max() - edge[..cells].Min();
        double depth = Math.Min(edge[0] - level, level - edge[0] + gap);
        if (variation > Notable)
        {
            yield return new(WarningKind.UnscreenedLead,
                $"The {Name(side)} lead is too short to screen the gate: the band edge varies by " +
                $"{1000 * variation:F0} meV over its last {cells} cells. {Cure}",
                ("contact", (int)side), ("variation_eV", variation));
        }
        else if (depth > 4 * reservoirs.SmoothEnergy)
        {
            yield return new(WarningKind.DepletedLead,
                $"The {Name(side)} lead is too short to screen the gate: its end is depleted, with the Fermi level " +
                $"{1000 * depth:F0} meV inside the gap. {Cure}", ("contact", (int)side), ("depth_eV", depth));
        }
    }

    private static string Name(Contact side) => side == Contact.Source ? "source" : "drain";
}
