using System.ComponentModel.DataAnnotations;

namespace Bloch.Studies;

/// <summary>Computes the on-current at a fixed off-current, and the other figures of merit.</summary>
public sealed record FiguresSection
{
    /// <summary>The size of the supply voltage.</summary>
    [Range(0.01, 5)]
    public double? SupplyV { get; init; }

    /// <summary>The off-current of a sheet, or of a wire that is given a width.</summary>
    [Range(1e-12, 1e4)]
    public double? OffCurrentUaPerUm { get; init; }

    /// <summary>The off-current of a wire.</summary>
    [Range(1e-15, 100)]
    public double? OffCurrentUa { get; init; }

    /// <summary>
    /// The width by which a wire's figures are divided, such as its perimeter or the pitch of an array.
    /// </summary>
    [Range(0.1, 1e4)]
    public double? WidthNm { get; init; }

    /// <summary>The low drain voltage, for the DIBL and the resistance. The default is 0.05.</summary>
    [Range(1e-3, 5)]
    public double? LowDrainV { get; init; }

    /// <summary>The equal steps of the gate voltage from off to on. The default is 5.</summary>
    [Range(1, 1000)]
    public int? Steps { get; init; }

    /// <summary>Whether to draw the states and the current by energy, off and on. By default they are not.</summary>
    public bool? Spectra { get; init; }
}

/// <summary>Computes the current at every gate voltage for every drain voltage.</summary>
public sealed record CurvesSection
{
    /// <summary>The gate voltages. By default they run from -0.7 to 0.3 in steps of 0.05.</summary>
    [Range(-10.0, 10)]
    public IReadOnlyList<double>? GateV { get; init; }

    /// <summary>The drain voltages. The default is 0.2.</summary>
    [Range(-10.0, 10)]
    public IReadOnlyList<double>? DrainV { get; init; }
}

/// <summary>Computes the bands, in plane waves and in the Bloch basis. Energies count from the vacuum level.</summary>
public sealed record BandsSection
{
    /// <summary>The wave vectors in units of pi/period. By default they run from 0 to 1 in steps of 0.1.</summary>
    [Range(-1000.0, 1000)]
    public IReadOnlyList<double>? K { get; init; }

    /// <summary>For a sheet, the wave vectors across it in units of pi/width. The default is 0.</summary>
    [Range(-1000.0, 1000)]
    public IReadOnlyList<double>? Kx { get; init; }
}

/// <summary>Computes the transmission in a fixed potential. Energies count from the source's conduction edge.</summary>
public sealed record TransmissionSection
{
    /// <summary>The energies. By default they run from 0.01 to 0.6 in steps of 0.01.</summary>
    [Range(-50.0, 50)]
    public IReadOnlyList<double>? EnergiesEv { get; init; }

    /// <summary>
    /// The height of a barrier of the shape sin², or the depth of a well if negative. The default is 0.
    /// </summary>
    [Range(-50.0, 50)]
    public double? BarrierEv { get; init; }

    /// <summary>The cells that the barrier spans. Two flat ones lie on either side. The default is 16.</summary>
    [Range(1, 1_000_000)]
    public int? BarrierCells { get; init; }

    /// <summary>Fermi levels at which to find the conductance, Seebeck coefficient and thermal conductance.</summary>
    [Range(-50.0, 50)]
    public IReadOnlyList<double>? FermiLevelsEv { get; init; }
}
