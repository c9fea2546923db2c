using System.Numerics;

namespace Bloch;

/// <summary>
/// Finds resonances that lie between the points of a rule. However narrow one is, det(E M − H − Σ) has a zero just
/// below it, so the determinant's phase steps by π across it.
/// </summary>
internal static class Resonances
{
    // Narrower than this (eV), rounding hides a level's width, and it counts as bound.
    private const double Narrowest = 2e-12;

    public static bool LiesBetween(Complex logA, Complex logB) =>
        Math.Abs(Math.IEEERemainder(logA.Imaginary - logB.Imaginary, 2 * Math.PI)) > 2.2;

    /// <summary>
    /// The zero of the determinant in the panel's variable, by secants kept inside the bracket. Null if the step comes
    /// from a pole (a surface state of a lead), or from a level that is as good as bound.
    /// </summary>
    public static (double Centre, double Width)? Locate(
        EnergyPanel panel, (double U, Complex Log) a, (double U, Complex Log) b, Func<double, Complex> logDeterminant)
    {
        (double U, Complex Log) previous = a, latest = b;
        double start = Math.Max(a.Log.Real, b.Log.Real);
        Complex root = double.MaxValue;
        for (int i = 0; i < 40; i++)
        {
            var estimate = latest.U + ((previous.U - latest.U) / (1 - Complex.Exp(previous.Log - latest.Log)));
            double width = Math.Abs(estimate.Imaginary), slope = panel.Map(latest.U).Slope;
            double change = (estimate - root).Magnitude;
            if (change * slope < Narrowest && width * slope < Narrowest)
            {
                return null;
            }

            if (change < 0.3 * width)
            {
                return (Math.Clamp(estimate.Real, a.U, b.U), width);
            }

            root = estimate;
            double u = root.Real > a.U && root.Real < b.U ? root.Real : (a.U + b.U) / 2;
            (previous, latest) = (latest, (u, logDeterminant(panel.Map(u).Energy)));
            if (latest.Log.Real > start + 1.5 || (b.U - a.U) * slope < Narrowest)
            {
                return null;
            }

            bool besideA = Math.Cos(latest.Log.Imaginary - a.Log.Imaginary) > Math.Cos(
                latest.Log.Imaginary - b.Log.Imaginary);
            (a, b) = besideA ? (latest, b) : (a, latest);
        }

        return null;
    }
}
