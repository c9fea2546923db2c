namespace Bloch;

/// <summary>The permittivity of the bricks of a tensor mesh, whose planes include all flat interfaces.</summary>
internal sealed class BrickPermittivity(Electrostatics problem)
{
    /// <summary>The samples along x and along y in a brick that a round interface cuts.</summary>
    private const int Samples = 8;
    private readonly double[] radii = [.. problem.Dielectrics.SelectMany(d => d.Region.Solids)
        .SelectMany(s => new[] { s.Inner, s.Outer }).Where(r => r > 0 && double.IsFinite(r)).Distinct()];

    /// <summary>The permittivity along each axis. A round interface that cuts the brick makes them differ.</summary>
    public (double X, double Y, double Z) Of(in Solid brick)
    {
        var centre = problem.PermittivityAt((brick.X0 + brick.X1) / 2, (brick.Y0 + brick.Y1) / 2,
            (brick.Z0 + brick.Z1) / 2);
        foreach (double radius in radii)
        {
            if (brick.Nearest < radius && radius < brick.Farthest)
            {
                return Mixed(brick) ?? (centre.InPlane, centre.OutOfPlane, centre.InPlane);
            }
        }

        return (centre.InPlane, centre.OutOfPlane, centre.InPlane);
    }

    /// <summary>
    /// A fine laminate: across the interface its layers are in series, along it in parallel. Metal takes no part, and
    /// a brick that is all metal gives null.
    /// </summary>
    private (double, double, double)? Mixed(in Solid brick)
    {
        double z = (brick.Z0 + brick.Z1) / 2;
        List<Permittivity> layers = new(Samples * Samples);
        for (int n = 0; n < Samples * Samples; n++)
        {
            double x = double.Lerp(brick.X0, brick.X1, (n / Samples + 0.5) / Samples);
            double y = double.Lerp(brick.Y0, brick.Y1, (n % Samples + 0.5) / Samples);
            if (!InMetal(x, y, z))
            {
                layers.Add(problem.PermittivityAt(x, y, z));
            }
        }

        if (layers.Count == 0)
        {
            return null;
        }

        // The permittivity along an axis, given the square of the interface's normal along it.
        double Along(Func<Permittivity, double> component, double normalSquared)
        {
            double inParallel = layers.Average(component);
            double inverseInSeries = layers.Average(layer => 1 / component(layer));
            return 1 / double.Lerp(1 / inParallel, inverseInSeries, normalSquared);
        }

        // That normal points away from the axis.
        double cx = brick.X0 + brick.X1;
        double cy = brick.Y0 + brick.Y1;
        double alongX = cx * cx / Math.Max(cx * cx + cy * cy, 1e-300);
        return (Along(e => e.InPlane, alongX), Along(e => e.OutOfPlane, 1 - alongX), Along(e => e.InPlane, 0));
    }

    private bool InMetal(double x, double y, double z)
    {
        for (int gate = 0; gate < problem.Gates.Count; gate++)
        {
            if (problem.Gates[gate].Region.Contains(x, y, z))
            {
                return true;
            }
        }

        return false;
    }
}
