using System.ComponentModel.DataAnnotations;

namespace Bloch.Studies;

/// <summary>The temperature and the phonons. Without phonons, transport is ballistic.</summary>
public sealed record PhysicsSection
{
    /// <summary>The temperature of the contacts and the lattice. The default is 300.</summary>
    [Range(0.0, 2000, MinimumIsExclusive = true)]
    public double? TemperatureK { get; init; }

    /// <summary>The deformation potential of the acoustic phonons.</summary>
    [Range(0.0, 200)]
    public double? AcousticEv { get; init; }

    /// <summary>Their speed of sound.</summary>
    [Range(0.1, 100)]
    public double? SoundKmPerS { get; init; }

    /// <summary>Optical modes, each as [deformation potential in eV/cm, energy in eV].</summary>
    [Range(0, 1e11), Length(2, 2)]
    public IReadOnlyList<IReadOnlyList<double>>? Optical { get; init; }

    /// <summary>The width of the regions that scatter independently. By default a cell is one region.</summary>
    [Range(1.0, 1000)]
    public double? PhononRegionAngstrom { get; init; }
}
