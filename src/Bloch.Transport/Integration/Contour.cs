using System.Numerics;

namespace Bloch;

/// <summary>
/// A path above the real axis whose weighted Green's functions give ∫ w(E) G(E + i0) dE, with every bound state
/// included. The weight w is a product of Fermi functions of the width kT₀ that splits electrons from holes. For
/// contacts that are colder than T₀, <see cref="MatsubaraRule"/> adds the difference.
/// </summary>
internal static class Contour
{
    // The line reaches so many kT₀ beyond the Fermi level and every mid-gap.
    private const double TailInKT = 15;

    // With a step of so many kT₀, the error of the trapezoid rule is exp(−π²/0.7) = 8e-7.
    private const double StepInKT = 0.7;

    /// <summary>
    /// The trapezoid rule on Im E = π kT₀/2, midway to the poles of the Fermi function. The points are anchored at the
    /// Fermi level, so they do not move with the potential.
    /// </summary>
    /// <param name="level">The Fermi level, eV.</param>
    /// <param name="lowest">The lowest mid-gap of any cell, eV.</param>
    /// <param name="highest">The highest mid-gap of any cell, eV.</param>
    /// <param name="splitKT">kT₀, eV.</param>
    public static IEnumerable<(Complex Energy, Complex Weight)> Line(
        double level, double lowest, double highest, double splitKT)
    {
        double step = StepInKT * splitKT;
        double tail = TailInKT * splitKT;
        double height = Math.PI * splitKT / 2;
        int first = (int)Math.Floor((Math.Min(lowest - level, 0) - tail) / step);
        int last = (int)Math.Ceiling((Math.Max(highest - level, 0) + tail) / step);
        for (int j = first; j <= last; j++)
        {
            yield return (new Complex(level + (j * step), height), step);
        }
    }
}
