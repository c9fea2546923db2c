namespace Bloch;

/// <summary>What a crystal's plane waves move in: a local potential, and its ions' projectors. Immutable.</summary>
internal interface ICrystalModel
{
    Crystal Crystal { get; }

    Lattice Lattice { get; }

    /// <summary>The atoms, whose ions count their energies from the same zero as the local potential.</summary>
    Site[] Sites { get; }

    /// <summary>The components of a wave: 2 with spin-orbit coupling, else 1.</summary>
    int Spins { get; }

    /// <summary>Up or down if it is one spin of a magnet, else both.</summary>
    Spin Spin => Spin.Both;

    Energy Cutoff { get; }

    /// <summary>Those of a cell. One spin of a magnet counts only its own.</summary>
    double Electrons { get; }

    /// <summary>What may make the potential wrong for the crystal.</summary>
    IEnumerable<ResultWarning> Warnings { get; }

    /// <summary>All that determines the potential, besides the crystal and the cutoff.</summary>
    Settings Settings { get; }

    /// <summary>Whether a symmetry of the atoms is one of the potential too.</summary>
    bool IsKeptBy(Func<Fractional, Fractional> operation);

    /// <summary>V(G) about the origin of a symmetry, which it has exactly.</summary>
    CrystalPotential LocalPotential(CrystalSymmetry symmetry, RunControl control);
}
