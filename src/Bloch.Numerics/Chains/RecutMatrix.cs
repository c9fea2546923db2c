namespace Bloch.Numerics;

/// <summary>A block-tridiagonal matrix that is cut into other blocks, which may end inside its nodes.</summary>
/// <param name="a">The matrix.</param>
/// <param name="starts">The first row of each of its nodes, and then the number of rows.</param>
/// <param name="cuts">The same for the new nodes. Each but the last must hold a whole old one.</param>
internal sealed class RecutMatrix(IBlockMatrix a, int[] starts, int[] cuts) : IBlockMatrix
{
    public int Nodes => cuts.Length - 1;

    public bool IsSymmetric => a.IsSymmetric;

    public int Size(int node) => cuts[node + 1] - cuts[node];

    public void Diagonal(int node, Dense block) => Fill(node, node, block);

    public Dense Upper(int node, Scratch scratch) => Fill(node, node + 1, scratch.Complex(Size(node), Size(node + 1)));

    public Dense Lower(int node, Scratch scratch) => Fill(node + 1, node, scratch.Complex(Size(node + 1), Size(node)));

    /// <summary>Hands the blocks of a matrix of this shape to a visitor of the old nodes.</summary>
    public BlockSweep.InverseVisitor Splitting(BlockSweep.InverseVisitor visit) => (node, left, upper, lower, right) =>
    {
        using var scratch = Scratch.Open();
        int n = left.Rows;
        int m = right.Rows;
        var both = scratch.Complex(n + m, n + m);
        Blas.Copy(left, both.Block(0, 0, n, n));
        Blas.Copy(upper, both.Block(0, n, n, m));
        Blas.Copy(lower ?? upper, both.Block(n, 0, m, n), lower is null ? Op.Transpose : Op.None);
        Blas.Copy(right, both.Block(n, n, m, m));
        Dense Part(int i, int j) => both.Block(starts[i] - cuts[node], starts[j] - cuts[node], a.Size(i), a.Size(j));

        // Each old pair goes with the new node in which it starts. The last new pair takes those of both its nodes.
        int endRow = node == Nodes - 2 ? cuts[node + 2] : cuts[node + 1];
        int last = Math.Min(NodeAt(endRow - 1), a.Nodes - 2);
        for (int i = last; i >= 0 && starts[i] >= cuts[node]; i--)
        {
            visit(i, Part(i, i), Part(i, i + 1), lower is null ? null : Part(i + 1, i), Part(i + 1, i + 1));
        }
    };

    /// <summary>The old node that holds a row.</summary>
    private int NodeAt(int row)
    {
        int found = Array.BinarySearch(starts, row);
        return found < 0 ? ~found - 1 : found;
    }

    /// <summary>The rows that an old node and a new one share: where they start in each, and how many.</summary>
    private (int Old, int New, int Count) Shared(int old, int node)
    {
        int first = Math.Max(starts[old], cuts[node]);
        return (first - starts[old], first - cuts[node], Math.Min(starts[old + 1], cuts[node + 1]) - first);
    }

    private Dense Fill(int row, int column, Dense block)
    {
        Blas.Clear(block);
        for (int i = NodeAt(cuts[row]); starts[i] < cuts[row + 1]; i++)
        {
            // Of the old blocks in this row, only the three about the diagonal are not zero.
            int first = Math.Max(i - 1, NodeAt(cuts[column]));
            for (int j = first; j <= i + 1 && starts[j] < cuts[column + 1]; j++)
            {
                using var scratch = Scratch.Open();
                var old = OldBlock(i, j, scratch);
                var rows = Shared(i, row);
                var columns = Shared(j, column);
                Blas.Copy(old.Block(rows.Old, columns.Old, rows.Count, columns.Count),
                    block.Block(rows.New, columns.New, rows.Count, columns.Count));
            }
        }

        return block;
    }

    private Dense OldBlock(int row, int column, Scratch scratch)
    {
        if (row < column)
        {
            return a.Upper(row, scratch);
        }

        if (row > column)
        {
            return a.Lower(column, scratch);
        }

        var diagonal = scratch.Complex(a.Size(row), a.Size(row));
        a.Diagonal(row, diagonal);
        return diagonal;
    }
}
