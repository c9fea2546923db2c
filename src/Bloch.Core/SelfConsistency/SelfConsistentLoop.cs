using Bloch.Numerics;

namespace Bloch;

/// <summary>A converged potential, with the states' charge in it.</summary>
internal sealed record LoopState(Terminals Terminals, ChargeResponse Response, DeviceHamiltonian Hamiltonian);

/// <summary>The loop at one bias: states, charge, semiclassical Poisson, DIIS. One thread uses it at a time.</summary>
internal sealed class SelfConsistentLoop
{
    // An attempt ends when this many steps have not halved the residual.
    private const int Patience = 100;

    // eV. Early potentials overshoot, and would ask for a needlessly large basis. So the window is fitted to them only
    // below the first residual, and the steps and the wave vectors below the second.
    private const double NearlyConverged = 0.02, Settled = 2e-3;

    private readonly Device device;
    private readonly IDeviceSource basis;
    private readonly SelfConsistencyOptions options;
    private readonly RunControl control;
    private readonly NonlinearPoisson poisson;
    private readonly IMixerHistory mixer;
    private readonly BiasConditions conditions;
    private readonly double[] drainShare;
    private GridProjector projector;
    private Accuracy demands;

    // A sheet's basis for its currents and results, if they need a wider window than its charge.
    private (EnergyWindow Window, GridProjector Projector)? wider;

    public SelfConsistentLoop(
        SimulationBuilder stages, IDeviceSource basis, Terminals first, EnergyWindow? window, RunControl control)
    {
        this.basis = basis;
        this.control = control;
        device = stages.Device;
        Transport = stages.Transport!.ForOneLoop();
        options = stages.Options;
        mixer = (options.Mixer ?? new DiisMixer()).Start(control.Local);
        conditions = new BiasConditions(stages, basis);
        demands = Transport.Demands;
        Window = window ?? conditions.LikelyWindow(first);
        var cells = Cover(Window);
        Grid = new FoldedGrid(device.DistinctAtoms, device.Planes, options.GridSpacing.Angstroms,
            cells.Mirrors & conditions.Mirrors & stages.KeptMirrors, device.Electrostatics.Box,
            device.Crystal.IsSheet);
        drainShare = DrainShare();
        Nodes = Grid.Unfolded(cells);
        (GridProjector? first, IPoissonSystem? system) made = default;
        control.Both(() => made.first = GridProjector.OnGrid(cells, Grid, control), () =>
        {
            control.Report(Stage.Poisson, "Meshing the gates and dielectrics");
            made.system = stages.Poisson!.Discretise(conditions.Electrostatics, Nodes, control.Local);
        });
        (projector, poisson) = (made.first!, new NonlinearPoisson(made.system!, Grid, Nodes.Count, control));
    }

    public ITransportSolver Transport { get; }

    public FoldedGrid Grid { get; }

    /// <summary>The same grid, unfolded.</summary>
    public ChargeGrid Nodes { get; }

    /// <summary>The window that was last asked of the basis.</summary>
    public EnergyWindow Window { get; private set; }

    public Reservoirs Reservoirs(Terminals at) => conditions.Reservoirs(at);

    /// <summary>A response's potential at other voltages; without a state, a semiclassical guess.</summary>
    public double[] Predict(LoopState? from, Terminals to)
    {
        control.Report(Stage.Poisson, "Making a first guess at the potential");
        var response = from?.Response.WithDrainMoved(drainShare, from.Terminals.Drain - to.Drain)
            ?? ChargeResponse.Semiclassical(Grid, projector, drainShare, Reservoirs(to), Transport.CountsHoles);
        return poisson.Solve(response, projector, Electrodes(to), 1e-4, nonlinear: true);
    }

    /// <summary>Iterates from a guess. Returns null if it stalls, or when the history has so many steps.</summary>
    public LoopState? Converge(
        Terminals at, double[] potential, double tolerance, bool nearby, List<double> history, int mostSteps)
    {
        var reservoirs = Reservoirs(at);
        mixer.Restart(similar: nearby);

        // The first residual is a guess. The mark is the residual when it last halved, so many idle steps ago.
        double residual = nearby ? 1e-3 : 0.1, mark = double.PositiveInfinity;
        for (int idle = 0; idle < Patience && history.Count < mostSteps; idle++)
        {
            // The integrals and Poisson's equation need only be a little more exact than the step that they serve.
            double accuracy = Math.Min(Math.Max(residual / 300, tolerance / 10), 1e-5);
            var (state, density) = Evaluate(at, potential, accuracy);
            control.Report(Stage.Poisson, "Finding the potential of the charge");
            double[] output = poisson.Solve(
                state.Response, projector, Electrodes(at), accuracy, options.NonlinearResponse);
            residual = NonlinearPoisson.Distance(output, potential);
            history.Add(residual);
            bool changedBasis = residual < Math.Max(NearlyConverged, tolerance)
                && Widen(state.Hamiltonian.WindowFor(reservoirs.Lowest, reservoirs.Highest));
            changedBasis = changedBasis
                || (residual < Math.Max(Settled, tolerance) && Refine(state.Hamiltonian, density, reservoirs));
            if (changedBasis)
            {
                mixer.Restart(similar: true);
                potential = output;
                (mark, idle) = (double.PositiveInfinity, 0);
                continue;
            }

            if (residual <= tolerance && accuracy <= tolerance)
            {
                return state;
            }

            (mark, idle) = residual < mark / 2 ? (residual, 0) : (mark, idle);
            potential = mixer.Mix(potential, output);
            if (potential?.Length != output.Length || !double.IsFinite(Blas.Dot(potential, potential)))
            {
                throw Guard.Refusal(
                    $"{mixer.GetType().Name} gave {potential?.Length ?? 0} values for {output.Length} nodes, or one " +
                    $"that is not finite. Return a finite value for each node.");
            }
        }

        return null;
    }

    /// <summary>Makes the basis cover a window. Returns false if it already does.</summary>
    public bool Widen(EnergyWindow needed)
    {
        if (projector.Basis.Window.Contains(needed))
        {
            return false;
        }

        projector = GridProjector.OnGrid(Cover(Window = Joined(needed, Window)), Grid, control);
        return true;
    }

    /// <summary>A window that holds another, and the widest so far.</summary>
    public EnergyWindow Holding(EnergyWindow needed) => Joined(needed, wider?.Window ?? Window);

    /// <summary>The state of a potential that has converged elsewhere, in the basis of that window.</summary>
    public LoopState Restore(Terminals at, ChargeResponse response, EnergyWindow window)
    {
        if (window != Window && !device.Crystal.IsSheet)
        {
            projector = GridProjector.OnGrid(Cover(Window = window), Grid, control);
        }

        if (window != Window && (window != wider?.Window || wider.Value.Projector.Basis.Demands != demands))
        {
            wider = (window, GridProjector.OnGrid(Cover(window), Grid, control));
        }

        var chosen = window == Window ? projector : wider!.Value.Projector;
        var projected = chosen.Project(Grid.ByCell(response.Potential), control);
        return new LoopState(at, response, projected.RefinedIfSteep(control));
    }

    /// <summary>The potential in the whole box.</summary>
    public Func<Position, Energy> Field(LoopState state)
    {
        control.Report(Stage.Poisson, "Solving for the potential in the whole box");
        poisson.Solve(
            state.Response, projector, Electrodes(state.Terminals), options.Tolerance.ElectronVolts, nonlinear: false);
        var field = poisson.Snapshot();

        // A sheet is uniform across, though the tetrahedra of its mesh are not quite.
        return device.Crystal.IsSheet ? position => field(position with { X = default }) : field;
    }

    /// <summary>
    /// Makes the basis suit a potential's steepest step, and a sheet's charge. Returns false if it already does.
    /// </summary>
    private bool Refine(DeviceHamiltonian hamiltonian, CellDensities density, Reservoirs reservoirs)
    {
        var needed = hamiltonian.Basis.Transverse is null ? null : TransverseRefinement.Halving(
            hamiltonian, TransverseRefinement.ForCharge(hamiltonian, density, reservoirs.ThermalEnergy));
        needed ??= demands;
        needed = hamiltonian.IsSteep ? needed.WithAbruptSteps() : needed;
        if (needed == demands || projector.Basis.Refine is null)
        {
            return false;
        }

        demands = needed;
        projector = GridProjector.OnGrid(Cover(Window), Grid, control);
        return true;
    }

    /// <summary>How far each node is first taken to follow the drain: the bias drops under the gates' middle.</summary>
    private double[] DrainShare()
    {
        var gated = device.Electrostatics.Gates.Select(gate => gate.Region).DefaultIfEmpty(device.Electrostatics.Box)
            .ToArray();
        double from = gated.Min(region => region.Lower.Z).Angstroms, to = gated.Max(region => region.Upper.Z).Angstroms;
        double middle = (from + to) / 2, width = Math.Max(2 * (to - from) / 3, Grid.CellLength(0));
        return [.. Enumerable.Range(0, Grid.Count).Select(j => Math.Clamp(0.5 + ((Grid.Z(j) - middle) / width), 0, 1))];
    }

    private (LoopState State, CellDensities Density) Evaluate(Terminals at, double[] potential, double accuracy)
    {
        var reservoirs = Reservoirs(at);
        control.Report(Stage.Coupling, "Applying the potential to the wire");
        var hamiltonian = projector.Project(Grid.ByCell(potential), control);
        control.Report(Stage.Charge, "Counting the electrons and holes");
        var states = Transport.Charge(hamiltonian, reservoirs, accuracy, control);
        control.Report(Stage.Coupling, "Finding where the charge lies");
        using var scratch = Scratch.Open();
        double[] charge = Grid.Gather(projector.Charge(states.Density, scratch, control), control);
        var response =
            ChargeResponse.Of(Grid, potential, charge, states, hamiltonian, reservoirs, Transport.CountsHoles);
        return (new(at, response, hamiltonian), states.Density);
    }

    private static EnergyWindow Joined(EnergyWindow a, EnergyWindow b) => BiasConditions.Rounded(
        Math.Min(a.Lowest.ElectronVolts, b.Lowest.ElectronVolts),
        Math.Max(a.Highest.ElectronVolts, b.Highest.ElectronVolts));

    private Energy[] Electrodes(Terminals at) => conditions.Electrodes(at);

    private DeviceModel Cover(EnergyWindow window)
    {
        var cell = basis.Cover(window, control.Local);
        if (!cell.Window.Contains(window))
        {
            throw Guard.Refusal(
                $"This bias needs energies from {window.Lowest} to {window.Highest} about mid-gap, but the basis "
                    + $"covers only {cell.Window.Lowest} to {cell.Window.Highest}. Give a wider basis, or lower the "
                    + $"bias or the temperature.");
        }

        return cell.Meeting(demands, control);
    }
}
