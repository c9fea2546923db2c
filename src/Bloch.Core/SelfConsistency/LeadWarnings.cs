namespace Bloch;

/// <summary>What the band edge along a lead says against a converged point.</summary>
internal static class LeadWarnings
{
    // eV. A band edge that varies by more than this over the end of a lead is not flat.
    private const double Notable = 0.025;

    // Å. The length of a lead's end, which must be flat.
    private const double End = 15;

    // A lead whose Fermi level lies more than this many kT inside the gap is depleted.
    private const double DepletedDepth = 4;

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
        double variation = edge[..cells].Max() - edge[..cells].Min();

        // The distance from the Fermi level to the nearer band edge at the contact; negative inside a band.
        double level = reservoirs.Level(side);
        double depth = Math.Min(edge[0] - level, level - edge[0] + gap);
        if (variation > Notable)
        {
            yield return new(WarningKind.UnscreenedLead,
                $"The {Name(side)} lead is too short to screen the gate: the band edge varies by " +
                $"{1000 * variation:F0} meV over its last {cells} cells. {Cure}",
                ("contact", (int)side), ("variation_eV", variation));
        }
        else if (depth > DepletedDepth * reservoirs.SmoothEnergy)
        {
            yield return new(WarningKind.DepletedLead,
                $"The {Name(side)} lead is too short to screen the gate: its end is depleted, with the Fermi level " +
                $"{1000 * depth:F0} meV inside the gap. {Cure}", ("contact", (int)side), ("depth_eV", depth));
        }
    }

    private static string Name(Contact side) => side == Contact.Source ? "source" : "drain";
}
