namespace Bloch;

/// <summary>A device with its stages, ready to be solved self-consistently at any bias. Thread-safe.</summary>
public sealed class Simulation
{
    // Beyond this (V), the window would reach far above the vacuum level, where the basis means nothing.
    private const double LargestVoltage = 10;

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
