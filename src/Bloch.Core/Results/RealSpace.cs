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
        double period = device.Basis.Crystal.Period.Angstroms, length = device.Cells * period;
        if (grid.Z[0].Angstroms < -1e-9 || grid.Z[^1].Angstroms > length + 1e-9)
        {
            throw Guard.Bad(nameof(grid),
                $"The grid runs from z = {grid.Z[0]} to {grid.Z[^1]}, beyond the device. Keep z from 0 to {length:G6} Å.");
        }

        double[] x = [.. grid.X.Select(v => v.Angstroms)], y = [.. grid.Y.Select(v => v.Angstroms)];
        Guard.Fits(16.0 * x.Length * y.Length * (grid.Z.Count + device.Basis.Size), "A field on this grid",
            "Use fewer points.");
        int plane = x.Length * y.Length;
        var values = new T[grid.Count];

        // Planes at the same place in different cells share their functions.
        int CellOf(Length z) => Math.Clamp((int)((z.Angstroms / period) + 1e-9), 0, device.Cells - 1);
        var places = Enumerable.Range(0, grid.Z.Count)
            .GroupBy(k => Math.Clamp(Math.Round(grid.Z[k].Angstroms - (CellOf(grid.Z[k]) * period), 9), 0, period))
                .ToArray();
        (control ?? RunControl.Default).For(places.Length, i =>
        {
            using var scratch = Scratch.Open();
            var functions = scratch.Real(plane, 2 * device.Basis.Size);
            device.Basis.Sampler.Sample(x, y, places[i].Key, functions);
            foreach (int k in places[i])
            {
                fill(CellOf(grid.Z[k]), functions, values.AsSpan(k * plane, plane));
            }
        });
        return values;
    }
}
