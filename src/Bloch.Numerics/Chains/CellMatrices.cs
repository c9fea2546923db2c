namespace Bloch.Numerics;

/// <summary>
/// One finite element of a chain: its share of H and of the overlap M, both real or both complex. Rows list the left
/// node's functions, then the right node's. A cell that lies within one wide node has no right node. Immutable.
/// </summary>
internal class CellMatrices(Dense h, Dense m, int leftSize)
{
    /// <summary>A cell between two nodes of one size.</summary>
    public CellMatrices(Dense h, Dense m) : this(h, m, h.Rows / 2)
    {
    }

    public Dense H => h;

    public Dense M => m;

    public int LeftSize => leftSize;

    public int RightSize => h.Rows - leftSize;

    public bool IsComplex => h.IsComplex;

    /// <summary>The endless repetition of the cell, from left to right.</summary>
    public PeriodicChain Repeated =>
        field ??= new PeriodicChain(Node(h), Blas.Clone(Between(h)), Node(m), Blas.Clone(Between(m)));

    /// <summary>The cell that holds several independent ones, with their functions in turn on each node.</summary>
    public static CellMatrices Join(IReadOnlyList<CellMatrices> parts)
    {
        int leftSize = parts.Sum(part => part.LeftSize);
        int size = parts.Sum(part => part.H.Rows);
        bool complex = parts.Any(part => part.IsComplex);
        var h = Dense.Zeros(size, size, complex);
        var m = Dense.Zeros(size, size, complex);
        int left = 0;
        int right = leftSize;
        foreach (var part in parts)
        {
            int[] rows = [.. Enumerable.Range(left, part.LeftSize), .. Enumerable.Range(right, part.RightSize)];
            Blas.Scatter(part.H, rows, rows, h);
            Blas.Scatter(part.M, rows, rows, m);
            left += part.LeftSize;
            right += part.RightSize;
        }

        return new(h, m, leftSize);
    }

    /// <summary>H and M of a row of cells as whole matrices. In a ring, the last node is the first.</summary>
    public static (Dense H, Dense M) Assemble(IReadOnlyList<CellMatrices> cells, bool ring = false)
    {
        int size = cells.Sum(cell => cell.RightSize) + (ring ? 0 : cells[0].LeftSize);
        int start = 0;
        bool complex = cells.Any(cell => cell.IsComplex);
        var h = Dense.Zeros(size, size, complex);
        var m = Dense.Zeros(size, size, complex);
        foreach (var cell in cells)
        {
            (int From, int To, int Size)[] nodes =
                [(0, start, cell.LeftSize), (cell.LeftSize, (start + cell.LeftSize) % size, cell.RightSize)];
            foreach (var a in nodes)
            {
                foreach (var b in nodes)
                {
                    Blas.Add(1, cell.H.Block(a.From, b.From, a.Size, b.Size), h.Block(a.To, b.To, a.Size, b.Size));
                    Blas.Add(1, cell.M.Block(a.From, b.From, a.Size, b.Size), m.Block(a.To, b.To, a.Size, b.Size));
                }
            }

            start += cell.RightSize > 0 ? cell.LeftSize : 0;
        }

        return (h, m);
    }

    /// <summary>The left node's block of a cell matrix.</summary>
    public Dense Left(Dense matrix) => matrix.Block(0, 0, LeftSize, LeftSize);

    /// <summary>The block from the left node (rows) to the right one (columns).</summary>
    public Dense Between(Dense matrix) => matrix.Block(0, LeftSize, LeftSize, RightSize);

    public Dense Right(Dense matrix) => matrix.Block(LeftSize, LeftSize, RightSize, RightSize);

    /// <summary>The cell whose functions are the columns of q, on both nodes.</summary>
    public CellMatrices Project(Dense q) => Project(q, q);

    /// <summary>The cell whose functions are the columns of a matrix for each node.</summary>
    /// <param name="left">For the left node.</param>
    /// <param name="right">For the right node, if there is one.</param>
    /// <param name="merge">Whether column j of both makes one function, of a node that spans the cell.</param>
    public CellMatrices Project(Dense left, Dense? right, bool merge = false)
    {
        // For each node: its new functions, and where they start among the old ones and among the new.
        int rightStart = merge ? 0 : left.Columns;
        (Dense Q, int From, int To)[] nodes = right is { } q
            ? [(left, 0, 0), (q, LeftSize, rightStart)]
            : [(left, 0, 0)];
        int size = nodes[^1].To + nodes[^1].Q.Columns;
        bool complex = IsComplex || nodes.Any(node => node.Q.IsComplex);
        Dense Projected(Dense matrix)
        {
            using var scratch = Scratch.Open();
            var half = scratch.Take(matrix.Rows, size, complex);
            var whole = scratch.Take(size, size, complex);
            Blas.Clear(half);
            Blas.Clear(whole);
            foreach (var (q, from, to) in nodes)
            {
                Blas.Multiply(matrix.ColumnRange(from, q.Rows), q, half.ColumnRange(to, q.Columns), beta: 1);
            }

            foreach (var (q, from, to) in nodes)
            {
                Blas.Multiply(q, half.RowRange(from, q.Rows), whole.RowRange(to, q.Columns), 1, 1, Op.Adjoint);
            }

            var hermitian = Blas.Clone(whole, Op.Adjoint);
            Blas.Combine(0.5, whole, 0.5, hermitian, hermitian);
            return hermitian;
        }

        return new CellMatrices(Projected(h), Projected(m), left.Columns);
    }

    /// <summary>The block of a node that lies between two copies of the cell.</summary>
    private Dense Node(Dense matrix)
    {
        var node = Blas.Clone(Left(matrix));
        Blas.Add(1, Right(matrix), node);
        return node;
    }
}
