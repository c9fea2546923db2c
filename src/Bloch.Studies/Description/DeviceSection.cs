using System.ComponentModel.DataAnnotations;

namespace Bloch.Studies;

/// <summary>The transistor. Without a gate length, it has the reference transistor's layout in whole cells.</summary>
public sealed record DeviceSection
{
    /// <summary>The doping of the source and the drain; pin and nip are tunnel FETs. The default is n.</summary>
    public FetType? Type { get; init; }

    /// <summary>The length of the gate.</summary>
    [Range(0.1, 1000)]
    public double? GateLengthNm { get; init; }

    /// <summary>The distance from the gate to each doped lead; negative for an overlap. The default is 0.</summary>
    [Range(-1000.0, 1000)]
    public double? UnderlapNm { get; init; }

    /// <summary>The underlap at the drain, if it is not that at the source.</summary>
    [Range(-1000.0, 1000)]
    public double? DrainUnderlapNm { get; init; }

    /// <summary>The least length of each doped lead. By default the leads are long enough to screen the gate.</summary>
    [Range(0.1, 1000)]
    public double? LeadLengthNm { get; init; }

    /// <summary>Where the gate lies. By default a sheet has a double gate, and a wire one all round.</summary>
    public GateShape? Geometry { get; init; }

    /// <summary>How far towards the drain the gate lies from the middle of any defects.</summary>
    [Range(-1000.0, 1000)]
    public double? GateOffsetNm { get; init; }

    /// <summary>The gate's work function. The default is the material's electron affinity.</summary>
    [Range(0.0, 20, MinimumIsExclusive = true)]
    public double? WorkFunctionEv { get; init; }

    /// <summary>The equivalent oxide thickness. The default is 1.</summary>
    [Range(0.05, 500)]
    public double? EotNm { get; init; }

    /// <summary>The permittivity of the oxide under the gate. The default is 3.9.</summary>
    [Range(1.0, 1000)]
    public double? OxidePermittivity { get; init; }

    /// <summary>The oxide's permittivity in the plane, if that differs.</summary>
    [Range(1.0, 1000)]
    public double? OxideInPlanePermittivity { get; init; }

    /// <summary>The permittivity beside the gate, and of any substrate. The default is 3.9.</summary>
    [Range(1.0, 1000)]
    public double? SpacerPermittivity { get; init; }

    /// <summary>The spacer's permittivity in the plane, if that differs.</summary>
    [Range(1.0, 1000)]
    public double? SpacerInPlanePermittivity { get; init; }

    /// <summary>The permittivity of the material itself, which Bloch does not compute. The default is 3.9.</summary>
    [Range(1.0, 1000)]
    public double? BodyPermittivity { get; init; }

    /// <summary>The material's permittivity in the plane, if that differs.</summary>
    [Range(1.0, 1000)]
    public double? BodyInPlanePermittivity { get; init; }

    /// <summary>The body's thickness or diameter. By default it reaches 0.16 nm beyond the atoms.</summary>
    [Range(0.05, 100)]
    public double? BodyThicknessNm { get; init; }

    /// <summary>The width of a wire's body, with the same default.</summary>
    [Range(0.05, 500)]
    public double? BodyWidthNm { get; init; }

    /// <summary>The depth of the substrate under a single gate. The default is 3.</summary>
    [Range(0.1, 1000)]
    public double? SubstrateThicknessNm { get; init; }

    /// <summary>The dopants of the leads by area. A sheet has 3e13 by default.</summary>
    [Range(1e8, 1e15)]
    public double? DopingPerCm2 { get; init; }

    /// <summary>The same by volume.</summary>
    [Range(1e14, 1e22)]
    public double? DopingPerCm3 { get; init; }

    /// <summary>The same by length. A wire has 0.5 by default, or 0.2 in whole cells.</summary>
    [Range(0.0, 100)]
    public double? DopingPerNm { get; init; }

    /// <summary>The dopants of the drain by area, if they are not as many as the source's.</summary>
    [Range(1e8, 1e15)]
    public double? DrainDopingPerCm2 { get; init; }

    /// <summary>The same by volume.</summary>
    [Range(1e14, 1e22)]
    public double? DrainDopingPerCm3 { get; init; }

    /// <summary>The same by length.</summary>
    [Range(0.0, 100)]
    public double? DrainDopingPerNm { get; init; }

    /// <summary>
    /// The channel's dopants by area, opposite in kind to the drain's unless negative. None by default.
    /// </summary>
    [Range(-1e15, 1e15)]
    public double? ChannelDopingPerCm2 { get; init; }

    /// <summary>The same by volume.</summary>
    [Range(-1e22, 1e22)]
    public double? ChannelDopingPerCm3 { get; init; }

    /// <summary>The same by length.</summary>
    [Range(-100.0, 100)]
    public double? ChannelDopingPerNm { get; init; }

    /// <summary>Makes both contacts metals, with this barrier for the carriers of each end.</summary>
    [Range(-2.0, 10)]
    public double? SchottkyBarrierEv { get; init; }

    /// <summary>The width that the metal gives the levels beneath it. The default is 0.3.</summary>
    [Range(1e-4, 10)]
    public double? MetalBroadeningEv { get; init; }

    /// <summary>In whole cells: those between the contacts. The default is 40.</summary>
    [Range(3, 1_000_000)]
    public int? Cells { get; init; }

    /// <summary>In whole cells: those under the gate. The default is 12.</summary>
    [Range(1, 1_000_000)]
    public int? ChannelCells { get; init; }
}
