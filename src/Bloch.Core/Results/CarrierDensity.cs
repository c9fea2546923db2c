using System.Numerics;
using Bloch.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch;

/// <summary>The electrons or the holes of a device, spin included, down to sub-atomic detail. Immutable.</summary>
public sealed class CarrierDensity
{
    /// <summary>
    /// The paper estimates a node's density as Σ|c|² over normalised Bloch waves. A hat squared integrates to 2/3, so
    /// in any other basis that is this factor times c†S₀c.
    /// </summary>
    internal const double NodeNormalisation = 1.5;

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
    /// The device that the density matrices belong to. It has as many channels as this density needed.
    /// </summary>
    public DeviceHamiltonian Hamiltonian => device;

    /// <summary>
    /// The paper's cheap estimate on each node, from the coefficients of that node alone, spread over the plane-wave
    /// box. <see cref="PerCell"/> is exact.
    /// </summary>
    public IReadOnlyList<Concentration> NodeEstimate => [.. Enumerable.Range(0, device.Chains[0].Nodes).Select(OnNode)];

    /// <summary>What may make this result unreliable, each with its figure.</summary>
    public IReadOnlyList<ResultWarning> Warnings { get; }

    /// <summary>Those of the carriers that have spin up, or spin down.</summary>
    /// <exception cref="InvalidOperationException">There is spin-orbit coupling, so no spin is conserved.</exception>
    public CarrierDensity OfSpin(Spin spin)
    {
        var own = new CellDensities(blocks.Chains, blocks.KeepsCurrents);
        double[] perCell = new double[device.Cells];
        foreach (var (index, chain) in blocks.Chains.Index())
        {
            Blas.Axpy(chain.Channel.ShareOf(spin), blocks.Of(index).Storage, own.Of(index).Storage);
            for (int cell = 0; cell < perCell.Length; cell++)
            {
                perCell[cell] += own.Count(index, cell);
            }
        }

        return new(device, own, perCell, Warnings);
    }

    /// <summary>ρ_ab = Σ ψ_a ψ_b* over the filled states of one chain, between the functions of one cell.</summary>
    /// <param name="cell">The cell.</param>
    /// <param name="chain">The chain's place in <see cref="Hamiltonian"/>.</param>
    public Matrix<Complex> DensityMatrix(int cell, int chain)
    {
        Guard.Index(cell, device.Cells, "cell");
        Guard.Index(chain, device.Chains.Count, "chain");
        using var scratch = Scratch.Open();
        return blocks.Whole(chain, cell, scratch).ToMatrix();
    }

    /// <summary>
    /// The same for all chains, as blocks of one matrix. Its rows list every chain's functions on the left node, and
    /// then those on the right node.
    /// </summary>
    public Matrix<Complex> DensityMatrix(int cell)
    {
        Guard.Index(cell, device.Cells, "cell");
        using var scratch = Scratch.Open();
        var parts = new CellMatrices[device.Chains.Count];
        for (int chain = 0; chain < parts.Length; chain++)
        {
            var density = blocks.Whole(chain, cell, scratch);
            parts[chain] = new(density, density, device.Chains[chain].Cells[cell].LeftSize);
        }

        return CellMatrices.Join(parts).H.ToMatrix();
    }

    /// <summary>The density at the nodes of a grid.</summary>
    /// <remarks>The charge that an ultrasoft or PAW atom adds is shown as a narrow Gaussian about that atom.</remarks>
    public IReadOnlyList<Concentration> OnGrid(ChargeGrid grid, RunControl? control = null)
    {
        RealSpace.Require(device, grid);
        int points = grid.X.Count * grid.Y.Count;
        double[] density = new double[grid.Count];
        int[] chains = [.. Enumerable.Range(0, device.Chains.Count)];
        RealSpace.Visit(device, chains, grid, control, (chain, cell, functions, firstNode) =>
        {
            using var scratch = Scratch.Open();
            var product = scratch.Product(functions, ChargeMatrix(chain, cell, scratch));
            for (int row = 0; row < functions.Rows; row++)
            {
                int node = firstNode + (row % points);
                density[node] += Blas.Dot(functions.RowRange(row, 1), product.RowRange(row, 1)).Real;
            }
        });
        AddAugmentation(grid, density);
        return Array.ConvertAll(density, Concentration.FromPerCubicAngstrom);
    }

    /// <summary>The density averaged over the height of the plane-wave box: for each z, a value for each x.</summary>
    public IReadOnlyList<IReadOnlyList<Concentration>> AverageOverY(IEnumerable<Length> x, IEnumerable<Length> z,
        RunControl? control = null)
    {
        var (y, weights) = Across(Mirrors.Y);
        var grid = new ChargeGrid(x, y, z);
        double height = device.Basis.Crystal.CrossSection.Height.Angstroms;
        var linesAlongY = OnGrid(grid, control).Chunk(y.Length);
        var means = linesAlongY.Select(line => Mean(line, weights, height));
        return [.. means.Chunk(grid.X.Count)];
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

    /// <summary>A cell's density matrix. In a real chain the imaginary part carries current and no charge.</summary>
    private Dense ChargeMatrix(int chain, int cell, Scratch scratch)
    {
        var matrix = blocks.Whole(chain, cell, scratch);
        return device.Chains[chain].Cells[cell].Matrices.IsComplex ? matrix : matrix.RealPart;
    }

    private void AddAugmentation(ChargeGrid grid, double[] density)
    {
        double? sheetWidth = device.Basis.Crystal.SheetWidth?.Angstroms;
        for (int cell = 0; cell < device.Cells; cell++)
        {
            // All chains list the same atoms.
            var atoms = device.Chains[0].Cells[cell].Functions.Augmentations;
            double[] carriers = new double[atoms.Count];
            for (int chain = 0; chain < device.Chains.Count && atoms.Count > 0; chain++)
            {
                using var scratch = Scratch.Open();
                var matrix = ChargeMatrix(chain, cell, scratch);
                var own = device.Chains[chain].Cells[cell].Functions.Augmentations;
                Blas.Axpy(1, [.. own.Select(atom => atom.Carriers(matrix))], carriers);
            }

            foreach (var (atom, amount) in atoms.Zip(carriers))
            {
                var place = atom.Place with { Z = atom.Place.Z + device.Model.Planes[cell] };
                RealSpace.AddGaussian(amount, place, atom.Width, sheetWidth, grid, density);
            }
        }
    }

    private Concentration OnNode(int node)
    {
        // Only the last node has no cell that starts on it.
        int next = device.Chains[0].Blocks.FirstCell(node);
        int cell = Math.Min(next, device.Cells - 1);
        double sum = 0;
        foreach (var (index, chain) in device.Chains.Index())
        {
            using var scratch = Scratch.Open();
            var matrices = chain.Cells[cell].Matrices;
            var density = blocks.Whole(index, cell, scratch);
            var onNode = next == cell ? matrices.Left(density) : matrices.Right(density);
            sum += Blas.Dot(chain.Blocks.Overlap(node), onNode).Real;
        }

        return Concentration.FromPerCubicAngstrom(NodeNormalisation * sum / device.Basis.Crystal.Volume);
    }

    private (Length[] Points, double[] Weights) Across(Mirrors axis)
    {
        var (points, weights) =
            CellQuadrature.Across(device.Chains[0].Cells[0].Functions, axis, Mirrors.None, FoldedGrid.DefaultSpacing);
        return ([.. points.Select(Length.FromAngstroms)], weights);
    }
}
