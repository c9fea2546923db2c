using System.Numerics;

namespace Bloch;

/// <summary>The determinant of the open system at one point of an <see cref="EnergyPanel"/>.</summary>
/// <param name="U">The panel's variable.</param>
/// <param name="Log">log det(E M − H − Σ) there.</param>
internal readonly record struct DeterminantSample(double U, Complex Log)
{
    public double LogMagnitude => Log.Real;

    /// <summary>In radians, up to a multiple of 2π.</summary>
    public double Phase => Log.Imaginary;
}
