namespace Bloch;

/// <summary>A range of energies, from the middle of the gap (in a metal, from the neutral Fermi level).</summary>
public readonly record struct EnergyWindow
{
    /// <summary>The range from <paramref name="lowest"/> to <paramref name="highest"/>.</summary>
    public EnergyWindow(Energy lowest, Energy highest)
    {
        if (lowest >= highest)
        {
            throw Guard.Bad(
                nameof(highest), $"The window from {lowest} to {highest} is empty. Give the lower end first.");
        }

        Lowest = lowest;
        Highest = highest;
    }

    /// <summary>The lower end, from mid-gap.</summary>
    public Energy Lowest { get; }

    /// <summary>The upper end, from mid-gap.</summary>
    public Energy Highest { get; }

    internal bool Contains(EnergyWindow other) => Lowest <= other.Lowest && other.Highest <= Highest;
}
