using System.Numerics;

namespace Bloch;

/// <summary>
/// Finds resonances that lie between the points of a rule. However narrow one is, det(E M − H − Σ) has a zero just
/// below it, so the determinant's phase steps by π across it.
/// </summary>
internal static class Resonances
{
    // eV. Rounding hides a smaller width than this, and the level counts as bound.
    private const double NarrowestWidth = 2e-12;

    // Radians. A larger step of the phase between two neighbouring points is most of the π of a resonance.
    private const double SuspectPhaseStep = 2.2;

    // The search gives up after so many secant steps.
    private const int MostSteps = 40;

    // A zero is found once a step moves it by less than this share of its width.
    private const double SettledShareOfWidth = 0.3;

    // At a resonance that is narrower than the gap between two points, log |det| dips by more than this.
    private const double LeastDip = 0.25;

    // If log |det| rises by more than this above its value at both first ends, the search is nearing a pole.
    private const double RiseNearPole = 1.5;

    /// <summary>Whether the phase steps so far between two points that a resonance may lie between them.</summary>
    public static bool MayLieBetween(DeterminantSample lower, DeterminantSample upper)
    {
        double phaseStep = Math.IEEERemainder(lower.Phase - upper.Phase, 2 * Math.PI);
        return Math.Abs(phaseStep) > SuspectPhaseStep;
    }

    /// <summary>Finds the zero of the determinant between two points, by secants kept inside that bracket.</summary>
    /// <param name="panel">The panel of both points.</param>
    /// <param name="lower">The point of lower u.</param>
    /// <param name="upper">The point of higher u.</param>
    /// <param name="logDeterminant">Gives log det at an energy, which lies so many eV from the last one.</param>
    /// <returns>
    /// The resonance's centre and half-width in the panel's variable. Null if the step of the phase comes from a pole
    /// (a surface state of a lead), or from a level that is as good as bound.
    /// </returns>
    public static (double Centre, double Width)? Locate(
        EnergyPanel panel, DeterminantSample lower, DeterminantSample upper,
        Func<EnergyPanel, double, double, Complex> logDeterminant)
    {
        double logMagnitudeOfPole = Math.Max(lower.LogMagnitude, upper.LogMagnitude) + RiseNearPole;
        var firstLower = lower;
        var firstUpper = upper;
        var previous = lower;
        var latest = upper;
        Complex previousZero = double.MaxValue;
        for (int step = 0; step < MostSteps; step++)
        {
            var zero = ZeroOfSecant(previous, latest);
            double width = Math.Abs(zero.Imaginary);
            double change = (zero - previousZero).Magnitude;
            double energyPerU = panel.Map(latest.U).Slope;
            if (change * energyPerU < NarrowestWidth && width * energyPerU < NarrowestWidth)
            {
                return null;
            }

            if (change < SettledShareOfWidth * width)
            {
                return (Math.Clamp(zero.Real, lower.U, upper.U), width);
            }

            // A secant that leaves the bracket gives way to bisection.
            bool isInBracket = zero.Real > lower.U && zero.Real < upper.U;
            double u = isInBracket ? zero.Real : (lower.U + upper.U) / 2;
            previousZero = zero;
            previous = latest;
            double spacing = Math.Abs(u - previous.U) * energyPerU;
            latest = new DeterminantSample(u, logDeterminant(panel, panel.Map(u).Energy, spacing));
            if (latest.LogMagnitude > logMagnitudeOfPole || (upper.U - lower.U) * energyPerU < NarrowestWidth)
            {
                return null;
            }

            if (IsSmooth(firstLower, latest, firstUpper))
            {
                return null;
            }

            // The new point replaces the end whose phase is nearer to its own, so the step stays in the bracket.
            if (Math.Cos(latest.Phase - lower.Phase) > Math.Cos(latest.Phase - upper.Phase))
            {
                lower = latest;
            }
            else
            {
                upper = latest;
            }
        }

        return null;
    }

    /// <summary>
    /// Whether the phase runs evenly through a point between two others, while the magnitude has no dip there. That is
    /// no resonance, but a wave that runs through many cells and back.
    /// </summary>
    private static bool IsSmooth(DeterminantSample lower, DeterminantSample middle, DeterminantSample upper)
    {
        double share = (middle.U - lower.U) / (upper.U - lower.U);
        double dip = double.Lerp(lower.LogMagnitude, upper.LogMagnitude, share) - middle.LogMagnitude;
        return dip < LeastDip && !MayLieBetween(lower, middle) && !MayLieBetween(middle, upper);
    }

    /// <summary>The complex u at which the determinant would vanish, if it were linear through two points.</summary>
    private static Complex ZeroOfSecant(DeterminantSample previous, DeterminantSample latest)
    {
        var ratio = Complex.Exp(previous.Log - latest.Log);
        return latest.U + ((previous.U - latest.U) / (1 - ratio));
    }
}
