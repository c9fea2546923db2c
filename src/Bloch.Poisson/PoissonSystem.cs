namespace Bloch;

/// <summary>
/// The weak form (ε₀ K / e² + Wᵀ S W) U = Wᵀ electrons − donors on one mesh. It keeps its preconditioner, and starts
/// each solve from the last.
/// </summary>
internal sealed class PoissonSystem : IPoissonSystem
{
    /// <summary>Below this, in eV, rounding decides the error.</summary>
    private const double LeastTolerance = 1e-13;
    private readonly GridInterpolation? interpolation;
    private readonly GateConstraints constraints;
    private readonly SystemSolver solver;
    private readonly RunControl control;

    // The dopants' charge, counted as electrons.
    private readonly double[] background;
    private IReadOnlyList<Energy>? solved;

    public PoissonSystem(Mesh mesh, ChargeGrid? grid, LinearSolver method, RunControl control)
    {
        this.control = control;
        Mesh = mesh;
        interpolation = grid is null ? null : new GridInterpolation(mesh, grid);
        background = Array.ConvertAll(mesh.Donors(), donors => -donors);
        constraints = new GateConstraints(mesh.GateOf);
        var matrix = constraints.Constrain(mesh.Stiffness());
        control.Cancellation.ThrowIfCancellationRequested();
        var offNodeScreening = interpolation is { HasOffNodePoints: true } ? interpolation : null;
        solver = new SystemSolver(matrix, method, offNodeScreening, control);
    }

    public Mesh Mesh { get; }

    /// <summary>The iterations of the latest solve.</summary>
    public int Iterations { get; private set; }

    public IReadOnlyList<double> GateCharges => Charges();

    public void Solve(PoissonLoad load, Span<double> potential)
    {
        Check(load, potential.Length);
        solved = null;
        void SetCharge()
        {
            background.CopyTo(solver.RightSide.Values);
            interpolation?.Deposit(load.Electrons.Span, solver.RightSide.Values);
        }

        void SetScreening()
        {
            solver.Shift.Clear();
            interpolation?.SetScreening(load.Screening.Span, solver.Shift.Values);
        }

        control.Both(SetCharge, SetScreening);
        constraints.Impose(load.Gates, solver.RightSide.Values, solver.Shift.Values, solver.Solution.Values);
        Iterations = solver.Solve(load.Tolerance.ElectronVolts);
        solved = [.. load.Gates];
        interpolation?.Interpolate(solver.Solution.Values, potential);
    }

    public Func<Position, Energy> Snapshot() => Solution().PotentialAt;

    /// <summary>The latest solve.</summary>
    public PoissonSolution Solution() => new(Mesh, solver.Solution.Values.ToArray(), Charges(), Iterations);

    private double[] Charges()
    {
        var gates = solved ?? throw Guard.Refusal(
            $"There is no potential yet: no solve has succeeded. Call Solve first.");
        return [.. constraints.Charges(gates, solver.Solution.Values).Select(charge => charge * Mesh.Copies)];
    }

    private void Check(PoissonLoad load, int outputs)
    {
        ArgumentNullException.ThrowIfNull(load);
        var (gates, count) = (Mesh.Problem.Gates, interpolation?.Count ?? 0);
        if (load.Gates?.Count != gates.Count)
        {
            throw Guard.Bad(nameof(load),
                $"{load.Gates?.Count ?? 0} gate energies were given for {gates.Count} gates. " +
                $"Give one for each, in this order: {string.Join(", ", gates)}.");
        }

        if (outputs != count || (load.Electrons.Length != count && !load.Electrons.IsEmpty)
            || (load.Screening.Length != count && !load.Screening.IsEmpty))
        {
            throw Guard.Bad(nameof(load),
                $"The grid has {count} nodes, but there are {load.Electrons.Length} electron counts, " +
                $"{load.Screening.Length} screenings and room for {outputs} potentials. " +
                $"Give one of each for every node.");
        }

        if (load.Tolerance.ElectronVolts < LeastTolerance)
        {
            throw Guard.Bad(nameof(load),
                $"A tolerance of {load.Tolerance} is beyond double precision. Give {LeastTolerance} eV or more.");
        }

        if (gates.Count == 0 && !load.Screening.Span.ContainsAnyExcept(0.0))
        {
            throw Guard.Refusal(
                $"With no gate and no screening nothing fixes the level of the potential. " +
                $"Add a gate with Electrostatics.WithGate.");
        }
    }
}
