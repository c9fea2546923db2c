using System.Collections.Concurrent;
using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>Points above the real axis whose weights come from a least-squares fit, in units of kT.</summary>
/// <remarks>
/// G is a sum of terms 1/(z − e) with real e. So a rule for a product W of Fermi functions need only make
/// Im Σ w/(z − e) = −π W(e) for every real e. The fit does that to 1e-6.
/// </remarks>
/// <param name="Points">The points z.</param>
/// <param name="Samples">The real energies e at which the fit is made.</param>
/// <param name="SamplesToWeights">The matrix that turns −π W at the samples into the weights w.</param>
internal sealed record ContourFit(Complex[] Points, double[] Samples, Dense SamplesToWeights)
{
    /// <summary>
    /// The spacing of the points, in kT. The Fourier transform of W falls as exp(−π kT t), and two real weights a point
    /// resolve it up to t = 2π/step.
    /// </summary>
    public const double Step = 1.2;

    // Beyond each end of the evenly spaced points, so many more lie on an arc that turns upward.
    private const int ArcPoints = 4;

    // Radians. The arc turns by this angle in all.
    private const double ArcAngle = 1.4;

    // Each step along the arc is this factor longer than the one before.
    private const double ArcGrowth = 1.1;

    // Below the evenly spaced points there are so many samples to a step.
    private const int SamplesPerStep = 3;

    // Beyond the ends, each gap between samples is this factor wider than the one before.
    private const double SampleGrowth = 1.1;

    // In kT. The samples reach this far beyond the ends.
    private const double FarthestSample = 500;

    // The fit leaves out singular values below this share of the largest.
    private const double LeastSingularValue = 1e-8;

    private static readonly ConcurrentDictionary<int, ContourFit> FitsBySteps = [];

    /// <summary>The fit for Fermi steps that lie between zero and so many times <see cref="Step"/>.</summary>
    public static ContourFit Of(int steps) =>
        FitsBySteps.GetOrAdd(steps, _ => Through(PlacePoints(steps), PlaceSamples(steps)));

    /// <summary>The fit of some points at some samples.</summary>
    public static ContourFit Through(Complex[] points, double[] samples) =>
        new(points, samples, SolveForWeights(points, samples));

    /// <summary>Evenly spaced points at the height of the first Fermi pole, and then those of the two arcs.</summary>
    private static Complex[] PlacePoints(int steps)
    {
        List<Complex> points = [];
        for (int j = 0; j <= steps; j++)
        {
            points.Add(new Complex(j * Step, Math.PI));
        }

        var leftEnd = points[0];
        var rightEnd = points[^1];
        var alongArc = Complex.Zero;
        for (int j = 1; j <= ArcPoints; j++)
        {
            alongArc += Complex.FromPolarCoordinates(Step * Math.Pow(ArcGrowth, j), ArcAngle * j / ArcPoints);
            points.Add(rightEnd + alongArc);
            points.Add(leftEnd - Complex.Conjugate(alongArc));
        }

        return [.. points];
    }

    /// <summary>Evenly spaced samples, and then ones that thin out into both tails.</summary>
    private static double[] PlaceSamples(int steps)
    {
        List<double> samples = [];
        for (int j = 0; j <= SamplesPerStep * steps; j++)
        {
            samples.Add(j * Step / SamplesPerStep);
        }

        double spacing = Step / SamplesPerStep;
        for (double distance = spacing; distance < FarthestSample; distance = (SampleGrowth * distance) + spacing)
        {
            samples.Add(-distance);
            samples.Add((steps * Step) + distance);
        }

        return [.. samples];
    }

    /// <summary>The pseudo-inverse of the design matrix A. With A = U σ Vᵀ, it is (Aᵀ U/σ) (U/σ)ᵀ.</summary>
    private static Dense SolveForWeights(Complex[] points, double[] samples)
    {
        int count = points.Length;
        var design = DesignMatrix(points, samples);
        var left = Dense.Real(samples.Length, 2 * count);
        double[] singularValues = new double[2 * count];
        Svd.Left(design, singularValues, left);

        double least = LeastSingularValue * singularValues[0];
        double[] inverses = Array.ConvertAll(singularValues, value => value > least ? 1 / value : 0);
        Blas.ScaleColumns(left, inverses);
        var right = Blas.Product(design, left, Op.Transpose);

        var samplesToWeights = Dense.Complex(count, samples.Length);
        Blas.Multiply(right.RowRange(0, count), left, samplesToWeights.RealPart, opB: Op.Transpose);
        Blas.Multiply(right.RowRange(count, count), left, samplesToWeights.ImaginaryPart, opB: Op.Transpose);
        return samplesToWeights;
    }

    /// <summary>The matrix that turns all Re w, and then all Im w, into Im Σ w/(z − e) at each sample e.</summary>
    private static Dense DesignMatrix(Complex[] points, double[] samples)
    {
        var design = Dense.Real(samples.Length, 2 * points.Length);
        for (int sample = 0; sample < samples.Length; sample++)
        {
            for (int point = 0; point < points.Length; point++)
            {
                var pole = 1 / (points[point] - samples[sample]);
                design[sample, point] = pole.Imaginary;
                design[sample, points.Length + point] = pole.Real;
            }
        }

        return design;
    }
}
