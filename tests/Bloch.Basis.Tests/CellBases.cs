using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch.Basis.Tests;

/// <summary>What the chains of a basis give together.</summary>
internal static class CellBases
{
    /// <summary>The energies of all chains at a wave vector, in eV and in order.</summary>
    public static double[] Levels(this CellBasis basis, double k) =>
        [.. basis.Chains.SelectMany(chain => chain.Cells[0].Matrices.Repeated.Eigenvalues(k)).Order()];

    public static Matrix<Complex>[] Hamiltonians(this CellBasis basis) =>
        [.. basis.Chains.Select(chain => chain.Cells[0].Hamiltonian())];

    public static (Mirrors Odd, int Size)[] Parities(this CellBasis basis) =>
        [.. basis.Chains.Select(chain => (chain.Channel.Odd, chain.Cells[0].LeftSize))];
}
