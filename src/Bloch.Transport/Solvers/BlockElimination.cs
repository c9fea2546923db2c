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
public sealed class BlockElimination(bool greensFunction = false)
    : IBlockTridiagonalSolver, IInPlaceSolver, IHasSettings
{
    Settings IHasSettings.Settings => new() { { "greens_function", greensFunction } };

    bool IInPlaceSolver.InjectsModes => !greensFunction;

    bool IInPlaceSolver.AllowsStandingWaves => !greensFunction;

    /// <inheritdoc/>
    public (Matrix<Complex> Solution, Complex LogDeterminant) Solve(
        BlockTridiagonalMatrix matrix, Contact side, Matrix<Complex> source)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        ArgumentNullException.ThrowIfNull(source);
        var endBlock = side == Contact.Source ? matrix.Diagonal[0] : matrix.Diagonal[^1];
        int size = endBlock.RowCount;
        if (source.RowCount != size)
        {
            throw Guard.Bad(nameof(source), $"The source has {source.RowCount} rows. Give the end node's {size}.");
        }

        // The sweep writes each solution as a row.
        var rows = Dense.Complex(source.ColumnCount, matrix.Dimension);
        var logDeterminant = BlockSweep.Solve(matrix, (End)side, Dense.From(source), rows, greensFunction);
        return (rows.ToMatrix().Transpose(), logDeterminant);
    }

    /// <inheritdoc/>
    public BlockTridiagonalMatrix Invert(BlockTridiagonalMatrix matrix)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        var diagonal = new Matrix<Complex>[matrix.Diagonal.Count];
        var uppers = new Matrix<Complex>[matrix.Upper.Count];
        var lowers = new Matrix<Complex>[matrix.Lower.Count];
        BlockSweep.Invert(matrix, (node, left, upper, lower, right) =>
        {
            diagonal[node] = left.ToMatrix();
            diagonal[node + 1] = right.ToMatrix();
            uppers[node] = upper.ToMatrix();

            // A BlockTridiagonalMatrix never claims to be symmetric, so the sweep always forms the lower block.
            lowers[node] = lower!.Value.ToMatrix();
        });
        return new BlockTridiagonalMatrix(diagonal, uppers, lowers);
    }

    /// <summary>Whether it solves for wave functions or for the Green's function.</summary>
    public override string ToString() => greensFunction ? "Green's function" : "wave functions";

    Complex IInPlaceSolver.Solve(IBlockMatrix a, End end, Dense source, Dense solutions) =>
        BlockSweep.Solve(a, end, source, solutions, greensFunction);

    void IInPlaceSolver.Invert(IBlockMatrix a, BlockSweep.InverseVisitor visit) => BlockSweep.Invert(a, visit);
}
