namespace Bloch;

/// <summary>
/// A transmission at one energy as a mean over transverse wave vectors, of which a wire has one. Immutable.
/// </summary>
/// <remarks>
/// A sheet's modes open in steps between its wave vectors, which no rule on the grid would integrate well. So the steps
/// are located from the lead's bands, and only the share of the modes that gets through is taken from the grid.
/// </remarks>
internal sealed class MeanTransmission
{
    // The reduced basis does not resolve a smaller share of the modes, so it is not refined further.
    private const double LeastShare = 1e-8;

    private readonly TransverseSum? sum;
    private readonly double[] modes, transmissions;

    // For each interval of the grid, the modes that belong to its two ends. Null if the contact has no such steps.
    private readonly (double Left, double Right)[]? located;

    // The numbers of the wave vectors that have modes.
    private readonly int[] open;

    /// <param name="device">The system.</param>
    /// <param name="energy">In eV.</param>
    /// <param name="chains">For each chain, its modes and their transmission.</param>
    /// <param name="ownModes">Whether the source injects the modes of its lead.</param>
    public MeanTransmission(
        DeviceHamiltonian device, double energy, (int Modes, double Transmission)[] chains, bool ownModes)
    {
        sum = device.Basis.Transverse;
        int count = sum?.Points.Length ?? 1;
        (modes, transmissions) = (new double[count], new double[count]);
        double[] factors = new double[count];
        foreach (var (chain, own) in device.Chains.Zip(chains))
        {
            int number = chain.Cells[0].Transverse;
            modes[number] += own.Modes;

            // Rounding must not lift a fully open wire above its number of modes.
            transmissions[number] += Math.Clamp(own.Transmission, 0, own.Modes);
            factors[number] = Densities.PerSpin(chain);
        }

        open = [.. Enumerable.Range(0, count).Where(number => modes[number] > 0)];
        located = ownModes ? sum?.Modes(device.InSource(energy)) : null;
        Factors = located is null ? factors : LocatedFactors();
        Modes = located?.Sum(interval => interval.Left + interval.Right) ?? Mean(modes);
    }

    /// <summary>For each wave vector, the factor with which its chains count in a mean.</summary>
    public double[] Factors { get; }

    /// <summary>The mean number of modes, per spin.</summary>
    public double Modes { get; }

    /// <summary>The mean transmission, per spin.</summary>
    public double Transmission => Mean(transmissions);

    /// <summary>The sum over the chains of each wave vector.</summary>
    public IReadOnlyList<double> ByWaveVector => transmissions;

    /// <summary>The intervals of a sheet's grid that this mean needs halved.</summary>
    public IEnumerable<int> Unresolved()
    {
        var error = located is null ? PlainError() : LocatedError();
        return error.IntervalsToHalve(sum!.Tolerance * Math.Max(Transmission, LeastShare * Modes));
    }

    private double Mean(double[] values) => values.Zip(Factors, (value, factor) => value * factor).Sum();

    /// <summary>The number of the wave vector with modes that is nearest to an end of an interval.</summary>
    private int NearestOpen(int point, int interval)
    {
        var grid = sum!.Grid;
        double place = grid.Place(point), middle = (grid.Place(interval) + grid.Place(interval + 1)) / 2;
        return open.MinBy(number => Math.Abs(grid.Place(sum.Points[number]) - double.Lerp(place, middle, 0.01)));
    }

    private double[] LocatedFactors()
    {
        double[] factors = new double[modes.Length];
        foreach (var (i, (left, right)) in located!.Index())
        {
            if (open.Length > 0 && left + right > 0)
            {
                int first = NearestOpen(i, i), second = NearestOpen(i + 1, i);
                factors[first] += left / modes[first];
                factors[second] += right / modes[second];
            }
        }

        return factors;
    }

    private TransverseError PlainError()
    {
        double[] values = new double[sum!.Grid.Count];
        foreach (var (number, point) in sum.Points.Index())
        {
            values[point] = Factors[number] * transmissions[number] / sum.Weight(number);
        }

        return TransverseError.Of(sum.Grid, values);
    }

    private TransverseError LocatedError()
    {
        var grid = sum!.Grid;
        var shares = open.ToDictionary(number => sum.Points[number], number => transmissions[number] / modes[number]);
        double[] byInterval = new double[grid.Intervals];
        double missed = 0, doubts = 0;
        foreach (var (i, (left, right)) in located!.Index().Where(interval => interval.Item != default))
        {
            double signed = 0, doubt;
            if (shares.TryGetValue(i, out double first) && shares.TryGetValue(i + 1, out double second))
            {
                double ShareAt(int point) => shares.GetValueOrDefault(point, point <= i ? first : second);
                var middle = TransverseError.Midpoint(grid, i, ShareAt, LeastShare / 1000);
                double simpson = (left + right) * (first + (4 * middle.Value) + second) / 6;
                signed = simpson - (left * first) - (right * second);
                doubt = 2 * TransverseError.DoubtShare * (left + right) * middle.Doubt;
            }
            else
            {
                doubt = (left + right) * DoubtAtStep(shares, i);
            }

            missed += signed;
            doubts += doubt;
            byInterval[i] = Math.Abs(signed) + doubt;
        }

        return new(Transmission, Math.Abs(missed) + doubts, byInterval);
    }

    /// <summary>How far off the share that gets through may be, in an interval where the modes close.</summary>
    private double DoubtAtStep(Dictionary<int, double> shares, int interval)
    {
        var (end, inward) = shares.ContainsKey(interval) ? (interval, -1) : (interval + 1, 1);
        if (!shares.TryGetValue(end, out double last))
        {
            // The modes lie wholly between two points, so nothing is known of them.
            return 1;
        }

        // Without a second point to show a trend, only a perfect transmission is known to stay so.
        int before = sum!.Grid.Folded(end + inward);
        return shares.TryGetValue(before, out double previous) ? Math.Abs(last - previous) / 2
            : Math.Min(last, 1 - last);
    }
}
