using System.Numerics;
using MathNet.Numerics;

namespace Bloch;

/// <summary>
/// The rule for ∫ (f(T) − f(T₀)) G(E + i0) dE, where T is the contacts' temperature and T₀ the higher one that splits
/// electrons from holes.
/// </summary>
/// <remarks>
/// Closing the contour leaves the difference of two Matsubara sums, −2πi kT Σ G(μ + iω_n). They cancel where G is
/// smooth on the scale of kT₀, so a smooth cut-off ends both at 64 kT₀. Below that, ωG is analytic for
/// |Im ln ω| &lt; π/2, and a Chebyshev interpolant in ln ω replaces it. So the cost grows only as ln(1/T).
/// </remarks>
internal sealed class MatsubaraRule
{
    // Both sums end at a frequency of so many kT₀.
    private const double HighestFrequency = 64;

    // In kT₀. The cut-off is ½ erfc(ω/width − centre), with this width.
    private const double CutOffWidth = 8;

    // In widths. The cut-off falls to one half here, midway to the highest frequency.
    private const double CutOffCentre = 4;

    // The interpolant has enough nodes for an error of about e to the minus this.
    private const double ErrorExponent = 16;

    // dG/dω is a central difference over this share of ω.
    private const double RelativeDifferenceStep = 1e-4;

    // Added to the distance in ln ω from a node, so that a frequency on the node divides by no zero.
    private const double TinyDistance = 1e-30;

    private readonly double splitKT;

    // The frequencies ω at which G is solved, eV.
    private readonly double[] nodes;

    // Each node's factor in the barycentric formula of the interpolant.
    private readonly double[] barycentric;

    // The weights of G at the nodes in the sums of G, and in the sums of dG/dω.
    private readonly double[] valueWeights;
    private readonly double[] derivativeWeights;

    // Room for the terms of the barycentric formula at one frequency.
    private readonly double[] terms;

    private MatsubaraRule(double contactKT, double splitKT)
    {
        this.splitKT = splitKT;
        double lowestLog = Math.Log(Math.PI * contactKT);
        double halfRange = (Math.Log(HighestFrequency * splitKT) - lowestLog) / 2;

        // The error falls with each node by this exponent, which the strip where ωG is analytic sets.
        double convergenceRate = Math.Asinh(Math.PI / 2 / halfRange);
        int count = (int)Math.Ceiling(ErrorExponent / convergenceRate);
        nodes = new double[count];
        barycentric = new double[count];
        for (int m = 0; m < count; m++)
        {
            double angle = Math.PI * (m + 0.5) / count;
            int sign = int.IsEvenInteger(m) ? 1 : -1;
            nodes[m] = Math.Exp(lowestLog + (halfRange * (1 - Math.Cos(angle))));
            barycentric[m] = sign * Math.Sin(angle);
        }

        valueWeights = new double[count];
        derivativeWeights = new double[count];
        terms = new double[count];
    }

    /// <summary>
    /// The energies, with their weights in the integral and in its derivative by μ. There are none unless T &lt; T₀.
    /// </summary>
    /// <param name="level">The Fermi level μ, eV.</param>
    /// <param name="contactKT">kT, eV.</param>
    /// <param name="splitKT">kT₀, eV.</param>
    public static (Complex Energy, Complex Weight, Complex Slope)[] Points(
        double level, double contactKT, double splitKT)
    {
        if (contactKT >= splitKT)
        {
            return [];
        }

        var rule = new MatsubaraRule(contactKT, splitKT);
        rule.AddSum(contactKT, sign: 1);
        rule.AddSum(splitKT, sign: -1);

        var points = new (Complex Energy, Complex Weight, Complex Slope)[rule.nodes.Length];
        for (int m = 0; m < points.Length; m++)
        {
            // The sums have the factor −i, and dG/dμ = −i dG/dω brings another.
            points[m].Energy = new Complex(level, rule.nodes[m]);
            points[m].Weight = new Complex(0, -rule.valueWeights[m]);
            points[m].Slope = -rule.derivativeWeights[m];
        }

        return points;
    }

    /// <summary>Adds the sum over the frequencies ω_n = (2n + 1) π kT, each of weight 2π kT and cut off.</summary>
    private void AddSum(double kT, int sign)
    {
        for (double omega = Math.PI * kT; omega < HighestFrequency * splitKT; omega += 2 * Math.PI * kT)
        {
            double twiceCutOff = SpecialFunctions.Erfc((omega / (CutOffWidth * splitKT)) - CutOffCentre);
            double weight = sign * Math.PI * kT * twiceCutOff;
            SpreadOverNodes(omega, weight, valueWeights);

            double step = RelativeDifferenceStep * omega;
            SpreadOverNodes(omega + step, weight / (2 * step), derivativeWeights);
            SpreadOverNodes(omega - step, -weight / (2 * step), derivativeWeights);
        }
    }

    /// <summary>Turns a weight of G at one frequency into weights at the nodes, by interpolating ωG.</summary>
    private void SpreadOverNodes(double omega, double weight, double[] nodeWeights)
    {
        double sum = 0;
        for (int m = 0; m < nodes.Length; m++)
        {
            terms[m] = barycentric[m] / (Math.Log(omega / nodes[m]) + TinyDistance);
            sum += terms[m];
        }

        double factor = weight / omega / sum;
        for (int m = 0; m < nodes.Length; m++)
        {
            nodeWeights[m] += factor * terms[m] * nodes[m];
        }
    }
}
