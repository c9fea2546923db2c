using System.Numerics;
using Bloch.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch;

/// <summary>The stage that solves the open system A = E M − H − Σ of a chain. It is called from many threads.</summary>
public interface IBlockTridiagonalSolver
{
    /// <summary>Solves A x = b, where b is zero but on an end node. This gives the scattering states.</summary>
    /// <param name="matrix">A.</param>
    /// <param name="side">The end: the source's is the first node.</param>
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

/// <summary>A solver that works in the caller's memory, with no copy of the blocks.</summary>
internal interface IInPlaceSolver
{
    /// <summary>Whether it wants the contacts' modes as sources, or the eigenvectors of their broadening.</summary>
    bool InjectsModes { get; }

    /// <summary>Whether the sweeps for standing waves do its elimination, and so may stand in for it.</summary>
    bool AllowsStandingWaves { get; }

    /// <inheritdoc cref="BlockSweep.Solve"/>
    Complex Solve(IBlockMatrix a, End end, Dense source, Dense solutions);

    /// <inheritdoc cref="BlockSweep.Invert"/>
    void Invert(IBlockMatrix a, BlockSweep.InverseVisitor visit);
}
