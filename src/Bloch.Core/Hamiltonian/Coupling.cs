using Bloch.Numerics;
using Support = (int Point, double Weight)[];

namespace Bloch;

/// <summary>
/// G[j,a,b] = ∫ N_j b_a b_b over one cell, for shape functions N_j that sum to one. A potential's matrix is
/// Σ_j U_j G[j] and the charge on node j is G[j] : ρ. The two are adjoint, so charge is conserved exactly.
/// </summary>
internal sealed class Coupling
{
    private const int CellsPerTask = 24;

    private readonly Dense[] tensors;

    private Coupling(CellBasis basis, Mirrors mirrors, int nodes)
    {
        (Basis, Mirrors, Sectors, Nodes) = (basis, mirrors, Sector.Split(basis, mirrors), nodes);
        Guard.Fits(8.0 * nodes * Sectors.Sum(s => (double)s.Pairs),
            $"Coupling {basis.Size} functions to {nodes} nodes a cell",
            "Reduce the basis to a narrower window, or use a larger grid spacing.");
        if (Sectors.Any(s => (double)nodes * Dense.Padded(s.Pairs) > int.MaxValue - 64))
        {
            throw new InsufficientMemoryException(
                $"Coupling {basis.Size} functions to {nodes} nodes a cell exceeds the largest array. Reduce the basis to a narrower window, or use a larger grid spacing.");
        }

        tensors = [.. Sectors.Select(s => Dense.Real(nodes, s.Pairs))];
    }

    public CellBasis Basis { get; }

    public Mirrors Mirrors { get; }

    public Sector[] Sectors { get; }

    /// <summary>The number of shape functions on a cell.</summary>
    public int Nodes { get; }

    /// <summary>
    /// The share of the conduction-edge state on each node. A cell's band edges follow U averaged with it.
    /// </summary>
    public double[] EdgeWeights { get; private set; } = [];

    /// <summary>The coupling to the trilinear hats of a grid.</summary>
    public static Coupling OnGrid(CellBasis basis, FoldedGrid grid, RunControl control)
    {
        control.Report(Stage.Coupling, $"Coupling {basis.Size} functions to {grid.CellNodes} nodes a cell");
        var coupling = new Coupling(basis, grid.Mirrors, grid.CellNodes);
        double step = grid.Period / grid.Slices;
        for (int slice = 0; slice < grid.Slices; slice++)
        {
            double[] ends = [slice * step, (slice + 1) * step];
            var rule = CellQuadrature.Along(basis, ends[0], ends[1]);
            coupling.AddSlice(grid.X, grid.Y, rule.Points, CellQuadrature.Hats(ends, rule), slice, control);
        }

        return coupling.Finish(control);
    }

    /// <summary>
    /// The coupling to a potential that depends on z alone: each Gauss plane <paramref name="z"/> is a node.
    /// </summary>
    public static Coupling OnPlanes(CellBasis basis, RunControl control, out double[] z)
    {
        double period = basis.Crystal.Period.Angstroms;
        int slices = (int)Math.Ceiling(period / 1.1);
        var rules = Enumerable.Range(0, slices)
            .Select(s => CellQuadrature.Along(basis, s * period / slices, (s + 1) * period / slices)).ToArray();
        z = [.. rules.SelectMany(r => r.Points)];
        control.Report(Stage.Coupling, $"Coupling {basis.Size} functions to {z.Length} planes a cell");
        var coupling = new Coupling(basis, basis.Mirrors, z.Length);
        int first = 0;
        foreach (var (points, weights) in rules)
        {
            coupling.AddSlice([0], [0], points, [.. weights.Select((w, q) => new[] { (q, w) })], first, control);
            first += points.Length;
        }

        return coupling.Finish(control);
    }

    /// <summary>The chains in a potential that is given as a row of node values for each cell.</summary>
    public DeviceChain[] Chains(Dense potential, RunControl control)
    {
        var chains = new DeviceChain[Sectors.Length];
        control.For(chains.Length, s =>
        {
            using var scratch = Scratch.Open();
            var matrices = scratch.Real(potential.Rows, Sectors[s].Pairs);
            Blas.Multiply(potential, tensors[s], matrices);
            chains[s] = new DeviceChain(Sectors[s], matrices);
        });
        return chains;
    }

    /// <summary>The charge on the nodes, a row for each cell, in scratch memory.</summary>
    public Dense Charge(DensityBlocks density, Scratch room, RunControl control)
    {
        var charge = room.Real(density.Cells, Nodes);
        control.ForStretches(density.Cells, CellsPerTask, (first, end) =>
        {
            int count = end - first;
            for (int s = 0; s < Sectors.Length; s++)
            {
                using var scratch = Scratch.Open();
                var packed = scratch.Real(count, Sectors[s].Pairs);
                Blas.Clear(packed);
                for (int c = 0; c < count; c++)
                {
                    UpperTriangle.Add(density[s, first + c].RealPart, packed.Row(c), offDiagonal: 2);
                }

                Blas.Multiply(packed, tensors[s], charge.RowRange(first, count), 1, s == 0 ? 0 : 1, opB: Op.Transpose);
            }
        });
        return charge;
    }

    private void AddSlice(
        double[] xNodes, double[] yNodes, double[] z, Support[] zShapes, int firstPlane, RunControl control)
    {
        static double Spacing(double[] nodes) => nodes.Length > 1 ? nodes[1] - nodes[0] : FoldedGrid.DefaultSpacing;
        var x = CellQuadrature.Across(Basis, Mirrors.X, Mirrors, Spacing(xNodes));
        var y = CellQuadrature.Across(Basis, Mirrors.Y, Mirrors, Spacing(yNodes));
        Support[] xShapes = CellQuadrature.Hats(xNodes, x), yShapes = CellQuadrature.Hats(yNodes, y);
        var planes = new Dense[z.Length];
        control.For(z.Length, q =>
        {
            planes[q] = Dense.Real(x.Points.Length * y.Points.Length, 2 * Basis.Size);
            Basis.Sampler.Sample(x.Points, y.Points, z[q], planes[q]);
        });
        int plane = xNodes.Length * yNodes.Length;
        control.For(zShapes.Length * plane, node =>
        {
            Support i = xShapes[node % plane / yNodes.Length], j = yShapes[node % yNodes.Length],
                k = zShapes[node / plane];
            for (int s = 0; s < Sectors.Length; s++)
            {
                AddNode(Sectors[s].Rows, planes, y.Points.Length, (i, j, k),
                    tensors[s].Row((firstPlane * plane) + node));
            }
        });
    }

    private static void AddNode(
        int[] rows, Dense[] planes, int yCount, (Support X, Support Y, Support Z) shape, Span<double> tensor)
    {
        using var scratch = Scratch.Open();
        Dense values = scratch.Real(shape.X.Length * shape.Y.Length * shape.Z.Length, rows.Length);
        int point = 0;
        foreach (var k in shape.Z)
        {
            foreach (var i in shape.X)
            {
                foreach (var j in shape.Y)
                {
                    double root = Math.Sqrt(i.Weight * j.Weight * k.Weight);
                    Span<double> from = planes[k.Point].Row((i.Point * yCount) + j.Point), to = values.Row(point++);
                    for (int a = 0; a < rows.Length; a++)
                    {
                        to[a] = root * from[rows[a]];
                    }
                }
            }
        }

        var gram = scratch.Real(rows.Length, rows.Length);
        Blas.MultiplySymmetric(values, values, gram, opA: Op.Transpose);
        UpperTriangle.Add(gram, tensor);
    }

    /// <summary>
    /// Spreads the quadrature's small error over the nodes, so that Σ_j G[j] is the overlap to rounding.
    /// </summary>
    private Coupling Finish(RunControl control)
    {
        using var scratch = Scratch.Open();
        double[] weights = Charge(EdgeState.Density(Basis, Sectors, control), scratch, control).Row(0).ToArray();
        double total = weights.Sum();
        if (!(Math.Abs(total - 1) < 0.02))
        {
            throw Guard.Refusal(
                $"The band-edge state has a norm of {total:G4} in real space but of 1 in the overlap matrix. The basis's functions and matrices disagree: check their normalisation and the shortest wavelength.");
        }

        EdgeWeights = [.. weights.Select(w => Math.Max(w, 0) / total)];
        for (int s = 0; s < Sectors.Length; s++)
        {
            double[] missing = new double[Sectors[s].Pairs];
            UpperTriangle.Add(Sectors[s].M, missing);
            for (int j = 0; j < Nodes; j++)
            {
                Blas.Axpy(-1, tensors[s].Row(j), missing);
            }

            for (int j = 0; j < Nodes; j++)
            {
                Blas.Axpy(EdgeWeights[j], missing, tensors[s].Row(j));
            }
        }

        return this;
    }
}
