namespace Bloch;

/// <summary>The stage that solves the electrostatics.</summary>
public interface IPoissonSolver
{
    /// <summary>Meshes the problem for charges that sit on the nodes of <paramref name="grid"/>.</summary>
    IPoissonSystem Discretise(Electrostatics problem, ChargeGrid grid, RunControl? control = null);
}

/// <summary>A Poisson solver that may understand <see cref="ChargeGrid.SpansSheet"/>.</summary>
internal interface ISheetSolver
{
    bool SolvesSheets { get; }
}

/// <summary>A meshed electrostatic problem. It may keep state between solves, so it is not thread-safe.</summary>
public interface IPoissonSystem
{
    /// <summary>
    /// The charge on each gate in the latest solve, in elementary charges, ordered as
    /// <see cref="Electrostatics.Gates"/>. A solver that leaves it null gives no capacitances.
    /// </summary>
    IReadOnlyList<double>? GateCharges => null;

    /// <summary>
    /// Solves ∇·(ε ∇U) = (e²/ε₀)(doping − electrons) for an electron's potential energy U, and writes it, in eV, at
    /// the nodes of the grid. U is fixed on the gates; every other boundary has no normal field.
    /// </summary>
    void Solve(PoissonLoad load, Span<double> potential);

    /// <summary>U of the latest solve, anywhere in the box. Later solves do not change the function.</summary>
    Func<Position, Energy> Snapshot();
}
