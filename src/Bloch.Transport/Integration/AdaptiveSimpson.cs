using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// The paper's integral: adaptive Simpson along the real axis over the states of both contacts, with the error judged
/// on the node density. It knows nothing of band edges, misses bound states and may step over narrow resonances.
/// </summary>
/// <remarks>
/// A position is an energy in units of the first intervals' width. Those intervals start at whole positions, so halving
/// gives the same energies in any potential, and neighbours share their end points exactly.
/// </remarks>
internal sealed class AdaptiveSimpson
{
    // The first intervals are this many kT wide, so that none hides a whole band's occupied part.
    private const double FirstWidthInKT = 4;

    // eV. No finer step is halved. At a band edge the density of states is singular, and halving would never end.
    private const double FinestStep = 1e-12;

    // An interval holds two Simpson panels, and so four steps.
    private const int StepsPerInterval = 4;

    // The weights of two Simpson panels are their factors times the step, over this.
    private const int WeightDivisor = 3;

    // The error of two panels is their difference from one panel, over 15.
    private const int ErrorDivisor = 15 * WeightDivisor;

    // The factors of an interval's five points in two Simpson panels.
    private static readonly int[] WeightFactors = [1, 4, 2, 4, 1];

    // The same factors, less those of one panel over the whole interval.
    private static readonly int[] ErrorFactors = [-1, 4, -6, 4, -1];

    private readonly DeviceHamiltonian device;
    private readonly OpenChainSolver solver;
    private readonly Reservoirs reservoirs;
    private readonly bool countsHoles;

    // The kT of the split into electrons and holes, eV.
    private readonly double splitKT;

    // The width of the first intervals, eV.
    private readonly double firstWidth;

    private readonly SortedDictionary<double, Point> pointsByPosition = [];

    /// <summary>Solves the device until every interval meets the tolerance.</summary>
    public AdaptiveSimpson(
        DeviceHamiltonian device, OpenChainSolver solver, Reservoirs reservoirs, bool holes, Concentration tolerance,
        RunControl control)
    {
        this.device = device;
        this.solver = solver;
        this.reservoirs = reservoirs;
        countsHoles = holes;
        splitKT = NeutralWire.SplitEnergy(device, reservoirs);
        firstWidth = FirstWidthInKT * splitKT;

        double allowedError = tolerance.PerCubicAngstrom * device.Basis.Crystal.Volume;
        var pending = FirstIntervals();
        while (pending.Count > 0)
        {
            SolveNewPoints(pending, control);
            pending = AcceptOrHalve(pending, allowedError);
        }
    }

    /// <summary>Every energy that was solved, ascending, eV.</summary>
    public double[] Energies => [.. pointsByPosition.Values.Select(point => point.Energy)];

    /// <summary>The states at those energies, with their weights and the filling of the contact that injects.</summary>
    public IEnumerable<WeightedStates> States
    {
        get
        {
            foreach (var point in pointsByPosition.Values)
            {
                foreach (var (chain, states) in point.States)
                {
                    double[] densityOfStates = Densities.PerCell(device.Chains[chain], states);
                    var occupation = reservoirs.OccupationOf((Contact)states.From, point.Energy);
                    yield return new WeightedStates(chain, states, densityOfStates, point.Weight, occupation);
                }
            }
        }
    }

    /// <summary>The energies that hold the carriers, eV.</summary>
    private (double Lowest, double Highest) EnergyRange()
    {
        // The split into electrons and holes reaches states beyond mid-gap if the gap is narrow or may hold levels.
        double splitTail = Reservoirs.Tail * splitKT;
        bool tailHoldsStates = device.Gap(0) < splitTail || device.Model.Regions.Count > 0;
        double margin = tailHoldsStates ? splitTail : 0;
        double belowSplit = device.Split.Min() - margin;
        if (!countsHoles)
        {
            return (Math.Min(belowSplit, reservoirs.Highest), reservoirs.Highest);
        }

        double aboveSplit = device.Split.Max() + margin;
        return (Math.Min(belowSplit, reservoirs.Lowest), Math.Max(reservoirs.Highest, aboveSplit));
    }

    private List<Interval> FirstIntervals()
    {
        var (lowest, highest) = EnergyRange();
        int first = (int)Math.Floor(lowest / firstWidth);
        int end = (int)Math.Ceiling(highest / firstWidth);
        return [.. Enumerable.Range(first, end - first).Select(start => new Interval(start, Length: 1))];
    }

    private void SolveNewPoints(List<Interval> intervals, RunControl control)
    {
        var needed = intervals.SelectMany(interval => interval.Positions()).Distinct();
        double[] positions = [.. needed.Where(position => !pointsByPosition.ContainsKey(position))];
        var solved = new Point[positions.Length];
        control.For(positions.Length, i => solved[i] = Solve(positions[i] * firstWidth));
        for (int i = 0; i < positions.Length; i++)
        {
            pointsByPosition.Add(positions[i], solved[i]);
        }
    }

    /// <summary>Gives weights to the points of each accurate interval, and returns the halves of the others.</summary>
    private List<Interval> AcceptOrHalve(List<Interval> intervals, double allowedError)
    {
        List<Interval> halves = [];
        foreach (var interval in intervals)
        {
            Point[] points = Array.ConvertAll(interval.Positions(), position => pointsByPosition[position]);
            double step = interval.Length * firstWidth / StepsPerInterval;
            if (LargestError(points, step) > allowedError && step > FinestStep)
            {
                double half = interval.Length / 2;
                halves.Add(new Interval(interval.Start, half));
                halves.Add(new Interval(interval.Start + half, half));
            }
            else
            {
                for (int i = 0; i < points.Length; i++)
                {
                    points[i].Weight += WeightFactors[i] * step / WeightDivisor;
                }
            }
        }

        return halves;
    }

    /// <summary>The largest error that an interval makes in the charge of a node.</summary>
    private double LargestError(Point[] points, double step)
    {
        double[] errors = new double[device.Cells + 1];
        for (int i = 0; i < points.Length; i++)
        {
            Blas.Axpy(ErrorFactors[i] * step / ErrorDivisor, points[i].NodeDensity, errors);
        }

        return errors.Max(Math.Abs);
    }

    private Point Solve(double energy)
    {
        var point = new Point(energy, new double[device.Cells + 1], []);
        var use = StateUse.InIntegral.WithDensities;
        for (int index = 0; index < device.Chains.Count; index++)
        {
            var chain = device.Chains[index];
            var solution = solver.Solve(chain, [Contact.Source, Contact.Drain], energy, use);
            foreach (var states in solution.States)
            {
                if (states.Channels > 0)
                {
                    point.States.Add((index, states));
                    AddNodeDensity(point, chain, states);
                }
            }
        }

        return point;
    }

    private void AddNodeDensity(Point point, Chain chain, ScatteringStates states)
    {
        double[] densityOfStates = Densities.PerNode(chain, states);
        double filling = reservoirs.Filling((Contact)states.From, point.Energy);
        for (int node = 0; node < densityOfStates.Length; node++)
        {
            int cell = Math.Min(chain.Blocks.FirstCell(node), device.Cells - 1);
            double holeShare = Fermi.Of((point.Energy - device.Split[cell]) / splitKT);

            // With the filling f and the hole share t, electrons less holes are f (1 − t) − (1 − f) t = f − t.
            double carriersPerState = countsHoles ? filling - holeShare : filling * (1 - holeShare);
            point.NodeDensity[node] += densityOfStates[node] * carriersPerState;
        }
    }

    /// <summary>A range of positions.</summary>
    private readonly record struct Interval(double Start, double Length)
    {
        /// <summary>The positions of its five points.</summary>
        public double[] Positions()
        {
            double[] positions = new double[StepsPerInterval + 1];
            for (int i = 0; i < positions.Length; i++)
            {
                positions[i] = Start + (i * Length / StepsPerInterval);
            }

            return positions;
        }
    }

    /// <summary>A solved energy, with the carriers per eV on each node and the states that give them.</summary>
    private sealed record Point(double Energy, double[] NodeDensity, List<(int Chain, ScatteringStates States)> States)
    {
        /// <summary>The weight dE from the intervals accepted so far, eV.</summary>
        public double Weight { get; set; }
    }
}
