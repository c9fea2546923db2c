using System.Diagnostics;

namespace Bloch;

/// <summary>Solves points one after another, each from the one before. One thread uses it at a time.</summary>
internal sealed class PointSolver
{
    // In kT above the injecting contact's band edge: the barrier under which a second solution may exist.
    private const double LowBarrier = 1;

    // The same if a lead is too short to screen the gate.
    private const double LowBarrierOfShortLeads = 4;

    // Below a drain bias of this many kT, carriers flow both ways and the solution is taken to be the only one.
    private const double NearEquilibrium = 2;

    private readonly SimulationBuilder stages;
    private readonly RunControl control;
    private readonly SelfConsistentLoop loop;
    private readonly BiasContinuation continuation;
    private Bias? solving;

    // The energies that the last current flowed in.
    private EnergyWindow? lastNeeded;

    public PointSolver(SimulationBuilder stages, IDeviceSource basis, Terminals first, RunControl control,
        EnergyWindow? window = null)
    {
        this.stages = stages;
        this.control = control;
        if (control.Progress is not null)
        {
            this.control = control with { Progress = report => control.Report(WithBiasAndStep(report)) };
        }

        loop = new SelfConsistentLoop(stages, basis, first, window, this.control);
        continuation =
            new BiasContinuation(loop, stages.Options, state => !KeepsBranch && MayHaveOtherSolutions(state));
    }

    public Device Device => stages.Device;

    public ErrorEstimator? Estimator { get; init; }

    /// <summary>
    /// Whether a point stays on the branch of the one before, as the second solution of an error bar must.
    /// </summary>
    public bool KeepsBranch { get; init; }

    public (PointRecord Record, PointState State) Solve(Bias bias, Terminals at)
    {
        solving = bias;
        long start = Stopwatch.GetTimestamp();
        var converged = continuation.Reach(at);
        if (converged is null)
        {
            Energy[] residuals = [.. continuation.History.Select(Energy.FromElectronVolts)];
            throw new ConvergenceException(bias, residuals, stages.Options.Tolerance);
        }

        var (current, state, window) = CurrentOf(converged);
        ResultWarning[] warnings =
        [
            .. state.Hamiltonian.Warnings(loop.Reservoirs(at).Highest),
            .. current.Warnings,
            .. WarningsOfLeads(state),
        ];
        var described = Describe(state);
        var record = new PointRecord(at, current.Current.Amperes, Stopwatch.GetElapsedTime(start).TotalSeconds,
            [.. continuation.History], window, state.Hamiltonian.Edges, warnings, loop.Models.Nodes, state.Response)
        {
            GateCharges = described.GateCharges,
            SpinUpAmperes = current.SpinUp?.Amperes,
        };
        if (Estimator is not null)
        {
            record = Estimator.Estimate(bias, record, current, state.Hamiltonian.Model, loop.Models.Window, control);
        }

        return (record, described);
    }

    /// <summary>Starts the next point from one that has converged elsewhere, if that is on this grid.</summary>
    public void Adopt(PointRecord record)
    {
        if (OnOwnGrid(record) is { } response)
        {
            continuation.Adopt(loop.Restore(record.Terminals, response, record.Window));
        }
    }

    /// <summary>The Hamiltonian and the potential of a point that has converged elsewhere.</summary>
    public PointState Restore(Bias bias, PointRecord record)
    {
        var response = OnOwnGrid(record);
        if (response is null)
        {
            throw Guard.Refusal(
                $"The point at {bias} was saved on another grid than this version of Bloch uses, so its states " +
                $"cannot be rebuilt. Read its potential with SavedSweep, or solve it again in a new directory.");
        }

        return Describe(loop.Restore(record.Terminals, response, record.Window));
    }

    /// <summary>The current of a state, and the state and the window that it was taken in.</summary>
    /// <remarks>
    /// In the off state the current needs more energies than the charge. Then it alone takes a wider model, and takes
    /// that at once if the last current did.
    /// </remarks>
    private (DrainCurrent Current, LoopState State, EnergyWindow Window) CurrentOf(LoopState state)
    {
        var window = loop.Models.Window;
        while (true)
        {
            if (lastNeeded is { } wanted && !state.Hamiltonian.Model.Window.Contains(wanted))
            {
                window = loop.Models.Holding(wanted);
                state = loop.Restore(state.Terminals, state.Response, window);
            }

            control.Report(Stage.Current, "Computing the current");
            var reservoirs = loop.Reservoirs(state.Terminals);
            var current = loop.Transport.Current(state.Hamiltonian, reservoirs, stages.RelativeError, control);
            var needed = state.Hamiltonian.WindowFor(current.Lowest.ElectronVolts, current.Highest.ElectronVolts);
            lastNeeded = needed;
            if (state.Hamiltonian.Model.Window.Contains(needed))
            {
                return (current, state, window);
            }
        }
    }

    /// <summary>
    /// Whether carriers stream one way from a doped lead, over a barrier that hardly holds them back. A lower potential
    /// may then hold fewer of them, and so a second solution may exist. A lead that does not screen needs fewer for it.
    /// </summary>
    private bool MayHaveOtherSolutions(LoopState state)
    {
        var device = state.Hamiltonian;
        var reservoirs = loop.Reservoirs(state.Terminals);
        var filling = reservoirs.FillsBoundStates!.Value;
        var injecting = filling == Contact.Source ? Contact.Drain : Contact.Source;
        bool nearEquilibrium = Math.Abs(state.Terminals.Drain) < NearEquilibrium * reservoirs.ThermalEnergy;
        if (nearEquilibrium || device.Gap(0) == 0 || loop.Transport.Traits.IsMetal(injecting))
        {
            return false;
        }

        // The carriers' own energy in each cell: for holes, minus the valence edge.
        bool electrons = reservoirs.Level(injecting) > reservoirs.Level(filling);
        double[] floor = [.. device.Edge.Select((edge, cell) => electrons ? edge : device.Gap(cell) - edge)];
        double barrier = floor.Max() - floor[injecting == Contact.Source ? 0 : ^1];
        double low = WarningsOfLeads(state).Any() ? LowBarrierOfShortLeads : LowBarrier;
        return barrier < low * reservoirs.SmoothEnergy;
    }

    private ProgressReport WithBiasAndStep(ProgressReport report)
    {
        if (solving is null)
        {
            return report;
        }

        // The current belongs to the last step that has ended, and all other work to the step that is under way.
        var history = continuation.History;
        return report with
        {
            Bias = solving,
            Step = report.Stage == Stage.Current ? history.Count : history.Count + 1,
            Residual = history is [.., var last] ? Energy.FromElectronVolts(last) : null,
        };
    }

    /// <summary>A point's potential and charge, unfolded if it used more mirrors; null on other nodes.</summary>
    private ChargeResponse? OnOwnGrid(PointRecord record)
    {
        var saved = record.Grid;
        var own = loop.Models.Nodes;
        bool hasOwnMirrors = saved.Mirrors.HasFlag(own.Mirrors);
        bool hasOwnNodes = saved.Z.Count == own.Z.Count && saved.X.SequenceEqual(own.X) && saved.Y.SequenceEqual(own.Y);
        if (!hasOwnMirrors || !hasOwnNodes)
        {
            return null;
        }

        if (saved.Mirrors == own.Mirrors)
        {
            return record.Response;
        }

        double[] Refold(double[] values, bool amount)
        {
            double[] whole = new MirrorFold(saved).Unfold(values, amount);
            return loop.Models.Grid.Fold.Fold(whole, amount);
        }

        return record.Response with
        {
            Potential = Refold(record.Response.Potential, amount: false),
            Charge = Refold(record.Response.Charge, amount: true),
        };
    }

    private PointState Describe(LoopState state)
    {
        var (potential, gateCharges) = loop.Field(state);
        return new(state.Hamiltonian, loop.Reservoirs(state.Terminals), potential, gateCharges);
    }

    private IEnumerable<ResultWarning> WarningsOfLeads(LoopState state)
    {
        var reservoirs = loop.Reservoirs(state.Terminals);
        var doped = Enum.GetValues<Contact>().Where(side => !loop.Transport.Traits.IsMetal(side));
        return doped.SelectMany(side =>
        {
            double gap = state.Hamiltonian.Model.EdgesAt(side).Gap.ElectronVolts;
            return LeadWarnings.Of(stages.Device, state.Hamiltonian.Edge, gap, reservoirs, side);
        });
    }
}
