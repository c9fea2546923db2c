using System.ComponentModel.DataAnnotations;

namespace Bloch.Studies;

/// <summary>How exactly the equations are solved. The defaults suit every device.</summary>
public sealed record NumericsSection
{
    /// <summary>The relative error that a current may have. The default is 0.005.</summary>
    [Range(1e-4, 0.05)]
    public double? Accuracy { get; init; }

    /// <summary>Whether each current and figure gets an error bar, which takes a few times as long.</summary>
    public bool? ErrorBars { get; init; }

    /// <summary>The spacing of the charge grid across the wire. The default is 0.5.</summary>
    [Range(0.1, 4)]
    public double? GridAngstrom { get; init; }

    /// <summary>What makes the mesh for Poisson's equation. The default, graded, needs no other program.</summary>
    public MesherKind? Mesher { get; init; }

    /// <summary>The largest spacing of a graded mesh. The default is an eighth of the box's shortest side.</summary>
    [Range(0.05, 1000)]
    public double? MeshSpacingAngstrom { get; init; }

    /// <summary>The most self-consistent steps for one point. The default is 600.</summary>
    [Range(1, 1_000_000)]
    public int? MaxSteps { get; init; }

    /// <summary>
    /// The bands at each wave vector of the Bloch basis. By default the filled ones and a fifth more.
    /// </summary>
    [Range(1, 100_000)]
    public int? BasisBands { get; init; }

    /// <summary>Those wave vectors, in units of pi/period. The default is [0, 0.5, 1].</summary>
    [Range(0.0, 1)]
    public IReadOnlyList<double>? BasisWaveVectors { get; init; }

    /// <summary>Whether the basis is reduced to the energies that matter. By default it is.</summary>
    public bool? Reduce { get; init; }

    /// <summary>Whether mirror planes are used to save time. By default they are.</summary>
    public bool? Symmetry { get; init; }

    /// <summary>The largest step of the energies with phonons. By default it follows from the accuracy.</summary>
    [Range(1e-5, 0.05)]
    public double? PhononStepEv { get; init; }
}

/// <summary>What makes the mesh for Poisson's equation.</summary>
public enum MesherKind
{
    /// <summary><see cref="GradedMesher"/>.</summary>
    Graded,

    /// <summary><see cref="TetGenMesher"/>.</summary>
    Tetgen,
}
