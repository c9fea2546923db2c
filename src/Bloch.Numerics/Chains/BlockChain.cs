namespace Bloch.Numerics;

/// <summary>The two ends of a chain.</summary>
internal enum End
{
    First,
    Last,
}

/// <summary>
/// Hermitian block-tridiagonal matrices H and M, assembled from cells, with a periodic lead at each end. Every node has
/// its own size. Immutable once it is assembled.
/// </summary>
internal sealed class BlockChain
{
    private readonly BlockArray onsite;
    private readonly BlockArray hopping;
    private readonly Dense[] overlaps;
    private readonly PeriodicChain[] leads = new PeriodicChain[2];
    private readonly int[] leftNodes;
    private readonly int[] firstCells;
    private readonly int[] starts;

    /// <param name="cells">The cells in order. The first and the last must each have two nodes.</param>
    /// <param name="potential">Writes what a cell's H gains, if anything.</param>
    /// <param name="leadCells">
    /// The cells that repeat before the first node and after the last. By default the end cells do, potential included.
    /// </param>
    public BlockChain(IReadOnlyList<CellMatrices> cells, Action<int, Dense>? potential = null,
        (CellMatrices First, CellMatrices Last)? leadCells = null)
    {
        Cells = cells;
        bool leadsAreComplex = leadCells is var (before, after) && (before.IsComplex || after.IsComplex);
        IsComplex = cells.Any(c => c.IsComplex) || leadsAreComplex;
        leftNodes = new int[cells.Count];
        List<int> sizes = [cells[0].LeftSize];
        List<int> firsts = [0];
        for (int c = 0; c < cells.Count; c++)
        {
            ArgumentOutOfRangeException.ThrowIfNotEqual(cells[c].LeftSize, sizes[^1]);
            leftNodes[c] = sizes.Count - 1;
            if (cells[c].RightSize > 0)
            {
                sizes.Add(cells[c].RightSize);
                firsts.Add(c + 1);
            }
        }

        firstCells = [.. firsts];
        starts = new int[sizes.Count + 1];
        for (int node = 0; node < sizes.Count; node++)
        {
            starts[node + 1] = starts[node] + sizes[node];
        }

        onsite = new BlockArray([.. sizes.Select(n => (n, n))], IsComplex);
        hopping = new BlockArray([.. sizes.Zip(sizes.Skip(1))], IsComplex);
        var (first, last) = leadCells ?? (WithPotential(0, potential), WithPotential(cells.Count - 1, potential));
        leads[(int)End.First] = first.Repeated.Reversed();
        leads[(int)End.Last] = last.Repeated;
        AssembleHamiltonian(potential, first, last);

        // Most chains repeat one cell, and then all nodes share one overlap.
        bool repeats = cells.All(cell => cell == cells[0]) && (leadCells is null || leadCells == (cells[0], cells[0]));
        overlaps = repeats ? [.. sizes.Select(_ => last.Repeated.S0)] : AssembleOverlaps(first, last);
    }

    public IReadOnlyList<CellMatrices> Cells { get; }

    public int Nodes => starts.Length - 1;

    /// <summary>The number of functions on all nodes.</summary>
    public int Dimension => starts[^1];

    public bool IsComplex { get; }

    public static End Other(End end) => end == End.First ? End.Last : End.First;

    public int Node(End end) => end == End.First ? 0 : Nodes - 1;

    public int Size(int node) => starts[node + 1] - starts[node];

    /// <summary>The place of a node's first function among all.</summary>
    public int Start(int node) => starts[node];

    public int LeftNode(int cell) => leftNodes[cell];

    /// <summary>The first cell whose left node this is. Others follow, and the last reaches the next node.</summary>
    public int FirstCell(int node) => firstCells[node];

    public Dense Onsite(int node) => onsite[node];

    /// <summary>H from a node (rows) to the next (columns).</summary>
    public Dense Hopping(int node) => hopping[node];

    public Dense Overlap(int node) => overlaps[node];

    /// <summary>M from a node (rows) to the next (columns).</summary>
    public Dense HoppingOverlap(int node)
    {
        var cell = Cells[firstCells[node + 1] - 1];
        return cell.Between(cell.M);
    }

    /// <summary>The lead at an end, with its nodes counted outward.</summary>
    public PeriodicChain Lead(End end) => leads[(int)end];

    /// <summary>Copies the blocks of H from chains whose functions this one holds in turn on each node.</summary>
    public void TakeHamiltonianOf(IReadOnlyList<BlockChain> parts)
    {
        Dense Joined(Func<BlockChain, Dense> block) => Blas.BlockDiagonal([.. parts.Select(block)]);
        for (int node = 0; node < Nodes; node++)
        {
            Blas.Copy(Joined(part => part.Onsite(node)), Onsite(node));
            if (node + 1 < Nodes)
            {
                Blas.Copy(Joined(part => part.Hopping(node)), Hopping(node));
            }
        }

        foreach (var end in Enum.GetValues<End>())
        {
            Blas.Copy(Joined(part => part.Lead(end).H0), Lead(end).H0);
            Blas.Copy(Joined(part => part.Lead(end).H1), Lead(end).H1);
        }
    }

    private CellMatrices WithPotential(int cell, Action<int, Dense>? potential)
    {
        var h = Dense.Zeros(Cells[cell].H.Rows, Cells[cell].H.Rows, Cells[cell].IsComplex);
        potential?.Invoke(cell, h);
        Blas.Add(1, Cells[cell].H, h);
        return new CellMatrices(h, Cells[cell].M);
    }

    private void AssembleHamiltonian(Action<int, Dense>? potential, CellMatrices first, CellMatrices last)
    {
        Blas.Copy(first.Right(first.H), Onsite(0));
        for (int c = 0; c < Cells.Count; c++)
        {
            using var scratch = Scratch.Open();
            var cell = Cells[c];
            int node = leftNodes[c];
            var h = cell.H;
            if (potential is not null)
            {
                h = scratch.Take(h.Rows, h.Rows, h.IsComplex);
                potential(c, h);
                Blas.Add(1, cell.H, h);
            }

            Blas.Add(1, cell.Left(h), Onsite(node));
            if (cell.RightSize > 0)
            {
                Blas.Add(1, cell.Right(h), Onsite(node + 1));
                Blas.Copy(cell.Between(h), Hopping(node));
            }
        }

        Blas.Add(1, last.Left(last.H), Onsite(Nodes - 1));
    }

    private Dense[] AssembleOverlaps(CellMatrices first, CellMatrices last)
    {
        var sums = new BlockArray([.. Enumerable.Range(0, Nodes).Select(node => (Size(node), Size(node)))], IsComplex);
        Blas.Copy(first.Right(first.M), sums[0]);
        foreach (var (cell, node) in Cells.Zip(leftNodes))
        {
            Blas.Add(1, cell.Left(cell.M), sums[node]);
            if (cell.RightSize > 0)
            {
                Blas.Add(1, cell.Right(cell.M), sums[node + 1]);
            }
        }

        Blas.Add(1, last.Left(last.M), sums[Nodes - 1]);
        return [.. Enumerable.Range(0, Nodes).Select(node => sums[node])];
    }
}
