using System.Numerics;
using System.Runtime.CompilerServices;

namespace Bloch;

/// <summary>
/// The interpolation W from the nodes of a mesh to the points of a charge grid. Charge goes the other way by Wᵀ, so
/// none is lost, and screening S adds the symmetric Wᵀ S W to the matrix. Points that are nodes make that diagonal;
/// the term of the others, the loose points, is applied as an <see cref="ICoupling"/>.
/// </summary>
internal sealed class GridCoupling : ICoupling
{
    private readonly int[] gateOf;
    private readonly int plane;

    // In one plane of the grid: the points on the meshed side, which of those each point is an image of, and the share
    // of a meshed point's charge that is the mesh's, which each mirror through the point halves.
    private readonly int[] meshed, slotOf;
    private readonly double[] shares;

    // For each meshed point of each plane, its node; or for a loose point, the complement of its row of weights.
    private readonly int[] places;
    private readonly SparseRows weights;
    private readonly double[] looseScreening, looseValues;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public GridCoupling(Mesh mesh, ChargeGrid grid)
    {
        (gateOf, plane, Count) = (mesh.GateOf, grid.X.Count * grid.Y.Count, grid.Count);
        int Image(int i, int count, Mirrors mirror) => mesh.Folded.HasFlag(mirror) ? Math.Max(i, count - 1 - i) : i;
        int[] images = [.. Enumerable.Range(0, plane).Select(p =>
            Image(p / grid.Y.Count, grid.X.Count, Mirrors.X) * grid.Y.Count
                + Image(p % grid.Y.Count, grid.Y.Count, Mirrors.Y))];
        var copies = images.CountBy(p => p).OrderBy(c => c.Key).ToList();
        (meshed, shares) = ([.. copies.Select(c => c.Key)], [.. copies.Select(c => (double)c.Value / mesh.Copies)]);
        (slotOf, places) = ([.. images.Select(p => Array.BinarySearch(meshed, p))],
            new int[meshed.Length * grid.Z.Count]);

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
        (looseScreening, looseValues) = (new double[weights.RowCount], new double[weights.RowCount]);
    }

    public int Count { get; }

    public bool HasLoosePoints => weights.RowCount > 0;

    /// <summary>Adds Wᵀ electrons to the mesh's.</summary>
    public void Deposit(ReadOnlySpan<double> electrons, Span<double> onMesh)
    {
        Split(electrons, onMesh, looseValues, double.MinValue);
        for (int row = 0; row < weights.RowCount; row++)
        {
            Scatter(row, looseValues[row], onMesh);
        }
    }

    /// <summary>Adds the diagonal part of Wᵀ S W, and keeps the rest.</summary>
    public void SetScreening(ReadOnlySpan<double> screening, Span<double> diagonal) =>
        Split(screening, diagonal, looseScreening, 0);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add<T>(Field<T> x, Field<T> y) where T : unmanaged, INumber<T>
    {
        for (int row = 0; row < weights.RowCount; row++)
        {
            Scatter(row, looseScreening[row] * Gather<T>(row, x.Values), y.Values);
        }
    }

    public void AddRowSums(Span<float> sums)
    {
        for (int row = 0; row < weights.RowCount; row++)
        {
            Scatter(row, looseScreening[row], sums);
        }
    }

    /// <summary>Sets onGrid = W onMesh, on both sides of every mirror.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Interpolate(ReadOnlySpan<double> onMesh, Span<double> onGrid)
    {
        for (int row = 0; row < weights.RowCount; row++)
        {
            looseValues[row] = Gather(row, onMesh);
        }

        for (int k = 0; k < Count / plane; k++)
        {
            ReadOnlySpan<int> slots = slotOf, place = places.AsSpan(k * meshed.Length, meshed.Length);
            var output = onGrid.Slice(k * plane, slots.Length);
            for (int p = 0; p < slots.Length; p++)
            {
                int node = place[slots[p]];
                output[p] = node >= 0 ? onMesh[node] : looseValues[~node];
            }
        }
    }

    /// <summary>
    /// Adds the values on nodes to the mesh and sets those of the loose points. An empty input is all zero.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Split(ReadOnlySpan<double> onGrid, Span<double> onMesh, Span<double> loose, double least)
    {
        loose.Clear();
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

                ref double target = ref place[s] >= 0 ? ref onMesh[place[s]] : ref loose[~place[s]];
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
