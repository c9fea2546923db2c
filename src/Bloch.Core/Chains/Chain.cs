using System.Numerics;
using Bloch.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch;

/// <summary>
/// One of the independent block-tridiagonal problems that make up a device: H and the overlap M over a row of nodes,
/// with a lead at each end. The blocks are real symmetric or complex Hermitian. Immutable.
/// </summary>
public sealed class Chain
{
    /// <summary>The weight of a chain whose states each hold both spins.</summary>
    internal const double BothSpins = 2;

    private readonly Lead[] leads;

    /// <param name="cells">The functions and the bare matrices of each cell.</param>
    /// <param name="potential">Writes the potential's matrix on a cell.</param>
    /// <param name="weight">See <see cref="Weight"/>.</param>
    /// <param name="leadCells">The cells that the leads repeat, if not the end cells in their potential.</param>
    internal Chain(Sector[] cells, Action<int, Dense>? potential, double weight = BothSpins,
        (CellMatrices Source, CellMatrices Drain)? leadCells = null)
    {
        Cells = cells;
        Weight = weight;
        Blocks = new BlockChain(cells, potential, leadCells);
        var (first, last) = leadCells ?? (cells[0], cells[^1]);
        leads =
        [
            new(Contact.Source, Blocks.Lead(End.First), first.Right(first.M)),
            new(Contact.Drain, Blocks.Lead(End.Last), last.Left(last.M)),
        ];
    }

    /// <summary>
    /// The electrons that each of its states holds: 2 for spin, and a share of that at each wave vector across a
    /// sheet. Charge and current are weighted sums.
    /// </summary>
    public double Weight { get; private set; }

    /// <summary>The number of nodes, from the source's end.</summary>
    public int Nodes => Blocks.Nodes;

    internal Sector[] Cells { get; }

    internal BlockChain Blocks { get; }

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
    public Lead Lead(Contact contact) => leads[Guard.Index((int)contact, leads.Length, "contact")];

    /// <summary>The same blocks with a share of the weight.</summary>
    internal Chain Faded(double share)
    {
        var copy = (Chain)MemberwiseClone();
        copy.Weight *= share;
        return copy;
    }

    /// <summary>The chain of a sector that holds the functions of several others, with their potential.</summary>
    internal static Chain Join(Sector[] cells, IReadOnlyList<Chain> parts)
    {
        var whole = new Chain(cells, (_, matrix) => Blas.Clear(matrix), parts[0].Weight);
        foreach (var part in parts)
        {
            BlockChain from = part.Blocks, to = whole.Blocks;
            int[] Places(int node)
            {
                int cell = Math.Min(from.FirstCell(node), cells.Length - 1);
                int[] places = [.. part.Cells[cell].Rows.Select(row => Array.IndexOf(cells[cell].Rows, row))];
                int size = part.Cells[cell].LeftSize;
                return node == from.Nodes - 1 ? [.. places[size..].Select(p => p - cells[cell].LeftSize)]
                    : places[..size];
            }

            int[][] places = [.. Enumerable.Range(0, from.Nodes).Select(Places)];
            for (int node = 0; node < from.Nodes; node++)
            {
                Blas.Scatter(from.Onsite(node), places[node], places[node], to.Onsite(node));
                if (node > 0)
                {
                    Blas.Scatter(from.Hopping(node - 1), places[node - 1], places[node], to.Hopping(node - 1));
                }
            }

            foreach (var end in Enum.GetValues<End>())
            {
                int[] own = places[from.Node(end)];
                Blas.Scatter(from.Lead(end).H0, own, own, to.Lead(end).H0);
                Blas.Scatter(from.Lead(end).H1, own, own, to.Lead(end).H1);
            }
        }

        return whole;
    }
}
