using Bloch.Numerics;

namespace Bloch;

/// <summary>Moves potential and charge between a grid and the chains of a device, cell by cell.</summary>
internal sealed class GridProjector
{
    // Up to this many cells of one kind go into one matrix product.
    private const int CellsPerTask = 24;

    // The norm of the edge state on the grid may miss 1 by this much.
    private const double NormTolerance = 0.02;

    private readonly CellShapes shapes;
    private readonly Chain[] chains;

    // For each cell, the tensor of each chain. Cells of one kind share theirs.
    private readonly CouplingTensor[][] tensors;

    // For each cell, the share of its lead's conduction-edge state on each node.
    private readonly double[][] edgeWeights;

    // The cells in groups of one kind, whose products are formed together.
    private readonly int[][] batches;

    public GridProjector(DeviceModel model, CellShapes shapes, RunControl control)
    {
        this.shapes = shapes;
        Model = model;
        chains = model.ChainsUnder(shapes.Mirrors);
        int[][] kinds = Kinds();
        batches = [.. kinds.SelectMany(kind => kind.Chunk(CellsPerTask))];
        tensors = new CouplingTensor[model.Cells.Length][];
        foreach (int[] kind in kinds)
        {
            var own = Array.ConvertAll(
                chains, chain => new CouplingTensor(chain.Cells[kind[0]], model.Cells[kind[0]], shapes, control));
            foreach (int cell in kind)
            {
                tensors[cell] = own;
            }
        }

        double[] ofSource = WeighEdgeState(Contact.Source, control);
        double[] ofDrain = model.Drain == model.Source ? ofSource : WeighEdgeState(Contact.Drain, control);
        edgeWeights = [.. model.Cells.Select(cell => cell.Wire == model.Source ? ofSource : ofDrain)];
        foreach (int cell in kinds.Select(kind => kind[0]))
        {
            foreach (var tensor in tensors[cell])
            {
                tensor.SpreadQuadratureError(edgeWeights[cell]);
            }
        }
    }

    public DeviceModel Model { get; }

    /// <summary>For the trilinear hats of a grid.</summary>
    public static GridProjector OnGrid(DeviceModel model, FoldedGrid grid, RunControl control)
    {
        control.Report(Stage.Coupling, "Preparing the grid that holds the charge");
        var projector = new GridProjector(model, CellShapes.OfGrid(model, grid), control);
        if (model.Regions.Count > 0)
        {
            // The many functions of a region leave hundreds of megabytes of scratch memory behind.
            Scratch.Release();
        }

        return projector;
    }

    /// <summary>
    /// The share of the conduction-edge state on each of a cell's nodes. The cell's band edges follow the potential
    /// averaged with it.
    /// </summary>
    public double[] EdgeWeights(int cell) => edgeWeights[cell];

    /// <summary>The device in a potential that is given as a row of node values for each cell, eV.</summary>
    public DeviceHamiltonian Project(Dense potential, RunControl control)
    {
        using var scratch = Scratch.Open();
        Dense[,] packed = PackPotential(potential, scratch, control);
        double[] means = [.. edgeWeights.Select((weights, cell) => Blas.Dot(potential.Row(cell), weights))];
        var inPotential = new Chain[chains.Length];
        control.For(chains.Length, s => inPotential[s] = chains[s].In(
            (cell, matrix) => tensors[cell][s].Unpack(packed[s, cell].Row(0), means[cell], matrix)));
        return new(Model, inPotential, means, shapes.Mirrors, Projection(shapes, potential));
    }

    /// <summary>The charge on the nodes, a row for each cell, in scratch memory.</summary>
    public Dense Charge(CellDensities density, Scratch room, RunControl control)
    {
        var charge = room.Real(density.Cells, shapes.Count);
        control.For(batches.Length, i =>
        {
            using var scratch = Scratch.Open();
            int[] cells = batches[i];
            var rows = scratch.Real(cells.Length, shapes.Count);
            Blas.Clear(rows);
            foreach (var (chain, tensor) in tensors[cells[0]].Index())
            {
                tensor.AddCharge(density, chain, cells, edgeWeights[cells[0]], rows);
            }

            foreach (var (row, cell) in cells.Index())
            {
                rows.Row(row).CopyTo(charge.Row(cell));
            }
        });
        return charge;
    }

    // It is static so that a device does not keep this projector's tensors alive.
    private static Func<DeviceModel, RunControl, DeviceHamiltonian> Projection(CellShapes shapes, Dense potential) =>
        (model, control) => new GridProjector(model, shapes, control).Project(potential, control);

    /// <summary>The cells, grouped so that those of a group have the same tensors.</summary>
    private int[][] Kinds()
    {
        object[] Key(int cell) =>
        [
            Model.Cells[cell],
            .. chains.Select(chain => chain.Cells[cell].Coupling),
            .. chains.Select(chain => (object)chain.Cells[cell].Matrices.IsComplex),
        ];
        var kinds = Enumerable.Range(0, Model.Cells.Length).GroupBy(Key, SequenceComparer<object>.Instance);
        return [.. kinds.Select(kind => kind.ToArray())];
    }

    /// <summary>The packed matrix of a potential for each chain and cell, as a row in scratch memory.</summary>
    private Dense[,] PackPotential(Dense potential, Scratch scratch, RunControl control)
    {
        var rooms = new Dense[batches.Length * chains.Length];
        var packed = new Dense[chains.Length, potential.Rows];
        for (int task = 0; task < rooms.Length; task++)
        {
            var (batch, chain) = Math.DivRem(task, chains.Length);
            rooms[task] = scratch.Real(batches[batch].Length, tensors[batches[batch][0]][chain].PackedLength);
        }

        control.For(rooms.Length, task =>
        {
            using var inner = Scratch.Open();
            var (batch, chain) = Math.DivRem(task, chains.Length);
            int[] cells = batches[batch];
            var values = inner.Real(cells.Length, potential.Columns);
            foreach (var (row, cell) in cells.Index())
            {
                potential.Row(cell).CopyTo(values.Row(row));
                packed[chain, cell] = rooms[task].RowRange(row, 1);
            }

            tensors[cells[0]][chain].PackPotential(values, rooms[task]);
        });
        return packed;
    }

    private double[] WeighEdgeState(Contact side, RunControl control)
    {
        Chain[] period = Array.ConvertAll(chains, chain => chain.Over([chain.EndCell(side)]));
        var edges = Model.EdgesAt(side);
        double edge = edges.Conduction.ElectronVolts - Model.Zero;
        var density = EdgeState.Density(period, edge, edges.Gap.ElectronVolts, control);
        var charge = Dense.Real(1, shapes.Count);
        foreach (var (chain, tensor) in tensors[side == Contact.Source ? 0 : ^1].Index())
        {
            tensor.AddCharge(density, chain, [0], [], charge);
        }

        double[] weights = charge.Row(0).ToArray();
        double norm = weights.Sum();
        if (!(Math.Abs(norm - 1) < NormTolerance))
        {
            throw Guard.Refusal(
                $"The band-edge state has a norm of {norm:G4} in real space but of 1 in the overlap matrix. The " +
                $"basis's functions and matrices disagree: check their normalisation and the shortest wavelength.");
        }

        return Array.ConvertAll(weights, weight => Math.Max(weight, 0) / norm);
    }
}
