using Bloch.Numerics;

namespace Bloch;

/// <summary>Moves potential and charge between a grid and the basis of a whole device, cell by cell.</summary>
internal sealed class GridProjector
{
    private const int CellsPerTask = 24;

    private readonly Mirrors mirrors;
    private readonly CellProjector.Shapes shapes;
    private readonly Sector[][] sectors;
    private readonly CellProjector[] cells;

    // The cells in groups of one kind, whose products are formed together.
    private readonly int[][] batches;

    private GridProjector(DeviceModel basis, Mirrors mirrors, CellProjector.Shapes shapes, RunControl control)
    {
        this.mirrors = mirrors;
        this.shapes = shapes;
        Basis = basis;
        sectors = basis.Sectors(mirrors);
        int[][] kinds = [.. Enumerable.Range(0, basis.Cells.Length).GroupBy(c => basis.Cells[c])
            .OrderByDescending(kind => kind.Key.IsPerfect).Select(kind => kind.ToArray())];
        Dictionary<BasisCell, CellProjector> made = [];
        foreach (int c in kinds.Select(kind => kind[0]))
        {
            var cell = basis.Cells[c];
            made[cell] = new(cell, mirrors, [.. sectors.Select(chain => chain[c])], shapes,
                cell.IsPerfect ? null : made[cell.Wire.Element].EdgeWeights, control);
        }

        cells = Array.ConvertAll(basis.Cells, cell => made[cell]);
        batches = [.. kinds.SelectMany(kind => kind.Chunk(CellsPerTask))];
    }

    public DeviceModel Basis { get; }

    /// <summary>For the trilinear hats of a grid.</summary>
    public static GridProjector OnGrid(DeviceModel basis, FoldedGrid grid, RunControl control)
    {
        control.Report(Stage.Coupling, "Preparing the grid that holds the charge");
        var slices = Enumerable.Range(0, grid.Slices).Select(slice =>
        {
            var rule = CellQuadrature.Along(basis, slice, grid.Slices);
            double[] ends = [(double)slice / grid.Slices, (slice + 1.0) / grid.Slices];
            return new CellProjector.Slice(rule.Points, CellQuadrature.Hats(ends, rule), slice);
        });
        var projector = new GridProjector(basis, grid.Mirrors, new(grid.X, grid.Y, [.. slices]), control);
        if (basis.Regions.Count > 0)
        {
            Scratch.Release();
        }

        return projector;
    }

    /// <summary>For a potential along z alone: each Gauss plane, at these fractions of a cell, is a node.</summary>
    public static GridProjector OnPlanes(DeviceModel basis, double longest, RunControl control, out double[] fractions)
    {
        control.Report(Stage.Coupling, "Preparing for a potential that varies along the wire");
        int count = (int)Math.Ceiling(basis.Cells.Max(cell => cell.Length) / longest);
        CellProjector.Slice[] slices = [.. Enumerable.Range(0, count).Select(s => CellQuadrature.Along(basis, s, count))
            .Select((rule, s) => new CellProjector.Slice(
                rule.Points, [.. rule.Weights.Select((w, q) => new[] { (q, w) })], s * rule.Points.Length))];
        fractions = [.. slices.SelectMany(slice => slice.Points)];
        return new(basis, basis.Mirrors, new([0], [0], slices), control);
    }

    /// <summary>The share of the conduction-edge state on each of a cell's nodes.</summary>
    public double[] EdgeWeights(int cell) => cells[cell].EdgeWeights;

    /// <summary>The device in a potential that is given as a row of node values for each cell, eV.</summary>
    public DeviceHamiltonian Project(Dense potential, RunControl control)
    {
        using var scratch = Scratch.Open();
        var packed = new Dense[sectors.Length, cells.Length];
        var rooms = new Dense[sectors.Length * batches.Length];
        for (int i = 0; i < rooms.Length; i++)
        {
            int[] batch = batches[i / sectors.Length];
            rooms[i] = scratch.Real(batch.Length, cells[batch[0]].PackedLength(i % sectors.Length));
        }

        control.For(rooms.Length, i =>
        {
            using var inner = Scratch.Open();
            var (batch, s) = (batches[i / sectors.Length], i % sectors.Length);
            var values = inner.Real(batch.Length, potential.Columns);
            foreach (var (row, c) in batch.Index())
            {
                potential.Row(c).CopyTo(values.Row(row));
                packed[s, c] = rooms[i].RowRange(row, 1);
            }

            cells[batch[0]].PackPotential(s, values, rooms[i]);
        });
        double[] means = [.. cells.Select((cell, c) => Blas.Dot(potential.Row(c), cell.EdgeWeights))];
        var chains = new Chain[sectors.Length];
        control.For(chains.Length, s => chains[s] = new Chain(
            sectors[s], (c, matrix) => cells[c].Unpack(s, packed[s, c].Row(0), means[c], matrix),
            Basis.Source.Weight * (Basis.Source.Transverse?.Weight(sectors[s][0].Transverse) ?? 1)));
        return new(Basis, chains, means, mirrors, Projection(mirrors, shapes, potential));
    }

    /// <summary>The charge on the nodes, a row for each cell, in scratch memory.</summary>
    public Dense Charge(CellDensities density, Scratch room, RunControl control)
    {
        var charge = room.Real(density.Cells, cells[0].EdgeWeights.Length);
        control.For(batches.Length, i =>
        {
            using var scratch = Scratch.Open();
            var rows = scratch.Real(batches[i].Length, charge.Columns);
            cells[batches[i][0]].Charge(density, batches[i], rows);
            foreach (var (row, c) in batches[i].Index())
            {
                rows.Row(row).CopyTo(charge.Row(c));
            }
        });
        return charge;
    }

    // It is static so that a device does not keep this projector's tensors alive.
    private static Func<DeviceModel, RunControl, DeviceHamiltonian> Projection(
        Mirrors mirrors, CellProjector.Shapes shapes, Dense potential) =>
        (basis, control) => new GridProjector(basis, mirrors, shapes, control).Project(potential, control);
}
