namespace Bloch;

/// <summary>A list of biases: it solves, finds or receives each point, and saves the new ones.</summary>
internal sealed class SweepRun(
    SimulationBuilder stages, Func<RunControl, IBlochBasis> basis, IPointStore? store,
    (Bias Bias, Terminals At)[] points, RunControl control)
{
    private readonly Lock gate = new();
    private PointSolver? restorer;

    public IEnumerable<BiasPoint> Points() => stages.Ranks is { Size: > 1 } ranks ? Together(ranks) : Alone();

    private IEnumerable<BiasPoint> Alone()
    {
        PointSolver? solver = null;
        PointRecord? saved = null;
        foreach (var (bias, at) in points)
        {
            control.Cancellation.ThrowIfCancellationRequested();
            if (store?.Find(at) is { } found)
            {
                yield return Point(bias, saved = found, null);
                continue;
            }

            solver ??= Solver(control);
            if (saved is not null)
            {
                solver.Adopt(saved);
            }

            var (record, state) = solver.Solve(bias, at);
            store?.Save(bias, record);
            saved = null;
            yield return Point(bias, record, state);
        }
    }

    /// <summary>
    /// The ranks have finished with each other before the first point is yielded, so a caller may stop anywhere.
    /// </summary>
    private IEnumerable<BiasPoint> Together(IRanks ranks)
    {
        var results = SharedSweep.Run(ranks.Gather(), stages, points, store, control, PrepareBasis, Solver);
        foreach (var (point, (record, state)) in points.Zip(results))
        {
            yield return Point(point.Bias, record, state);
        }
    }

    private void PrepareBasis(RunControl everyone)
    {
        var made = basis(everyone);
        (made as ISharedBasis)?.Prepare(
            new BiasConditions(stages.Device, made.Edges).LikelyWindow(points[0].At), everyone);
    }

    // Every solver starts from the window of the sweep's first point, so that all come to much the same bases.
    private PointSolver Solver(RunControl run) => new(stages, basis(run.Alone), points[0].At, run);

    private BiasPoint Point(Bias bias, PointRecord record, PointState? state) =>
        new(stages, bias, record, state is null ? Restored(bias, record) : new(state));

    /// <summary>
    /// This may run on any thread and long after the sweep, so it has a solver of its own, and reports nothing.
    /// </summary>
    private Lazy<PointState> Restored(Bias bias, PointRecord record) => new(() =>
    {
        lock (gate)
        {
            return (restorer ??= Solver(new RunControl { Threads = control.Threads })).Restore(bias, record);
        }
    });
}
