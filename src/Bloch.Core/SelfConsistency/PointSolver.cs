using System.Diagnostics;

namespace Bloch;

/// <summary>Solves points one after another, each from the one before. One thread uses it at a time.</summary>
internal sealed class PointSolver
{
    private readonly SimulationBuilder stages;
    private readonly RunControl control;
    private readonly SelfConsistentLoop loop;
    private readonly BiasWalker walker;

    public PointSolver(SimulationBuilder stages, IBlochBasis basis, Terminals first, RunControl control)
    {
        (this.stages, this.control, loop) = (stages, control, new SelfConsistentLoop(stages, basis, first, control));
        walker = new BiasWalker(loop, stages.Options);
    }

    public (PointRecord Record, PointState State) Solve(Bias bias, Terminals at)
    {
        long start = Stopwatch.GetTimestamp();
        for (var state = walker.Reach(at); state is not null; state = walker.Repeat())
        {
            control.Report(Stage.Current, $"Integrating the current at {bias}");
            var (amperes, lowest, highest) = stages.Transport!.Current(state.Hamiltonian, loop.Reservoirs(at), control);
            if (!loop.Widen(state.Hamiltonian.WindowFor(lowest, highest)))
            {
                var record = new PointRecord(
                    at, amperes, Stopwatch.GetElapsedTime(start).TotalSeconds, [.. walker.History], loop.Window,
                    state.Hamiltonian.Edges, Warnings(state), loop.Grid.Unfolded(state.Hamiltonian.Basis),
                    state.Response);
                return (record, Describe(state));
            }
        }

        throw new ConvergenceException(bias, [.. walker.History.Select(Energy.FromElectronVolts)],
            stages.Options.Tolerance);
    }

    /// <summary>Starts the next point from one that has converged elsewhere, if that is on this grid.</summary>
    public void Adopt(PointRecord record)
    {
        if (Fits(record))
        {
            walker.Adopt(loop.Restore(record.Terminals, record.Response, record.Window));
        }
    }

    /// <summary>The Hamiltonian and the potential of a point that has converged elsewhere.</summary>
    public PointState Restore(Bias bias, PointRecord record) => Fits(record)
        ? Describe(loop.Restore(record.Terminals, record.Response, record.Window))
        : throw Guard.Refusal(
            $"The point at {bias} was saved on another grid than this version of Bloch uses, so its states cannot be rebuilt. Read its potential with SavedSweep, or solve it again in a new directory.");

    private bool Fits(PointRecord record)
    {
        static bool Same(IEnumerable<Length> saved, double[] folded) =>
            saved.Select(v => v.Angstroms).Where(v => v >= folded[0]).SequenceEqual(folded);
        return record.Grid.Mirrors == loop.Grid.Mirrors && record.Response.Potential.Length == loop.Grid.Count
            && Same(record.Grid.X, loop.Grid.X) && Same(record.Grid.Y, loop.Grid.Y);
    }

    private PointState Describe(LoopState state) =>
        new(state.Hamiltonian, loop.Reservoirs(state.Terminals), loop.Field(state));

    private string[] Warnings(LoopState state)
    {
        var reservoirs = loop.Reservoirs(state.Terminals);
        return
        [
            .. state.Hamiltonian.Warnings(reservoirs.Highest),
            .. LeadWarnings.Of(
                stages.Device, state.Hamiltonian.Edge, state.Hamiltonian.Basis.Edges.Gap.ElectronVolts, reservoirs),
        ];
    }
}
