using System.Numerics;
using Bloch.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch;

/// <summary>
/// A contact: the device's end cell, potential included, repeated for ever. Nodes count outward, away from the device.
/// Where mirror planes split the device, each part has its own leads. Immutable.
/// </summary>
public sealed class Lead
{
    internal Lead(Dense h0, Dense h1, Dense s0, Dense s1) => (H0, H1, S0, S1) = (h0, h1, s0, s1);

    /// <summary>The number of functions on a node.</summary>
    public int Size => H0.Rows;

    internal Dense H0 { get; }

    internal Dense H1 { get; }

    internal Dense S0 { get; }

    internal Dense S1 { get; }

    /// <summary>A copy of the Hamiltonian within a node, in eV.</summary>
    public Matrix<Complex> Onsite() => H0.ToMatrix();

    /// <summary>A copy of the Hamiltonian from a node (rows) to the next one outward (columns), in eV.</summary>
    public Matrix<Complex> Hopping() => H1.ToMatrix();

    /// <summary>A copy of the overlap within a node.</summary>
    public Matrix<Complex> OnsiteOverlap() => S0.ToMatrix();

    /// <summary>A copy of the overlap from a node (rows) to the next one outward (columns).</summary>
    public Matrix<Complex> HoppingOverlap() => S1.ToMatrix();

    /// <summary>X(k) = X₀ + X₁ e^{ik} + X₁ᵀ e^{−ik}, with k in radians per cell.</summary>
    internal static void BlochSum(Dense onsite, Dense hopping, double k, Dense result)
    {
        var phase = Complex.FromPolarCoordinates(1, k);
        Blas.Combine(1, onsite, phase, hopping, result);
        Blas.Add(Complex.Conjugate(phase), hopping, result, Op.Transpose);
    }

    /// <summary>The band energies at k, ascending, and the states if a matrix is given for them.</summary>
    internal void Bands(double k, Span<double> energies, Dense? states = null)
    {
        using var scratch = Scratch.Open();
        Dense h = scratch.Complex(Size, Size), m = scratch.Complex(Size, Size);
        BlochSum(H0, H1, k, h);
        BlochSum(S0, S1, k, m);
        if (states is { } vectors)
        {
            HermitianEigen.Solve(h, m, energies, vectors);
        }
        else
        {
            HermitianEigen.Values(h, m, energies);
        }
    }
}
