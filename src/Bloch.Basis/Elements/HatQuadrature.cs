using Bloch.Numerics;
using MathNet.Numerics.Integration;

namespace Bloch;

/// <summary>Gauss points along z for products of harmonics and hats. No panel straddles a kink of the hats.</summary>
internal sealed class HatQuadrature
{
    // The rule on one panel is exact to rounding over so many half-waves.
    private const int HalfWavesPerPanel = 16;

    private static readonly GaussLegendreRule Gauss = new(0, 1, 2 * HalfWavesPerPanel);

    private readonly double[] points;
    private readonly double[] weights;

    /// <param name="element">The hats.</param>
    /// <param name="from">The start of the range, in Å from the start of the cell.</param>
    /// <param name="to">Its end.</param>
    /// <param name="halfWavesPerLength">The half-waves in each Å of the fastest product to be integrated.</param>
    public HatQuadrature(Element element, double from, double to, double halfWavesPerLength)
    {
        List<double> allPoints = [];
        List<double> allWeights = [];
        foreach (var (start, end) in element.Pieces(from, to))
        {
            int panels = 1 + (int)(halfWavesPerLength * (end - start) / HalfWavesPerPanel);
            double width = (end - start) / panels;
            for (int panel = 0; panel < panels; panel++)
            {
                double panelStart = start + (panel * width);
                for (int i = 0; i < Gauss.Order; i++)
                {
                    allPoints.Add(panelStart + (Gauss.GetAbscissa(i) * width));
                    allWeights.Add(Gauss.GetWeight(i) * width);
                }
            }
        }

        points = [.. allPoints];
        weights = [.. allWeights];
    }

    /// <summary>A function of a harmonic and of z, with a row for each harmonic and a column for each point.</summary>
    public Dense Tabulate(double[] harmonics, Func<double, double, double> function)
    {
        var table = Dense.Real(harmonics.Length, points.Length);
        for (int row = 0; row < harmonics.Length; row++)
        {
            for (int point = 0; point < points.Length; point++)
            {
                table[row, point] = function(harmonics[row], points[point]);
            }
        }

        return table;
    }

    /// <summary>∫ p(z) factor(z) q(z) dz between the rows of two such tables.</summary>
    public Dense Integrate(Dense p, Func<double, double> factor, Dense q)
    {
        double[] factors = new double[points.Length];
        for (int point = 0; point < points.Length; point++)
        {
            factors[point] = factor(points[point]) * weights[point];
        }

        var weighted = Blas.Clone(p);
        Blas.ScaleColumns(weighted, factors);
        var integrals = Dense.Real(p.Rows, q.Rows);
        Blas.Multiply(weighted, q, integrals, opB: Op.Transpose);
        return integrals;
    }
}
