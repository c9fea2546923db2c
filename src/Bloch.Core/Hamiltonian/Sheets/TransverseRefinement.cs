using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// Adapts a sheet's transverse wave vectors to a device. A result is computed, the intervals that it does not resolve
/// are halved, and so on until none is left. The grid bounds the number of rounds. A wire needs one.
/// </summary>
internal static class TransverseRefinement
{
    // Fewer carriers than this in a cell are lost in the error of the energy integrals.
    private const double FewCarriers = 1e-5;

    // A valley is not seen if its bottom lies more than so many kT below every point of the grid.
    private const double DeepestValley = 2;

    /// <summary>A result, in the same device with as many wave vectors as that result needs.</summary>
    /// <param name="device">The device.</param>
    /// <param name="solve">Computes the result.</param>
    /// <param name="unresolved">The intervals that a sheet's result needs halved.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    public static (T Result, DeviceHamiltonian Device) Converge<T>(DeviceHamiltonian device,
        Func<DeviceHamiltonian, T> solve, Func<DeviceHamiltonian, T, IEnumerable<int>> unresolved, RunControl control)
    {
        while (true)
        {
            var result = solve(device);
            if (device.Basis.Transverse is null || Halving(device, unresolved(device, result)) is not { } demands)
            {
                return (result, device);
            }

            device = device.Meeting(demands, control);
        }
    }

    /// <summary>A sheet's demands with some intervals halved; null if there are none.</summary>
    public static Accuracy? Halving(DeviceHamiltonian sheet, IEnumerable<int> intervals)
    {
        int[] chosen = [.. intervals];
        return chosen.Length == 0 ? null
            : sheet.Model.Demands with { Grid = sheet.Basis.Transverse!.Grid.Halved(chosen) };
    }

    /// <summary>The error of a sum over a sheet's chains, given each one's term with its weight.</summary>
    public static TransverseError ErrorOf(DeviceHamiltonian sheet, Func<int, double> term) =>
        TransverseError.Of(sheet.Basis.Transverse!.Grid, AtPoints(sheet, term));

    /// <summary>The size of those terms at each point of the grid, without its weight.</summary>
    public static double[] AtPoints(DeviceHamiltonian sheet, Func<int, double> term)
    {
        var sum = sheet.Basis.Transverse!;
        double[] values = new double[sum.Grid.Count];
        foreach (var (s, chain) in sheet.Chains.Index())
        {
            int number = chain.Cells[0].Transverse;
            values[sum.Points[number]] += term(s) / sum.Weight(number);
        }

        return Array.ConvertAll(values, Math.Abs);
    }

    /// <summary>The intervals that a current needs halved, given each chain's part of it.</summary>
    /// <param name="sheet">The device.</param>
    /// <param name="term">That part.</param>
    /// <param name="negligible">A current that is not resolved, in the same unit.</param>
    /// <param name="kT">In eV.</param>
    public static IEnumerable<int> ForCurrent(
        DeviceHamiltonian sheet, Func<int, double> term, double negligible, double kT)
    {
        var error = ErrorOf(sheet, term);
        double allowed = Math.Max(sheet.Basis.Transverse!.Tolerance * error.Mean, negligible);
        return error.IntervalsToHalve(allowed).Union(HiddenValleys(sheet, kT));
    }

    /// <summary>The intervals that the charge of any cell needs halved. The fullest cell sets the scale.</summary>
    public static IEnumerable<int> ForCharge(DeviceHamiltonian sheet, CellDensities density, double kT)
    {
        TransverseError[] errors = [.. Enumerable.Range(0, sheet.Cells)
            .Select(c => ErrorOf(sheet, s => Trace(sheet.Chains[s].Cells[c].M, density[s, c])))];
        double allowed = sheet.Basis.Transverse!.Tolerance * Math.Max(errors.Max(error => error.Mean), FewCarriers);
        return errors.SelectMany(error => error.IntervalsToHalve(allowed)).Union(HiddenValleys(sheet, kT));
    }

    /// <summary>
    /// Cold carriers fill so little of a valley that they may all lie between two points, where no result shows them.
    /// These are the intervals about each such bottom of a band in the source's lead.
    /// </summary>
    private static IEnumerable<int> HiddenValleys(DeviceHamiltonian sheet, double kT)
    {
        var sum = sheet.Basis.Transverse!;
        foreach (int sign in (int[])[1, -1])
        {
            // The carriers' own energy: for holes, minus the valence edge.
            var energies = sum.Points.Zip(sum.Edges).ToDictionary(point => point.First,
                point => sign > 0 ? point.Second.Conduction.ElectronVolts : -point.Second.Valence.ElectronVolts);
            foreach (var (point, energy) in energies)
            {
                if (energies.TryGetValue(sum.Grid.Folded(point - 1), out double before)
                    && energies.TryGetValue(sum.Grid.Folded(point + 1), out double after)
                    && energy < Math.Min(before, after)
                    && DepthOfParabola(sum.Grid, point, before - energy, after - energy) > DeepestValley * kT)
                {
                    yield return Math.Max(point - 1, 0);
                    yield return Math.Min(point, sum.Grid.Intervals - 1);
                }
            }
        }
    }

    /// <summary>How far below a point the parabola dips that rises by so much to its two neighbours.</summary>
    private static double DepthOfParabola(TransverseGrid grid, int point, double before, double after)
    {
        double left = grid.Place(point) - grid.Place(point - 1), right = grid.Place(point + 1) - grid.Place(point);
        double curvature = ((before / left) + (after / right)) / (left + right);
        double slope = (after / right) - (curvature * right);
        return slope * slope / (4 * curvature);
    }

    /// <summary>tr(M ρ) for a real M, from the upper triangle of ρ.</summary>
    private static double Trace(Dense overlap, Dense density)
    {
        double trace = 0;
        for (int a = 0; a < overlap.Rows; a++)
        {
            trace += (2 * Blas.Dot(overlap.Row(a)[a..], density.Row(a)[a..])) - (overlap[a, a] * density[a, a]);
        }

        return trace;
    }
}
