using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// The cell-periodic grid of hats on which charge and potential meet, keeping only x ≥ 0 and y ≥ 0 where a mirror
/// makes the rest redundant. A folded node carries the charge of all its images.
/// </summary>
internal sealed class FoldedGrid
{
    /// <summary>
    /// The default distance between nodes across the wire, Å. Along it they are about twice as far apart.
    /// </summary>
    public const double DefaultSpacing = 0.5;

    // A π orbital has less than 0.1% of its charge farther from the atoms. The outermost hats take in that rest.
    private const double Margin = 4;

    private readonly double[] fullX;
    private readonly double[] fullY;
    private readonly int[] foldedOf;
    private readonly int[] images;

    public FoldedGrid(Crystal crystal, int cells, double spacing, Mirrors mirrors, Region? box = null)
    {
        (Cells, Period, Mirrors) = (cells, crystal.Period.Angstroms, mirrors);
        Slices = Math.Max(1, (int)Math.Round(Period / (2.13 * spacing)));
        var (x, y) = crystal.Reach(hydrogen: true);
        Guard.Fits(400.0 * cells * Slices * (x + Margin) * (y + Margin) / (spacing * spacing),
            "The charge grid", "Use fewer cells or a larger grid spacing.");
        fullX = Axis(x + Margin, spacing, box?.Lower.X, box?.Upper.X);
        fullY = Axis(y + Margin, spacing, box?.Lower.Y, box?.Upper.Y);
        X = [.. fullX.Where(v => v >= 0 || !mirrors.HasFlag(Mirrors.X))];
        Y = [.. fullY.Where(v => v >= 0 || !mirrors.HasFlag(Mirrors.Y))];
        int Index(double[] axis, double v) => Array.IndexOf(axis, v < axis[0] ? -v : v);
        foldedOf = [.. fullX.SelectMany(u => fullY.Select(v => (Index(X, u) * Y.Length) + Index(Y, v)))];
        images = new int[Plane];
        Array.ForEach(foldedOf, node => images[node]++);
    }

    public int Cells { get; }

    public double Period { get; }

    public Mirrors Mirrors { get; }

    /// <summary>Intervals along z in a cell.</summary>
    public int Slices { get; }

    public double[] X { get; }

    public double[] Y { get; }

    /// <summary>Folded nodes in a plane of constant z.</summary>
    public int Plane => X.Length * Y.Length;

    /// <summary>Folded nodes that touch a cell, both faces included.</summary>
    public int CellNodes => (Slices + 1) * Plane;

    public int Count => ((Cells * Slices) + 1) * Plane;

    /// <summary>The first node of a cell. The cell's nodes follow it in one run.</summary>
    public int CellStart(int cell) => cell * Slices * Plane;

    public double Z(int node) => node / Plane * Period / Slices;

    public ChargeGrid Unfolded(CellBasis basis) => new(
        fullX.Select(Length.FromAngstroms), fullY.Select(Length.FromAngstroms),
        Enumerable.Range(0, (Cells * Slices) + 1).Select(k => Length.FromAngstroms(Z(k * Plane))))
    { Mirrors = Mirrors, RelativeWeight = new(() => RelativeWeight(basis)) };

    /// <summary>Joins rows of amounts on each cell's nodes into one vector.</summary>
    public double[] Gather(Dense perCell, RunControl control)
    {
        double[] sum = GC.AllocateUninitializedArray<double>(Count);
        ForPlanes(control, plane =>
        {
            var (cell, slice) = Math.DivRem(plane, Slices);
            var nodes = sum.AsSpan(plane * Plane, Plane);
            nodes.Clear();
            if (cell < Cells)
            {
                Blas.Axpy(1, perCell.Row(cell).Slice(slice * Plane, Plane), nodes);
            }

            if (slice == 0 && cell > 0)
            {
                Blas.Axpy(1, perCell.Row(cell - 1)[^Plane..], nodes);
            }
        });
        return sum;
    }

    /// <summary>Spreads an amount, such as charge, evenly over each node's images.</summary>
    public void Spread(double[] folded, double[] full, RunControl control) => ForPlanes(control, plane =>
    {
        int start = plane * Plane, at = plane * foldedOf.Length;
        foreach (int node in foldedOf)
        {
            full[at++] = folded[start + node] / images[node];
        }
    });

    /// <summary>Averages a potential over each node's images: the adjoint of <see cref="Spread"/>.</summary>
    public double[] Average(double[] full, RunControl control)
    {
        double[] folded = GC.AllocateUninitializedArray<double>(Count);
        ForPlanes(control, plane =>
        {
            int start = plane * Plane, at = plane * foldedOf.Length;
            Array.Clear(folded, start, Plane);
            foreach (int node in foldedOf)
            {
                folded[start + node] += full[at++] / images[node];
            }
        });
        return folded;
    }

    private void ForPlanes(RunControl control, Action<int> body) => control.ForStretches(Count / Plane, Slices, (first, end) =>
    {
        for (int plane = first; plane < end; plane++)
        {
            body(plane);
        }
    });

    private double[] RelativeWeight(CellBasis basis)
    {
        var values = Dense.Real(foldedOf.Length, 2 * basis.Size);
        double[] weight = new double[Slices * foldedOf.Length];
        for (int j = 0; j < weight.Length; j++)
        {
            if (j % values.Rows == 0)
            {
                basis.Sampler.Sample(fullX, fullY, j / values.Rows * Period / Slices, values);
            }

            weight[j] = Math.Pow(Blas.MaxAbs(values.RowRange(j % values.Rows, 1)), 2);
        }

        double largest = weight.Max();
        return [.. weight.Select(w => w / largest)];
    }

    private static double[] Axis(double reach, double spacing, Length? lower, Length? upper)
    {
        int half = (int)Math.Ceiling((reach / spacing) - 1e-9);
        return
        [
            .. Enumerable.Range(-half, (2 * half) + 1).Select(i => i * spacing)
                .Where(v => v >= (lower?.Angstroms ?? v) && v <= (upper?.Angstroms ?? v)),
        ];
    }
}
