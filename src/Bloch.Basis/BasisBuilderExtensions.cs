namespace Bloch;

/// <summary>Adds the basis stage to a simulation.</summary>
public static class BasisBuilderExtensions
{
    /// <summary>A Bloch basis from plane waves in these pseudopotentials. It is computed when the first point needs it.</summary>
    public static SimulationBuilder UseBlochBasis(
        this SimulationBuilder builder, PseudopotentialSet potentials, PlaneWaveOptions? planeWaves = null,
        BlochBasisOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(builder);
        var hamiltonian = new PlaneWaveHamiltonian(builder.Device.Crystal, potentials, planeWaves);
        return builder with { Basis = control => BlochBasis.Compute(hamiltonian, options, control), BasisFingerprint = null };
    }
}
