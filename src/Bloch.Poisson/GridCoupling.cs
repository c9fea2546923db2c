using System.Runtime.CompilerServices;

namespace Bloch;

/// <summary>
/// The interpolation W from the nodes of a mesh to those of a charge grid. Charge goes the other way by Wᵀ, so none is
/// lost, and screening S adds the symmetric Wᵀ S W to the matrix.
/// </summary>
internal sealed class GridCoupling
{
    private const int Between = -1;
    private readonly Mesh mesh;

    // For each point of the grid, the node that it sits on, or Between. Those in between have a row of weights.
    private readonly int[] nodeOf, loose;
    private readonly SparseRows weights;
    private readonly double[] looseScreening;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public GridCoupling(Mesh mesh, ChargeGrid grid)
    {
        (this.mesh, nodeOf) = (mesh, new int[grid.Count]);
        List<int> points = [], start = [0], columns = [];
        List<double> values = [];
        Span<int> nodes = stackalloc int[Mesh.MostCorners];
        Span<double> shares = stackalloc double[Mesh.MostCorners];
        double[] x = Angstroms(grid.X), y = Angstroms(grid.Y), z = Angstroms(grid.Z);
        for (int p = 0; p < nodeOf.Length; p++)
        {
            int count = mesh.Locate(x[p / y.Length % x.Length], y[p % y.Length], z[p / (x.Length * y.Length)], nodes, shares);
            nodeOf[p] = count == 1 ? nodes[0] : Between;
            if (count > 1)
            {
                points.Add(p);
                columns.AddRange(nodes[..count]);
                values.AddRange(shares[..count]);
                start.Add(columns.Count);
            }
        }

        (loose, looseScreening) = ([.. points], new double[points.Count]);
        weights = new SparseRows(mesh.GateOf.Length, [.. start], [.. columns], [.. values]);
    }

    public int Count => nodeOf.Length;

    /// <summary>Whether every point is a node, which makes Wᵀ S W diagonal.</summary>
    public bool IsNodal => loose.Length == 0;

    /// <summary>Adds Wᵀ q, or its share on a folded mesh.</summary>
    public void Deposit(ReadOnlySpan<double> onGrid, Span<double> onMesh)
    {
        DepositOnNodes(onGrid, onMesh);
        DepositBetween(onGrid, onMesh);
    }

    /// <summary>The part of <see cref="Deposit"/> from the points that are nodes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void DepositOnNodes(ReadOnlySpan<double> onGrid, Span<double> onMesh)
    {
        double share = 1.0 / mesh.Copies;
        int[] nodes = nodeOf;
        for (int p = 0; p < onGrid.Length; p++)
        {
            if (nodes[p] != Between)
            {
                onMesh[nodes[p]] += share * onGrid[p];
            }
        }
    }

    /// <summary>The part of <see cref="Deposit"/> from the other points.</summary>
    public void DepositBetween(ReadOnlySpan<double> onGrid, Span<double> onMesh)
    {
        for (int row = 0; row < loose.Length && !onGrid.IsEmpty; row++)
        {
            Scatter(row, onGrid[loose[row]] / mesh.Copies, onMesh);
        }
    }

    /// <summary>Keeps the screening of the points between nodes, for <see cref="Screen"/>.</summary>
    public void SetScreening(ReadOnlySpan<double> screening)
    {
        for (int row = 0; row < loose.Length; row++)
        {
            looseScreening[row] = screening.IsEmpty ? 0 : screening[loose[row]] / mesh.Copies;
        }
    }

    /// <summary>Adds Wᵀ S W x from the points between nodes.</summary>
    public void Screen(Field<double> x, Field<double> y)
    {
        for (int row = 0; row < loose.Length; row++)
        {
            if (looseScreening[row] > 0)
            {
                Scatter(row, looseScreening[row] * Gather(row, x.Values), y.Values);
            }
        }
    }

    /// <summary>Sets onGrid = W onMesh.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Interpolate(ReadOnlySpan<double> onMesh, Span<double> onGrid)
    {
        int[] nodes = nodeOf;
        for (int p = 0, row = 0; p < nodes.Length; p++)
        {
            onGrid[p] = nodes[p] != Between ? onMesh[nodes[p]] : Gather(row++, onMesh);
        }
    }

    private static double[] Angstroms(IEnumerable<Length> axis) => [.. axis.Select(t => t.Angstroms)];

    private double Gather(int row, ReadOnlySpan<double> onMesh)
    {
        double sum = 0;
        for (int e = weights.Start[row]; e < weights.Start[row + 1]; e++)
        {
            sum += weights.Values[e] * onMesh[weights.Columns[e]];
        }

        return sum;
    }

    /// <summary>What falls on a gate is taken up by the metal.</summary>
    private void Scatter(int row, double amount, Span<double> onMesh)
    {
        int[] gateOf = mesh.GateOf;
        for (int e = weights.Start[row]; e < weights.Start[row + 1]; e++)
        {
            int node = weights.Columns[e];
            onMesh[node] += gateOf[node] == Mesh.Free ? amount * weights.Values[e] : 0;
        }
    }
}
