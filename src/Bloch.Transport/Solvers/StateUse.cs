using Bloch.Numerics;

namespace Bloch;

/// <summary>What scattering states are wanted for.</summary>
/// <param name="Tolerance">The largest error in T + R = modes.</param>
/// <param name="Densities">Whether their densities count, and not only their flux.</param>
/// <param name="Precision">The relative error that a quick way of solving a lead or a chain may leave.</param>
internal readonly record struct StateUse(
    double Tolerance, bool Densities = false, double Precision = OpenLead.FullPrecision)
{
    /// <summary>For amplitudes that are reported.</summary>
    public static StateUse Reported => new(OpenChainSolver.Strict);

    /// <summary>For an integral, in which a narrow resonance must be sampled at the given energy.</summary>
    public static StateUse InIntegral => new(OpenChainSolver.Lax);

    public StateUse WithDensities => this with { Densities = true };
}
