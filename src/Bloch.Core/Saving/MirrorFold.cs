namespace Bloch;

/// <summary>
/// Moves values between a whole grid and its part with x ≥ 0 and y ≥ 0, as far as it has mirrors. It is exact.
/// </summary>
internal sealed class MirrorFold
{
    private readonly int[] foldedOf;
    private readonly int[] images;
    private readonly int planes;

    public MirrorFold(ChargeGrid grid)
    {
        int[] x = Axis(grid.X.Count, grid.Mirrors.HasFlag(Mirrors.X));
        int[] y = Axis(grid.Y.Count, grid.Mirrors.HasFlag(Mirrors.Y));
        int columns = y.Max() + 1;
        (foldedOf, planes) = ([.. x.SelectMany(i => y.Select(j => (i * columns) + j))], grid.Z.Count);
        images = new int[foldedOf.Max() + 1];
        Array.ForEach(foldedOf, node => images[node]++);
    }

    /// <summary>An amount, such as charge, is shared among a node's images; anything else is copied to them.</summary>
    public double[] Unfold(double[] folded, bool amount)
    {
        double[] whole = new double[planes * foldedOf.Length];
        for (int j = 0; j < whole.Length; j++)
        {
            int node = foldedOf[j % foldedOf.Length];
            whole[j] = folded[(j / foldedOf.Length * images.Length) + node] / (amount ? images[node] : 1);
        }

        return whole;
    }

    public double[] Fold(double[] whole, bool amount)
    {
        double[] folded = new double[planes * images.Length];
        for (int j = 0; j < whole.Length; j++)
        {
            int node = foldedOf[j % foldedOf.Length];
            folded[(j / foldedOf.Length * images.Length) + node] = whole[j] * (amount ? images[node] : 1);
        }

        return folded;
    }

    private static int[] Axis(int count, bool mirrored) =>
        [.. Enumerable.Range(0, count).Select(i => mirrored ? Math.Abs(i - (count / 2)) : i)];
}
