namespace Bloch;

/// <summary>What all chains of a model have in common in one cell.</summary>
/// <param name="Length">In Å.</param>
/// <param name="Wire">The lead that the cell is a period of, or else the nearest one.</param>
/// <param name="IsPerfect">Whether it is such a period.</param>
internal sealed record ModelCell(double Length, CellBasis Wire, bool IsPerfect)
{
    /// <summary>In daltons. A cell of a defect has the mass per length of its lead.</summary>
    public double Mass => MassOf(Wire.Crystal.Atoms);

    /// <summary>The same for some of the lead's atoms.</summary>
    public double MassOf(IEnumerable<Atom> atoms) =>
        atoms.Sum(atom => Elements.Mass(atom.Element)) * Length / Wire.Crystal.Period.Angstroms;
}

/// <summary>Cells of a device that differ from its leads.</summary>
/// <param name="First">The first of them.</param>
/// <param name="End">The one after the last.</param>
/// <param name="ExtraElectrons">
/// Those that the neutral atoms put above the level that splits electrons from holes.
/// </param>
/// <param name="WarningsAt">What may make it unreliable, given the z of its middle in Å.</param>
internal readonly record struct ScatteringRegion(
    int First, int End, double ExtraElectrons, Func<double, IEnumerable<ResultWarning>> WarningsAt)
{
    /// <summary>Its warnings in a device whose cells start at these z, in Å.</summary>
    public IEnumerable<ResultWarning> WarningsAmong(double[] planes) => WarningsAt((planes[First] + planes[End]) / 2);
}
