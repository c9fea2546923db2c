namespace Bloch;

/// <summary>
/// Adapts the channels of a model to a result. The result is computed, the intervals of the <see cref="IChannelSum"/>
/// that it does not resolve are halved, and so on until none is left. The sum bounds the number of rounds.
/// </summary>
internal static class ChannelRefinement
{
    /// <summary>Fewer carriers than this in a cell are lost in the error of the energy integrals.</summary>
    public const double FewCarriers = 1e-5;

    // A tunnelling current has kinks across the channels, where the error may be twice its estimate.
    private const double ShareOfCurrent = 0.5;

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
        double allowed = Math.Max(ShareOfCurrent * sum.Tolerance * byChain.Sum(Math.Abs), negligible);
        return sum.Unresolved(device.Chains, byChain, allowed).Union(sum.HiddenValleys(kT));
    }

    /// <summary>The intervals that the charge of any cell needs halved. The fullest cell sets the scale.</summary>
    public static IEnumerable<int> ForCharge(DeviceHamiltonian device, CellDensities density, double kT) =>
        ForCharge(device.Model.Sum, [(density, 1)], kT);

    /// <summary>The same for a sum of charges on one grid of channels, each times a factor.</summary>
    /// <param name="sum">The channels.</param>
    /// <param name="parts">The charges.</param>
    /// <param name="kT">In eV.</param>
    public static IEnumerable<int> ForCharge(
        IChannelSum sum, (CellDensities Density, double Factor)[] parts, double kT)
    {
        Chain[] chains = [.. parts.SelectMany(part => part.Density.Chains)];
        double[][] byCell = new double[parts[0].Density.Cells][];
        for (int cell = 0; cell < byCell.Length; cell++)
        {
            List<double> charges = [];
            foreach (var (density, factor) in parts)
            {
                charges.AddRange(density.Chains.Select((_, chain) => factor * density.Count(chain, cell)));
            }

            byCell[cell] = [.. charges];
        }

        int first = parts[0].Density.Chains.Count;
        double most = byCell.Max(charges => charges.Take(first).Sum(Math.Abs));
        double allowed = sum.Tolerance * Math.Max(most, FewCarriers);
        var unresolved = byCell.SelectMany(charges => sum.Unresolved(chains, charges, allowed));
        return unresolved.Union(sum.HiddenValleys(kT));
    }
}
