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
    // Points on the way need only be near enough to start the next one (eV). A step of cooling moves it by some meV.
    private const double WaypointTolerance = 1e-4, CoolingTolerance = 1e-3;

    // A step in voltage up to this size keeps the DIIS history and the last step's correction.
    private const double Nearby = 0.15;

    // Cooling divides the temperature by this in each step, and by a little more in the last.
    private const double CoolingRatio = 3;

    private List<double> history = [];
    private int mostSteps = options.MaxSteps;
    private LoopState? latest;
    private (double[] Direction, double[] Correction)? trend;

    /// <summary>The residual of every step since <see cref="Reach"/> was last called, eV.</summary>
    public IReadOnlyList<double> History => history;

    private bool Exhausted => history.Count >= mostSteps;

    /// <summary>Goes on from a point that has converged elsewhere.</summary>
    public void Adopt(LoopState state) => (latest, trend) = (state, null);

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
        (latest, trend) = (null, null);

        // Cold charges answer the potential in jumps, so the way there is through room temperature.
        var warm = target with { Kelvins = Math.Max(target.Kelvins, Reservoirs.RoomTemperature) };
        bool cools = target.Kelvins < warm.Kelvins;
        double tolerance = options.Tolerance.ElectronVolts, whenWarm = cools ? CoolingTolerance : tolerance;
        var unbiased = new Terminals(new double[target.Gates.Length], 0, warm.Kelvins);
        bool reached = TryStep(warm, whenWarm) || (TryStep(unbiased, WaypointTolerance) && Bisect(warm, whenWarm));
        return reached && (!cools || Cool(target, tolerance)) ? latest : null;
    }

    private bool Cool(Terminals target, double tolerance)
    {
        while (latest!.Terminals.Kelvins > (CoolingRatio + 0.5) * target.Kelvins)
        {
            if (!Walk(target with { Kelvins = latest.Terminals.Kelvins / CoolingRatio }, CoolingTolerance))
            {
                return false;
            }
        }

        return Walk(target, tolerance);
    }

    private bool Walk(Terminals target, double tolerance) => TryStep(target, tolerance) || Bisect(target, tolerance);

    private bool Bisect(Terminals target, double tolerance) =>
        !Exhausted && Walk(latest!.Terminals.Halfway(target), WaypointTolerance) && Walk(target, tolerance);

    private bool TryStep(Terminals target, double tolerance)
    {
        if (Exhausted)
        {
            return false;
        }

        double[] direction = [.. target.Voltages.Zip((latest?.Terminals ?? target).Voltages, (to, from) => to - from)];
        bool nearby = latest?.Terminals.Kelvins == target.Kelvins && direction.Max(Math.Abs) <= Nearby;
        double[] predicted = loop.Predict(latest, target), guess = [.. predicted];

        // The prediction's error in the last step is likely to recur, in proportion to the change of the voltages.
        if (nearby && trend is var (before, correction))
        {
            Blas.Axpy(Math.Clamp(Blas.Dot(direction, before) / Blas.Dot(before, before), -2, 2), correction, guess);
        }

        tolerance = Math.Max(tolerance, options.Tolerance.ElectronVolts);
        var state = loop.Converge(target, guess, tolerance, nearby && trend is not null, history, mostSteps);
        trend = state is not null && nearby && direction.Any(v => v != 0)
            ? (direction, [.. state.Response.Potential.Zip(predicted, (u, p) => u - p)])
            : null;
        latest = state ?? latest;
        return state is not null;
    }
}
