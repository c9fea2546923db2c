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

    // Null if the model's channels are complete, and so never change.
    private readonly KeptCouplings? kept;

    // For each cell, the tensor of each chain. Cells of one kind share theirs.
    private readonly CouplingTensor[][] tensors;

    // For each cell, the share of its lead's conduction-edge state on each node.
    private readonly double[][] edgeWeights;

    // The cells in groups of one kind, whose products are formed together.
    private readonly int[][] batches;

    /// <param name="model">The device.</param>
    /// <param name="shapes">The shape functions on each cell.</param>
    /// <param name="control">Threads and cancellation.</param>
    /// <param name="kept">What earlier projectors with the same nodes have left, if there were any.</param>
    public GridProjector(DeviceModel model, CellShapes shapes, RunControl control, KeptCouplings? kept = null)
    {
        this.shapes = shapes;
        this.kept = kept ?? (model.HasAllChannels ? null : new());
        Model = model;
        chains = model.ChainsUnder(shapes.Mirrors);
        int[][] kinds = Kinds();
        batches = [.. kinds.SelectMany(kind => kind.Chunk(CellsPerTask))];
        tensors = new CouplingTensor[model.Cells.Length][];
        List<(int Cell, int Chain)> fresh = [];
        foreach (int[] kind in kinds)
        {
            var own = Array.ConvertAll(chains, chain => this.kept?.Find(chain.Cells[kind[0]]));
            fresh.AddRange(own.Index().Where(known => known.Item is null).Select(known => (kind[0], known.Index)));
            foreach (int cell in kind)
            {
                tensors[cell] = own!;
            }
        }

        // The many small tensors of a sheet are made side by side. A large one of a wire takes all threads.
        var overTensors = model.HasAllChannels ? control.Serial : control;
        overTensors.For(fresh.Count, i =>
        {
            var (cell, chain) = fresh[i];
            tensors[cell][chain] = new CouplingTensor(chains[chain].Cells[cell], model.Cells[cell], shapes, control);

            // The cells of a region share their waves, so they are kept for the next.
            if (model.Cells[cell].IsPerfect)
            {
                Release(cell, chain);
            }
        });

        double[][] ofLeads = this.kept?.EdgeWeights ?? WeighEdgeStates(control);
        this.kept?.EdgeWeights = ofLeads;
        edgeWeights = [.. Enumerable.Range(0, model.Cells.Length).Select(cell => ofLeads[(int)model.LeadOf(cell)])];
        control.For(fresh.Count, i =>
        {
            var (cell, chain) = fresh[i];
            tensors[cell][chain].SpreadQuadratureError(edgeWeights[cell]);
            Release(cell, chain);

            // Those of a line defect are too large to outlive their projector.
            if (model.Cells[cell].IsPerfect)
            {
                this.kept?.Keep(chains[chain].Cells[cell], tensors[cell][chain]);
            }
        });
    }

    public DeviceModel Model { get; }

    /// <summary>For the trilinear hats of a grid.</summary>
    public static GridProjector OnGrid(
        DeviceModel model, FoldedGrid grid, RunControl control, KeptCouplings? kept = null)
    {
        control.Report(Stage.Coupling, "Preparing the grid that holds the charge");
        var projector = new GridProjector(model, CellShapes.OfGrid(model, grid), control, kept);
        if (model.Regions.Count > 0)
        {
            // The many functions of a region leave hundreds of megabytes of scratch memory behind.
            Scratch.Release();
        }

        return projector;
    }

    /// <summary>The projector of a coarse model. Its band edges follow the potential just as this one's do.</summary>
    public GridProjector Like(DeviceModel coarse, RunControl control) =>
        new(coarse, shapes, control, kept ?? new() { EdgeWeights = [edgeWeights[0], edgeWeights[^1]] });

    /// <summary>
    /// The share of the conduction-edge state on each of a cell's nodes. The cell's band edges follow the potential
    /// averaged with it.
    /// </summary>
    public double[] EdgeWeights(int cell) => edgeWeights[cell];

    /// <summary>Each cell's mean of a potential over the conduction-edge state, eV.</summary>
    public double[] Means(Dense potential) =>
        [.. edgeWeights.Select((weights, cell) => Blas.Dot(potential.Row(cell), weights))];

    /// <summary>The device in a potential that is given as a row of node values for each cell, eV.</summary>
    public DeviceHamiltonian Project(Dense potential, RunControl control)
    {
        using var scratch = Scratch.Open();
        Dense[,] packed = PackPotential(potential, scratch, control);
        double[] means = Means(potential);
        var inPotential = new Chain[chains.Length];
        control.For(chains.Length, s => inPotential[s] = chains[s].In(
            (cell, matrix) => tensors[cell][s].Unpack(packed[s, cell].Row(0), means[cell], matrix)));
        var profile = new PotentialProfile(means, potential);
        return new(Model, inPotential, profile, shapes.Mirrors, Projection(shapes, potential, kept));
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
    private static Func<DeviceModel, RunControl, DeviceHamiltonian> Projection(
        CellShapes shapes, Dense potential, KeptCouplings? kept) =>
        (model, control) => new GridProjector(model, shapes, control, kept).Project(potential, control);

    private void Release(int cell, int chain) => (chains[chain].Cells[cell].Coupling as BasisFunctions)?.Release();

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

    /// <summary>The share of the conduction-edge state on each node, for the source and for the drain.</summary>
    private double[][] WeighEdgeStates(RunControl control)
    {
        double[] ofSource = WeighEdgeState(Contact.Source, control);
        return [ofSource, Model.Drain == Model.Source ? ofSource : WeighEdgeState(Contact.Drain, control)];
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
