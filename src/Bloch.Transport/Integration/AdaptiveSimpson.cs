using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// The paper's integral: adaptive Simpson along the real axis over the states of both contacts, with the error judged
/// on the node density. It knows nothing of band edges, misses bound states and may step over narrow resonances.
/// </summary>
internal sealed class AdaptiveSimpson
{
    // The first intervals are this many kT wide, so that none hides a whole band's occupied part.
    private const double FirstWidth = 4;

    // At a band edge the density of states is singular, and halving would never end.
    private const double NarrowestInterval = 1e-12;

    private readonly DeviceHamiltonian device;
    private readonly Reservoirs reservoirs;
    private readonly double split;
    private readonly SortedDictionary<double, Point> points = [];

    public AdaptiveSimpson(
        DeviceHamiltonian device, OpenChainSolver solver, Reservoirs reservoirs, bool holes, Concentration tolerance,
        RunControl control)
    {
        (this.device, this.reservoirs) = (device, reservoirs);
        split = NeutralWire.SplitEnergy(device, reservoirs);

        // Where the gap is narrow, the split into electrons and holes reaches into the bands beyond mid-gap.
        double tail = Reservoirs.Tail * split;
        tail = device.Gap(0) < tail || device.Model.Regions.Count > 0 ? tail : 0;
        double lowest = device.Split.Min() - tail, highest = reservoirs.Highest;
        (lowest, highest) = holes
            ? (Math.Min(lowest, reservoirs.Lowest), Math.Max(highest, device.Split.Max() + tail))
            : (Math.Min(lowest, highest), highest);
        double width = FirstWidth * split;
        double allowed = tolerance.PerCubicAngstrom * device.Basis.Crystal.Volume;

        // Intervals count in that width from zero, so that halving gives the same energies in any potential.
        int first = (int)Math.Floor(lowest / width), last = (int)Math.Ceiling(highest / width);
        List<(double Start, double Length)> pending =
            [.. Enumerable.Range(first, last - first).Select(i => ((double)i, 1.0))];
        while (pending.Count > 0)
        {
            double[] fresh = [.. pending.SelectMany(Quarters).Distinct().Where(x => !points.ContainsKey(x))];
            var solved = new Point[fresh.Length];
            control.For(fresh.Length, i => solved[i] = Solve(solver, fresh[i] * width, holes));
            Array.ForEach([.. fresh.Zip(solved)], p => points.Add(p.First, p.Second));
            pending = [.. pending.SelectMany(interval => Judge(interval, width, allowed))];
        }
    }

    /// <summary>Every energy that was solved, ascending, eV.</summary>
    public double[] Energies => [.. points.Values.Select(p => p.Energy)];

    public IEnumerable<WeightedStates> States =>
        from point in points.Values
        from item in point.States
        select new WeightedStates(item.Chain, item.States, Densities.PerCell(device.Chains[item.Chain], item.States),
            point.Weight, reservoirs.OccupationOf((Contact)item.States.From, point.Energy));

    private static double[] Quarters((double Start, double Length) interval) =>
        [.. Enumerable.Range(0, 5).Select(i => interval.Start + (i * interval.Length / 4))];

    private (double, double)[] Judge((double Start, double Length) interval, double width, double allowed)
    {
        Point[] five = [.. Quarters(interval).Select(x => points[x])];
        double step = interval.Length * width / 4;

        // Two Simpson panels minus one, over 15, is the error of the two.
        double[] error = new double[device.Cells + 1];
        foreach (var (point, factor) in five.Zip([-1, 4, -6, 4, -1]))
        {
            Blas.Axpy(factor * step / 45, point.NodeDensity, error);
        }

        if (error.Max(Math.Abs) > allowed && step > NarrowestInterval)
        {
            return [(interval.Start, interval.Length / 2),
                (interval.Start + (interval.Length / 2), interval.Length / 2)];
        }

        foreach (var (point, factor) in five.Zip([1, 4, 2, 4, 1]))
        {
            point.Weight += factor * step / 3;
        }

        return [];
    }

    private Point Solve(OpenChainSolver solver, double energy, bool holes)
    {
        var point = new Point(energy, new double[device.Cells + 1], []);
        for (int s = 0; s < device.Chains.Count; s++)
        {
            var both = solver.Solve(
                device.Chains[s], [Contact.Source, Contact.Drain], energy, StateUse.InIntegral.WithDensities);
            foreach (var states in both.States.Where(states => states.Channels > 0))
            {
                point.States.Add((s, states));
                double[] density = Densities.PerNode(device.Chains[s], states);
                for (int node = 0; node < density.Length; node++)
                {
                    int cell = Math.Min(device.Chains[s].Blocks.FirstCell(node), device.Cells - 1);
                    double t = Fermi.Of((energy - device.Split[cell]) / split);
                    double f = reservoirs.Filling((Contact)states.From, energy);
                    point.NodeDensity[node] += density[node] * (holes ? f - t : f * (1 - t));
                }
            }
        }

        return point;
    }

    private sealed record Point(double Energy, double[] NodeDensity, List<(int Chain, ScatteringStates States)> States)
    {
        public double Weight { get; set; }
    }
}
