using System.Numerics;
using Bloch.Numerics;
using MathNet.Numerics.Integration;

namespace Bloch;

/// <summary>The spinors of one j among the real harmonics of one l, with spin up along y.</summary>
internal static class SpinOrbitShell
{
    /// <summary>A column for each spinor: its coefficients on each harmonic with spin up, then spin down.</summary>
    /// <param name="l">The orbital angular momentum.</param>
    /// <param name="j">The total one; null for all spinors.</param>
    public static Dense Spinors(int l, double? j)
    {
        // σ·L is l for j = l + 1/2, and −l − 1 for the 2l spinors of j = l − 1/2.
        int n = (2 * l) + 1;
        var x = Momentum(l, new(1, 0, 0));
        var y = Momentum(l, new(0, 1, 0));
        var z = Momentum(l, new(0, 0, 1));
        var coupling = Dense.Complex(2 * n, 2 * n);
        Blas.Add(1, y, coupling.Block(0, 0, n, n));
        Blas.Add(-1, y, coupling.Block(n, n, n, n));
        Blas.Combine(1, z, -Complex.ImaginaryOne, x, coupling.Block(0, n, n, n));
        Blas.Combine(1, z, Complex.ImaginaryOne, x, coupling.Block(n, 0, n, n));
        var vectors = Dense.Complex(2 * n, 2 * n);
        HermitianEigen.Solve(coupling, new double[2 * n], vectors);
        if (j is null)
        {
            return vectors;
        }

        return j > l ? vectors.ColumnRange(2 * l, n + 1) : vectors.ColumnRange(0, 2 * l);
    }

    /// <summary>L = −i r × ∇ along an axis, by a rule that is exact on the sphere up to l = 3.</summary>
    private static Dense Momentum(int l, Cartesian axis)
    {
        const double Step = 1e-5;
        const int Meridians = 8;
        var rule = new GaussLegendreRule(-1, 1, 4);
        int n = (2 * l) + 1;
        var matrix = Dense.Complex(n, n);
        double[] At(Cartesian r)
        {
            double[] values = new double[SolidHarmonics.Count];
            SolidHarmonics.Evaluate(r, values);
            return values[(l * l)..];
        }

        for (int point = 0; point < rule.Order * Meridians; point++)
        {
            var (ring, meridian) = Math.DivRem(point, Meridians);
            var across = Complex.FromPolarCoordinates(
                Math.Sqrt(1 - Math.Pow(rule.Abscissas[ring], 2)), Math.Tau * meridian / Meridians);
            var r = new Cartesian(across.Real, across.Imaginary, rule.Abscissas[ring]);
            double weight = rule.Weights[ring] * Math.Tau / Meridians;

            // axis · (r × ∇) is the derivative under a rotation about the axis, taken here by central differences.
            var turn = Step * axis.Cross(r);
            double[] here = At(r);
            double[] ahead = At(r + turn);
            double[] behind = At(r - turn);
            for (int row = 0; row < n; row++)
            {
                for (int column = 0; column < n; column++)
                {
                    double change = ahead[column] - behind[column];
                    matrix.ImaginaryPart[row, column] -= weight * here[row] * change / (2 * Step);
                }
            }
        }

        return matrix;
    }
}
