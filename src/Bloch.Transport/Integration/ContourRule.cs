using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// Energies z above the real axis, and weights w for any product W of Fermi functions that vanishes far away, such that
/// Im ∫ W(E) G(E + i0) dE = Im Σ w G(z).
/// </summary>
/// <param name="Energies">The energies z, eV.</param>
/// <param name="Samples">The energies at which W is needed, eV.</param>
/// <param name="Weigh">
/// Turns the values at the samples, with a column for each W, into weights with a row for each z. It may overwrite the
/// values.
/// </param>
internal sealed record ContourRule(Complex[] Energies, Complex[] Samples, Func<Dense, Dense> Weigh)
{
    /// <summary>
    /// The least tolerance that a fitted rule meets, in electrons per cell. It errs by about so many even where the
    /// bands are empty, and the trapezoid rule does not.
    /// </summary>
    public const double LeastTolerance = 5e-8;

    /// <summary>The most points of the trapezoid rule that a fit replaces: its cost grows as their cube.</summary>
    public const int LongestFit = 300;

    /// <summary>If the rule is for a gap, an energy in it: all states below are those of holes, eV.</summary>
    public double? Cut { get; private init; }

    /// <summary>A quadrature rule along a path, by its points and weights dE.</summary>
    public static ContourRule Along(IEnumerable<(Complex Energy, Complex Weight)> path)
    {
        var points = path.ToArray();
        Complex[] energies = Array.ConvertAll(points, point => point.Energy);
        return new ContourRule(energies, Samples: energies, Weigh);

        Dense Weigh(Dense values)
        {
            for (int row = 0; row < points.Length; row++)
            {
                Blas.Scale(values.RowRange(row, 1), points[row].Weight);
            }

            return values;
        }
    }

    /// <summary>
    /// The rule of a <see cref="ContourFit"/>, which needs under half the points of <see cref="Contour.Line"/>. They
    /// are anchored at the Fermi level, so they do not move with the potential.
    /// </summary>
    /// <param name="level">The Fermi level, eV.</param>
    /// <param name="lowest">The lowest energy of any other Fermi step in W, eV.</param>
    /// <param name="highest">The highest energy of any other Fermi step in W, eV.</param>
    /// <param name="kT">The width of the steps, eV.</param>
    public static ContourRule Fitted(double level, double lowest, double highest, double kT)
    {
        // The evenly spaced points reach one point beyond the outermost Fermi steps.
        double spacing = ContourFit.Step * kT;
        int first = (int)Math.Floor(Math.Min(lowest - level, 0) / spacing) - 1;
        int last = (int)Math.Ceiling(Math.Max(highest - level, 0) / spacing) + 1;
        return Placed(ContourFit.Of(steps: last - first), origin: level + (first * spacing), kT);
    }

    /// <summary>The rule of a <see cref="GapContour"/>; null if the gap is too narrow for one.</summary>
    /// <param name="level">The Fermi level, eV.</param>
    /// <param name="gap">Energies at which no cell has any state, eV.</param>
    /// <param name="kT">The width of the Fermi step, eV.</param>
    public static ContourRule? AcrossGap(double level, (double Lowest, double Highest) gap, double kT)
    {
        double spacing = GapContour.Step * kT;
        int low = (int)Math.Ceiling((gap.Lowest - level) / spacing);
        int high = (int)Math.Floor((gap.Highest - level) / spacing);
        if (high - low < GapContour.NarrowestGap)
        {
            return null;
        }

        return Placed(GapContour.Fit(low, high), origin: level, kT) with { Cut = (gap.Lowest + gap.Highest) / 2 };
    }

    /// <summary>The rule of a fit, whose energies count from an origin in units of kT. Both are in eV.</summary>
    private static ContourRule Placed(ContourFit fit, double origin, double kT)
    {
        Complex[] energies = Array.ConvertAll(fit.Points, ToEnergy);
        Complex[] samples = Array.ConvertAll(fit.Samples, sample => ToEnergy(sample));
        return new ContourRule(energies, samples, Weigh);

        Complex ToEnergy(Complex position) => origin + (kT * position);

        Dense Weigh(Dense values)
        {
            var weights = Dense.Complex(fit.Points.Length, values.Columns);
            Blas.Multiply(fit.SamplesToWeights, values.RealPart, weights, -Math.PI * kT);
            return weights;
        }
    }
}
