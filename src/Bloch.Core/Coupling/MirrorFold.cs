namespace Bloch;

/// <summary>
/// Moves values between a whole grid and its part with x ≥ 0 and y ≥ 0, as far as it has mirrors. A folded node stands
/// for all its mirror images, and carries the charge of them all. It is exact.
/// </summary>
internal sealed class MirrorFold
{
    // One task takes this many planes, since a single one is too little work to hand to a thread.
    private const int PlanesPerTask = 4;

    // For each node of a whole plane, its folded node.
    private readonly int[] foldedOf;

    // For each folded node of a plane, 1 over the number of nodes that it stands for.
    private readonly double[] shares;

    // For each folded node of a plane, 1.
    private readonly double[] ones;

    public MirrorFold(ChargeGrid grid) : this(grid.X.Count, grid.Y.Count, grid.Mirrors)
    {
    }

    /// <summary>For planes of so many nodes along x and y. An axis with a mirror has its middle node on it.</summary>
    public MirrorFold(int xCount, int yCount, Mirrors mirrors)
    {
        int[] x = FoldedAxis(xCount, mirrors.HasFlag(Mirrors.X));
        int[] y = FoldedAxis(yCount, mirrors.HasFlag(Mirrors.Y));
        int columns = y.Max() + 1;
        foldedOf = [.. x.SelectMany(i => y.Select(j => (i * columns) + j))];
        shares = [.. foldedOf.CountBy(node => node).OrderBy(images => images.Key).Select(images => 1.0 / images.Value)];
        ones = Array.ConvertAll(shares, _ => 1.0);
    }

    /// <summary>An amount, such as charge, is shared among a node's images; anything else is copied to them.</summary>
    public double[] Unfold(double[] folded, bool amount, RunControl? control = null, double[]? whole = null)
    {
        int planes = folded.Length / shares.Length;
        whole ??= new double[planes * foldedOf.Length];
        ForPlanes(planes, control, plane =>
        {
            ReadOnlySpan<int> nodes = foldedOf;
            ReadOnlySpan<double> factors = amount ? shares : ones;
            var from = folded.AsSpan(plane * factors.Length, factors.Length);
            var to = whole.AsSpan(plane * nodes.Length, nodes.Length);
            for (int at = 0; at < nodes.Length; at++)
            {
                to[at] = factors[nodes[at]] * from[nodes[at]];
            }
        });
        return whole;
    }

    /// <summary>An amount is summed over a node's images; anything else is averaged.</summary>
    public double[] Fold(double[] whole, bool amount, RunControl? control = null)
    {
        int planes = whole.Length / foldedOf.Length;
        double[] folded = GC.AllocateUninitializedArray<double>(planes * shares.Length);
        ForPlanes(planes, control, plane =>
        {
            ReadOnlySpan<int> nodes = foldedOf;
            ReadOnlySpan<double> factors = amount ? ones : shares;
            var from = whole.AsSpan(plane * nodes.Length, nodes.Length);
            var to = folded.AsSpan(plane * factors.Length, factors.Length);
            to.Clear();
            for (int at = 0; at < nodes.Length; at++)
            {
                to[nodes[at]] += factors[nodes[at]] * from[at];
            }
        });
        return folded;
    }

    /// <summary>For each node of an axis, its place on the folded axis.</summary>
    private static int[] FoldedAxis(int count, bool hasMirror) =>
        [.. Enumerable.Range(0, count).Select(i => hasMirror ? Math.Abs(i - (count / 2)) : i)];

    private static void ForPlanes(int planes, RunControl? control, Action<int> body)
    {
        control ??= RunControl.Default.Serial;
        control.ForStretches(planes, PlanesPerTask, (first, end) =>
        {
            for (int plane = first; plane < end; plane++)
            {
                body(plane);
            }
        });
    }
}
