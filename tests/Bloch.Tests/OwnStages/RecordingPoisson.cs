namespace Bloch.Tests;

/// <summary>Adds up the electrons that the latest solve left on the grid.</summary>
internal sealed class RecordingPoisson : IPoissonSolver, IPoissonSystem
{
    private IPoissonSystem? system;

    public double Electrons { get; private set; }

    public IPoissonSystem Discretise(Electrostatics problem, ChargeGrid grid, RunControl? control = null)
    {
        system = new FiniteElementPoisson().Discretise(problem, grid, control);
        return this;
    }

    public void Solve(PoissonLoad load, Span<double> potential)
    {
        system!.Solve(load, potential);
        Electrons = load.Electrons.ToArray().Sum() - load.Screening.ToArray()
            .Zip(potential.ToArray(), (s, u) => s * u).Sum();
    }

    public Func<Position, Energy> Snapshot() => system!.Snapshot();
}
