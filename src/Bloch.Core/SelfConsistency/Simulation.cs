namespace Bloch;

/// <summary>A device with its stages, ready to be solved self-consistently at any bias. Thread-safe.</summary>
public sealed class Simulation
{
    // Beyond this (V), the window would reach far above the vacuum level, where the basis means nothing.
    private const double LargestVoltage = 10;

    // V. A search begins on the open side of its current, so its first window is that of a gate this much further off.
    private const double SearchRoom = 0.1;

    private readonly SimulationBuilder stages;
    private readonly SweepRunner runner;

    internal Simulation(SimulationBuilder stages)
    {
        this.stages = stages;

        DeviceMemory.Require(Device.Crystal, Device.Cells, stages.Options.GridSpacing.Angstroms);

        // A metal contact that touches a gate is refused here, before any work.
        _ = BiasConditions.WithMetalContacts(stages, Device.Electrostatics);
        runner = stages.Runner?.Invoke(stages) ?? new SweepRunner(stages, stages.Store?.Invoke(stages));
    }

    /// <summary>The device.</summary>
    public Device Device => stages.Device;

    /// <summary>Starts to build a simulation.</summary>
    public static SimulationBuilder Of(Device device) => new(device ?? throw new ArgumentNullException(nameof(device)));

    /// <summary>
    /// Solves independent curves side by side, each as <see cref="Sweep"/> would, and returns them all.
    /// </summary>
    /// <remarks>
    /// A thread takes a curve at a time, and helps with the others when none is left. That keeps many cores busier than
    /// one small device can. Under MPI the curves run in turn, since the ranks share the points of each.
    /// </remarks>
    /// <param name="curves">Their biases, each with its simulation. They may share one.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    /// <exception cref="ConvergenceException">The loop ran out of steps at a point.</exception>
    public static IReadOnlyList<IReadOnlyList<BiasPoint>> Scan(
        IEnumerable<(Simulation Simulation, IEnumerable<Bias> Biases)> curves, RunControl? control = null)
    {
        ArgumentNullException.ThrowIfNull(curves);
        control ??= RunControl.Default;
        List<(SweepRunner Runner, (Bias, Terminals)[] Points)> sweeps = [];
        foreach (var (simulation, biases) in curves)
        {
            ArgumentNullException.ThrowIfNull(simulation, nameof(curves));
            sweeps.Add((simulation.runner, simulation.PointsOf(biases)));
        }

        // A basis is made with all threads. Within a curve, the others that need it would only wait.
        bool runSideBySide = sweeps.All(sweep => sweep.Runner.WorksAlone);
        foreach (var (runner, points) in sweeps.Where(_ => runSideBySide))
        {
            runner.Prepare(points, control);
        }

        var solved = new BiasPoint[sweeps.Count][];
        var overCurves = runSideBySide ? control : control.Serial;
        overCurves.For(solved.Length, i => solved[i] = [.. sweeps[i].Runner.Run(sweeps[i].Points, control)]);
        return solved;
    }

    /// <summary>Solves one point from a cold start.</summary>
    /// <exception cref="ConvergenceException">The loop ran out of steps.</exception>
    public BiasPoint Solve(Bias bias, RunControl? control = null) => Sweep([bias], control).Single();

    /// <summary>Solves the points in turn, each from the one before, and yields each once it has converged.</summary>
    /// <remarks>
    /// The biases are checked at once. The work is done while you enumerate, and again if you enumerate twice, except
    /// for saved points. Several MPI ranks solve all points before they yield the first.
    /// </remarks>
    /// <exception cref="ConvergenceException">The loop ran out of steps at a point.</exception>
    public IEnumerable<BiasPoint> Sweep(IEnumerable<Bias> biases, RunControl? control = null) =>
        runner.Run(PointsOf(biases), control ?? RunControl.Default);

    /// <summary>A transfer curve: all gates together, at one drain voltage.</summary>
    public IEnumerable<BiasPoint> SweepGate(IEnumerable<Voltage> gates, Voltage drain, RunControl? control = null) =>
        SweepMap(gates, [drain], control);

    /// <summary>An output curve, at one voltage on all gates.</summary>
    public IEnumerable<BiasPoint> SweepDrain(Voltage gate, IEnumerable<Voltage> drains, RunControl? control = null) =>
        SweepMap([gate], drains, control);

    /// <summary>Every gate at every drain voltage. Alternate rows run backward, so points have neighbours.</summary>
    public IEnumerable<BiasPoint> SweepMap(IEnumerable<Voltage> gates, IEnumerable<Voltage> drains,
        RunControl? control = null)
    {
        ArgumentNullException.ThrowIfNull(gates);
        ArgumentNullException.ThrowIfNull(drains);
        Voltage[] forward = [.. gates];
        Voltage[] backward = [.. forward.Reverse()];
        List<Bias> biases = [];
        foreach (var (row, drain) in drains.Index())
        {
            Voltage[] inOrder = row % 2 == 0 ? forward : backward;
            biases.AddRange(inOrder.Select(gate => new Bias(gate, drain)));
        }

        return Sweep(biases, control);
    }

    /// <summary>
    /// The point at which all gates together give a current, to the simulation's accuracy. It lies on the branch on
    /// which the transistor turns on: towards positive gate voltages, unless the drain is p-type.
    /// </summary>
    /// <param name="current">Its size counts. For a sheet it is that of a micrometre of width.</param>
    /// <param name="drain">The drain voltage.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    /// <exception cref="UnreachableCurrentException">No gate voltage gives that current.</exception>
    public BiasPoint FindGate(Current current, Voltage drain, RunControl? control = null)
    {
        double amperes = Guard.Positive(Math.Abs(current.Amperes), "the size of a current", nameof(current));
        Guard.Positive(Math.Abs(drain.Volts), "the size of a drain voltage that drives a current", nameof(drain));
        return Search(drain, control ?? RunControl.Default).FindGate(amperes, drain);
    }

    /// <summary>
    /// The on-current at a fixed off-current, and the other figures of merit, from about a dozen points.
    /// </summary>
    /// <remarks>The voltages are negative if the drain is p-type.</remarks>
    /// <exception cref="UnreachableCurrentException">No gate voltage gives the off-current.</exception>
    public FiguresOfMerit Characterise(MeritOptions options, RunControl? control = null)
    {
        ArgumentNullException.ThrowIfNull(options);
        options.Validate();
        return Search(options.Supply, control ?? RunControl.Default).Characterise(options);
    }

    /// <summary>A sweep that chooses its own points, and starts each from the nearest one so far.</summary>
    private MeritSweep Search(Voltage drain, RunControl control)
    {
        if (Device.Electrostatics.Gates.Count == 0)
        {
            throw Guard.Refusal($"The device has no gate to turn it on and off. Add one with WithGate.");
        }

        // A drain voltage that is out of range is refused before the basis is computed.
        TerminalsOf(new(default, drain));
        NextPoint? next = null;
        List<BiasPoint> solved = [];
        BiasPoint Solve(Bias bias)
        {
            var at = TerminalsOf(bias);
            var furtherOff = bias.Gate - Voltage.FromVolts(Device.Polarity * SearchRoom);
            next ??= runner.Start(TerminalsOf(new(furtherOff, bias.Drain)), control);
            var nearest = solved.MinBy(point => Numerics.Blas.Distance(point.Record.Terminals.Voltages, at.Voltages));

            // A scan keeps the points of many devices, whose Hamiltonians would fill the memory.
            solved.Add(next(bias, at, nearest).WithoutState());
            return solved[^1];
        }

        return new(stages, runner.SourceEdges(control), Solve);
    }

    private (Bias, Terminals)[] PointsOf(IEnumerable<Bias> biases)
    {
        ArgumentNullException.ThrowIfNull(biases);
        return [.. biases.Select(bias => (bias, TerminalsOf(bias)))];
    }

    private Terminals TerminalsOf(Bias bias)
    {
        ArgumentNullException.ThrowIfNull(bias);
        var terminals = new Terminals(bias.GateVoltages(Device.Electrostatics), bias.Drain.Volts,
            stages.Temperature.Kelvins);
        if (terminals.Voltages.Max(Math.Abs) > LargestVoltage)
        {
            throw Guard.Bad(nameof(bias),
                $"The bias ({bias}) exceeds {LargestVoltage} V, far more than a wire's bands can describe. " +
                $"Give voltages in volts.");
        }

        return terminals;
    }
}
