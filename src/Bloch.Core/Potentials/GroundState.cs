namespace Bloch;

/// <summary>
/// The Hamiltonian of a finished density-functional run, in the run's own axes and on its own scale of energy.
/// Immutable, as long as the memory of its potential is left alone.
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
    /// i/A of the first lattice vector, j/B of the second and k/C of the third. In a magnetic run it is that of spin
    /// up.
    /// </summary>
    public required ReadOnlyMemory<double> Potential { get; init; }

    /// <summary>The other spin of a run with collinear magnetism; null if both spins are alike.</summary>
    public Magnetism? Magnetism { get; init; }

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
    /// the reciprocal lattice vectors. In a magnetic run they are those of spin up.
    /// </summary>
    public IReadOnlyList<((double A, double B, double C) WaveVector, IReadOnlyList<Energy> Energies)> Levels
    {
        get;
        init => field = [.. value];
    } = [];

    /// <summary>The waves of those levels, if the run has stored them and they are of use.</summary>
    internal IReadOnlyList<IStoredWaves> Waves { get; init; } = [];

    /// <summary>A sentence that says how to make <see cref="Potential"/>, if that is known.</summary>
    internal string? PotentialRecipe { get; init; }

    /// <summary>The same magnetic run with its magnetisation reversed, as the drain of a spin valve has it.</summary>
    /// <exception cref="InvalidOperationException">The run is not magnetic.</exception>
    public GroundState WithSpinsReversed()
    {
        var up = new Magnetism
        {
            SpinDownPotential = Potential,
            SpinDownLevels = Levels,
            SpinDownWaves = Waves,
            SpinDownRecipe = PotentialRecipe,
        };
        return OfSpin(Spin.Down) with { Magnetism = up };
    }

    /// <summary>One spin of a magnetic run, as if it were the only one.</summary>
    internal GroundState OfSpin(Spin spin)
    {
        var down = Magnetism ?? throw Guard.Refusal($"{Name} is not magnetic. Give a run with nspin = 2.");
        if (spin == Spin.Up)
        {
            return this with { Magnetism = null };
        }

        return this with
        {
            Magnetism = null,
            Potential = down.SpinDownPotential,
            Levels = down.SpinDownLevels,
            Waves = down.SpinDownWaves,
            PotentialRecipe = down.SpinDownRecipe,
        };
    }

    /// <summary>Refuses parts that do not fit together.</summary>
    internal void Validate()
    {
        if ((Fault() ?? FaultOfMagnetism()) is { } fault)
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

        if (Atoms.Any(atom => atom.Core.IsFitted) && (Waves.Count == 0 || Waves.Count != Levels.Count))
        {
            return "has ultrasoft or PAW pseudopotentials or a Hubbard U, whose strengths are found from its own " +
                "waves and levels. Read it with EspressoRun.Read, and leave its Levels as they are";
        }

        bool lacksLevels = Levels.Any(point => point.Energies is not { Count: > 0 });
        return lacksLevels ? "has a wave vector without levels. Drop it" : null;
    }

    private string? FaultOfMagnetism()
    {
        if (Magnetism is null)
        {
            return null;
        }

        if (SpinOrbit)
        {
            return "has both magnetism and spin-orbit coupling, which makes it non-collinear. Leave one out";
        }

        if (Levels.Count == 0 || Levels.Count != Magnetism.SpinDownLevels.Count)
        {
            return "is magnetic, so its levels must show how many electrons each spin has. Give those of both " +
                "spins, at the same wave vectors";
        }

        return OfSpin(Spin.Down).Fault();
    }
}
