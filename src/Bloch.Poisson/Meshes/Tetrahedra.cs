using System.Runtime.Intrinsics;

namespace Bloch;

/// <summary>Nodes (x, y, z in Å) and elements (four nodes each) of an unstructured mesh.</summary>
internal sealed record Tetrahedra(double[] Coordinates, int[] Corners)
{
    public int NodeCount => Coordinates.Length / 3;

    public int Count => Corners.Length / 4;

    public Tetrahedron this[int element]
    {
        get
        {
            var n = NodesOf(element);
            return new Tetrahedron(Along(n, 0), Along(n, 1), Along(n, 2));
        }
    }

    public ReadOnlySpan<int> NodesOf(int element) => Corners.AsSpan(4 * element, 4);

    public (double X, double Y, double Z) Node(int n) =>
        (Coordinates[3 * n], Coordinates[3 * n + 1], Coordinates[3 * n + 2]);

    /// <summary>Row n lists the elements that have node n.</summary>
    public SparseRows Incidence() =>
        new SparseRows(NodeCount, [.. Enumerable.Range(0, Count + 1).Select(e => 4 * e)], Corners,
            new double[Corners.Length]).Transpose();

    /// <summary>The same mesh without unused nodes, sorted along the wire to keep neighbours near in memory.</summary>
    public Tetrahedra Ordered()
    {
        int[] order = [.. Corners.Distinct().OrderBy(n => Node(n) is var (x, y, z) ? (z, x, y) : default)];
        int[] place = new int[NodeCount];
        for (int n = 0; n < order.Length; n++)
        {
            place[order[n]] = n;
        }

        int[] corners = new int[Corners.Length];
        int next = 0;
        foreach (int element in Enumerable.Range(0, Count).OrderBy(e => place[Corners[4 * e]]))
        {
            foreach (int node in NodesOf(element))
            {
                corners[next++] = place[node];
            }
        }

        return new Tetrahedra([.. order.SelectMany(n => Coordinates[(3 * n)..(3 * n + 3)])], corners);
    }

    private Vector256<double> Along(ReadOnlySpan<int> n, int axis) => Vector256.Create(
        Coordinates[3 * n[0] + axis], Coordinates[3 * n[1] + axis],
        Coordinates[3 * n[2] + axis], Coordinates[3 * n[3] + axis]);
}
