using Bloch.Numerics;

namespace Bloch;

/// <summary>Evaluates expansions in the basis on a grid that spans many cells.</summary>
internal static class RealSpace
{
    /// <summary>Adds the part of one chain to one plane of the grid.</summary>
    /// <param name="chain">The chain.</param>
    /// <param name="cell">The cell that holds the plane.</param>
    /// <param name="functions">Its functions there, with a row for each component and point.</param>
    /// <param name="firstNode">The plane's first node in the grid.</param>
    public delegate void PlaneVisitor(int chain, int cell, Dense functions, int firstNode);

    /// <summary>Visits every plane of a grid for some chains of a device. No two threads get the same plane.</summary>
    public static void Visit(
        DeviceHamiltonian device, int[] chains, ChargeGrid grid, RunControl? control, PlaneVisitor visit)
    {
        var model = device.Model;
        double[] x = [.. grid.X.Select(coordinate => coordinate.Angstroms)];
        double[] y = [.. grid.Y.Select(coordinate => coordinate.Angstroms)];
        int[] cells = [.. grid.Z.Select(z => model.CellAt(z.Angstroms))];
        double InCell(int plane) => Math.Clamp(
            Math.Round(grid.Z[plane].Angstroms - model.Planes[cells[plane]], 9), 0, model.Cells[cells[plane]].Length);

        // Planes at the same place in equal cells share their functions.
        var kinds = device.Chains[0].Cells;
        int[][] places = [.. Enumerable.Range(0, grid.Z.Count)
            .GroupBy(plane => (kinds[cells[plane]], InCell(plane))).Select(planes => planes.ToArray())];
        (control ?? RunControl.Default).For(places.Length, place =>
        {
            int first = places[place][0];
            foreach (int chain in chains)
            {
                using var scratch = Scratch.Open();
                var functions = device.Chains[chain].Cells[cells[first]].Functions.Sample(x, y, InCell(first), scratch);
                foreach (int plane in places[place])
                {
                    visit(chain, cells[plane], functions, plane * x.Length * y.Length);
                }
            }
        });
    }

    /// <summary>Refuses a grid that reaches beyond a device, or whose field would not fit into the memory.</summary>
    public static void Require(DeviceHamiltonian device, ChargeGrid grid)
    {
        ArgumentNullException.ThrowIfNull(grid);
        double length = device.Model.Planes[^1];
        if (grid.Z[0].Angstroms < -1e-9 || grid.Z[^1].Angstroms > length + 1e-9)
        {
            throw Guard.Bad(nameof(grid),
                $"The grid runs from z = {grid.Z[0]} to {grid.Z[^1]}, beyond the device. Keep z from 0 to " +
                $"{length:G6} Å.");
        }

        int functions = device.Chains.Max(chain => chain.Cells[0].Size);
        Guard.Fits(16.0 * grid.X.Count * grid.Y.Count * (grid.Z.Count + functions), "A field on this grid",
            "Use fewer points.");
    }
}
