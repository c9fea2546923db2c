using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// Numerical continuation in the bias: it starts each point from the one before, and where a step fails it goes by way
/// of intermediate biases and higher temperatures.
/// </summary>
/// <remarks>
/// Where a bias may have several solutions, continuation would stay on the branch that the sweep came along. There the
/// point is defined as the solution of a cold start, which knows nothing of the sweep.
/// </remarks>
/// <param name="loop">The loop.</param>
/// <param name="options">Its settings.</param>
/// <param name="mayHaveOthers">Whether a solution is of the kind that need not be the only one.</param>
internal sealed class BiasContinuation(
    SelfConsistentLoop loop, SelfConsistencyOptions options, Func<LoopState, bool> mayHaveOthers)
{
    // eV. A bias on the way need only be converged well enough to start the next one.
    private const double WaypointTolerance = 1e-4;

    // eV. The same for a temperature on the way. It is looser, since a step of cooling moves the potential by some meV.
    private const double CoolingTolerance = 1e-3;

    // eV. The same for the sketch of a transport stage, whose solution lies some meV from that of the stage.
    private const double SketchTolerance = 5e-3;

    // A sketch that has not converged after so many steps is given up.
    private const int MostSketchSteps = 30;

    // V. A step in voltage up to this size keeps the DIIS history and the last step's correction.
    private const double Nearby = 0.15;

    // Cooling divides the temperature by this in each step.
    private const double CoolingRatio = 3;

    // The last step of cooling may divide it by this much, which avoids a tiny step at the end.
    private const double LastCoolingRatio = CoolingRatio + 0.5;

    // The last step's correction is scaled by no more than this, in either direction.
    private const double LargestExtrapolation = 2;

    private List<double> history = [];
    private int mostSteps = options.MaxSteps;
    private LoopState? latest;

    // The last step's change of the voltages, and how far its converged potential lay from the predicted one.
    private (double[] Direction, double[] Correction)? trend;

    /// <summary>The residual of every step since <see cref="Reach"/> was last called, eV.</summary>
    public IReadOnlyList<double> History => history;

    private bool Exhausted => history.Count >= mostSteps;

    /// <summary>Goes on from a point that has converged elsewhere.</summary>
    public void Adopt(LoopState state)
    {
        latest = state;
        trend = null;
    }

    /// <summary>The converged state, or null if the steps run out.</summary>
    public LoopState? Reach(Terminals target)
    {
        history = [];
        if (latest is null)
        {
            return StartCold(target);
        }

        // The neighbour of a point that may have other solutions is likely to be one too, so it starts cold at once.
        var before = latest;
        LoopState? continued = null;
        if (!mayHaveOthers(before))
        {
            continued = Continue(target);
            if (continued is null || !mayHaveOthers(continued))
            {
                return continued;
            }
        }

        // Should a cold start find nothing, half the steps are left for the only solution that is to be had.
        mostSteps = (history.Count + options.MaxSteps) / 2;
        var cold = StartCold(target);
        mostSteps = options.MaxSteps;
        if (cold is not null)
        {
            return cold;
        }

        Adopt(continued ?? before);
        return continued ?? Continue(target);
    }

    /// <summary>Goes on from the latest point.</summary>
    private LoopState? Continue(Terminals target)
    {
        double tolerance = options.Tolerance.ElectronVolts;
        if (TryStep(target, tolerance))
        {
            return latest;
        }

        if (target.Kelvins < Reservoirs.RoomTemperature)
        {
            return StartCold(target);
        }

        return Bisect(target, tolerance) ? latest : null;
    }

    /// <summary>Starts from a semiclassical guess, or if that fails from zero bias.</summary>
    private LoopState? StartCold(Terminals target)
    {
        latest = null;
        trend = null;
        loop.Forget();
        double tolerance = options.Tolerance.ElectronVolts;
        if (target.Kelvins >= Reservoirs.RoomTemperature)
        {
            return StartWarm(target, tolerance) ? latest : null;
        }

        // At low temperatures the charge answers the potential in jumps, so the way there is through room temperature.
        var warm = target with { Kelvins = Reservoirs.RoomTemperature };
        bool reached = StartWarm(warm, CoolingTolerance) && Cool(target, tolerance);
        return reached ? latest : null;
    }

    private bool StartWarm(Terminals target, double tolerance)
    {
        if (TryStep(target, tolerance))
        {
            return true;
        }

        var unbiased = new Terminals(new double[target.Gates.Length], 0, target.Kelvins);
        return TryStep(unbiased, WaypointTolerance) && Bisect(target, tolerance);
    }

    private bool Cool(Terminals target, double tolerance)
    {
        while (latest!.Terminals.Kelvins > LastCoolingRatio * target.Kelvins)
        {
            if (!Walk(target with { Kelvins = latest.Terminals.Kelvins / CoolingRatio }, CoolingTolerance))
            {
                return false;
            }
        }

        return Walk(target, tolerance);
    }

    /// <summary>Reaches a target in one step, or else in halves.</summary>
    private bool Walk(Terminals target, double tolerance) => TryStep(target, tolerance) || Bisect(target, tolerance);

    /// <summary>Reaches a target by way of the point halfway to it.</summary>
    private bool Bisect(Terminals target, double tolerance)
    {
        if (Exhausted)
        {
            return false;
        }

        var halfway = latest!.Terminals.Halfway(target);
        return Walk(halfway, WaypointTolerance) && Walk(target, tolerance);
    }

    /// <summary>Runs the loop once at a target. If it converges, the target becomes the latest point.</summary>
    private bool TryStep(Terminals target, double tolerance)
    {
        if (Exhausted)
        {
            return false;
        }

        var start = latest?.Terminals ?? target;
        double[] direction = Blas.Difference(target.Voltages, start.Voltages);
        bool nearby = latest?.Terminals.Kelvins == target.Kelvins && direction.Max(Math.Abs) <= Nearby;
        double[] predicted = loop.Predict(latest, target);
        double[] guess = [.. predicted];

        // The prediction's error in the last step is likely to recur, in proportion to the change of the voltages.
        if (nearby && trend is var (before, correction))
        {
            double proportion = Blas.Dot(direction, before) / Blas.Dot(before, before);
            Blas.Axpy(Math.Clamp(proportion, -LargestExtrapolation, LargestExtrapolation), correction, guess);
        }

        if (latest is null && loop.Transport.Sketch is not null)
        {
            var sketch = new LoopGoal(target, SketchTolerance, IsSketch: true);
            int mostSketchSteps = Math.Min(history.Count + MostSketchSteps, (history.Count + mostSteps) / 2);
            guess = loop.Converge(sketch, guess, nearby: false, history, mostSketchSteps)?.Response.Potential ?? guess;
        }

        tolerance = Math.Max(tolerance, options.Tolerance.ElectronVolts);
        bool keepsHistory = nearby && trend is not null;
        var state = loop.Converge(new(target, tolerance), guess, keepsHistory, history, mostSteps);
        trend = null;
        if (state is null)
        {
            return false;
        }

        if (nearby && direction.Any(change => change != 0))
        {
            trend = (direction, Blas.Difference(state.Response.Potential, predicted));
        }

        latest = state;
        return true;
    }
}
