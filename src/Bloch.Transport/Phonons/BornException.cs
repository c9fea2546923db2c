namespace Bloch;

/// <summary>The iteration of the phonons' self-energy ran out of passes.</summary>
public sealed class BornException : InvalidOperationException
{
    internal BornException(double energy, double[] residuals)
        : base(Describe(energy, residuals))
    {
        Residuals = residuals;
    }

    /// <summary>For each pass, the relative change in the self-energy that it asked for.</summary>
    public IReadOnlyList<double> Residuals { get; }

    private static string Describe(double energy, double[] residuals) => InvariantText.Of(
        $"The Born iteration near {energy:G4} eV has not converged after {residuals.Length} passes: the first " +
        $"changed the self-energy by {residuals[0]:G2} of itself, and the last by {residuals[^1]:G2}. Raise " +
        $"Phonons.MaxPasses, shorten the device, or check the units of the deformation potentials.");
}
