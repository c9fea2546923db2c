using Bloch.Numerics;

namespace Bloch;

/// <summary>Finds a solution that lies on a jump of the charge. One thread uses it at a time.</summary>
/// <remarks>
/// A level that crosses a contact's band edge passes at once from the filling of one contact to that of the other. If
/// either filling pushes the level back over the edge, no potential is self-consistent, and the loop jumps to and fro.
/// The level then sits on the edge, partly filled. So the solution is that mix of two nearly equal potentials, one
/// from each side, in which their residuals cancel.
/// </remarks>
internal sealed class ChargeJumps
{
    // So many steps are remembered.
    private const int Memory = 4;

    // The two potentials differ by at most so many tolerances.
    private const double LargestDistance = 2;

    private readonly List<LoopStep> steps = [];

    /// <summary>The least residual of any mix so far, eV. The next steps must be as exact as that needs.</summary>
    public double LeastResidual { get; private set; } = double.PositiveInfinity;

    /// <summary>Drops the steps so far, whose charge came from other models.</summary>
    public void Forget()
    {
        steps.Clear();
        LeastResidual = double.PositiveInfinity;
    }

    /// <summary>The mix of a step with an earlier one that meets a tolerance in eV; null if there is none.</summary>
    public LoopStep? Across(LoopStep step, double tolerance)
    {
        var near = steps.Where(other => Blas.Distance(other.Input, step.Input) <= LargestDistance * tolerance);
        var best = near.Select(other => Cancelling(step, other)).OfType<LoopStep>().MinBy(mix => mix.Residual);
        steps.Add(step);
        if (steps.Count > Memory)
        {
            steps.RemoveAt(0);
        }

        LeastResidual = Math.Min(LeastResidual, best?.Residual ?? double.PositiveInfinity);
        return best?.Residual <= tolerance ? best : null;
    }

    /// <summary>The mix of two steps that has the least residual; null unless their residuals are opposed.</summary>
    private static LoopStep? Cancelling(LoopStep first, LoopStep second)
    {
        double[] a = Blas.Difference(first.Output, first.Input);
        double[] b = Blas.Difference(second.Output, second.Input);
        double overlap = Blas.Dot(a, b);
        if (overlap >= 0)
        {
            return null;
        }

        double share = (Blas.Dot(a, a) - overlap) / (Blas.Dot(a, a) - (2 * overlap) + Blas.Dot(b, b));
        double[] Mix(double[] from, double[] to) => [.. from.Zip(to, (u, v) => double.Lerp(u, v, share))];
        var response = first.Response with
        {
            Potential = Mix(first.Input, second.Input),
            Charge = Mix(first.Response.Charge, second.Response.Charge),
        };
        return new(response, Mix(first.Output, second.Output), double.Lerp(first.Accuracy, second.Accuracy, share));
    }
}

/// <summary>One step of the loop.</summary>
/// <param name="Response">The potential that went in, and its charge.</param>
/// <param name="Output">The potential of that charge, eV.</param>
/// <param name="Accuracy">How exact the integrals and Poisson's equation were.</param>
internal sealed record LoopStep(ChargeResponse Response, double[] Output, double Accuracy)
{
    public double[] Input => Response.Potential;

    /// <summary>In eV.</summary>
    public double Residual => Blas.Distance(Output, Input);
}
