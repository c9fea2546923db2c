namespace Bloch;

/// <summary>Refuses a device whose self-consistent loop would not fit into the memory.</summary>
internal static class DeviceMemory
{
    /// <summary>Throws if the estimated memory of the loop exceeds what there is.</summary>
    /// <param name="crystal">The wire, or the source's.</param>
    /// <param name="cells">The number of its cells.</param>
    /// <param name="gridSpacing">That of the charge grid, Å. While it is unknown, the grid is not counted.</param>
    public static void Require(Crystal crystal, int cells, double gridSpacing = double.PositiveInfinity) => Guard.Fits(
        Estimate(crystal, cells, gridSpacing),
        FormattableString.Invariant($"A device of {cells} cells of {crystal.Atoms.Count} atoms"),
        "Use fewer cells, a thinner wire or a larger SelfConsistencyOptions.GridSpacing.");

    /// <summary>That estimate, in bytes.</summary>
    public static double Estimate(Crystal crystal, int cells, double gridSpacing)
    {
        // A step keeps some hundred real-axis states and eight partial density matrices for each cell; DIIS and Poisson
        // keep about a hundred numbers for each node. The reduced basis has about one function for each atom.
        var (x, y) = crystal.Reach(hydrogen: true);
        double nodes = 4 * (x + 4) * (y + 4) * crystal.Period.Angstroms / 2 / Math.Pow(gridSpacing, 3);
        double atoms = crystal.Atoms.Count;
        double bytesPerCell = (200 * nodes) + (5000 * atoms) + (100 * atoms * atoms);
        return cells * bytesPerCell;
    }
}
