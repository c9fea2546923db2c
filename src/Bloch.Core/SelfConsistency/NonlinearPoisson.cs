using Bloch.Numerics;

namespace Bloch;

/// <summary>Poisson's equation with a responding charge, by Newton's method on the folded grid.</summary>
internal sealed class NonlinearPoisson(IPoissonSystem system, FoldedGrid grid, int fullCount, RunControl control)
{
    // Newton's method stops after this many steps. The outer loop goes on from wherever it got to.
    private const int MostIterations = 30;

    // Electrons and holes together can make Newton's steps cycle. Halving all after this many ends that.
    private const int FullSteps = 10;

    // eV. A typical τ of the charge's response. A Newton step of size d leaves an error of about d²/τ.
    private const double TypicalTau = 0.05;

    // That error need only be this share of the whole change in the potential.
    private const double RelativeTolerance = 0.02;

    private readonly double[] electrons = new double[grid.Count];
    private readonly double[] screening = new double[grid.Count];
    private readonly double[] fullElectrons = new double[fullCount];
    private readonly double[] fullScreening = new double[fullCount];
    private readonly double[] fullPotential = new double[fullCount];

    public IReadOnlyList<double>? GateCharges => system.GateCharges;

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

            potential = i < FullSteps ? next : [.. next.Zip(potential, (a, b) => (a + b) / 2)];
            if (!nonlinear)
            {
                break;
            }

            double error = change * change / TypicalTau;
            double wholeChange = Blas.Distance(potential, response.Potential);
            if (error <= tolerance + (RelativeTolerance * wholeChange))
            {
                break;
            }
        }

        return potential;
    }

    /// <summary>One Newton step: the charge is linearised around a potential U₀, as n(U₀) − s (U − U₀).</summary>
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
