using System.ComponentModel.DataAnnotations;

namespace Bloch.Studies;

/// <summary>
/// Defects in a material with empirical potentials. Places count from the axis and the gate's middle.
/// </summary>
public sealed record DefectsSection
{
    /// <summary>Places [x, y, z], at each of which the nearest atom is taken out.</summary>
    [Range(-1e4, 1e4), Length(3, 3)]
    public IReadOnlyList<IReadOnlyList<double>>? VacanciesAngstrom { get; init; }

    /// <summary>Whether the bonds that a vacancy cuts are capped with hydrogen. By default they are not.</summary>
    public bool? Passivate { get; init; }

    /// <summary>Places [x, y, z], at each of which the nearest bond is turned into a Stone-Wales defect.</summary>
    [Range(-1e4, 1e4), Length(3, 3)]
    public IReadOnlyList<IReadOnlyList<double>>? StoneWalesAngstrom { get; init; }

    /// <summary>The chance of each pair of atoms on an armchair edge to be taken out.</summary>
    [Range(0.0, 1)]
    public double? Roughness { get; init; }

    /// <summary>The length over which the edges are rough.</summary>
    [Range(0, 1000, MinimumIsExclusive = true)]
    public double? RoughLengthNm { get; init; }

    /// <summary>The same seed gives the same rough edges. The default is 0.</summary>
    [Range(0, int.MaxValue)]
    public int? Seed { get; init; }
}
