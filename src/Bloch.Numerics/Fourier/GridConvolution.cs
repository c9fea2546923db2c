namespace Bloch.Numerics;

/// <summary>
/// Multiplies sums of plane waves by a real potential on a grid. The transforms skip the lines that hold no wave, and
/// go to real space and back one plane at a time, which stays in cache. Any number of threads may share one.
/// </summary>
internal sealed class GridConvolution
{
    /// <summary>
    /// The potential is stored at (ix ny + iy) nz + iz. Wave indices are signed, and wrap round the grid. In single
    /// precision each element of a block holds two waves: see <see cref="Kernels.Singles"/>.
    /// </summary>
    public GridConvolution(int nx, int ny, int nz, double[] potential, (int X, int Y, int Z)[] input,
        (int X, int Y, int Z)[] output, bool single = false)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(potential.Length, (long)nx * ny * nz);
        (X, Y, Z, IsSingle) = (new(nx, single), new(ny, single), new(nz, single), single);
        Potential = single ? Array.ConvertAll(potential, v => Kernels.Lane(v, v)) : potential;
        Input = new(nx, ny, nz, input, WaveLayout.Zeros);
        Output = new(nx, ny, nz, output, WaveLayout.Discard);

        // An odd number of points in a row keeps a column of the plane out of any one set of the cache.
        PlaneRow = (WaveLayout.Spare + Math.Max(Input.Layers, Output.Layers)) | 1;
        DownPlane = [.. Y.InOrder.Select(place => place * PlaneRow)];
        AlongLine = [.. X.InOrder.Select(place => place * WaveLayout.Group)];
        Slots = WaveLayout.Spare + Math.Max(Input.Lines, Output.Lines);
        LinePoints = checked((Slots + WaveLayout.Group - 1) / WaveLayout.Group * WaveLayout.Group * nx);
    }

    public FftPlan X { get; }

    public FftPlan Y { get; }

    public FftPlan Z { get; }

    public bool IsSingle { get; }

    public double[] Potential { get; }

    public WaveLayout Input { get; }

    public WaveLayout Output { get; }

    /// <summary>The points in a row of a plane, which has a row for each y and a column for each occupied z.</summary>
    public int PlaneRow { get; }

    public int[] DownPlane { get; }

    public int[] AlongLine { get; }

    /// <summary>The lines along x that are stored, with the spare ones.</summary>
    public int Slots { get; }

    /// <summary>The points that all the lines along x take.</summary>
    public int LinePoints { get; }

    /// <summary>
    /// result(G') = (1/N) sum over r of exp(-i G'.r) V(r) sum over G of waves(G) exp(i G.r), for each column. Both are
    /// complex, with a row for each plane wave. Columns are taken a vector at a time, so multiples of 8 waste nothing.
    /// </summary>
    public void Apply(Dense waves, Dense result)
    {
        Blas.RequireShape(waves, Op.None, Input.Rows.Length, result.Columns);
        Blas.RequireShape(result, Op.None, Output.Rows.Length, waves.Columns);
        Blas.RequireRoom(waves, complex: true);
        Blas.RequireRoom(result, complex: true);
        (IsSingle ? Kernels.Current.Singles! : Kernels.Current).Convolve(this, waves, result);
    }
}
