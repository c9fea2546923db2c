namespace Bloch;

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
        var injecting = OpenChainSolver.Other(filling);
        integral.AddExcess(injecting, rule: null, meanwhile: () => integral.AddEquilibrium(filling));
    }
}
