namespace Bloch;

/// <summary>
/// The Hamiltonian of a finished density-functional run with norm-conserving pseudopotentials, in the run's own axes
/// and on its own scale of energy. Immutable, as long as the memory of its potential is left alone.
/// </summary>
public sealed record GroundState
{
    /// <summary>What messages call the run, such as its folder.</summary>
    public string Name { get; init; } = "the run";

    /// <summary>The three lattice vectors.</summary>
    public required IReadOnlyList<Position> Lattice { get; init => field = [.. value]; }

    /// <summary>The atoms of one cell, inside it or not, each with its pseudopotential.</summary>
    public required IReadOnlyList<(Atom Atom, IonCore Core)> Atoms { get; init => field = [.. value]; }

    /// <summary>The largest kinetic energy of a plane wave.</summary>
    public required Energy Cutoff { get; init; }

    /// <summary>The number of grid points along each lattice vector.</summary>
    public required (int A, int B, int C) Grid { get; init; }

    /// <summary>
    /// The whole local potential energy in eV: ionic, Hartree and exchange-correlation. Element (k B + j) A + i is at
    /// i/A of the first lattice vector, j/B of the second and k/C of the third.
    /// </summary>
    public required ReadOnlyMemory<double> Potential { get; init; }

    /// <summary>Whether waves are spinors, so that a band holds one electron and the projectors' j counts.</summary>
    public bool SpinOrbit { get; init; }

    /// <summary>
    /// The name of its exchange-correlation functional, if known. Runs that are joined must share one.
    /// </summary>
    public string? Functional { get; init; }

    /// <summary>False if nothing shows that the potential is self-consistent. Every result then says so.</summary>
    public bool IsConvergenceKnown { get; init; } = true;

    /// <summary>The run's Fermi level; in an insulator, any energy from the filled bands' top to the next.</summary>
    public Energy? FermiLevel { get; init; }

    /// <summary>
    /// The run's lowest eigenvalues, ascending, against which an import checks itself. A wave vector is in fractions of
    /// the reciprocal lattice vectors.
    /// </summary>
    public IReadOnlyList<((double A, double B, double C) WaveVector, IReadOnlyList<Energy> Energies)> Levels
    {
        get;
        init => field = [.. value];
    } = [];

    /// <summary>Refuses parts that do not fit together.</summary>
    internal void Validate()
    {
        if (Fault() is { } fault)
        {
            throw Guard.Bad("run", $"{Name} {fault}.");
        }
    }

    /// <summary>The first thing that is wrong, with its cure, as words that follow the name; null if none is.</summary>
    private string? Fault()
    {
        var sides = Lattice.Select(Cartesian.Of).ToArray();
        if (sides is not [var a, var b, var c] || !(Math.Abs(a.Dot(b.Cross(c))) > 1))
        {
            return "has no cell. Give three independent lattice vectors";
        }

        if (Atoms.Count == 0 || Atoms.Any(atom => atom.Core is null || Elements.AtomicNumber(atom.Atom.Element) == 0))
        {
            return "has no atoms, or one without an element or a core. Give both for each";
        }

        // A grid holds the wave numbers up to G if it has G/π points in each Å.
        double leastPointsPerAngstrom = Math.Sqrt(Math.Max(0, Cutoff.ElectronVolts) / Constants.Kinetic) / Math.PI;
        if (leastPointsPerAngstrom == 0)
        {
            return "has no cutoff. Give one above zero";
        }

        int[] points = [Grid.A, Grid.B, Grid.C];
        if (points.Min() < 1 || (long)Grid.A * Grid.B * Grid.C != Potential.Length)
        {
            return $"has {Potential.Length} values of the potential on a grid of {Grid}. Give one for each point";
        }

        if (Enumerable.Range(0, 3).Any(axis => points[axis] < leastPointsPerAngstrom * sides[axis].Norm))
        {
            return $"has a grid of {Grid}, which cannot even hold its plane waves. Check the cutoff's unit";
        }

        if (!Array.TrueForAll(Potential.ToArray(), double.IsFinite))
        {
            return "has a potential that is not finite. Check it";
        }

        bool lacksLevels = Levels.Any(point => point.Energies is not { Count: > 0 });
        return lacksLevels ? "has a wave vector without levels. Drop it" : null;
    }
}
