using System.Diagnostics;

namespace Bloch;

/// <summary>Solves points one after another, each from the one before. One thread uses it at a time.</summary>
internal sealed class PointSolver
{
    private readonly SimulationBuilder stages;
    private readonly RunControl control;
    private readonly SelfConsistentLoop loop;
    private readonly BiasContinuation continuation;
    private Bias? solving;

    // The energies that a sheet's last current flowed in.
    private EnergyWindow? lastNeeded;

    public PointSolver(SimulationBuilder stages, IDeviceBases basis, Terminals first, RunControl control,
        EnergyWindow? window = null)
    {
        this.stages = stages;
        this.control = control.Progress is null ? control : control with { Progress = r => control.Report(Located(r)) };
        loop = new SelfConsistentLoop(stages, basis, first, window, this.control);
        continuation = new BiasContinuation(loop, stages.Options);
    }

    public ErrorEstimator? Estimator { get; init; }

    public (PointRecord Record, PointState State) Solve(Bias bias, Terminals at)
    {
        solving = bias;
        long start = Stopwatch.GetTimestamp();
        for (var state = continuation.Reach(at); state is not null; state = continuation.Repeat())
        {
            // In the off state the current needs more energies than the charge. A sheet's loop is too dear to repeat,
            // so its current alone takes a wider basis, and takes it at once if the last one did.
            EnergyWindow window = loop.Window, needed;
            double amperes;
            for (var wanted = lastNeeded; ; wanted = needed)
            {
                if (wanted is { } range && !state.Hamiltonian.Layout.Window.Contains(range))
                {
                    state = loop.Restore(at, state.Response, window = loop.Holding(range));
                }

                control.Report(Stage.Current, "Computing the current");
                var current = loop.Transport.Current(state.Hamiltonian, loop.Reservoirs(at), control);
                amperes = current.Amperes;
                needed = state.Hamiltonian.WindowFor(current.Lowest, current.Highest);
                lastNeeded = stages.Device.Crystal.IsSheet ? needed : null;
                if (lastNeeded is null || state.Hamiltonian.Layout.Window.Contains(needed))
                {
                    break;
                }
            }

            if (window != loop.Window || !loop.Widen(needed))
            {
                var record = new PointRecord(
                    at, amperes, Stopwatch.GetElapsedTime(start).TotalSeconds, [.. continuation.History], window,
                    state.Hamiltonian.Edges, Warnings(state), loop.Nodes, state.Response);
                return (Estimator?.Estimate(bias, record, loop, state.Hamiltonian.Layout, control) ?? record,
                    Describe(state));
            }
        }

        throw new ConvergenceException(bias, [.. continuation.History.Select(Energy.FromElectronVolts)],
            stages.Options.Tolerance);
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
        var response = OnOwnGrid(record) ?? throw Guard.Refusal(
            $"The point at {bias} was saved on another grid than this version of Bloch uses, so its states cannot " +
            $"be rebuilt. Read its potential with SavedSweep, or solve it again in a new directory.");
        return Describe(loop.Restore(record.Terminals, response, record.Window));
    }

    private ProgressReport Located(ProgressReport report) => solving is null ? report : report with
    {
        Bias = solving,
        Step = continuation.History.Count + (report.Stage == Stage.Current ? 0 : 1),
        Residual = continuation.History is [.., var last] ? Energy.FromElectronVolts(last) : null,
    };

    /// <summary>A point's potential and charge, unfolded if it used more mirrors; null on other nodes.</summary>
    private ChargeResponse? OnOwnGrid(PointRecord record)
    {
        var (saved, own) = (record.Grid, loop.Nodes);
        if ((own.Mirrors & ~saved.Mirrors) != 0 || saved.Z.Count != own.Z.Count
            || !saved.X.SequenceEqual(own.X) || !saved.Y.SequenceEqual(own.Y))
        {
            return null;
        }

        double[] Refold(double[] values, bool amount) =>
            loop.Grid.Fold.Fold(new MirrorFold(saved).Unfold(values, amount), amount);
        return saved.Mirrors == own.Mirrors ? record.Response : record.Response with
        {
            Potential = Refold(record.Response.Potential, amount: false),
            Charge = Refold(record.Response.Charge, amount: true),
        };
    }

    private PointState Describe(LoopState state) =>
        new(state.Hamiltonian, loop.Reservoirs(state.Terminals), loop.Field(state));

    private ResultWarning[] Warnings(LoopState state)
    {
        var (hamiltonian, reservoirs) = (state.Hamiltonian, loop.Reservoirs(state.Terminals));
        return
        [
            .. loop.Transport.Warnings(hamiltonian, reservoirs),
            .. Enum.GetValues<Contact>().Where(side => loop.Transport.BarrierHeight(side) is null).SelectMany(side =>
                LeadWarnings.Of(
                    stages.Device, hamiltonian.Edge, hamiltonian.Layout.WireAt(side).Edges.Gap.ElectronVolts,
                    reservoirs, side)),
        ];
    }
}
