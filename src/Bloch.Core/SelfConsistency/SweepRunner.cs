using System.Collections.Concurrent;

namespace Bloch;

/// <summary>Solves the next point of a sweep, or finds it among the saved ones.</summary>
/// <param name="bias">Its voltages.</param>
/// <param name="at">The same, gate by gate.</param>
/// <param name="from">An earlier point of that sweep to start from, if there is one.</param>
internal delegate BiasPoint NextPoint(Bias bias, Terminals at, BiasPoint? from);

/// <summary>
/// Runs the sweeps of a simulation: it solves or finds each point, and saves the new ones. This one works in one
/// process; a package that spreads the work over several derives its own. Thread-safe.
/// </summary>
internal class SweepRunner(SimulationBuilder stages, IWorkStore? store)
{
    private readonly Lock gate = new();
    private readonly ConcurrentDictionary<ErrorSource, IDeviceSource> finer = [];
    private IDeviceSource? basis;

    /// <summary>Whether its sweeps need no other process, and so may run beside one another.</summary>
    public virtual bool WorksAlone => true;

    protected SimulationBuilder Stages => stages;

    protected IWorkStore? Store => store;

    public virtual IEnumerable<BiasPoint> Run((Bias Bias, Terminals At)[] points, RunControl control)
    {
        if (points.Length == 0)
        {
            yield break;
        }

        var solve = Start(points[0].At, control);
        BiasPoint? before = null;
        foreach (var (bias, at) in points)
        {
            before = solve(bias, at, before);
            yield return before;
        }
    }

    /// <summary>Starts a sweep whose points are chosen one at a time. One thread uses it at a time.</summary>
    /// <param name="first">The bias that its first window of energies suits.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    public virtual NextPoint Start(Terminals first, RunControl control)
    {
        var describe = Describer(first, control);
        PointSolver? solver = null;
        PointRecord? lastSolved = null;
        return (bias, at, from) =>
        {
            control.Cancellation.ThrowIfCancellationRequested();
            if (store?.Find(at) is { } found)
            {
                return describe(bias, found, null);
            }

            solver ??= NewSolver(first, control);
            if (from is not null && !ReferenceEquals(from.Record, lastSolved))
            {
                solver.Adopt(from.Record);
            }

            var (record, state) = solver.Solve(bias, at);
            store?.Save(bias, record);
            lastSolved = record;
            return Announce(describe(bias, record, state), control);
        };
    }

    /// <summary>The band edges of the source's lead, for which the basis is computed.</summary>
    public virtual BandEdges SourceEdges(RunControl control) => Basis(control).EdgesAt(Contact.Source);

    /// <summary>Makes the basis and the first model that a sweep will need, unless all its points are saved.</summary>
    public void Prepare((Bias Bias, Terminals At)[] points, RunControl control)
    {
        if (points.Any(point => store?.Find(point.At) is null))
        {
            CoverFirst(Basis(control), points[0].At, control);
        }
    }

    protected static BiasPoint Announce(BiasPoint point, RunControl control)
    {
        control.Report(new(Stage.Current, $"Converged at {point.Bias}") { Bias = point.Bias, Converged = point });
        return point;
    }

    /// <summary>Replaces the basis that this process would compute by itself.</summary>
    protected void UseBasis(IDeviceSource computed)
    {
        lock (gate)
        {
            basis = computed;
        }
    }

    /// <summary>Makes a source's model for the first point of a sweep, which the source keeps.</summary>
    protected void CoverFirst(IDeviceSource source, Terminals first, RunControl control) =>
        source.Cover(new BiasConditions(stages, source).LikelyWindow(first), stages.Accuracy, control);

    /// <summary>Every solver starts from the first point's window, so that all come to much the same bases.</summary>
    protected PointSolver NewSolver(Terminals first, RunControl control)
    {
        var known = Basis(control);
        return new PointSolver(stages, known, first, control)
        {
            Estimator = stages.EstimatesErrors ? new(stages, known, finer, Saved) : null,
        };
    }

    /// <summary>
    /// Makes the results of a sweep. A point that was solved elsewhere rebuilds its state on first use. That may be on
    /// any thread and long after the sweep, so it has a solver of its own, and reports nothing.
    /// </summary>
    protected Func<Bias, PointRecord, PointState?, BiasPoint> Describer(Terminals first, RunControl control)
    {
        var restorer = new Lazy<PointSolver>(() => NewSolver(first, new RunControl { Threads = control.Threads }));
        PointState Restore(Bias bias, PointRecord record)
        {
            lock (restorer)
            {
                return restorer.Value.Restore(bias, record);
            }
        }

        return (bias, record, state) => new(stages, bias, record, state, saved => Restore(bias, saved));
    }

    private ICrystalHamiltonian Saved(ICrystalHamiltonian waves, IReadOnlyList<double> waveVectors) =>
        store?.Waves.Around(waves) ?? waves;

    private IDeviceSource Basis(RunControl control)
    {
        lock (gate)
        {
            return basis ??= stages.Basis!.Compute(Saved, stages.Demands, control.Local);
        }
    }
}
