namespace Bloch;

/// <summary>Poisson's equation on linear tetrahedra. Immutable, and safe to share between threads.</summary>
/// <param name="options">The mesher and the linear solver; null for the built-in mesh and multigrid.</param>
public sealed class FiniteElementPoisson(PoissonOptions? options = null)
    : IPoissonSolver, IKeepsMirrors, ISheetSolver, IRefinable<IPoissonSolver>, IHasSettings
{
    /// <summary>The mesher and the linear solver.</summary>
    public PoissonOptions Options { get; } = options ?? new PoissonOptions();

    Mirrors IKeepsMirrors.KeptMirrors => Mirrors.Both;

    Settings IHasSettings.Settings =>
        new() { { "mesher", Options.Mesher.Settings }, { "linear_solver", Options.LinearSolver } };

    bool ISheetSolver.SolvesSheets => Options.Mesher is GradedMesher;

    IPoissonSolver? IRefinable<IPoissonSolver>.Finer() => Options.Mesher is not GradedMesher mesher ? null
        : new FiniteElementPoisson(Options with { Mesher = mesher with { Scale = 0.5 } });

    /// <inheritdoc/>
    public IPoissonSystem Discretise(Electrostatics problem, ChargeGrid grid, RunControl? control = null)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(grid);
        if (!problem.Box.Contains(grid[0]) || !problem.Box.Contains(grid[grid.Count - 1]))
        {
            throw Guard.Bad(nameof(grid),
                $"The charge reaches from {grid[0]} to {grid[grid.Count - 1]}, outside the box, {problem.Box}. " +
                $"Enlarge the box.");
        }

        return Build(problem, grid, grid.Mirrors, control ?? RunControl.Default);
    }

    /// <summary>Solves for the gates and the doping alone, with no mobile charge, to 10⁻⁸ eV on the mesh.</summary>
    /// <param name="problem">It needs at least one gate.</param>
    /// <param name="gates">An electron's potential energy −eV on each gate. Work functions play no part.</param>
    /// <param name="control">Threads and cancellation.</param>
    public PoissonSolution Solve(Electrostatics problem, IReadOnlyList<Energy> gates, RunControl? control = null)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(gates);
        var load = new PoissonLoad { Gates = gates };
        var system = Build(problem, null, problem.Mirrors, control ?? RunControl.Default);
        system.Solve(load, []);
        return system.Solution();
    }

    /// <summary>The name and the options.</summary>
    public override string ToString() => $"{nameof(FiniteElementPoisson)} {Options}";

    private PoissonSystem Build(Electrostatics problem, ChargeGrid? grid, Mirrors mirrors, RunControl control)
    {
        control.Cancellation.ThrowIfCancellationRequested();
        return new PoissonSystem(Options.Mesher.Build(problem, grid, mirrors, control), grid, Options.LinearSolver,
            control);
    }
}
