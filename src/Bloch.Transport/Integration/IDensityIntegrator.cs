namespace Bloch;

/// <summary>The stage that chooses the energies at which an open device is solved for its charge.</summary>
public interface IDensityIntegrator
{
    /// <summary>Adds every occupied state of the device to the integral, once. Called from many threads.</summary>
    void Integrate(DensityIntegral integral);
}
