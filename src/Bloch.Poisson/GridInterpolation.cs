using System.Numerics;
using System.Runtime.CompilerServices;

namespace Bloch;

/// <summary>
/// The interpolation W from the nodes of a mesh to the points of a charge grid. Charge goes the other way by Wᵀ, so
/// none is lost, and screening S adds the symmetric Wᵀ S W to the matrix. Points that are nodes make that diagonal;
/// the term of the others, the off-node points, is applied as an <see cref="IMatrixFreeTerm"/>.
/// </summary>
internal sealed class GridInterpolation : IMatrixFreeTerm
{
    private readonly int[] gateOf;
    private readonly int plane;

    // The points of one plane that lie on the meshed side of the mirrors, and for every point the index of its image.
    private readonly int[] meshed, slotOf;

    // The fraction of a meshed point's charge that belongs to the mesh: each mirror through the point halves it.
    private readonly double[] shares;

    // For each meshed point of each plane, its node; or for an off-node point ~r, where r is its row of weights.
    private readonly int[] places;
    private readonly SparseRows weights;
    private readonly double[] offNodeScreening, offNodeValues;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public GridInterpolation(Mesh mesh, ChargeGrid grid)
    {
        gateOf = mesh.GateOf;
        (plane, Count) = (grid.X.Count * grid.Y.Count, grid.Count);
        int Image(int i, int count, Mirrors mirror) => mesh.Folded.HasFlag(mirror) ? Math.Max(i, count - 1 - i) : i;
        int[] images = [.. Enumerable.Range(0, plane).Select(p =>
            Image(p / grid.Y.Count, grid.X.Count, Mirrors.X) * grid.Y.Count
                + Image(p % grid.Y.Count, grid.Y.Count, Mirrors.Y))];
        var copies = images.CountBy(p => p).OrderBy(c => c.Key).ToList();
        meshed = [.. copies.Select(c => c.Key)];
        shares = [.. copies.Select(c => (double)c.Value / mesh.Copies)];
        slotOf = [.. images.Select(p => Array.BinarySearch(meshed, p))];
        places = new int[meshed.Length * grid.Z.Count];

        List<int> start = [0], columns = [];
        List<double> values = [];
        Span<int> nodes = stackalloc int[Mesh.MostCorners];
        Span<double> parts = stackalloc double[Mesh.MostCorners];
        Position[] section = [.. meshed.Select(p => grid[p])];
        for (int n = 0; n < places.Length; n++)
        {
            var (point, z) = (section[n % section.Length], grid.Z[n / section.Length]);
            int count = mesh.Locate(point.X.Angstroms, point.Y.Angstroms, z.Angstroms, nodes, parts);
            places[n] = count == 1 ? nodes[0] : ~(start.Count - 1);
            if (count > 1)
            {
                columns.AddRange(nodes[..count]);
                values.AddRange(parts[..count]);
                start.Add(columns.Count);
            }
        }

        weights = new SparseRows(gateOf.Length, [.. start], [.. columns], [.. values]);
        (offNodeScreening, offNodeValues) = (new double[weights.RowCount], new double[weights.RowCount]);
    }

    public int Count { get; }

    public bool HasOffNodePoints => weights.RowCount > 0;

    /// <summary>Adds Wᵀ electrons to the mesh's.</summary>
    public void Deposit(ReadOnlySpan<double> electrons, Span<double> onMesh)
    {
        Split(electrons, onMesh, offNodeValues, double.MinValue);
        for (int row = 0; row < weights.RowCount; row++)
        {
            Scatter(row, offNodeValues[row], onMesh);
        }
    }

    /// <summary>Adds the diagonal part of Wᵀ S W, and keeps the rest.</summary>
    public void SetScreening(ReadOnlySpan<double> screening, Span<double> diagonal) =>
        Split(screening, diagonal, offNodeScreening, 0);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add<T>(Field<T> x, Field<T> y) where T : unmanaged, INumber<T>
    {
        for (int row = 0; row < weights.RowCount; row++)
        {
            Scatter(row, offNodeScreening[row] * Gather<T>(row, x.Values), y.Values);
        }
    }

    public void AddRowSums(Span<float> sums)
    {
        for (int row = 0; row < weights.RowCount; row++)
        {
            Scatter(row, offNodeScreening[row], sums);
        }
    }

    /// <summary>Sets onGrid = W onMesh, on both sides of every mirror.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Interpolate(ReadOnlySpan<double> onMesh, Span<double> onGrid)
    {
        for (int row = 0; row < weights.RowCount; row++)
        {
            offNodeValues[row] = Gather(row, onMesh);
        }

        for (int k = 0; k < Count / plane; k++)
        {
            ReadOnlySpan<int> slots = slotOf, place = places.AsSpan(k * meshed.Length, meshed.Length);
            var output = onGrid.Slice(k * plane, slots.Length);
            for (int p = 0; p < slots.Length; p++)
            {
                int node = place[slots[p]];
                output[p] = node >= 0 ? onMesh[node] : offNodeValues[~node];
            }
        }
    }

    /// <summary>Adds the values on nodes to the mesh, and sets those off them. An empty input is all zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Split(ReadOnlySpan<double> onGrid, Span<double> onMesh, Span<double> offNode, double least)
    {
        offNode.Clear();
        for (int k = 0; k < onGrid.Length / plane; k++)
        {
            ReadOnlySpan<int> points = meshed, place = places.AsSpan(k * meshed.Length, meshed.Length);
            ReadOnlySpan<double> input = onGrid.Slice(k * plane, plane), share = shares;
            for (int s = 0; s < points.Length; s++)
            {
                double value = input[points[s]];
                if (!(value >= least && value <= double.MaxValue))
                {
                    throw Invalid(k * plane + points[s], value, isScreening: least == 0);
                }

                ref double target = ref place[s] >= 0 ? ref onMesh[place[s]] : ref offNode[~place[s]];
                target += share[s] * value;
            }
        }
    }

    private static ArgumentException Invalid(int node, double value, bool isScreening) => isScreening
        ? Guard.Bad(
            "load", $"Node {node} has a screening of {value} per eV. Give −dn/dU, which is finite and not negative.")
        : Guard.Bad(
            "load", $"Node {node} holds {value} electrons, which is not finite. Check the calculation of the density.");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Gather<T>(int row, ReadOnlySpan<T> onMesh) where T : INumber<T>
    {
        double sum = 0;
        for (int e = weights.Start[row]; e < weights.Start[row + 1]; e++)
        {
            sum += weights.Values[e] * double.CreateTruncating(onMesh[weights.Columns[e]]);
        }

        return sum;
    }

    /// <summary>What falls on a gate is taken up by the metal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Scatter<T>(int row, double amount, Span<T> onMesh) where T : INumber<T>
    {
        for (int e = weights.Start[row]; e < weights.Start[row + 1]; e++)
        {
            int node = weights.Columns[e];
            onMesh[node] += gateOf[node] == Mesh.Free ? T.CreateTruncating(amount * weights.Values[e]) : T.Zero;
        }
    }
}
