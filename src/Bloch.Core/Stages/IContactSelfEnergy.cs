using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch;

/// <summary>The stage that replaces a semi-infinite contact by its effect on the device's end node.</summary>
public interface IContactSelfEnergy
{
    /// <summary>
    /// The retarded self-energy Σ = b g bᵀ in eV, where b = E × HoppingOverlap − Hopping and g is the Green's function
    /// on the first node outside the device. Called from many threads.
    /// </summary>
    /// <param name="lead">The contact.</param>
    /// <param name="energy">In eV; real, or with a positive imaginary part.</param>
    Matrix<Complex> SelfEnergy(Lead lead, Complex energy);
}
