namespace Bloch;

public sealed partial class PlaneWaveHamiltonian
{
    /// <summary>The lowest bands along straight lines through the zone of the rectangular cell.</summary>
    /// <param name="corners">Each in units of π/width across, which in a wire is 0, and of π/period along.</param>
    /// <param name="bands">How many.</param>
    /// <param name="step">The largest distance between two points, 1/Å.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    /// <returns>For each point, its distance along the path in 1/Å, and its energies.</returns>
    public IReadOnlyList<(double Distance, IReadOnlyList<Energy> Energies)> BandsAlong(
        IEnumerable<(double Across, double Along)> corners, int bands, double step = 0.05, RunControl? control = null)
    {
        ArgumentNullException.ThrowIfNull(corners);
        Cartesian[] path = [.. corners.Select(WaveVector)];
        Guard.AtLeast(path.Length, 2, "the number of corners", nameof(corners));
        Guard.Positive(step, "a step in 1/angstrom");
        var points = PointsAlong(path, step);
        return [.. points.Select(point => (point.Distance, LevelsAt(point.At, bands, control)))];
    }

    /// <summary>Points at most a step apart on the lines between corners, with their distances on the path.</summary>
    private static List<(double Distance, Cartesian At)> PointsAlong(Cartesian[] corners, double step)
    {
        List<(double Distance, Cartesian At)> points = [(0, corners[0])];
        for (int corner = 1; corner < corners.Length; corner++)
        {
            var line = corners[corner] - corners[corner - 1];
            var (distance, start) = points[^1];
            int count = checked((int)Math.Ceiling(line.Norm / step));
            for (int point = 0; point < count; point++)
            {
                double share = (point + 1.0) / count;
                points.Add((distance + (share * line.Norm), start + (share * line)));
            }
        }

        return points;
    }

    /// <summary>A wave vector in 1/Å, from its parts in units of π/width and π/period.</summary>
    private Cartesian WaveVector((double Across, double Along) k)
    {
        double across = Guard.Finite(k.Across, "a wave vector") / lattice.Width;
        double along = Guard.Finite(k.Along, "a wave vector") / lattice.Period;
        return Math.PI * new Cartesian(across, 0, along);
    }

    /// <summary>The lowest levels at a wave vector in 1/Å.</summary>
    private IReadOnlyList<Energy> LevelsAt(Cartesian k, int bands, RunControl? control)
    {
        // A wire is refused here if it is asked for a wave vector across it.
        var hamiltonian = k.X == 0 && !Crystal.IsSheet ? this : AtTransverse(k.X * lattice.Width / Math.PI);
        return hamiltonian.Solve(k.Z * lattice.Period / Math.PI, bands, control).Energies;
    }
}
