namespace Bloch.Plotting;

public sealed partial class Figure
{
    /// <summary>
    /// The spacing of the points of a slice, nm, unless that gives more than <see cref="MostPoints"/> along it.
    /// </summary>
    private const double SliceSpacing = 0.02;

    private const int MostPoints = 600;

    /// <summary>A density from the top, averaged over the height of the plane-wave box.</summary>
    /// <param name="density">The electrons or the holes.</param>
    /// <param name="control">Threads and cancellation.</param>
    public static Figure Density(CarrierDensity density, RunControl? control = null)
    {
        double[][] axes = DensityAxes(density);
        var table = density.AverageOverY(
            axes[0].Select(Length.FromNanometres), axes[2].Select(Length.FromNanometres), control);
        return DensityMap(Projection.Of(View.Top), axes, (z, x) => table[z][x]).WithTitle("Averaged over y");
    }

    /// <summary>A density on a plane. The π states of a ribbon vanish at y = 0, so cut it at about y = 0.6 Å.</summary>
    /// <param name="density">The electrons or the holes.</param>
    /// <param name="view">The direction from which the plane is seen.</param>
    /// <param name="at">The plane's coordinate along that direction.</param>
    /// <param name="control">Threads and cancellation.</param>
    public static Figure Density(CarrierDensity density, View view, Length at, RunControl? control = null)
    {
        var plane = Projection.Of(view);
        double[][] axes = DensityAxes(density);
        RequireWithin(plane, at, axes[plane.Depth][0], axes[plane.Depth][^1]);
        axes[plane.Depth] = [at.Nanometres];
        var values = density.OnGrid(new ChargeGrid(
            axes[0].Select(Length.FromNanometres), axes[1].Select(Length.FromNanometres),
            axes[2].Select(Length.FromNanometres)), control);
        int[] strides = [axes[1].Length, 1, axes[0].Length * axes[1].Length];
        return DensityMap(plane, axes, (right, up) => values[(right * strides[plane.Right]) + (up * strides[plane.Up])])
            .WithTitle(SliceTitle(plane, at));
    }

    /// <summary>An electron's potential energy on a plane through a converged device.</summary>
    /// <param name="point">The device at its bias.</param>
    /// <param name="view">The direction from which the plane is seen.</param>
    /// <param name="at">
    /// The plane's coordinate along that direction; by default the wire's axis, or its middle from the front.
    /// </param>
    public static Figure Potential(BiasPoint point, View view = View.Top, Length? at = null)
    {
        ArgumentNullException.ThrowIfNull(point);
        var (plane, box) = (Projection.Of(view), point.Device.Electrostatics.Box);
        var depth = at ?? (view == View.Front ? point.Device.Length / 2 : default);
        RequireWithin(plane, depth, Projection.Along(box.Lower, plane.Depth), Projection.Along(box.Upper, plane.Depth));
        double[] Points(int axis) => Spread(Projection.Along(box.Lower, axis), Projection.Along(box.Upper, axis));
        double Value(double right, double up)
        {
            var r = plane.InSpace(Length.FromNanometres(right), Length.FromNanometres(up), depth);
            return point.PotentialAt(new(r[0], r[1], r[2])).ElectronVolts;
        }

        double[] columns = Points(plane.Right), rows = Points(plane.Up);
        return HeatMap(Projection.AxisAlong(plane.Right), Projection.AxisAlong(plane.Up), new("Potential energy (eV)"),
                columns, rows, rows.Select(up => columns.Select(right => Value(right, up))), trueAspect: true)
            .WithTitle($"{SliceTitle(plane, depth)}, {point.Bias}");
    }

    private static Figure DensityMap(Projection plane, double[][] axes, Func<int, int, Concentration> value) =>
        HeatMap(Projection.AxisAlong(plane.Right), Projection.AxisAlong(plane.Up), new("Density (cm⁻³)"),
            axes[plane.Right], axes[plane.Up],
            axes[plane.Up].Select((_, up) =>
                axes[plane.Right].Select((_, right) => value(right, up).PerCubicCentimetre)), trueAspect: true);

    /// <summary>The points along x, y and z, nm. They repeat along z, so the cells share their functions.</summary>
    private static double[][] DensityAxes(CarrierDensity density)
    {
        ArgumentNullException.ThrowIfNull(density);
        return AxesOf(density.Hamiltonian, SliceSpacing);
    }

    private static double[][] AxesOf(DeviceHamiltonian device, double spacing)
    {
        var (box, ends) = (device.Basis.Crystal.CrossSection, device.Model.Planes);
        double x = box.Width.Nanometres / 2, y = box.Height.Nanometres / 2;
        int planes = Math.Max(4, (int)Math.Min(ends[1] / 10 / spacing, MostPoints / (double)device.Cells));
        return
        [
            Spread(-x, x, spacing), Spread(-y, y, spacing),
            [.. ends.Zip(ends[1..]).SelectMany(cell => Enumerable.Range(0, planes)
                .Select(i => double.Lerp(cell.First, cell.Second, (double)i / planes) / 10)), ends[^1] / 10],
        ];
    }

    private static double[] Spread(double from, double to, double spacing = SliceSpacing)
    {
        int steps = (int)Math.Clamp((to - from) / spacing, 2, MostPoints);
        return [.. Enumerable.Range(0, steps + 1).Select(i => double.Lerp(from, to, (double)i / steps))];
    }

    private static string SliceTitle(Projection plane, Length at) =>
        FormattableString.Invariant($"{Projection.Name(plane.Depth)} = {at.Nanometres:G4} nm");

    private static void RequireWithin(Projection plane, Length at, double from, double to)
    {
        if (at.Nanometres < from - 1e-10 || at.Nanometres > to + 1e-10)
        {
            throw Guard.Bad(nameof(at),
                $"The plane {SliceTitle(plane, at)} misses the box, which runs from {from:G4} to {to:G4} nm. " +
                $"Give a coordinate in that range.");
        }
    }
}
