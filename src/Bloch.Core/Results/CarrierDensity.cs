using System.Numerics;
using Bloch.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch;

/// <summary>The electrons or the holes of a device, spin included, down to sub-atomic detail. Immutable.</summary>
public sealed class CarrierDensity
{
    private readonly DeviceHamiltonian device;
    private readonly CellDensities blocks;

    internal CarrierDensity(
        DeviceHamiltonian device, CellDensities blocks, double[] perCell, IReadOnlyList<ResultWarning> warnings)
    {
        this.device = device;
        this.blocks = blocks;
        PerCell = [.. perCell];
        Warnings = warnings;
    }

    /// <summary>The number of carriers in each cell.</summary>
    public IReadOnlyList<double> PerCell { get; }

    /// <summary>
    /// The device that <see cref="DensityMatrix"/> belongs to. In a sheet it has the wave vectors that this needed.
    /// </summary>
    public DeviceHamiltonian Hamiltonian => device;

    /// <summary>
    /// The paper's cheap estimate on each node, from the coefficients of that node alone, spread over the plane-wave
    /// box. <see cref="PerCell"/> is exact.
    /// </summary>
    public IReadOnlyList<Concentration> NodeEstimate => [.. Enumerable.Range(0, device.Chains[0].Nodes).Select(OnNode)];

    /// <summary>What may make this result unreliable, each with its figure.</summary>
    public IReadOnlyList<ResultWarning> Warnings { get; }

    /// <summary>ρ_ab = Σ ψ_a ψ_b* over the filled states, for one cell's functions in its matrices' order.</summary>
    public Matrix<Complex> DensityMatrix(int cell)
    {
        int size = device.Model.Cells[Guard.Index(cell, device.Cells, "cell")].Size;
        var whole = Dense.Complex(size, size);
        Assemble(cell, whole);
        return whole.ToMatrix();
    }

    /// <summary>The density at the nodes of a grid.</summary>
    public IReadOnlyList<Concentration> OnGrid(ChargeGrid grid, RunControl? control = null) =>
        RealSpace.OnGrid<Concentration>(device, grid, control, (cell, functions, values) =>
        {
            using var scratch = Scratch.Open();
            var whole = scratch.Complex(functions.Columns, functions.Columns);
            var product = scratch.Take(functions.Rows, functions.Columns, functions.IsComplex);
            Assemble(cell, whole);
            Blas.Multiply(functions, functions.IsComplex ? whole : whole.RealPart, product);
            for (int row = 0; row < functions.Rows; row++)
            {
                var density = Blas.Dot(functions.RowRange(row, 1), product.RowRange(row, 1));
                values[row % values.Length] = Concentration.FromPerCubicAngstrom(
                    values[row % values.Length].PerCubicAngstrom + density.Real);
            }
        });

    /// <summary>The density averaged over the height of the plane-wave box: for each z, a value for each x.</summary>
    public IReadOnlyList<IReadOnlyList<Concentration>> AverageOverY(IEnumerable<Length> x, IEnumerable<Length> z,
        RunControl? control = null)
    {
        var (y, weights) = Across(Mirrors.Y);
        var grid = new ChargeGrid(x, y, z);
        double height = device.Basis.Crystal.CrossSection.Height.Angstroms;
        return [.. OnGrid(grid, control).Chunk(y.Length).Select(line => Mean(line, weights, height))
            .Chunk(grid.X.Count)];
    }

    /// <summary>The density averaged over the cross-section of the plane-wave box, at each z.</summary>
    public IReadOnlyList<Concentration> AverageOverXY(IEnumerable<Length> z, RunControl? control = null)
    {
        var (x, weights) = Across(Mirrors.X);
        double width = device.Basis.Crystal.CrossSection.Width.Angstroms;
        return [.. AverageOverY(x, z, control).Select(line => Mean(line, weights, width))];
    }

    private static Concentration Mean(IEnumerable<Concentration> line, double[] weights, double length) =>
        Concentration.FromPerCubicAngstrom(line.Zip(weights, (n, w) => n.PerCubicAngstrom * w).Sum() / length);

    private Concentration OnNode(int node)
    {
        int cell = device.Chains[0].Blocks.FirstCell(node);
        double sum = device.Chains.Select((chain, s) => Blas.Dot(chain.Blocks.Overlap(node), cell < device.Cells
            ? chain.Cells[cell].Left(blocks[s, cell])
            : chain.Cells[cell - 1].Right(blocks[s, cell - 1])).Real).Sum();
        return Concentration.FromPerCubicAngstrom(Sector.NodeNormalisation * sum / device.Basis.Crystal.Volume);
    }

    private (Length[] Points, double[] Weights) Across(Mirrors axis)
    {
        var (points, weights) =
            CellQuadrature.Across(device.Basis.Element, axis, Mirrors.None, FoldedGrid.DefaultSpacing);
        return ([.. points.Select(Length.FromAngstroms)], weights);
    }

    private void Assemble(int cell, Dense whole)
    {
        Blas.Clear(whole);
        for (int s = 0; s < device.Chains.Count; s++)
        {
            int[] rows = device.Chains[s].Cells[cell].Rows;
            var block = blocks[s, cell];
            for (int a = 0; a < rows.Length; a++)
            {
                for (int b = a; b < rows.Length; b++)
                {
                    whole.Set(rows[b], rows[a], Complex.Conjugate(block.Get(a, b)));
                    whole.Set(rows[a], rows[b], block.Get(a, b));
                }
            }
        }
    }
}
