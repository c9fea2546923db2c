namespace Bloch;

/// <summary>The paper's integrator: adaptive Simpson along the real axis. It misses bound states. Immutable.</summary>
/// <param name="tolerance">The error in the node density over the plane-wave box.</param>
public sealed class SimpsonIntegrator(Concentration tolerance) : IDensityIntegrator, IHasSettings
{
    private readonly double perCubicCentimetre =
        Guard.Positive(tolerance.PerCubicCentimetre, "a tolerance in cm^-3", nameof(tolerance));

    Settings IHasSettings.Settings => new() { { "simpson_tolerance_per_cubic_centimetre", perCubicCentimetre } };

    /// <inheritdoc/>
    public void Integrate(DensityIntegral integral)
    {
        ArgumentNullException.ThrowIfNull(integral);
        var rule = new AdaptiveSimpson(
            integral.Hamiltonian,
            integral.Solver,
            integral.Reservoirs,
            integral.CountsHoles,
            tolerance,
            integral.Control);
        integral.AddSolved([.. rule.States]);
    }

    /// <summary>The method, and its tolerance in cm⁻³.</summary>
    public override string ToString() => InvariantText.Of($"Simpson {perCubicCentimetre:R}");
}
