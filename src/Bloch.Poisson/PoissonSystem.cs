using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Bloch;

/// <summary>
/// The weak form (ε₀ K / e² + Wᵀ S W) U = Wᵀ electrons − donors on one mesh. It keeps its preconditioner, and starts
/// each solve from the last.
/// </summary>
internal sealed class PoissonSystem : IPoissonSystem
{
    /// <summary>Below this, in eV, rounding decides the error.</summary>
    private const double LeastTolerance = 1e-13;
    private readonly RunControl control;
    private readonly GridCoupling? coupling;
    private readonly GateConstraints constraints;
    private readonly ConjugateGradients solver;
    private readonly IPreconditioner preconditioner;
    private readonly Field<double> lumped;
    private readonly double[] donors;
    private IReadOnlyList<Energy>? solved;

    public PoissonSystem(Mesh mesh, ChargeGrid? grid, LinearSolver method, RunControl control)
    {
        (Mesh, this.control) = (mesh, control);
        coupling = grid is null ? null : new GridCoupling(mesh, grid);
        (donors, constraints) = (mesh.Donors(), new GateConstraints(mesh.GateOf));
        var matrix = constraints.Constrain(mesh.Stiffness());
        control.Cancellation.ThrowIfCancellationRequested();
        preconditioner = method == LinearSolver.Direct ? new SparseFactor(matrix) : new Multigrid(matrix);
        solver = new ConjugateGradients(matrix) { Coupling = coupling is { IsNodal: false } ? coupling.Screen : null };
        lumped = solver.Coupling is null ? solver.Shift : new Field<double>(donors.Length);
    }

    public Mesh Mesh { get; }

    /// <summary>Those of the latest solve.</summary>
    public int Iterations { get; private set; }

    public void Solve(PoissonLoad load, Span<double> potential)
    {
        Check(load, potential.Length);
        solved = null;
        Span<double> right = solver.Right.Values, shift = solver.Shift.Values;
        for (int i = 0; i < right.Length; i++)
        {
            right[i] = -donors[i];
        }

        shift.Clear();
        coupling?.Deposit(load.Electrons.Span, right);
        coupling?.DepositOnNodes(load.Screening.Span, shift);
        constraints.Impose(load.Gates, right, shift, solver.Solution.Values);
        if (coupling is { IsNodal: false })
        {
            // The preconditioner takes the row sums of what is not diagonal.
            coupling.SetScreening(load.Screening.Span);
            shift.CopyTo(lumped.Values);
            coupling.DepositBetween(load.Screening.Span, lumped.Values);
        }

        preconditioner.Shift(lumped);
        Iterations = solver.Solve(preconditioner, load.Tolerance.ElectronVolts, control);
        solved = [.. load.Gates];
        coupling?.Interpolate(solver.Solution.Values, potential);
    }

    public Func<Position, Energy> Snapshot() => Solution().PotentialAt;

    /// <summary>The latest solve. The gates' charges take no account of electrons that were put inside a gate.</summary>
    public PoissonSolution Solution()
    {
        var gates = solved ?? throw Guard.Refusal($"There is no potential yet: no solve has succeeded. Call Solve first.");
        double[] charges = [.. constraints.Charges(gates, solver.Solution.Values, donors).Select(q => q * Mesh.Copies)];
        return new PoissonSolution(Mesh, solver.Solution.Values.ToArray(), charges, Iterations);
    }

    /// <summary>The index of the first value that is not finite or is below <paramref name="least"/>, or −1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int FirstBad(ReadOnlySpan<double> values, double least)
    {
        int i = 0;
        foreach (var v in MemoryMarshal.Cast<double, Vector<double>>(values))
        {
            if (!Vector.GreaterThanOrEqualAll(v, new(least)) || !Vector.LessThanOrEqualAll(v, new(double.MaxValue)))
            {
                break;
            }

            i += Vector<double>.Count;
        }

        while (i < values.Length && values[i] >= least && values[i] <= double.MaxValue)
        {
            i++;
        }

        return i < values.Length ? i : -1;
    }

    private void Check(PoissonLoad load, int outputs)
    {
        ArgumentNullException.ThrowIfNull(load);
        var (gates, count) = (Mesh.Problem.Gates, coupling?.Count ?? 0);
        if (load.Gates?.Count != gates.Count)
        {
            throw Guard.Bad(nameof(load),
                $"{load.Gates?.Count ?? 0} gate energies were given for {gates.Count} gates. Give one for each, in this order: {string.Join(", ", gates)}.");
        }

        if (outputs != count || (load.Electrons.Length != count && !load.Electrons.IsEmpty) || (load.Screening.Length != count && !load.Screening.IsEmpty))
        {
            throw Guard.Bad(nameof(load),
                $"The grid has {count} nodes, but there are {load.Electrons.Length} electron counts, {load.Screening.Length} screenings and room for {outputs} potentials. Give one of each for every node.");
        }

        if (FirstBad(load.Electrons.Span, double.MinValue) is >= 0 and int e)
        {
            throw Guard.Bad(nameof(load), $"Node {e} holds {load.Electrons.Span[e]} electrons, which is not finite. Check the calculation of the density.");
        }

        if (FirstBad(load.Screening.Span, 0) is >= 0 and int s)
        {
            throw Guard.Bad(nameof(load), $"Node {s} has a screening of {load.Screening.Span[s]} per eV. Give −dn/dU, which is finite and not negative.");
        }

        if (load.Tolerance.ElectronVolts < LeastTolerance)
        {
            throw Guard.Bad(nameof(load), $"A tolerance of {load.Tolerance} is beyond double precision. Give {LeastTolerance} eV or more.");
        }

        if (gates.Count == 0 && !load.Screening.Span.ContainsAnyExcept(0.0))
        {
            throw Guard.Refusal($"With no gate and no screening nothing fixes the level of the potential. Add a gate with Electrostatics.WithGate.");
        }
    }
}
