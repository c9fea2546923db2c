using System.Numerics;
using Bloch.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch;

/// <summary>
/// One of the independent block-tridiagonal problems that make up a device: H and the overlap M over a row of nodes.
/// The blocks are real symmetric or complex Hermitian. At each end, a lead repeats the end cell for ever. Immutable.
/// </summary>
public sealed class Chain
{
    private readonly ChainCell[] cells;
    private readonly Lazy<(BlockChain Blocks, Lead[] Leads)> assembled;

    /// <summary>A chain of your own.</summary>
    /// <param name="cells">The cells from source to drain. Each starts on the node on which the last one ends.</param>
    /// <param name="channel">What it conserves, and its weight. By default it holds both spins of a wire.</param>
    public Chain(IEnumerable<ChainCell> cells, Channel? channel = null)
        : this(Checked(cells), channel ?? new(), potential: null)
    {
    }

    /// <param name="cells">The bare cells.</param>
    /// <param name="channel">What the chain conserves.</param>
    /// <param name="potential">Writes the matrix of a potential on a cell. It is used at once, and not kept.</param>
    internal Chain(ChainCell[] cells, Channel channel, Action<int, Dense>? potential)
    {
        this.cells = cells;
        Channel = channel;
        assembled = potential is null ? new(() => Assemble(cells, null)) : new(Assemble(cells, potential));
    }

    private Chain(Chain other, Channel channel)
    {
        cells = other.cells;
        assembled = other.assembled;
        Channel = channel;
    }

    /// <summary>What the chain conserves, and its weight.</summary>
    public Channel Channel { get; }

    /// <summary>The cells from source to drain. Their matrices are bare, even if the chain is in a potential.</summary>
    public IReadOnlyList<ChainCell> Cells => cells;

    /// <summary>The number of nodes.</summary>
    public int Nodes => Blocks.Nodes;

    internal BlockChain Blocks => assembled.Value.Blocks;

    /// <summary>
    /// Whether the opposite wave vector, which the chain also stands for, injects other densities than its own. In a
    /// real chain a symmetry makes the two equal.
    /// </summary>
    internal bool OppositeDiffers => Channel.IncludesOpposite && Blocks.IsComplex;

    /// <summary>A copy of the Hamiltonian within a node, in eV.</summary>
    public Matrix<Complex> Onsite(int node) => Blocks.Onsite(Guard.Index(node, Nodes, "node")).ToMatrix();

    /// <summary>A copy of the Hamiltonian from a node (rows) to the next (columns), in eV.</summary>
    public Matrix<Complex> Hopping(int node) => Blocks.Hopping(Guard.Index(node, Nodes - 1, "hop")).ToMatrix();

    /// <summary>A copy of the overlap within a node.</summary>
    public Matrix<Complex> OnsiteOverlap(int node) => Blocks.Overlap(Guard.Index(node, Nodes, "node")).ToMatrix();

    /// <summary>A copy of the overlap from a node (rows) to the next (columns).</summary>
    public Matrix<Complex> HoppingOverlap(int node) =>
        Blocks.HoppingOverlap(Guard.Index(node, Nodes - 1, "hop")).ToMatrix();

    /// <summary>The lead at one end.</summary>
    public Lead Lead(Contact contact) => assembled.Value.Leads[Guard.Index((int)contact, 2, "contact")];

    /// <summary>The cell that a lead repeats.</summary>
    internal ChainCell EndCell(Contact side) => side == Contact.Source ? cells[0] : cells[^1];

    /// <summary>The same blocks with a part of the weight.</summary>
    internal Chain Faded(double part) => new(this, Channel with { Share = part * Channel.Share });

    /// <summary>The bare chain of the same channel over other cells.</summary>
    internal Chain Over(IEnumerable<ChainCell> others) => new([.. others], Channel, potential: null);

    /// <summary>This bare chain in a potential, whose matrix on a cell is written by a function.</summary>
    internal Chain In(Action<int, Dense> potential) => new(cells, Channel, potential);

    /// <summary>This bare chain in the potential of others, whose functions it holds in turn on each node.</summary>
    internal Chain InPotentialOf(IReadOnlyList<Chain> parts)
    {
        var whole = In((_, matrix) => Blas.Clear(matrix));
        whole.Blocks.TakeHamiltonianOf([.. parts.Select(part => part.Blocks)]);
        return whole;
    }

    private static (BlockChain, Lead[]) Assemble(ChainCell[] cells, Action<int, Dense>? potential)
    {
        var blocks = new BlockChain(Array.ConvertAll(cells, cell => cell.Matrices), potential);
        var first = cells[0].Matrices;
        var last = cells[^1].Matrices;
        var source = new Lead(Contact.Source, blocks.Lead(End.First), first.Right(first.M));
        var drain = new Lead(Contact.Drain, blocks.Lead(End.Last), last.Left(last.M));
        return (blocks, [source, drain]);
    }

    private static ChainCell[] Checked(IEnumerable<ChainCell> cells)
    {
        ArgumentNullException.ThrowIfNull(cells);
        ChainCell[] all = [.. cells];
        Guard.AtLeast(all.Length, 1, "the number of cells", nameof(cells));
        foreach (var cell in all)
        {
            ArgumentNullException.ThrowIfNull(cell, nameof(cells));
        }

        // The leads go on with copies of the end cells, so those must also join themselves.
        for (int node = 0; node <= all.Length; node++)
        {
            var before = all[Math.Max(node - 1, 0)].Matrices;
            var after = all[Math.Min(node, all.Length - 1)].Matrices;
            if (before.RightSize != after.LeftSize)
            {
                throw Guard.Bad(nameof(cells),
                    $"At node {node}, one cell ends on {before.RightSize} functions and the next starts on " +
                    $"{after.LeftSize}. Make them agree. Each lead repeats its end cell.");
            }

            var overlap = Blas.Clone(before.Right(before.M).RealPart);
            Blas.Add(1, after.Left(after.M).RealPart, overlap);
            UserMatrices.RequirePositive(overlap, nameof(cells));
        }

        return all;
    }
}
