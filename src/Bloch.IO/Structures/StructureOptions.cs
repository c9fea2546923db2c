namespace Bloch.IO;

/// <summary>What a structure file leaves unsaid. Most files that give a lattice need none of it.</summary>
public sealed record StructureOptions
{
    /// <summary>
    /// The distance over which the atoms repeat. A file without a lattice needs it, and may hold one period or a longer
    /// piece. In a file with a lattice it must divide the cell's length. A shorter exact repeat is still found.
    /// </summary>
    public Length? Period { get; init; }

    /// <summary>
    /// The wire's direction in the file's Cartesian coordinates, at any length. It is needed only where the atoms leave
    /// it open, or to take a wire that touches its images or is held together by contacts longer than bonds.
    /// </summary>
    public (double X, double Y, double Z)? Axis { get; init; }

    /// <summary>
    /// By how much the box exceeds the atoms other than hydrogen. By default 10 Å, except that a file written by
    /// <see cref="StructureFile.Write(string, Crystal)"/> keeps its box.
    /// </summary>
    public Length? Vacuum { get; init; }

    /// <summary>The element of each group of atoms, for a version 4 POSCAR file. Others name their own.</summary>
    public IReadOnlyList<string>? Elements { get; init; }

    /// <summary>Which frame to read from a file that holds several: 0 is the first and ^1 the last.</summary>
    public Index? Frame { get; init; }

    /// <summary>
    /// How far an atom may lie from its periodic or symmetric place and be moved there, at most 0.05 Å. By default
    /// 0.002 Å, or up to 0.015 Å in a file with few decimals.
    /// </summary>
    public Length? Tolerance { get; init; }

    internal Cartesian? Direction => Axis is var (x, y, z) ? new Cartesian(x, y, z).Unit : null;

    internal void Validate(string name)
    {
        if (Period?.Angstroms is < Crystal.ClosestApproach or > Snapshot.LargestCoordinate)
        {
            throw Guard.Bad(name,
                $"{Period} cannot be a period. Give one between 0.5 Å and {Snapshot.LargestCoordinate} Å.");
        }

        if (Direction is { } direction && !(Math.Abs(direction.Norm - 1) < 1e-9))
        {
            throw Guard.Bad(name, $"{Axis} cannot be an axis. Give a finite vector that is not zero.");
        }

        if (Tolerance?.Angstroms is < 1e-8 or > 0.05)
        {
            throw Guard.Bad(name, $"{Tolerance} cannot be the tolerance. Give one between 1e-8 Å and 0.05 Å.");
        }

        Guard.Positive(Vacuum?.Angstroms ?? Crystal.DefaultVacuum, "the vacuum in angstrom", name);
        foreach (string element in Elements ?? [])
        {
            _ = TextLine.ElementOf(element ?? "") ?? throw Guard.Bad(name,
                $"'{element}' is no chemical element. Give symbols such as C, H or Si, one for each group of atoms.");
        }
    }
}
