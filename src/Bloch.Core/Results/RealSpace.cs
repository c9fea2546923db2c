using Bloch.Numerics;
using MathNet.Numerics.Distributions;

namespace Bloch;

/// <summary>Evaluates expansions in the basis on a grid that spans many cells.</summary>
internal static class RealSpace
{
    // Places within a cell are rounded to this many decimals of an Å, so that rounding errors do not tell them apart.
    private const int PlaceDecimals = 9;

    // Å. A grid may reach this far beyond the device, by rounding.
    private const double Slack = 1e-9;

    // A Gaussian is followed for so many standard deviations.
    private const double GaussianReach = 7;

    // The size of a complex number.
    private const double BytesPerValue = 16;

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
        double InCell(int plane)
        {
            int cell = cells[plane];
            double offset = Math.Round(grid.Z[plane].Angstroms - model.Planes[cell], PlaceDecimals);
            return Math.Clamp(offset, 0, model.Cells[cell].Length);
        }

        // Planes at the same place in equal cells share their functions.
        var kinds = device.Chains[0].Cells;
        var groups = Enumerable.Range(0, grid.Z.Count).GroupBy(plane => (kinds[cells[plane]], InCell(plane)));
        int[][] places = [.. groups.Select(planes => planes.ToArray())];
        control ??= RunControl.Default;
        control.For(places.Length, place =>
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

    /// <summary>Adds the density per Å³ of some carriers that form a Gaussian to the values on a grid.</summary>
    /// <param name="carriers">Their number.</param>
    /// <param name="centre">In Å.</param>
    /// <param name="width">The standard deviation, Å.</param>
    /// <param name="sheetWidth">In a sheet, the distance at which it repeats along x, Å.</param>
    /// <param name="grid">The nodes.</param>
    /// <param name="density">A value for each node.</param>
    public static void AddGaussian(
        double carriers, Cartesian centre, double width, double? sheetWidth, ChargeGrid grid, double[] density)
    {
        double Gaussian(double distance) => Normal.PDF(0, width, distance);
        double AlongX(Length x)
        {
            double distance = x.Angstroms - centre.X;
            return sheetWidth is { } repeat
                ? Enumerable.Range(-1, 3)
                    .Sum(image => Gaussian(Math.IEEERemainder(distance, repeat) + (image * repeat)))
                : Gaussian(distance);
        }

        double[] alongY = [.. grid.Y.Select(y => Gaussian(y.Angstroms - centre.Y))];
        double[] plane = [.. grid.X.Select(AlongX).SelectMany(x => alongY.Select(y => x * y))];
        foreach (var (index, z) in grid.Z.Index())
        {
            double distance = z.Angstroms - centre.Z;
            if (Math.Abs(distance) < GaussianReach * width)
            {
                Blas.Axpy(carriers * Gaussian(distance), plane, density.AsSpan(index * plane.Length, plane.Length));
            }
        }
    }

    /// <summary>Refuses a grid that reaches beyond a device, or whose field would not fit into the memory.</summary>
    public static void Require(DeviceHamiltonian device, ChargeGrid grid)
    {
        ArgumentNullException.ThrowIfNull(grid);
        double length = device.Model.Planes[^1];
        if (grid.Z[0].Angstroms < -Slack || grid.Z[^1].Angstroms > length + Slack)
        {
            throw Guard.Bad(nameof(grid),
                $"The grid runs from z = {grid.Z[0]} to {grid.Z[^1]}, beyond the device. Keep z from 0 to " +
                $"{length:G6} Å.");
        }

        int functions = device.Chains.Max(chain => chain.Cells[0].Size);
        double bytes = BytesPerValue * grid.X.Count * grid.Y.Count * (grid.Z.Count + functions);
        Guard.Fits(bytes, "A field on this grid", "Use fewer points.");
    }
}
