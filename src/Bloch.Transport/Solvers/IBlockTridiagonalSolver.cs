using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch;

/// <summary>The stage that solves the open system A = E M − H − Σ of a chain. Many threads call it at once.</summary>
public interface IBlockTridiagonalSolver
{
    /// <summary>Solves A x = b, where b is zero except on an end node. This gives the scattering states.</summary>
    /// <param name="matrix">The matrix A.</param>
    /// <param name="side">Which end node: the first for the source, and the last for the drain.</param>
    /// <param name="source">b on that node, with a column for each right-hand side.</param>
    /// <returns>
    /// x, with a row for each function of each node in turn; and log det A, whose phase shows where a narrow resonance
    /// lies between two energies.
    /// </returns>
    (Matrix<Complex> Solution, Complex LogDeterminant) Solve(
        BlockTridiagonalMatrix matrix, Contact side, Matrix<Complex> source);

    /// <summary>The blocks of A⁻¹ on and beside its diagonal. This gives the density off the real axis.</summary>
    BlockTridiagonalMatrix Invert(BlockTridiagonalMatrix matrix);
}
