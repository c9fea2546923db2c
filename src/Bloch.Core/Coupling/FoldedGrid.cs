using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// The grid of hats, alike in every cell, on which charge and potential meet, keeping only x ≥ 0 and y ≥ 0 where a
/// mirror makes the rest redundant.
/// </summary>
internal sealed class FoldedGrid
{
    /// <summary>The default distance between nodes across the wire, Å. Along it, about twice that.</summary>
    public const double DefaultSpacing = 0.5;

    // A π orbital has less than 0.1% of its charge farther from the atoms. The outermost hats take in that rest.
    private const double Margin = 4;

    // The grid is this much coarser along the wire, where the potential is smoother. The figure is half the period of
    // an armchair ribbon in Å, so that spacings of 1 Å and 0.5 Å cut its cell into exactly 2 and 4 slices.
    private const double AxialStretch = 2.13;

    // The loop, the mixer and the mesh keep about a hundred numbers for each node.
    private const double BytesPerNode = 400;

    // A reach that exceeds a whole number of spacings by no more than this share of one gets no further node.
    private const double Rounding = 1e-9;

    private readonly bool sheet;
    private readonly double[] fullX;
    private readonly double[] fullY;
    private readonly double[] planes;

    /// <param name="atoms">Those that the grid must surround.</param>
    /// <param name="section">Their box. Across a sheet, one node stands for the whole width.</param>
    /// <param name="planes">The z at which each cell starts, and at which the last ends, Å.</param>
    /// <param name="spacing">Across the wire, Å.</param>
    /// <param name="mirrors">Those by which it is folded.</param>
    /// <param name="box">Nodes outside it are left out.</param>
    public FoldedGrid(
        IEnumerable<Atom> atoms, CrossSection section, double[] planes, double spacing, Mirrors mirrors,
        Region? box = null)
    {
        sheet = section.IsSheet;
        this.planes = planes;
        Mirrors = mirrors;
        double longerEndCell = Math.Max(CellLength(0), CellLength(Cells - 1));
        Slices = Math.Max(1, (int)Math.Round(longerEndCell / (AxialStretch * spacing)));
        var (x, y) = Crystal.Reach(atoms, hydrogen: true);
        Guard.Fits(BytesPerNode * Cells * Slices * (x + Margin) * (y + Margin) / (spacing * spacing),
            "The charge grid", "Use fewer cells or a larger grid spacing.");
        fullX = sheet ? [0] : Axis(x + Margin, spacing, box?.Lower.X, box?.Upper.X);
        fullY = Axis(y + Margin, spacing, box?.Lower.Y, box?.Upper.Y);
        X = [.. fullX.Where(v => v >= 0 || !mirrors.HasFlag(Mirrors.X))];
        Y = [.. fullY.Where(v => v >= 0 || !mirrors.HasFlag(Mirrors.Y))];
        Fold = new MirrorFold(fullX.Length, fullY.Length, mirrors);
    }

    /// <summary>Moves values between these nodes and those of <see cref="Unfolded"/>.</summary>
    public MirrorFold Fold { get; }

    public int Cells => planes.Length - 1;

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

    /// <summary>The length of a cell, Å.</summary>
    public double CellLength(int cell) => planes[cell + 1] - planes[cell];

    public double Z(int node)
    {
        var (cell, slice) = Math.DivRem(node / Plane, Slices);
        return planes[cell] + (slice == 0 ? 0 : slice * CellLength(cell) / Slices);
    }

    /// <summary>All nodes, the mirror images included.</summary>
    public ChargeGrid Unfolded(DeviceModel model)
    {
        var z = Enumerable.Range(0, (Cells * Slices) + 1).Select(plane => Length.FromAngstroms(Z(plane * Plane)));
        bool hasFunctions = model.Chains.All(chain => chain.Cells.All(cell => cell.Coupling is BasisFunctions));
        return new(fullX.Select(Length.FromAngstroms), fullY.Select(Length.FromAngstroms), z)
        {
            Mirrors = Mirrors,
            SpansSheet = sheet,
            RelativeWeight = hasFunctions ? new(() => RelativeWeight(model)) : null,
        };
    }

    /// <summary>A view of values on the nodes with a row for each cell. The rows overlap by a plane.</summary>
    public Dense ByCell(double[] values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, Count);
        return new(values, 0, -1, Cells, CellNodes, CellStart(1));
    }

    /// <summary>The sum of the magnitudes of some amounts on each cell's nodes, without its last plane.</summary>
    public double[] SizeByCell(double[] amounts)
    {
        double[] sizes = new double[Cells];
        for (int cell = 0; cell < Cells; cell++)
        {
            sizes[cell] = Blas.SumOfMagnitudes(amounts.AsSpan(CellStart(cell), Slices * Plane));
        }

        return sizes;
    }

    /// <summary>Joins rows of amounts on each cell's nodes into one vector.</summary>
    public double[] Gather(Dense perCell, RunControl control)
    {
        double[] sum = GC.AllocateUninitializedArray<double>(Count);
        control.For(Cells + 1, cell =>
        {
            // A cell's last plane is the first of the next.
            var nodes = sum.AsSpan(CellStart(cell), cell < Cells ? Slices * Plane : Plane);
            nodes.Clear();
            if (cell < Cells)
            {
                perCell.Row(cell)[..^Plane].CopyTo(nodes);
            }

            if (cell > 0)
            {
                Blas.Axpy(1, perCell.Row(cell - 1)[^Plane..], nodes[..Plane]);
            }
        });
        return sum;
    }

    /// <summary>See <see cref="ChargeGrid.RelativeWeight"/>.</summary>
    private double[] RelativeWeight(DeviceModel model)
    {
        // The cell of the first chain tells the kinds of cells apart.
        var kinds = model.Chains[0].Cells;
        var weights = Enumerable.Range(0, Cells).DistinctBy(cell => kinds[cell])
            .ToDictionary(cell => kinds[cell], cell => RelativeWeight(model, cell));
        return [.. kinds.Take(weights.Count == 1 ? 1 : Cells).SelectMany(kind => weights[kind])];
    }

    private double[] RelativeWeight(DeviceModel model, int cell)
    {
        int points = fullX.Length * fullY.Length;
        double[] weights = new double[Slices * points];
        foreach (var functions in model.Chains.Select(chain => chain.Cells[cell].Functions))
        {
            for (int slice = 0; slice < Slices; slice++)
            {
                using var scratch = Scratch.Open();
                var values = functions.Sample(fullX, fullY, slice * functions.Length / Slices, scratch);
                for (int row = 0; row < values.Rows; row++)
                {
                    int node = (slice * points) + (row % points);
                    weights[node] = Math.Max(weights[node], Math.Pow(Blas.MaxAbs(values.RowRange(row, 1)), 2));
                }
            }
        }

        double largest = weights.Max();
        return Array.ConvertAll(weights, weight => weight / largest);
    }

    private static double[] Axis(double reach, double spacing, Length? lower, Length? upper)
    {
        int half = (int)Math.Ceiling((reach / spacing) - Rounding);
        double least = lower?.Angstroms ?? double.NegativeInfinity;
        double largest = upper?.Angstroms ?? double.PositiveInfinity;
        var nodes = Enumerable.Range(-half, (2 * half) + 1).Select(i => i * spacing);
        return [.. nodes.Where(node => node >= least && node <= largest)];
    }
}
