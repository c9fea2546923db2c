using System.Collections.Concurrent;
using System.Numerics;

namespace Bloch;

/// <summary>
/// The points of a <see cref="ContourFit"/> for a device whose cells share a gap. Energies are in kT from the Fermi
/// level.
/// </summary>
/// <remarks>
/// No state lies in the gap, so the weight may do anything there. It then has only two features: the Fermi step, and
/// the cut between electrons and holes. A column of points above each follows it to 1e-7, with about 15 points in all.
/// </remarks>
internal static class GapContour
{
    /// <summary>The ends of a gap are rounded inward to multiples of this, so that its fits can be kept.</summary>
    public const double Step = 2;

    /// <summary>In steps. A narrower gap would need too many points.</summary>
    public const int NarrowestGap = 4;

    // The first points above the Fermi level are the poles of the Fermi function. After about so many they spread out.
    private const double NearPoles = 9;

    // The points above the gap lie at its half-width times sinh u, as in Zolotarev's rational approximation of a step.
    // This is the spacing of u.
    private const double GapSpacing = 0.4;

    // Each column ends at a multiple of the distance from the Fermi level to the far end of the gap.
    private const double FermiColumnHeight = 2;
    private const double GapColumnHeight = 3;

    // That distance counts as no less than this, so that the first column always reaches beyond the Fermi step.
    private const double LeastDistance = 20;

    // The samples lie at sinh u or cosh u times a width, for u up to this. That is beyond the deepest core state.
    private const double FarthestSample = 9;

    // The spacing of that u.
    private const double SampleSpacing = 0.08;

    // The width by which the samples about the Fermi level are scaled.
    private const double FermiWidth = 2;

    private static readonly ConcurrentDictionary<(int Low, int High), ContourFit> FitsByGap = [];

    /// <summary>The fit for a gap between two multiples of <see cref="Step"/>.</summary>
    public static ContourFit Fit(int low, int high) => FitsByGap.GetOrAdd((low, high), _ =>
    {
        double centre = Step * (low + high) / 2;
        double halfWidth = Step * (high - low) / 2;
        return ContourFit.Through(PlacePoints(centre, halfWidth), PlaceSamples(centre, halfWidth));
    });

    private static Complex[] PlacePoints(double centre, double halfWidth)
    {
        double distance = Math.Abs(centre) + halfWidth;
        List<Complex> points = [];
        void AddColumn(double place, double top, Func<double, double> height)
        {
            for (double j = 0.5; height(j) <= top; j++)
            {
                points.Add(new Complex(place, height(j)));
            }
        }

        static double Spread(double j) => Math.Exp(Math.Pow(Math.Max(j - 1, 0) / NearPoles, 3));
        AddColumn(0, FermiColumnHeight * Math.Max(distance, LeastDistance), j => 2 * Math.PI * j * Spread(j));
        AddColumn(centre, GapColumnHeight * distance, j => halfWidth * Math.Sinh(GapSpacing * j));
        return [.. points];
    }

    /// <summary>Samples that crowd at the Fermi level and at both ends of the gap, with none inside it.</summary>
    private static double[] PlaceSamples(double centre, double halfWidth)
    {
        List<double> samples = [];
        for (double u = 0; u < FarthestSample; u += SampleSpacing)
        {
            double fromLevel = FermiWidth * Math.Sinh(u + (SampleSpacing / 2));
            double[] aboutLevel = [fromLevel, -fromLevel];
            samples.AddRange(aboutLevel.Where(sample => Math.Abs(sample - centre) > halfWidth));
            samples.AddRange(centre - (halfWidth * Math.Cosh(u)), centre + (halfWidth * Math.Cosh(u)));
        }

        return [.. samples];
    }
}
