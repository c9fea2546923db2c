using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// Finds the vacuum level of an imported run: the plateau that its potential reaches away from the atoms.
/// </summary>
/// <remarks>
/// That is not always the potential farthest from them. A dipole correction puts a steep ramp into the vacuum, and a
/// cutoff of the Coulomb interaction a ridge. So the potential is followed outward for as long as it flattens.
/// </remarks>
internal static class VacuumLevels
{
    // Å. The potential is averaged over shells of this thickness about the atoms.
    private const double Shell = 0.5;

    // Å. The shells start at this distance, where the potential no longer has the atoms' shape.
    private const double Nearest = 2;

    // eV/Å. A slope that exceeds the least one so far by this much belongs to a ramp or a ridge.
    private const double Steeper = 0.15;

    // eV. A smaller difference between the two sides of a sheet is within the error of either level.
    private const double LeastStep = 0.05;

    /// <summary>
    /// The level on the run's scale, and how far that above a sheet lies over that below it; eV. If the two differ, the
    /// level is their mean.
    /// </summary>
    public static (double Level, double Step) Of(ImportedCrystal crystal)
    {
        var lines = Lines(crystal);
        double farthest = lines.Max(line => line.Distance);
        double far = lines.Where(line => line.Distance > farthest - Shell).Average(line => line.Potential);
        if (!crystal.Lattice.IsSheet)
        {
            return (BeforeRamp(lines) ?? far, 0);
        }

        // The middle of the vacuum parts the two sides.
        double middle = lines.MaxBy(line => line.Distance).Height;
        double FromMiddle(Line line) => Math.IEEERemainder(line.Height - middle, crystal.Lattice.Height);
        double? above = BeforeRamp([.. lines.Where(line => FromMiddle(line) <= 0)]);
        double? below = BeforeRamp([.. lines.Where(line => FromMiddle(line) >= 0)]);
        double level = ((above ?? far) + (below ?? far)) / 2;
        double step = (above ?? far) - (below ?? far);
        if (above is null && below is null)
        {
            // Without a ramp, a polar sheet's step is made up for by a uniform field through the whole box.
            var central = lines.Where(line => Math.Abs(FromMiddle(line)) < 2 * Shell).ToArray();
            double slope = central.Sum(line => FromMiddle(line) * (line.Potential - far))
                / central.Sum(line => FromMiddle(line) * FromMiddle(line));
            step = IsMirrorImage(crystal) ? 0 : -slope * crystal.Lattice.Height;
        }

        return (level, Math.Abs(step) < LeastStep ? 0 : step);
    }

    /// <summary>
    /// Whether the two sides of a sheet have the same atoms at the same heights, so that it has no dipole.
    /// </summary>
    private static bool IsMirrorImage(ImportedCrystal crystal)
    {
        double centre = crystal.Sites.Average(site => site.Place.V);
        bool AreImages(Site a, Site b) =>
            a.Element == b.Element && Math.Abs(a.Place.V + b.Place.V - (2 * centre)) * crystal.Lattice.Height < 1e-3;
        return crystal.Sites.All(site => crystal.Sites.Any(other => AreImages(site, other)));
    }

    /// <summary>The potential where it is flattest before a ramp or a ridge; null if there is none.</summary>
    private static double? BeforeRamp(Line[] lines)
    {
        var linesByShell = lines
            .Where(line => line.Distance >= Nearest)
            .GroupBy(line => (int)(line.Distance / Shell))
            .OrderBy(shell => shell.Key);
        List<(double Distance, double Potential)> shells = [];
        foreach (var shell in linesByShell)
        {
            shells.Add((shell.Average(line => line.Distance), shell.Average(line => line.Potential)));
        }

        (double Slope, double Potential) flattest = (double.PositiveInfinity, 0);
        foreach (var (inner, outer) in shells.Zip(shells.Skip(1)))
        {
            double apart = Math.Max(outer.Distance - inner.Distance, Shell);
            double slope = Math.Abs(outer.Potential - inner.Potential) / apart;
            if (slope > flattest.Slope + Steeper)
            {
                return flattest.Potential;
            }

            if (slope < flattest.Slope)
            {
                flattest = (slope, outer.Potential);
            }
        }

        return null;
    }

    /// <summary>Lines along z, about a third of an Å apart.</summary>
    private static Line[] Lines(ImportedCrystal crystal)
    {
        var lattice = crystal.Lattice;
        var potential = crystal.Potential;
        int nx = Fft3D.GoodSize((int)(3 * lattice.Width));
        int ny = Fft3D.GoodSize((int)(3 * double.Hypot(lattice.Height, lattice.Shear)));

        // On a coarse grid the components fold onto each other, and the values at its points stay exact.
        static int Folded(int index, int points) => ((index % points) + points) % points;
        var values = new Complex[nx * ny];
        for (int x = -potential.Reach.X; x <= potential.Reach.X; x++)
        {
            for (int y = -potential.Reach.Y; y <= potential.Reach.Y; y++)
            {
                values[(Folded(x, nx) * ny) + Folded(y, ny)] += potential[new(x, y, 0)];
            }
        }

        Fft3D.Transform(values, nx, ny, 1, +1);
        Fractional[] atoms = [.. crystal.Sites.Select(site => site.Place with { W = 0 }).Distinct()];
        Fractional[] images = [default, new(1, 0, 0), new(-1, 0, 0), new(0, 1, 0), new(0, -1, 0)];
        double Distance(Fractional step) => images.Min(image => lattice.Distance(step.Wrapped + image));
        var lines = new Line[values.Length];
        for (int i = 0; i < lines.Length; i++)
        {
            var place = new Fractional((double)(i / ny) / nx, (double)(i % ny) / ny, 0);
            double distance = atoms.Min(atom => Distance(place - atom));
            lines[i] = new Line(distance, place.V * lattice.Height, values[i].Real);
        }

        return lines;
    }

    /// <summary>
    /// A line along z: its distance from the nearest atom and its y in Å, and its mean potential in eV.
    /// </summary>
    private readonly record struct Line(double Distance, double Height, double Potential);
}
