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

    // The largest error of a transmission, and of a bound level in eV.
    private const double TransmissionTolerance = 0.005, LevelTolerance = 2e-3;

    // The thresholds of the condensation that are tried in turn.
    private static readonly double[] LeastResponses = [1e-2, 2e-3, 3e-4];

    // eV. How far inside the bands of both leads transmissions are compared.
    private static readonly double[] CarrierEnergies = [0.07, 0.25];

    private readonly RegionSpan span;
    private readonly int[] sectors;
    private readonly Func<int, ReducedLead> leadOf;
    private readonly (double Low, double High) window;

    // For each node, whether it keeps functions of its own; the others merge with their neighbours.
    private readonly bool[] whole;

    // For each kept sector and node: a row for each of its functions, and a column for each new one.
    private readonly Dense[][] functions;
    private readonly CellMatrices[][] matrices;
    private readonly ChainCell[][] cells;

    /// <param name="span">The cells.</param>
    /// <param name="sectors">Those that are kept.</param>
    /// <param name="leadOf">The lead that is nearest to a cell of the stretch.</param>
    /// <param name="window">In eV from the vacuum level.</param>
    /// <param name="trials">What the condensation must get right. Null leaves every node whole.</param>
    /// <param name="control">Threads and cancellation.</param>
    public CondensedRegion(RegionSpan span, int[] sectors, Func<int, ReducedLead> leadOf,
        (double Low, double High) window, Accuracy? trials, RunControl control)
    {
        (this.span, this.sectors, this.leadOf, this.window) = (span, sectors, leadOf, window);
        whole = WholeNodes(trials is null ? -1 : LargestSegment);

        // A steep potential mixes in states that the leads do not drive in a flat one, which the checks would miss.
        double[] leastResponses = trials is { AbruptSteps: true } ? LeastResponses[^1..] : LeastResponses;
        (functions, matrices) = (new Dense[sectors.Length][], new CellMatrices[sectors.Length][]);
        var checks = new (double[] Levels, double Error, double Relative, int Spurious)[sectors.Length];
        control.For(sectors.Length, k =>
        {
            foreach (double leastResponse in leastResponses)
            {
                Condense(k, leastResponse);
                if ((checks[k] = Check(k, control.Local)) is { Error: <= TransmissionTolerance, Spurious: 0 })
                {
                    break;
                }
            }
        });
        cells = [.. sectors.Select((_, kept) => span.Cells.Select((_, cell) => Cell(kept, cell)).ToArray())];
        BoundLevels = [.. checks.SelectMany(check => check.Levels)];
        RelativeError = checks.Max(check => check.Relative);
        (Error, SpuriousLevels) = (checks.Max(check => check.Error), checks.Sum(check => check.Spurious));
    }

    /// <summary>The levels in the gap that both leads share, eV.</summary>
    public double[] BoundLevels { get; }

    /// <summary>The largest error of a transmission against the full basis.</summary>
    public double Error { get; }

    /// <summary>The same over the transmission, or over 0.01 if that is more.</summary>
    public double RelativeError { get; }

    /// <summary>The bound levels that the full basis has not.</summary>
    public int SpuriousLevels { get; }

    /// <summary>What to say if the checks have failed for a region of this kind at a z in Å.</summary>
    public IEnumerable<ResultWarning> Warnings(double z)
    {
        if (Error > 2 * TransmissionTolerance || SpuriousLevels > 0)
        {
            yield return new(WarningKind.InexactRegion,
                $"The condensed region at z = {z / 10:F1} nm misses a transmission of its full basis by {Error:F3}, " +
                $"and has {SpuriousLevels} bound levels that are over {1000 * LevelTolerance} meV off. Compare with " +
                $"a wider window, or with Reduce switched off.",
                ("z_nm", z / 10), ("transmission", Error), ("levels", SpuriousLevels));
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
        var space = span.Before.Basis.Space with { Element = full.Element, LargestWaveNumber = supercells.LargestWaveNumber };
        Dense? ofRight = left == right ? null : Mix(1);
        var own = new CellFunctions(space, supercells.Blocks[sector], full.Waves(sector), Mix(0), ofRight, Merges(cell));
        return new(matrices[kept][cell], own);
    }

    private (int Left, int Right) NodesOf(int cell)
    {
        var cells = span.Stretch.Plan.Cells;
        return (cells[span.First + cell].Left - cells[span.First].Left,
            cells[span.First + cell].Right - cells[span.First].Left);
    }

    private int Size(int sector, int node) => node == 0 ? span.Cells[0].Sectors[sector].LeftSize
        : span.Cells[CellInto(node)].Sectors[sector].RightSize;

    private int CellInto(int node) => Enumerable.Range(0, span.Cells.Count).First(c => NodesOf(c).Right == node);

    private bool[] WholeNodes(int largest)
    {
        int nodes = NodesOf(span.Cells.Count - 1).Right + 1;
        int[] sizes = [.. Enumerable.Range(0, nodes).Select(node => sectors.Max(s => Size(s, node)))];
        bool[] kept = [.. sizes.Select((_, node) => node == 0 || node == nodes - 1 || largest < 0)];
        for (int node = 1, sum = 0; node < nodes - 2; node++)
        {
            // Only a wide node can stay whole: a lead's full nodes are few, and belong with the nearest segment.
            bool isWide = span.Stretch.Plan.Nodes[span.Stretch.Plan.Cells[span.First].Left + node].IsWide;
            kept[node] |= sum > 0 && sum + sizes[node] > largest && (isWide || sum > 2 * largest);
            sum = kept[node] ? 0 : sum + sizes[node];
        }

        return kept;
    }

    private void Condense(int k, double leastResponse)
    {
        int s = sectors[k];
        var own = functions[k] = [.. whole.Select((_, node) => Blas.Identity(Size(s, node)))];
        (own[0], own[^1]) = (leadOf(span.First).Functions[k], leadOf(span.End - 1).Functions[k]);
        int[] ends = [.. Enumerable.Range(0, whole.Length).Where(node => whole[node])];
        foreach (var (first, last) in ends.Zip(ends[1..]).Where(segment => segment.Second > segment.First + 1))
        {
            CellMatrices[] cells =
                [.. span.Cells[CellInto(first + 1)..(CellInto(last) + 1)].Select(cell => cell.Sectors[s])];
            cells[0] = cells[0].Project(own[first], own[first + 1]);
            cells[^1] = cells[^1].Project(own[last - 1], own[last]);
            var columns = HamiltonianWrapper.Remember(span.Stretch.Supercells.Store,
                $"condensation from {window.Low:R} to {window.High:R} eV, down to {leastResponse:R}",
                cells.SelectMany(cell => (Dense[])[cell.H, cell.M]),
                () => [Condensation.Functions(cells, window.Low, window.High, leastResponse)])[0];
            for (int node = first + 1, row = 0; node < last; row += own[node++].Rows)
            {
                own[node] = columns.RowRange(row, own[node].Rows);
            }
        }

        matrices[k] = [.. span.Cells.Select((cell, c) => NodesOf(c) is var (left, right) && left == right
            ? cell.Sectors[s].Project(own[left], null)
            : cell.Sectors[s].Project(own[left], own[right], Merges(c)))];
    }

    private bool Merges(int cell) => !whole[NodesOf(cell).Left] && !whole[NodesOf(cell).Right];

    private (double[] Levels, double Error, double Relative, int Spurious) Check(int k, RunControl control)
    {
        var (before, after) = (leadOf(span.First), leadOf(span.End - 1));
        var chain = new BlockChain(matrices[k], leadCells: (before.Cells[k].Matrices, after.Cells[k].Matrices));
        BandEdges[] edges = [before.Basis.Edges, after.Basis.Edges];
        double top = edges.Max(e => e.Conduction).ElectronVolts, bottom = edges.Min(e => e.Valence).ElectronVolts;
        double[] energies = [.. CarrierEnergies.SelectMany(depth => (double[])[top + depth, bottom - depth])
            .Where(energy => energy > window.Low && energy < window.High)];
        double[] errors = new double[energies.Length + 1], relative = [.. errors];
        control.For(energies.Length, i =>
        {
            double near = new OpenWire(before.Cells[k].Matrices, energies[i])
                .Scatter(chain, new(after.Cells[k].Matrices, energies[i])).Transmission;
            errors[i] = near == 0 ? 0 : Math.Abs(near - span.Transmission(sectors[k], energies[i]));
            relative[i] = errors[i] / Math.Max(near, 0.01);
        });

        double low = Math.Max(window.Low, edges.Max(e => e.Valence).ElectronVolts) + (2 * LevelTolerance);
        double high = Math.Min(window.High, edges.Min(e => e.Conduction).ElectronVolts) - (2 * LevelTolerance);
        double[] levels = high > low ? [.. LevelCount.BoundLevels(chain, low, high).Select(level => level.Energy)] : [];
        double TrueLevels(double energy) => span.Levels(sectors[k], Math.Round(energy, 3));
        return (levels, errors.Max(), relative.Max(),
            levels.Count(e => TrueLevels(e + LevelTolerance) <= TrueLevels(e - LevelTolerance)));
    }
}
