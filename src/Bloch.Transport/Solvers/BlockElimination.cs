using System.Numerics;
using Bloch.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch;

/// <summary>
/// The default solver: block Gaussian elimination along the chain, and the recursive Green's function. Immutable.
/// </summary>
/// <param name="greensFunction">
/// False carries each injected mode back along the chain: the quantum transmitting boundary method. True forms the
/// Green's function from a contact to every node and splits G Γ G† into states, with no use of the modes.
/// </param>
public sealed class BlockElimination(bool greensFunction = false) : IBlockTridiagonalSolver, IInPlaceSolver
{
    bool IInPlaceSolver.InjectsModes => !greensFunction;

    bool IInPlaceSolver.AllowsStandingWaves => !greensFunction;

    /// <inheritdoc/>
    public (Matrix<Complex> Solution, Complex LogDeterminant) Solve(
        BlockTridiagonalMatrix matrix, Contact side, Matrix<Complex> source)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        ArgumentNullException.ThrowIfNull(source);
        int size = matrix.Diagonal[side == Contact.Source ? 0 : ^1].RowCount;
        if (source.RowCount != size)
        {
            throw Guard.Bad(nameof(source), $"The source has {source.RowCount} rows. Give the end node's {size}.");
        }

        var rows = Dense.Complex(source.ColumnCount, matrix.Dimension);
        var logDeterminant = BlockSweep.Solve(matrix, (End)side, Dense.From(source), rows, greensFunction);
        return (rows.ToMatrix().Transpose(), logDeterminant);
    }

    /// <inheritdoc/>
    public BlockTridiagonalMatrix Invert(BlockTridiagonalMatrix matrix)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        Matrix<Complex>[] diagonal = [.. matrix.Diagonal], uppers = [.. matrix.Upper], lowers = [.. matrix.Lower];
        BlockSweep.Invert(matrix, (node, left, upper, lower, right) =>
        {
            (diagonal[node], diagonal[node + 1]) = (left.ToMatrix(), right.ToMatrix());
            (uppers[node], lowers[node]) = (upper.ToMatrix(), lower!.Value.ToMatrix());
        });
        return new(diagonal, uppers, lowers);
    }

    /// <summary>Which of the two ways it takes.</summary>
    public override string ToString() => greensFunction ? "Green's function" : "wave functions";

    Complex IInPlaceSolver.Solve(IBlockMatrix a, End end, Dense source, Dense solutions) =>
        BlockSweep.Solve(a, end, source, solutions, greensFunction);

    void IInPlaceSolver.Invert(IBlockMatrix a, BlockSweep.InverseVisitor visit) => BlockSweep.Invert(a, visit);
}
