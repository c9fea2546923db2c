using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// A scattering region for one window, condensed as far as it agrees with its full basis. A long one is cut into
/// segments at nodes that stay whole, so that its cost grows as its length. Immutable.
/// </summary>
internal sealed class CondensedRegion
{
    // The most functions that are diagonalised together, unless a single node has more.
    private const int LargestSegment = 2000;

    // The thresholds of the condensation that are tried in turn.
    private static readonly double[] LeastResponses = [1e-2, 2e-3, 3e-4];

    private readonly RegionSpan span;
    private readonly int[] sectors;
    private readonly Func<int, ReducedLead> leadOf;
    private readonly (double Low, double High) window;

    // For each node, whether it keeps functions of its own; the others merge with their neighbours.
    private readonly bool[] whole;

    // For each kept sector and node: a row for each of its functions, and a column for each new one.
    private readonly Dense[][] functions;

    // For each kept sector and cell: its matrices in the new functions, and the same with the functions themselves.
    private readonly CellMatrices[][] matrices;
    private readonly ChainCell[][] cells;

    /// <param name="span">The cells.</param>
    /// <param name="sectors">The sectors that are kept, by their numbers in the stretch.</param>
    /// <param name="leadOf">The lead that is nearest to a cell of the stretch.</param>
    /// <param name="window">In eV from the vacuum level.</param>
    /// <param name="trials">What the condensation must get right. Null leaves every node whole.</param>
    /// <param name="control">Threads and cancellation.</param>
    public CondensedRegion(RegionSpan span, int[] sectors, Func<int, ReducedLead> leadOf,
        (double Low, double High) window, Accuracy? trials, RunControl control)
    {
        this.span = span;
        this.sectors = sectors;
        this.leadOf = leadOf;
        this.window = window;
        whole = WholeNodes(keepAll: trials is null);
        functions = new Dense[sectors.Length][];
        matrices = new CellMatrices[sectors.Length][];

        // A steep potential mixes in states that the leads do not drive in a flat one, which the checks would miss.
        // So abrupt steps get the finest threshold at once.
        double[] leastResponses = trials is { AbruptSteps: true } ? LeastResponses[^1..] : LeastResponses;
        var checks = new RegionCheck[sectors.Length];
        control.For(sectors.Length, kept =>
        {
            foreach (double leastResponse in leastResponses)
            {
                Condense(kept, leastResponse);
                checks[kept] = Check(kept, control.Local);
                if (checks[kept].Passes)
                {
                    break;
                }
            }
        });

        cells = new ChainCell[sectors.Length][];
        for (int kept = 0; kept < sectors.Length; kept++)
        {
            cells[kept] = [.. Enumerable.Range(0, span.Cells.Count).Select(cell => Cell(kept, cell))];
        }

        BoundLevels = [.. checks.SelectMany(check => check.BoundLevels)];
        Error = checks.Max(check => check.Error);
        RelativeError = checks.Max(check => check.RelativeError);
        SpuriousLevels = checks.Sum(check => check.SpuriousLevels);
    }

    /// <summary>The levels in the gap that both leads share, eV.</summary>
    public double[] BoundLevels { get; }

    /// <summary>The largest error of a transmission against the full basis.</summary>
    public double Error { get; }

    /// <summary>The same over the transmission, or over 0.01 if that is more.</summary>
    public double RelativeError { get; }

    /// <summary>The bound levels that the full basis has not.</summary>
    public int SpuriousLevels { get; }

    /// <summary>The number, in the stretch, of the span's first node.</summary>
    private int FirstNode => span.Stretch.Plan.Cells[span.First].Left;

    /// <summary>What to say if the checks have failed for a region of this kind at a z in Å.</summary>
    public IEnumerable<ResultWarning> Warnings(double z)
    {
        if (Error > 2 * RegionCheck.TransmissionTolerance || SpuriousLevels > 0)
        {
            double nanometres = z / 10;
            double toleranceInMeV = 1000 * RegionCheck.LevelTolerance;
            yield return new(WarningKind.InexactRegion,
                $"The condensed region at z = {nanometres:F1} nm misses a transmission of its full basis by " +
                $"{Error:F3}, and has {SpuriousLevels} bound levels that are over {toleranceInMeV} meV off. Compare " +
                $"with a wider window, or with Reduce switched off.",
                ("z_nm", nanometres), ("transmission", Error), ("levels", SpuriousLevels));
        }
    }

    /// <summary>The region's cells in one of the sectors that are kept. They are always the same objects.</summary>
    public ChainCell[] CellsOf(int kept) => cells[kept];

    private ChainCell Cell(int kept, int cell)
    {
        int sector = sectors[kept];
        var full = span.Cells[cell];
        var (left, right) = NodesOf(cell);
        Dense Mix(int end) => Blas.Product(full.Nodes[end].Functions.Mix[sector], functions[kept][left + end]);

        var supercells = span.Stretch.Supercells;
        var space = span.Before.Basis.Space with
        {
            Element = full.Element,
            Ions = full.Ions,
            LargestWaveNumber = supercells.LargestWaveNumber,
        };
        Dense? rightMix = left == right ? null : Mix(1);
        var cellFunctions = new CellFunctions(
            space, supercells.Blocks[sector], full.Waves(sector), Mix(0), rightMix, Merges(cell));
        return new(matrices[kept][cell], cellFunctions);
    }

    /// <summary>The nodes of a cell, all counted from the span's start. Within a wide node they are the same.</summary>
    private (int Left, int Right) NodesOf(int cell)
    {
        var planned = span.Stretch.Plan.Cells[span.First + cell];
        return (planned.Left - FirstNode, planned.Right - FirstNode);
    }

    /// <summary>The number of a node's functions in the full basis.</summary>
    private int Size(int sector, int node) =>
        node == 0 ? span.Cells[0].Sectors[sector].LeftSize : span.Cells[CellInto(node)].Sectors[sector].RightSize;

    /// <summary>The cell over which a node's hat rises.</summary>
    private int CellInto(int node) => Enumerable.Range(0, span.Cells.Count).First(cell => NodesOf(cell).Right == node);

    /// <summary>Whether both nodes of a cell become parts of one condensed node.</summary>
    private bool Merges(int cell) => !whole[NodesOf(cell).Left] && !whole[NodesOf(cell).Right];

    /// <summary>Chooses the nodes that stay whole: both ends, and those that cut the rest into segments.</summary>
    private bool[] WholeNodes(bool keepAll)
    {
        int nodes = NodesOf(span.Cells.Count - 1).Right + 1;
        bool[] isWhole = new bool[nodes];
        if (keepAll)
        {
            Array.Fill(isWhole, true);
            return isWhole;
        }

        isWhole[0] = true;
        isWhole[^1] = true;
        int segmentSize = 0;
        for (int node = 1; node < nodes - 2; node++)
        {
            int size = sectors.Max(sector => Size(sector, node));
            bool overflows = segmentSize > 0 && segmentSize + size > LargestSegment;

            // Cuts are made at wide nodes: a lead's full nodes are few, and belong with the nearest segment, unless
            // that has grown to twice the limit.
            bool isWide = span.Stretch.Plan.Nodes[FirstNode + node].IsWide;
            isWhole[node] = overflows && (isWide || segmentSize > 2 * LargestSegment);
            segmentSize = isWhole[node] ? 0 : segmentSize + size;
        }

        return isWhole;
    }

    /// <summary>Finds the functions and the matrices of one kept sector, at a threshold of the condensation.</summary>
    private void Condense(int kept, double leastResponse)
    {
        int sector = sectors[kept];
        Dense[] ofNodes = [.. Enumerable.Range(0, whole.Length).Select(node => Blas.Identity(Size(sector, node)))];
        ofNodes[0] = leadOf(span.First).Functions[kept];
        ofNodes[^1] = leadOf(span.End - 1).Functions[kept];

        int[] wholeNodes = [.. Enumerable.Range(0, whole.Length).Where(node => whole[node])];
        foreach (var (first, last) in wholeNodes.Zip(wholeNodes[1..]))
        {
            if (last > first + 1)
            {
                CondenseSegment(sector, ofNodes, first, last, leastResponse);
            }
        }

        functions[kept] = ofNodes;
        matrices[kept] = [.. Enumerable.Range(0, span.Cells.Count).Select(cell => Projected(sector, cell, ofNodes))];
    }

    /// <summary>Replaces the functions of the nodes between two whole ones by their part of the new node.</summary>
    private void CondenseSegment(int sector, Dense[] ofNodes, int first, int last, double leastResponse)
    {
        int firstCell = CellInto(first + 1);
        int endCell = CellInto(last) + 1;
        CellMatrices[] segment = [.. span.Cells[firstCell..endCell].Select(cell => cell.Sectors[sector])];
        segment[0] = segment[0].Project(ofNodes[first], ofNodes[first + 1]);
        segment[^1] = segment[^1].Project(ofNodes[last - 1], ofNodes[last]);
        var condensed = HamiltonianWrapper.Remember(span.Stretch.Supercells.Store,
            InvariantText.Of($"condensation from {window.Low:R} to {window.High:R} eV, down to {leastResponse:R}"),
            segment.SelectMany(cell => new[] { cell.H, cell.M }),
            () => [Condensation.Functions(segment, window.Low, window.High, leastResponse)])[0];

        int row = 0;
        for (int node = first + 1; node < last; node++)
        {
            int size = ofNodes[node].Rows;
            ofNodes[node] = condensed.RowRange(row, size);
            row += size;
        }
    }

    /// <summary>A cell's matrices between the new functions of its nodes.</summary>
    private CellMatrices Projected(int sector, int cell, Dense[] ofNodes)
    {
        var full = span.Cells[cell].Sectors[sector];
        var (left, right) = NodesOf(cell);
        if (left == right)
        {
            return full.Project(ofNodes[left], null);
        }

        return full.Project(ofNodes[left], ofNodes[right], Merges(cell));
    }

    private RegionCheck Check(int kept, RunControl control)
    {
        var before = leadOf(span.First);
        var after = leadOf(span.End - 1);
        var leads = (before.Cells[kept].Matrices, after.Cells[kept].Matrices);
        BandEdges[] edges = [before.Edges, after.Edges];
        return RegionCheck.Of(span, sectors[kept], matrices[kept], leads, edges, window, control);
    }
}
