namespace Bloch;

/// <summary>The stage that chooses the energies at which an open device is solved for its charge.</summary>
public interface IDensityIntegrator
{
    /// <summary>Adds every occupied state of the device to the integral, once. Called from many threads.</summary>
    void Integrate(DensityIntegral integral);
}

/// <summary>
/// The default integrator. It fills everything to one contact's level along a contour, which holds every bound state,
/// and adds the other contact's excess adaptively on the real axis.
/// </summary>
public sealed class ContourIntegrator : IDensityIntegrator
{
    /// <inheritdoc/>
    public void Integrate(DensityIntegral integral)
    {
        ArgumentNullException.ThrowIfNull(integral);
        var filling = integral.BoundStateContact;
        integral.AddExcess(OpenChainSolver.Other(filling), null, meanwhile: () => integral.AddEquilibrium(filling));
    }
}

/// <summary>The paper's integrator: adaptive Simpson along the real axis. It misses bound states. Immutable.</summary>
/// <param name="tolerance">The error in the node density over the plane-wave box.</param>
public sealed class SimpsonIntegrator(Concentration tolerance) : IDensityIntegrator
{
    private readonly double perCubicCentimetre =
        Guard.Positive(tolerance.PerCubicCentimetre, "a tolerance in cm^-3", nameof(tolerance));

    /// <inheritdoc/>
    public void Integrate(DensityIntegral integral)
    {
        ArgumentNullException.ThrowIfNull(integral);
        var rule = new AdaptiveSimpson(
            integral.Hamiltonian, integral.Solver, integral.Reservoirs, integral.CountsHoles, tolerance,
                integral.Control);
        integral.AddSolved([.. rule.States]);
    }

    /// <summary>The tolerance.</summary>
    public override string ToString() => InvariantText.Of($"Simpson {perCubicCentimetre:R}");
}
