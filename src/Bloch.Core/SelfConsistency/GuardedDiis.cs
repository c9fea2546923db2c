using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// <see cref="Diis"/> for the potential, with a trust radius, and kept off unstable solutions. What it has learnt of
/// the Jacobian stays useful at the neighbouring bias.
/// </summary>
internal sealed class GuardedDiis(int history, RunControl control) : IMixerHistory
{
    // A step has overshot if the residual has turned against it, and is still above this share of what it was.
    private const double HardlyShrunk = 0.9;

    // After a step that did not overshoot, the trust radius grows by this factor.
    private const double RadiusGrowth = 1.4;

    // If the residual grows by more than this factor, the history misleads and is dropped.
    private const double Diverging = 2;

    // A step along the residual is at most so many residuals long.
    private const double LongestPlainStep = 8;

    private readonly Diis diis = new(history, control.Threads);
    private (double[] Direction, double ResidualNorm)? last;
    private double radius;
    private double lastLength;

    public void Restart(bool similar)
    {
        last = null;
        radius = double.PositiveInfinity;
        lastLength = 0;
        diis.Restart();
        if (!similar)
        {
            diis.Forget();
        }
    }

    public double[] Mix(double[] input, double[] output)
    {
        double[] residual = diis.Sum(output, -1, input);
        double size = Norm(residual);
        if (history == 0 || size == 0)
        {
            return output;
        }

        if (last is { } before)
        {
            double growth = size / before.ResidualNorm;
            AdaptRadius(overshot: Blas.Dot(residual, before.Direction) < 0 && growth > HardlyShrunk);
            if (growth > Diverging)
            {
                diis.Forget();
            }
        }

        double[] step = diis.Step(residual, output);
        double length = Norm(step);

        // A step against the residual heads for an unstable solution, or for the place where a stable one has just
        // vanished at the fold of a bistable curve. Plain steps, each longer than the last, follow the charge's own
        // relaxation away from both.
        if (Blas.Dot(step, residual) <= 0)
        {
            diis.Forget();
            residual.CopyTo(step, 0);
            length = Math.Clamp(2 * lastLength, size, LongestPlainStep * size);
        }

        lastLength = Math.Min(length, radius);
        last = (step, size);
        return diis.Sum(input, lastLength / Norm(step), step);
    }

    private static double Norm(double[] a) => Math.Sqrt(Blas.Dot(a, a));

    /// <summary>
    /// The charge is steep where a level crosses a contact's band edge, and there a step overshoots. That halves the
    /// trust radius, which then grows back slowly.
    /// </summary>
    private void AdaptRadius(bool overshot)
    {
        if (overshot)
        {
            radius = lastLength / 2;
        }
        else if (double.IsFinite(radius))
        {
            radius = Math.Min(RadiusGrowth * radius, 2 * lastLength);
        }
    }
}
