using Bloch.Numerics;

namespace Bloch;

/// <summary>A converged potential, with the states' charge in it.</summary>
internal sealed record LoopState(Terminals Terminals, ChargeResponse Response, DeviceHamiltonian Hamiltonian);

/// <summary>The loop at one bias: states, charge, semiclassical Poisson, DIIS. One thread uses it at a time.</summary>
internal sealed class SelfConsistentLoop
{
    // An attempt ends when this many steps have not halved the residual.
    private const int Patience = 100;

    private readonly Device device;
    private readonly IBlochBasis basis;
    private readonly ITransportSolver transport;
    private readonly SelfConsistencyOptions options;
    private readonly RunControl control;
    private readonly NonlinearPoisson poisson;
    private readonly Diis diis;
    private readonly BiasConditions conditions;
    private readonly double[] drainShare;
    private Coupling coupling;

    public SelfConsistentLoop(SimulationBuilder stages, IBlochBasis basis, Terminals first, RunControl control)
    {
        (device, transport, options) = (stages.Device, stages.Transport!, stages.Options);
        (this.basis, this.control, diis) = (basis, control, new Diis(options.DiisHistory, control));
        conditions = new BiasConditions(device, basis.Edges);
        var cell = Cover(conditions.LikelyWindow(first));
        Grid = new FoldedGrid(device.Crystal, device.Cells, options.GridSpacing.Angstroms,
            cell.Mirrors & device.Electrostatics.Mirrors, device.Electrostatics.Box);
        coupling = Coupling.OnGrid(cell, Grid, control);
        drainShare = DrainShare();
        var points = Grid.Unfolded(cell);
        control.Report(Stage.Poisson, $"Meshing around {points.Count} grid points");
        poisson = new NonlinearPoisson(
            stages.Poisson!.Discretise(device.Electrostatics, points, control.Alone), Grid, points.Count, control);
    }

    public FoldedGrid Grid { get; }

    /// <summary>The window that was last asked of the basis.</summary>
    public EnergyWindow Window { get; private set; }

    private double Gap => basis.Edges.Gap.ElectronVolts;

    public Reservoirs Reservoirs(Terminals at) => conditions.Reservoirs(at);

    /// <summary>
    /// The potential that a response gives at other voltages; without a state, a semiclassical guess.
    /// </summary>
    public double[] Predict(LoopState? from, Terminals to)
    {
        control.Report(Stage.Poisson, $"Predicting the potential");
        var response = from?.Response.WithDrainMoved(drainShare, from.Terminals.Drain - to.Drain)
            ?? ChargeResponse.Semiclassical(
                Grid, coupling.EdgeWeights, drainShare, Gap, Reservoirs(to), transport.CountsHoles);
        return poisson.Solve(response, coupling.EdgeWeights, Gates(to), 1e-5, nonlinear: true);
    }

    /// <summary>Iterates from a guess. Returns null if it stalls, or when <paramref name="history"/> is full.</summary>
    public LoopState? Converge(Terminals at, double[] potential, double tolerance, bool nearby, List<double> history)
    {
        var reservoirs = Reservoirs(at);
        diis.Restart(keepDifferences: nearby);
        double residual = nearby ? 1e-3 : 0.1, mark = double.PositiveInfinity;
        for (int idle = 0; idle < Patience && history.Count < options.MaxSteps; idle++)
        {
            // The integrals and Poisson's equation need only be a little more exact than the step that they serve.
            double accuracy = Math.Clamp(residual / 1000, tolerance / 10, 1e-5);
            var state = Evaluate(at, potential, accuracy);
            control.Report(
                Stage.Poisson, $"Step {history.Count + 1}: the last moved the potential by {residual:0.0e0} eV");
            double[] output =
                poisson.Solve(state.Response, coupling.EdgeWeights, Gates(at), accuracy / 5, options.NonlinearResponse);
            history.Add(residual = NonlinearPoisson.Distance(output, potential));

            // Early potentials overshoot, and would ask for a needlessly large basis.
            if (residual < Math.Max(0.02, tolerance)
                && Widen(state.Hamiltonian.WindowFor(reservoirs.Lowest, reservoirs.Highest)))
            {
                diis.Restart(keepDifferences: true);
                (potential, mark, idle) = (output, double.PositiveInfinity, 0);
                continue;
            }

            if (residual <= tolerance && accuracy <= tolerance)
            {
                return state;
            }

            (mark, idle) = residual < mark / 2 ? (residual, 0) : (mark, idle);
            potential = diis.Next(potential, output);
        }

        return null;
    }

    /// <summary>Makes the basis cover a window. Returns false if it already does.</summary>
    public bool Widen(EnergyWindow needed)
    {
        if (coupling.Basis.Window.Contains(needed))
        {
            return false;
        }

        coupling = Coupling.OnGrid(Cover(BiasConditions.Rounded(
            Math.Min(needed.Lowest.ElectronVolts, Window.Lowest.ElectronVolts),
            Math.Max(needed.Highest.ElectronVolts, Window.Highest.ElectronVolts))), Grid, control);
        return true;
    }

    /// <summary>The state of a potential that has converged elsewhere, in the basis of that window.</summary>
    public LoopState Restore(Terminals at, ChargeResponse response, EnergyWindow window)
    {
        if (window != Window)
        {
            coupling = Coupling.OnGrid(Cover(window), Grid, control);
        }

        return new LoopState(at, response, DeviceHamiltonian.OnGrid(coupling, Grid, response.Potential, control));
    }

    /// <summary>The potential in the whole box.</summary>
    public Func<Position, Energy> Field(LoopState state)
    {
        control.Report(Stage.Poisson, $"Keeping the potential");
        poisson.Solve(state.Response, coupling.EdgeWeights, Gates(state.Terminals), options.Tolerance.ElectronVolts,
            nonlinear: false);
        return poisson.Snapshot();
    }

    /// <summary>
    /// How far each node is first taken to follow the drain: the bias drops under the middle of the gates.
    /// </summary>
    private double[] DrainShare()
    {
        var gated = device.Electrostatics.Gates.Select(gate => gate.Region).DefaultIfEmpty(device.Electrostatics.Box)
            .ToArray();
        double from = gated.Min(region => region.Lower.Z).Angstroms, to = gated.Max(region => region.Upper.Z).Angstroms;
        double middle = (from + to) / 2, width = Math.Max(2 * (to - from) / 3, Grid.Period);
        return [.. Enumerable.Range(0, Grid.Count).Select(j => Math.Clamp(0.5 + ((Grid.Z(j) - middle) / width), 0, 1))];
    }

    private LoopState Evaluate(Terminals at, double[] potential, double accuracy)
    {
        var reservoirs = Reservoirs(at);
        control.Report(Stage.Coupling, $"Building the Hamiltonian");
        var hamiltonian = DeviceHamiltonian.OnGrid(coupling, Grid, potential, control);
        control.Report(Stage.Charge, $"Integrating the charge");
        var states = transport.Charge(hamiltonian, reservoirs, accuracy, control);
        control.Report(Stage.Coupling, $"Placing the charge of {states.Energies} energies");
        using var scratch = Scratch.Open();
        double[] charge = Grid.Gather(coupling.Charge(states.Density, scratch, control), control);
        return new(at, ChargeResponse.Of(Grid, potential, charge, states, hamiltonian, reservoirs,
            transport.CountsHoles), hamiltonian);
    }

    private Energy[] Gates(Terminals at) => conditions.Gates(at);

    private CellBasis Cover(EnergyWindow window)
    {
        var cell = basis.Cover(Window = window, control.Alone);
        if (!cell.Window.Contains(window))
        {
            throw Guard.Refusal(
                $"This bias needs energies from {window.Lowest} to {window.Highest} about mid-gap, but the basis covers only {cell.Window.Lowest} to {cell.Window.Highest}. Give a wider basis, or lower the bias or the temperature.");
        }

        if (cell.Crystal.Period != device.Crystal.Period || !cell.Crystal.Atoms.SequenceEqual(device.Crystal.Atoms))
        {
            throw Guard.Refusal(
                $"The basis is for a crystal of {cell.Crystal.Atoms.Count} atoms and period {cell.Crystal.Period}, which is not the device's ({device.Crystal.Atoms.Count} atoms, {device.Crystal.Period}). Build both from one crystal.");
        }

        return cell;
    }
}
