using Bloch.Numerics;

namespace Bloch;

/// <summary>A converged potential, with the states' charge in it.</summary>
internal sealed record LoopState(Terminals Terminals, ChargeResponse Response, DeviceHamiltonian Hamiltonian);

/// <summary>What one run of the loop is to reach.</summary>
/// <param name="At">The bias.</param>
/// <param name="Tolerance">The residual, eV.</param>
/// <param name="IsSketch">Whether it takes the transport stage's sketch, only to find a start.</param>
internal sealed record LoopGoal(Terminals At, double Tolerance, bool IsSketch = false);

/// <summary>
/// The loop at one bias: states, charge, semiclassical Poisson, mixing. One thread uses it at a time.
/// </summary>
internal sealed class SelfConsistentLoop
{
    // An attempt ends when this many steps have not halved the residual.
    private const int Patience = 100;

    // When so many have not, the solution may lie on a jump of the charge.
    private const int StepsBeforeJump = 3;

    // A coarse model is given up if so many steps have not even halved the first residual. It may be the cause.
    private const int PatienceWithCoarse = 10;

    // eV. Early potentials overshoot, and would ask for a needlessly wide window. It is fitted below this residual.
    private const double NearlyConverged = 0.02;

    // eV. Below this residual the model is also fitted to the potential's steps, and its channels to the charge.
    private const double Settled = 2e-3;

    // eV. The tolerance of a first guess at the potential.
    private const double GuessTolerance = 1e-4;

    // eV. The residual that is expected of the first step from a nearby point.
    private const double NearbyResidual = 1e-3;

    // The integrals and Poisson's equation are this many times more exact than the last step's residual.
    private const double ResidualMargin = 100;

    // They need never be more than this many times more exact than the tolerance.
    private const double ToleranceMargin = 10;

    // In the last step they must have been at least this many times more exact than it.
    private const double LeastMargin = 3;

    // eV. They are never less exact than this, or than the tolerance if that is looser.
    private const double LoosestAccuracy = 1e-5;

    // eV. A charge that is off by a small share of itself moves the potential by about that share of this.
    private const double ScreenedShift = 0.02;

    // The step that the mixer would take from a converged potential is at most so many tolerances long.
    private const double LongestLastStep = 2;

    private readonly Device device;
    private readonly SelfConsistencyOptions options;
    private readonly RunControl control;
    private readonly NonlinearPoisson poisson;
    private readonly IMixerHistory mixer;
    private readonly BiasConditions conditions;
    private readonly ChargeCorrection correction;
    private readonly ChargeJumps jumps = new();
    private readonly double[] drainShare;

    public SelfConsistentLoop(
        SimulationBuilder stages, IDeviceSource source, Terminals first, EnergyWindow? window, RunControl control)
    {
        this.control = control;
        device = stages.Device;
        options = stages.Options;
        Transport = stages.Transport!.ForOneSweep();
        mixer = (options.Mixer ?? new DiisMixer()).Start(control.Local);
        conditions = new BiasConditions(stages, source);
        var mirrors = conditions.Mirrors & stages.KeptMirrors;
        Models = new LoopModels(stages, source, window ?? conditions.LikelyWindow(first), mirrors, control);
        correction = new ChargeCorrection(Grid);
        drainShare = DrainShare();

        IPoissonSystem? system = null;
        void Mesh()
        {
            control.Report(Stage.Poisson, "Meshing the gates and dielectrics");
            system = Models.Nodes.SystemOf(stages.Poisson!, conditions.Electrostatics, control.Local);
        }

        // The projector is made on first use, and takes about as long as the mesh.
        control.Both(() => _ = Models.Projector, Mesh);
        conditions.SuitCarriersOf(Models.Projector.Model);
        poisson = new NonlinearPoisson(system!, Grid, Models.Nodes.Count, control);
    }

    public ITransport Transport { get; }

    public LoopModels Models { get; }

    private FoldedGrid Grid => Models.Grid;

    public Reservoirs Reservoirs(Terminals at) => conditions.Reservoirs(at);

    /// <summary>A response's potential at other voltages; without a state, a semiclassical guess.</summary>
    public double[] Predict(LoopState? from, Terminals to)
    {
        control.Report(Stage.Poisson, "Making a first guess at the potential");
        bool holes = Transport.Traits.CountsHoles;
        var response = from is null
            ? ChargeResponse.Semiclassical(Grid, Models.Projector, drainShare, Reservoirs(to), holes)
            : from.Response.WithDrainMoved(drainShare, from.Terminals.Drain - to.Drain);
        return poisson.Solve(response, Models.Projector, conditions.Electrodes(to), GuessTolerance, nonlinear: true);
    }

    /// <summary>Iterates from a guess. Returns null if it stalls, or when the history has so many steps.</summary>
    /// <param name="goal">The bias, and how well it is to be solved.</param>
    /// <param name="potential">The guess, in eV on the folded grid.</param>
    /// <param name="nearby">Whether the last problem was so like this one that the mixer's history still helps.</param>
    /// <param name="history">Gets the residual of each step.</param>
    /// <param name="mostSteps">The length at which the history is full.</param>
    public LoopState? Converge(LoopGoal goal, double[] potential, bool nearby, List<double> history, int mostSteps)
    {
        Restart(similar: nearby);
        if (Models.Follow(potential, Reservoirs(goal.At)))
        {
            correction.Forget();
        }

        double[] guess = potential;
        int firstStep = history.Count;
        double residual = double.PositiveInfinity;
        double lastHalved = double.PositiveInfinity;
        int idleSteps = 0;
        while (idleSteps < Patience && history.Count < mostSteps)
        {
            if (Models.HasCoarse && HasMadeNoHeadway(history[firstStep..]))
            {
                DropCoarse();
                return Converge(goal, guess, nearby: false, history, mostSteps);
            }

            double expected = nearby && double.IsInfinity(residual) ? NearbyResidual : residual;
            double accuracy = AccuracyAfter(Math.Min(expected, jumps.LeastResidual), goal.Tolerance);
            bool isCheckDue = correction.IsDueAfter(residual, goal.Tolerance);
            var charge = ChargeIn(goal, potential, accuracy, isCheckDue);
            double[] output = PotentialOf(charge.State, accuracy);
            residual = Blas.Distance(output, potential);
            history.Add(residual);
            if (ImproveModels(charge, residual, goal))
            {
                Restart(similar: true);
                potential = output;
                lastHalved = double.PositiveInfinity;
                idleSteps = 1;
                continue;
            }

            // Where the charge nearly sustains a change of the potential, the solution lies many residuals away. The
            // mixer's step then shows that distance.
            double[] next = Mix(potential, output);
            double distance = Math.Max(residual, Blas.Distance(next, potential) / LongestLastStep);
            if (distance <= goal.Tolerance && accuracy <= goal.Tolerance / LeastMargin && charge.IsTrusted)
            {
                return MovedTo(next, charge.State);
            }

            bool mayJump = idleSteps >= StepsBeforeJump && charge.IsTrusted;
            var onJump = mayJump ? jumps.Across(new(charge.State.Response, output, accuracy), goal.Tolerance) : null;
            if (onJump is not null && onJump.Accuracy <= goal.Tolerance / LeastMargin)
            {
                history[^1] = onJump.Residual;
                return MovedTo(onJump.Input, charge.State with { Response = onJump.Response });
            }

            if (residual < lastHalved / 2)
            {
                lastHalved = residual;
                idleSteps = 0;
            }

            potential = next;
            idleSteps++;
        }

        return null;
    }

    /// <summary>Drops what earlier points have taught it of the models, for a cold start.</summary>
    public void Forget() => correction.Forget();

    /// <summary>The state of a potential that has converged elsewhere, in the model of that window.</summary>
    public LoopState Restore(Terminals at, ChargeResponse response, EnergyWindow window)
    {
        var projected = Models.For(window).Project(Grid.ByCell(response.Potential), control);
        return new LoopState(at, response, projected.RefinedIfSteep(control));
    }

    /// <summary>The potential in the whole box, and the charge on each gate if the Poisson solver gives it.</summary>
    public (Func<Position, Energy> Potential, double[]? GateCharges) Field(LoopState state)
    {
        control.Report(Stage.Poisson, "Solving for the potential in the whole box");
        var electrodes = conditions.Electrodes(state.Terminals);
        poisson.Solve(state.Response, Models.Projector, electrodes, options.Tolerance.ElectronVolts, nonlinear: false);
        return (poisson.Snapshot(), poisson.GateCharges is { } charges ? conditions.ByGate(charges) : null);
    }

    /// <summary>How exact the integrals and Poisson's equation must be after a residual. All are in eV.</summary>
    private static double AccuracyAfter(double residual, double tolerance)
    {
        double needed = Math.Max(residual / ResidualMargin, tolerance / ToleranceMargin);
        return Math.Min(needed, Math.Max(LoosestAccuracy, tolerance));
    }

    private static bool HasMadeNoHeadway(List<double> residuals) =>
        residuals.Count == PatienceWithCoarse && residuals.Min() > residuals[0] / 2;

    /// <summary>Finds the charge in a potential.</summary>
    /// <remarks>
    /// The charge is the coarse model's, if there is one. Near the solution the fine model is evaluated too, and their
    /// difference corrects the coarse one from then on.
    /// </remarks>
    /// <param name="goal">The bias.</param>
    /// <param name="potential">In eV on the folded grid.</param>
    /// <param name="accuracy">Of the integrals, in electrons per cell.</param>
    /// <param name="isCheckDue">Whether an outdated correction is to be measured again.</param>
    private LoopCharge ChargeIn(LoopGoal goal, double[] potential, double accuracy, bool isCheckDue)
    {
        var transport = goal.IsSketch ? Transport.Sketch! : Transport;
        var (own, density) = Evaluate(goal.At, potential, accuracy, transport, Models.Steering);
        if (!Models.HasCoarse)
        {
            return new(own, IsTrusted: true, [(density, 1)]);
        }

        var state = correction.AddedTo(own);
        bool holds = goal.IsSketch || correction.HoldsFor(state, goal.Tolerance);
        if (holds || !isCheckDue)
        {
            return new(state, IsTrusted: holds, ByChain: null);
        }

        // Only the small difference of the two charges is needed, so rough integrals serve for both.
        double share = goal.Tolerance / ScreenedShift;
        double rough = Math.Max(accuracy, share * Grid.SizeByCell(own.Response.Charge).Max());
        var coarse = Evaluate(goal.At, potential, rough, transport, Models.Steering);
        var fine = Evaluate(goal.At, potential, rough, transport, Models.Projector);
        state = correction.Measure(own, coarse.State.Response.Charge, fine.State.Response.Charge);

        // The last step had another correction, so its difference from this one says nothing of the response.
        Restart(similar: true);
        (CellDensities, double)[] parts = [(density, 1), (fine.Density, 1), (coarse.Density, -1)];
        return new(state with { Hamiltonian = fine.State.Hamiltonian }, IsTrusted: true, parts);
    }

    private double[] PotentialOf(LoopState state, double accuracy)
    {
        control.Report(Stage.Poisson, "Finding the potential of the charge");
        var electrodes = conditions.Electrodes(state.Terminals);
        return poisson.Solve(state.Response, Models.Projector, electrodes, accuracy, options.NonlinearResponse);
    }

    /// <summary>
    /// A converged state in the fine model, after the mixer's last step. That step costs no charge, and leaves only a
    /// small part of the residual as an error.
    /// </summary>
    private LoopState MovedTo(double[] potential, LoopState state)
    {
        double[] electrons = new double[Grid.Count];
        state.Response.Evaluate(Grid, Models.Projector, potential, electrons, new double[Grid.Count], control);
        var response = state.Response with { Potential = potential, Charge = electrons };
        return new(state.Terminals, response, Models.Projector.Project(Grid.ByCell(potential), control));
    }

    /// <summary>
    /// Fits the models to a charge that is near enough to convergence. Returns whether they have changed.
    /// </summary>
    private bool ImproveModels(LoopCharge charge, double residual, LoopGoal goal)
    {
        var state = charge.State;
        var reservoirs = Reservoirs(goal.At);
        if (!correction.IsSmall)
        {
            DropCoarse();
            return true;
        }

        if (residual < Math.Max(NearlyConverged, goal.Tolerance))
        {
            bool isWider = Models.Widen(state.Hamiltonian.WindowFor(reservoirs.Lowest, reservoirs.Highest));
            bool hasMoreCarriers = Models.Follow(state.Response.Potential, reservoirs);
            if (isWider || hasMoreCarriers)
            {
                correction.Forget();
                return true;
            }
        }

        // A check of the fine model comes only near the solution, and may be the last.
        bool isSettled = !goal.IsSketch && (Models.HasCoarse || residual < Math.Max(Settled, goal.Tolerance));
        if (isSettled && charge.ByChain is { } parts && Models.Refine(state.Hamiltonian, parts, reservoirs))
        {
            correction.Outdate();
            return true;
        }

        return false;
    }

    /// <summary>Starts on another problem, in which the steps so far no longer hold.</summary>
    private void Restart(bool similar)
    {
        mixer.Restart(similar);
        jumps.Forget();
    }

    private void DropCoarse()
    {
        Models.DropCoarse();
        correction.Forget();
    }

    private double[] Mix(double[] input, double[] output)
    {
        double[]? mixed = mixer.Mix(input, output);
        if (mixed?.Length != output.Length || !double.IsFinite(Blas.Dot(mixed, mixed)))
        {
            throw Guard.Refusal(
                $"{mixer.GetType().Name} gave {mixed?.Length ?? 0} values for {output.Length} nodes, or one that is " +
                $"not finite. Return a finite value for each node.");
        }

        return mixed;
    }

    /// <summary>How far each node is first taken to follow the drain: the bias drops under the gates' middle.</summary>
    private double[] DrainShare()
    {
        var (from, to) = device.GatedSpan;
        double middle = (from + to) / 2;

        // The drop is linear, over two thirds of the gated length but at least one cell.
        double width = Math.Max(2 * (to - from) / 3, Grid.CellLength(0));
        return [.. Enumerable.Range(0, Grid.Count).Select(j => Math.Clamp(0.5 + ((Grid.Z(j) - middle) / width), 0, 1))];
    }

    private (LoopState State, CellDensities Density) Evaluate(
        Terminals at, double[] potential, double accuracy, ITransport transport, GridProjector projector)
    {
        var reservoirs = Reservoirs(at);
        control.Report(Stage.Coupling, "Applying the potential to the wire");
        var hamiltonian = projector.Project(Grid.ByCell(potential), control);

        control.Report(Stage.Charge, "Counting the electrons and holes");
        var carriers = transport.Charge(hamiltonian, reservoirs, accuracy, control);
        if (carriers?.Chains[0].Cells != hamiltonian.Chains[0].Cells)
        {
            throw Guard.Refusal(
                $"{transport.GetType().Name} gave no charge, or that of another device. Return a MobileCharge of " +
                $"the device that it is given.");
        }

        control.Report(Stage.Coupling, "Finding where the charge lies");
        using var scratch = Scratch.Open();
        double[] charge = Grid.Gather(projector.Charge(carriers.Density, scratch, control), control);
        var response = ChargeResponse.Of(
            Grid, potential, charge, carriers, hamiltonian, reservoirs, Transport.Traits.CountsHoles);
        return (new(at, response, hamiltonian), carriers.Density);
    }

    /// <summary>The charge of one step.</summary>
    /// <param name="State">With it.</param>
    /// <param name="IsTrusted">Whether it is the fine model's, as nearly as the tolerance needs.</param>
    /// <param name="ByChain">
    /// The fine model's density matrices, as a sum of parts that each have a factor. Null if only the coarse model was
    /// solved, whose charge is too rough from one channel to the next to show which are missing.
    /// </param>
    private sealed record LoopCharge(LoopState State, bool IsTrusted, (CellDensities, double)[]? ByChain);
}
