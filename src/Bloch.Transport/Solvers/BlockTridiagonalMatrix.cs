using System.Numerics;
using Bloch.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch;

/// <summary>The blocks on and beside the diagonal of a matrix over a row of nodes, each of its own size.</summary>
public sealed class BlockTridiagonalMatrix : IBlockMatrix
{
    /// <summary>A matrix of these blocks, which are not copied.</summary>
    /// <param name="diagonal">The block of each node; at least two.</param>
    /// <param name="upper">The block from each node (rows) to the next (columns).</param>
    /// <param name="lower">The block from each next node (rows) back to that node (columns).</param>
    public BlockTridiagonalMatrix(
        IEnumerable<Matrix<Complex>> diagonal, IEnumerable<Matrix<Complex>> upper, IEnumerable<Matrix<Complex>> lower)
    {
        ArgumentNullException.ThrowIfNull(diagonal);
        ArgumentNullException.ThrowIfNull(upper);
        ArgumentNullException.ThrowIfNull(lower);
        Diagonal = [.. diagonal];
        Upper = [.. upper];
        Lower = [.. lower];
        Guard.AtLeast(Diagonal.Count, 2, "the number of nodes", nameof(diagonal));

        int[] sizes = [.. Diagonal.Select(block => block.RowCount)];
        int[] nextSizes = sizes[1..];
        RequireShapes(Diagonal, sizes.Zip(sizes), nameof(diagonal));
        RequireShapes(Upper, sizes.Zip(nextSizes), nameof(upper));
        RequireShapes(Lower, nextSizes.Zip(sizes), nameof(lower));
    }

    /// <summary>The block of each node.</summary>
    public IReadOnlyList<Matrix<Complex>> Diagonal { get; }

    /// <summary>The block from each node (rows) to the next (columns).</summary>
    public IReadOnlyList<Matrix<Complex>> Upper { get; }

    /// <summary>The block from each next node (rows) back to that node (columns).</summary>
    public IReadOnlyList<Matrix<Complex>> Lower { get; }

    int IBlockMatrix.Nodes => Diagonal.Count;

    bool IBlockMatrix.IsSymmetric => false;

    /// <summary>The number of rows of the whole matrix.</summary>
    internal int Dimension => Diagonal.Sum(block => block.RowCount);

    int IBlockMatrix.Size(int node) => Diagonal[node].RowCount;

    void IBlockMatrix.Diagonal(int node, Dense block) => Blas.Copy(Diagonal[node], block);

    Dense IBlockMatrix.Upper(int node, Scratch scratch) => Dense.From(Upper[node]);

    Dense IBlockMatrix.Lower(int node, Scratch scratch) => Dense.From(Lower[node]);

    internal static BlockTridiagonalMatrix CopyOf(IBlockMatrix a)
    {
        List<Matrix<Complex>> diagonal = [];
        List<Matrix<Complex>> upper = [];
        List<Matrix<Complex>> lower = [];
        for (int node = 0; node < a.Nodes; node++)
        {
            using var scratch = Scratch.Open();
            var block = scratch.Complex(a.Size(node), a.Size(node));
            a.Diagonal(node, block);
            diagonal.Add(block.ToMatrix());
            if (node > 0)
            {
                upper.Add(a.Upper(node - 1, scratch).ToMatrix());
                lower.Add(a.Lower(node - 1, scratch).ToMatrix());
            }
        }

        return new BlockTridiagonalMatrix(diagonal, upper, lower);
    }

    private static void RequireShapes(
        IReadOnlyList<Matrix<Complex>> blocks, IEnumerable<(int Rows, int Columns)> shapes, string name)
    {
        var given = blocks.Select(block => (block.RowCount, block.ColumnCount));
        if (!given.SequenceEqual(shapes))
        {
            throw Guard.Bad(name,
                $"The {name} blocks have the shapes {string.Join(' ', given)}. Give {string.Join(' ', shapes)}.");
        }
    }
}
