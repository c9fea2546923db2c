using System.Numerics;

namespace Bloch.Plotting;

public sealed partial class Figure
{
    // nm. A state is summed through the whole box, so its points lie farther apart than those of a slice.
    private const double StateSpacing = 0.03;

    /// <summary>A density, such as a bound level's, summed along the line of sight and shown on the atoms.</summary>
    public static Figure Level(CarrierDensity density, View view = View.Top, RunControl? control = null)
    {
        ArgumentNullException.ThrowIfNull(density);
        return OnAtoms(
            density.Hamiltonian, view, grid => [.. density.OnGrid(grid, control).Select(n => n.PerCubicCentimetre)]);
    }

    /// <summary>The same for |ψ|² of a wave function, such as an eigenchannel's.</summary>
    /// <param name="device">The device that it belongs to.</param>
    /// <param name="wave">Gives ψ at the nodes of a grid, or each component of a spinor in turn.</param>
    /// <param name="view">The line of sight.</param>
    public static Figure Wave(DeviceHamiltonian device, Func<ChargeGrid, IEnumerable<Complex>> wave,
        View view = View.Top)
    {
        ArgumentNullException.ThrowIfNull(device);
        ArgumentNullException.ThrowIfNull(wave);
        double[] Density(ChargeGrid grid)
        {
            double[] density = new double[grid.Count];
            foreach (var (index, value) in wave(grid).Index())
            {
                density[index % grid.Count] += value.Magnitude * value.Magnitude;
            }

            return density;
        }

        return OnAtoms(device, view, Density);
    }

    private static Figure OnAtoms(DeviceHamiltonian device, View view, Func<ChargeGrid, double[]> density)
    {
        var plane = Projection.Of(view);
        double[][] axes = AxesOf(device, StateSpacing);
        Length[][] points = [.. axes.Select(axis => axis.Select(Length.FromNanometres).ToArray())];
        double[] values = density(new ChargeGrid(points[0], points[1], points[2]));
        int[] strides = [axes[1].Length, 1, axes[0].Length * axes[1].Length];
        double[][] sums = [.. axes[plane.Up].Select((_, up) => axes[plane.Right].Select((_, right) => axes[plane.Depth]
            .Select((_, depth) =>
                values[(right * strides[plane.Right]) + (up * strides[plane.Up]) + (depth * strides[plane.Depth])])
            .Sum()).ToArray())];
        double most = Math.Max(sums.Max(row => row.Max()), double.Epsilon);
        Atom[] atoms = device.Model.Atoms is { } all ? [.. all]
            : BallsAndSticks.Repeat(device.Basis.Crystal, device.Cells);
        return HeatMap(Projection.AxisAlong(plane.Right), Projection.AxisAlong(plane.Up), new("Density, relative"),
                axes[plane.Right], axes[plane.Up], sums.Select(row => row.Select(sum => sum / most)), trueAspect: true)
            .WithCurves(BallsAndSticks.Sticks(atoms, plane, Palette.White));
    }
}
