using Bloch.Numerics;

namespace Bloch;

/// <summary>Poisson's equation with a responding charge, by Newton's method on the folded grid.</summary>
internal sealed class NonlinearPoisson(IPoissonSystem system, FoldedGrid grid, int fullCount, RunControl control)
{
    private const int MostIterations = 30;

    private readonly double[] electrons = new double[grid.Count];
    private readonly double[] screening = new double[grid.Count];
    private readonly double[] fullElectrons = new double[fullCount];
    private readonly double[] fullScreening = new double[fullCount];
    private readonly double[] fullPotential = new double[fullCount];

    public Func<Position, Energy> Snapshot() => system.Snapshot();

    /// <summary>The potential, eV. With <paramref name="nonlinear"/> false, only one Newton step towards it.</summary>
    public double[] Solve(
        ChargeResponse response, GridProjector projector, Energy[] gates, double tolerance, bool nonlinear)
    {
        double[] potential = response.Potential;
        for (int i = 0; i < MostIterations; i++)
        {
            double[] next = Linear(response, projector, potential, gates, tolerance);
            double change = Blas.Distance(next, potential);

            // Electrons and holes together can make Newton's steps cycle; halving the late ones ends that.
            potential = i < 10 ? next : [.. next.Zip(potential, (a, b) => (a + b) / 2)];

            // The next change would be about change²/τ, with τ near 0.05 eV. It need only be small beside the step.
            if (!nonlinear || change * change / 0.05 <= tolerance + (0.02 * Blas.Distance(potential, response.Potential)))
            {
                break;
            }
        }

        return potential;
    }

    private double[] Linear(
        ChargeResponse response, GridProjector projector, double[] around, Energy[] gates, double tolerance)
    {
        control.Cancellation.ThrowIfCancellationRequested();
        response.Evaluate(grid, projector, around, electrons, screening, control);
        for (int j = 0; j < around.Length; j++)
        {
            electrons[j] += screening[j] * around[j];
        }

        var load = new PoissonLoad
        {
            Gates = gates,
            Electrons = grid.Fold.Unfold(electrons, amount: true, control, fullElectrons),
            Screening = grid.Fold.Unfold(screening, amount: true, control, fullScreening),
            Tolerance = Energy.FromElectronVolts(tolerance),
        };
        system.Solve(load, fullPotential);
        double[] potential = grid.Fold.Fold(fullPotential, amount: false, control);
        if (!double.IsFinite(Blas.Dot(potential, potential)))
        {
            throw Guard.Refusal(
                $"{system.GetType().Name} gave a potential that is not finite. Check the Poisson solver, and that " +
                $"the device has a gate or mobile charge.");
        }

        return potential;
    }
}
