using Bloch.Numerics;

namespace Bloch;

/// <summary>Evaluates expansions in the basis on a grid that spans many cells.</summary>
internal static class RealSpace
{
    /// <summary>Fills one plane of the grid, given the functions of its cell there (a row for each point).</summary>
    public delegate void PlaneFiller<T>(int cell, Dense functions, Span<T> values);

    public static T[] OnGrid<T>(DeviceHamiltonian device, ChargeGrid grid, RunControl? control, PlaneFiller<T> fill)
    {
        ArgumentNullException.ThrowIfNull(grid);
        var layout = device.Model;
        double length = layout.Planes[^1];
        if (grid.Z[0].Angstroms < -1e-9 || grid.Z[^1].Angstroms > length + 1e-9)
        {
            throw Guard.Bad(nameof(grid),
                $"The grid runs from z = {grid.Z[0]} to {grid.Z[^1]}, beyond the device. Keep z from 0 to {length:G6} "
                    + $"Å.");
        }

        double[] x = [.. grid.X.Select(v => v.Angstroms)], y = [.. grid.Y.Select(v => v.Angstroms)];
        Guard.Fits(16.0 * x.Length * y.Length * (grid.Z.Count + device.Basis.Size), "A field on this grid",
            "Use fewer points.");
        int plane = x.Length * y.Length;
        var values = new T[grid.Count];

        // Planes at the same place in equal cells share their functions.
        int[] cells = [.. grid.Z.Select(z => layout.CellAt(z.Angstroms))];
        var places = Enumerable.Range(0, grid.Z.Count).GroupBy(k => (Cell: layout.Cells[cells[k]], Z: Math.Clamp(
            Math.Round(grid.Z[k].Angstroms - layout.Planes[cells[k]], 9), 0, layout.Cells[cells[k]].Length))).ToArray();
        (control ?? RunControl.Default).For(places.Length, i =>
        {
            using var scratch = Scratch.Open();
            var functions = places[i].Key.Cell.Sample(x, y, places[i].Key.Z, scratch);
            foreach (int k in places[i])
            {
                fill(cells[k], functions, values.AsSpan(k * plane, plane));
            }
        });
        return values;
    }
}
