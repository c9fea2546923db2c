using System.Numerics;
using Bloch.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch;

/// <summary>
/// The wire beyond one end of a device: its end cell, potential included, repeated for ever. Nodes count outward, away
/// from the device. Each of a device's <see cref="Chain"/>s has its own leads. Immutable.
/// </summary>
public sealed class Lead
{
    /// <summary>A lead of your own, from blocks of one size.</summary>
    /// <param name="contact">The end that it stands at.</param>
    /// <param name="onsite">The Hamiltonian within a node, in eV. It must be Hermitian.</param>
    /// <param name="hopping">The Hamiltonian from a node (rows) to the next one outward (columns), in eV.</param>
    /// <param name="onsiteOverlap">The overlap within a node; by default the identity.</param>
    /// <param name="hoppingOverlap">The overlap from a node to the next one outward; by default zero.</param>
    public Lead(Contact contact, Matrix<Complex> onsite, Matrix<Complex> hopping,
        Matrix<Complex>? onsiteOverlap = null, Matrix<Complex>? hoppingOverlap = null)
    {
        ArgumentNullException.ThrowIfNull(onsite);
        int size = onsite.RowCount;
        Dense[] blocks = UserMatrices.RealIfPossible(
            UserMatrices.Hermitian(onsite, size, nameof(onsite)),
            UserMatrices.Square(hopping, size, nameof(hopping)),
            UserMatrices.Hermitian(
                onsiteOverlap ?? CreateMatrix.DenseIdentity<Complex>(size), size, nameof(onsiteOverlap)),
            UserMatrices.Square(
                hoppingOverlap ?? CreateMatrix.Dense<Complex>(size, size), size, nameof(hoppingOverlap)));
        UserMatrices.RequirePositive(blocks[2], nameof(onsiteOverlap));
        Contact = contact;
        Blocks = new PeriodicChain(blocks[0], blocks[1], blocks[2], blocks[3]);
        OuterOverlap = Blas.Clone(blocks[2]);
        Blas.Scale(OuterOverlap, 0.5);
    }

    internal Lead(Contact contact, PeriodicChain blocks, Dense outerOverlap)
    {
        Contact = contact;
        Blocks = blocks;
        OuterOverlap = outerOverlap;
    }

    /// <summary>The end of the device that it stands at.</summary>
    public Contact Contact { get; }

    /// <summary>The number of functions on a node.</summary>
    public int Size => Blocks.Size;

    internal PeriodicChain Blocks { get; }

    /// <summary>The part of the end node's overlap that lies in the lead. In a lead of a user's it is half.</summary>
    internal Dense OuterOverlap { get; }

    /// <summary>A copy of the Hamiltonian within a node, in eV.</summary>
    public Matrix<Complex> Onsite() => Blocks.H0.ToMatrix();

    /// <summary>A copy of the Hamiltonian from a node (rows) to the next one outward (columns), in eV.</summary>
    public Matrix<Complex> Hopping() => Blocks.H1.ToMatrix();

    /// <summary>A copy of the overlap within a node.</summary>
    public Matrix<Complex> OnsiteOverlap() => Blocks.S0.ToMatrix();

    /// <summary>A copy of the overlap from a node (rows) to the next one outward (columns).</summary>
    public Matrix<Complex> HoppingOverlap() => Blocks.S1.ToMatrix();
}
