namespace Bloch.Core.Tests;

public sealed class LeadWarningTests
{
    private const double Gap = 0.5;

    // Cells of 4.26 Å, so the end of a lead is its last four.
    private static readonly Device Long = Device.RibbonTransistor(7, new() { Cells = 200, ChannelCells = 60 });

    public static TheoryData<bool, bool> Mirrors =>
        new() { { false, false }, { false, true }, { true, false }, { true, true } };

    [Theory]
    [MemberData(nameof(Mirrors))]
    public void A_lead_whose_end_still_slopes_is_named_with_the_variation(bool holes, bool inDrain)
    {
        string warning = Assert.Single(Warnings(cell => -0.1 - (0.01 * Math.Min(cell, 10)), holes, inDrain));
        Assert.StartsWith(
            $"The {(inDrain ? "drain" : "source")} lead is too short to screen the gate: the band edge varies by "
                + "30 meV",
            warning, StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Mirrors))]
    public void A_lead_whose_end_is_depleted_is_named_with_the_depth(bool holes, bool inDrain) => Assert.Contains(
        "150 meV inside the gap", Assert.Single(Warnings(cell => cell < 70 ? 0.15 : -0.1, holes, inDrain)),
        StringComparison.Ordinal);

    [Theory]
    [MemberData(nameof(Mirrors))]
    public void A_lead_that_falls_slowly_towards_the_gate_passes(bool holes, bool inDrain) =>
        Assert.Empty(Warnings(cell => -0.1 - (0.002 * Math.Min(cell, 70)), holes, inDrain));

    /// <summary>For the conduction edge of an n-type device in equilibrium, or for its mirror images.</summary>
    private static string[] Warnings(Func<int, double> edge, bool holes, bool inDrain)
    {
        double[] edges = [.. Enumerable.Range(0, 200).Select(cell => edge(inDrain ? 199 - cell : cell))
            .Select(e => holes ? Gap - e : e)];
        var reservoirs = new Reservoirs(default, default, Temperature.FromKelvins(300));
        return [.. Enum.GetValues<Contact>().SelectMany(side => LeadWarnings.Of(Long, edges, Gap, reservoirs, side))
            .Select(warning => warning.Message)];
    }
}
