namespace Bloch;

/// <summary>How far the fields of a gate's neighbours reach under it.</summary>
internal static class GateFringe
{
    // Between two plates in one dielectric, they fall to 1% over this many times the distance from the axis to a plate.
    private const double Distances = 3;

    // In a tube they decay faster, as the first zero of the Bessel function J₀ is to that of the cosine.
    private const double InTube = Math.PI / 2 / 2.405;

    // Å. They reach at least this far.
    private const double Least = 30;

    // The permittivity is read at so many points from the axis to the gate.
    private const int Samples = 64;

    /// <summary>That length, in Å.</summary>
    public static double Of(Electrostatics problem, Region gate)
    {
        var nearest = gate.Solids.MinBy(solid => Math.Max(solid.Nearest, solid.Inner));
        bool isTube = nearest.Inner > nearest.Nearest;
        var (x, y) = isTube
            ? (0, nearest.Inner)
            : (Math.Clamp(0, nearest.X0, nearest.X1), Math.Clamp(0, nearest.Y0, nearest.Y1));
        double inOneDielectric = Distances * double.Hypot(x, y) * (isTube ? InTube : 1);
        double stretch = Stretch(problem, x, y, (nearest.Z0 + nearest.Z1) / 2);
        return Math.Max(inOneDielectric * Math.Max(stretch, 1), Least);
    }

    /// <summary>
    /// How many times as far they reach through the layers between the axis and a point (x, y, z) of the gate. A body
    /// that screens better than its oxide carries them further: the factor is √(ε along the wire / ε across it).
    /// </summary>
    /// <remarks>
    /// The potential falls to the gate as a quarter of a cosine. So the field along the wire meets the layers side by
    /// side with the weight cos², and the field across it meets them in series with the weight sin².
    /// </remarks>
    private static double Stretch(Electrostatics problem, double x, double y, double z)
    {
        double along = 0;
        double inverseAcross = 0;
        for (int i = 0; i < Samples; i++)
        {
            double share = (i + 0.5) / Samples;
            var permittivity = problem.PermittivityAt(share * x, share * y, z);
            double across = Math.Abs(x) > Math.Abs(y) ? permittivity.InPlane : permittivity.OutOfPlane;
            along += permittivity.InPlane * (1 + double.CosPi(share)) / Samples;
            inverseAcross += (1 - double.CosPi(share)) / across / Samples;
        }

        return Math.Sqrt(along * inverseAcross);
    }
}
