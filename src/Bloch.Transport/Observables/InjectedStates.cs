using System.Numerics;
using Bloch.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch;

/// <summary>The states that a contact injects into one chain at one energy, each with unit flux. Immutable.</summary>
public sealed class InjectedStates
{
    private readonly ScatteringStates states;

    internal InjectedStates(ScatteringStates states) => this.states = states;

    /// <summary>The number of states.</summary>
    public int Modes => states.Channels;

    /// <summary>The flux that reaches the other contact, summed over the states.</summary>
    public double Transmission => states.Transmission;

    /// <summary>The flux that returns.</summary>
    public double Reflection => states.Reflection;

    /// <summary>
    /// Σ ψ_a ψ_b* / 2π between the functions of a cell: the density matrix per eV if all these states are filled. If
    /// the chain stands for the opposite wave vector too, it is the mean of the two.
    /// </summary>
    public Matrix<Complex> DensityMatrix(int cell)
    {
        int size = states.Chain.Cells[Guard.Index(cell, states.Chain.Cells.Count, "cell")].H.Rows;
        var transposed = Dense.Complex(size, size);
        foreach (var part in states.ForDensity)
        {
            var waves = part.OnCell(cell);
            Blas.Multiply(waves, waves, transposed, 1 / (2 * Math.PI * states.ForDensity.Length), 1, Op.Adjoint);
        }

        return transposed.ToMatrix().Transpose();
    }
}
