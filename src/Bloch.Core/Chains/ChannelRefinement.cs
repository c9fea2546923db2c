namespace Bloch;

/// <summary>
/// Adapts the channels of a model to a result. The result is computed, the intervals of the <see cref="IChannelSum"/>
/// that it does not resolve are halved, and so on until none is left. The sum bounds the number of rounds.
/// </summary>
internal static class ChannelRefinement
{
    /// <summary>Fewer carriers than this in a cell are lost in the error of the energy integrals.</summary>
    public const double FewCarriers = 1e-5;

    /// <summary>A result, and the same device with as many channels as that result needs.</summary>
    /// <param name="device">The device.</param>
    /// <param name="solve">Computes the result.</param>
    /// <param name="unresolved">Finds the intervals that a result needs halved.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    public static (T Result, DeviceHamiltonian Device) Converge<T>(DeviceHamiltonian device,
        Func<DeviceHamiltonian, T> solve, Func<DeviceHamiltonian, T, IEnumerable<int>> unresolved, RunControl control)
    {
        while (true)
        {
            var result = solve(device);
            var needed = Needed(device, () => unresolved(device, result));
            if (needed == device.Model.Accuracy)
            {
                return (result, device);
            }

            device = device.Meeting(needed, control);
        }
    }

    /// <summary>The accuracy of a device's model, with those intervals halved that a function finds.</summary>
    public static Accuracy Needed(DeviceHamiltonian device, Func<IEnumerable<int>> unresolved)
    {
        var model = device.Model;
        int[] intervals = model.HasAllChannels ? [] : [.. unresolved()];
        return intervals.Length == 0 ? model.Accuracy : model.Accuracy with { Channels = model.Sum.Halved(intervals) };
    }

    /// <summary>The intervals that a current needs halved.</summary>
    /// <param name="device">The device.</param>
    /// <param name="byChain">Each chain's part of the current.</param>
    /// <param name="negligible">A current that need not be resolved, in the same unit.</param>
    /// <param name="kT">In eV.</param>
    public static IEnumerable<int> ForCurrent(DeviceHamiltonian device, double[] byChain, double negligible, double kT)
    {
        var sum = device.Model.Sum;
        double allowed = Math.Max(sum.Tolerance * byChain.Sum(Math.Abs), negligible);
        return sum.Unresolved(device.Chains, byChain, allowed).Union(sum.HiddenValleys(kT));
    }

    /// <summary>The intervals that the charge of any cell needs halved. The fullest cell sets the scale.</summary>
    public static IEnumerable<int> ForCharge(DeviceHamiltonian device, CellDensities density, double kT)
    {
        var sum = device.Model.Sum;
        double[][] byCell = new double[device.Cells][];
        for (int cell = 0; cell < device.Cells; cell++)
        {
            byCell[cell] = [.. device.Chains.Select((_, chain) => density.Count(chain, cell))];
        }

        if (Dbg.E("QQ", 0) > 0) foreach (int c in (int[])[3, 12, 20, 36]) Console.WriteLine($"Q{c} " + string.Join(' ', device.Chains.Select((h, i) => $"{h.Channel.WaveVector * 36:F0}:{byCell[c][i] / h.Channel.Share:G4}")));
        double most = byCell.Max(charges => charges.Sum(Math.Abs));
        double allowed = Dbg.E("KC", 2) * sum.Tolerance * Math.Max(most, FewCarriers);
        if (Dbg.On) Console.WriteLine("kerr% " + string.Join(' ', byCell.Select(c => $"{100 * sum.Err(device.Chains, c) / most:F1}")));
        var unresolved = byCell.SelectMany(charges => sum.Unresolved(device.Chains, charges, allowed));
        return unresolved.Union(sum.HiddenValleys(kT));
    }
}
