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
        List<(double Distance, Cartesian At)> points = [(0, path[0])];
        foreach (var line in path.Zip(path[1..], (from, to) => to - from))
        {
            var (distance, from) = points[^1];
            double count = Math.Ceiling(line.Norm / step);
            points.AddRange(Enumerable.Range(1, checked((int)count))
                .Select(i => (distance + (i / count * line.Norm), from + (i / count * line))));
        }

        return [.. points.Select(point => (point.Distance, LevelsAt(point.At, bands, control)))];
    }

    private Cartesian WaveVector((double Across, double Along) k) => Math.PI * new Cartesian(
        Guard.Finite(k.Across, "a wave vector") / lattice.Width, 0,
        Guard.Finite(k.Along, "a wave vector") / lattice.Period);

    private IReadOnlyList<Energy> LevelsAt(Cartesian k, int bands, RunControl? control) =>
        (k.X == 0 && !Crystal.IsSheet ? this : AtTransverse(k.X * lattice.Width / Math.PI))
        .Solve(k.Z * lattice.Period / Math.PI, bands, control).Energies;
}
