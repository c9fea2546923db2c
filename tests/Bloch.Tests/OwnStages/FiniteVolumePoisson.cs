namespace Bloch.Tests;

/// <summary>
/// Seven-point finite volumes on a uniform charge grid that fills the box, solved by plain conjugate gradients.
/// </summary>
internal sealed class FiniteVolumePoisson : IPoissonSolver
{
    // e²/ε₀, eV Å.
    private const double Coulomb = 180.9512819;

    public IPoissonSystem Discretise(Electrostatics problem, ChargeGrid grid, RunControl? control = null) =>
        new Volumes(problem, grid);

    private sealed class Volumes : IPoissonSystem
    {
        private readonly ChargeGrid grid;
        private readonly List<(int A, int B, double Capacitance)> links = [];
        private readonly double[] donors;
        private readonly int[] gateOf;
        private readonly double[] u;

        public Volumes(Electrostatics problem, ChargeGrid grid)
        {
            (this.grid, donors, u) = (grid, new double[grid.Count], new double[grid.Count]);
            gateOf = [.. Enumerable.Range(0, grid.Count)
                .Select(j => problem.Gates.ToList().FindIndex(g => g.Region.Contains(grid[j])))];
            int[] strides = [grid.Y.Count, 1, grid.X.Count * grid.Y.Count];
            double[] steps = [.. new[] { grid.X, grid.Y, grid.Z }.Select(axis => (axis[1] - axis[0]).Angstroms)];
            double volume = steps[0] * steps[1] * steps[2];

            // Each brick gives an eighth of its dopants to each corner, and a quarter of its capacitance to each edge.
            foreach (int first in Enumerable.Range(0, grid.Count))
            {
                var at = grid[first];
                var centre = Position.FromAngstroms(at.X.Angstroms + (steps[0] / 2), at.Y.Angstroms + (steps[1] / 2),
                    at.Z.Angstroms + (steps[2] / 2));
                for (int corner = 0; corner < 8 && problem.Box.Contains(centre); corner++)
                {
                    int node = first + Enumerable.Range(0, 3).Sum(axis => ((corner >> axis) & 1) * strides[axis]);
                    donors[node] += problem.DopingAt(centre).PerCubicAngstrom * volume / 8;
                    links.AddRange(Enumerable.Range(0, 3).Where(axis => ((corner >> axis) & 1) == 0).Select(axis =>
                        (node, node + strides[axis],
                            problem.PermittivityAt(centre) * volume / (4 * Coulomb * steps[axis] * steps[axis]))));
                }
            }

            links = [.. links.GroupBy(l => (l.A, l.B),
                (ends, parts) => (ends.A, ends.B, parts.Sum(l => l.Capacitance)))];
        }

        public void Solve(PoissonLoad load, Span<double> potential)
        {
            double[] screening = load.Screening.IsEmpty ? new double[u.Length] : load.Screening.ToArray();
            double[] electrons = load.Electrons.IsEmpty ? new double[u.Length] : load.Electrons.ToArray();
            gateOf.Select((gate, j) => gate < 0 ? u[j] : load.Gates[gate].ElectronVolts).ToArray().CopyTo(u, 0);
            double[] residual = [.. Apply(u, screening)
                .Select((a, j) => gateOf[j] < 0 ? electrons[j] - donors[j] - a : 0)], direction = [.. residual];
            for (double norm = Dot(residual, residual); norm > Math.Pow(1e-4 * load.Tolerance.ElectronVolts, 2);)
            {
                double[] image = Apply(direction, screening);
                double before = norm, length = norm / Dot(direction, image);
                Combine(u, 1, length, direction);
                Combine(residual, 1, -length, image);
                Combine(direction, (norm = Dot(residual, residual)) / before, 1, residual);
            }

            u.CopyTo(potential);
        }

        public Func<Position, Energy> Snapshot()
        {
            double[] kept = [.. u];
            static int Nearest(IReadOnlyList<Length> axis, Length at) =>
                (int)Math.Round((at - axis[0]) / (axis[1] - axis[0]));
            return at => EV(kept[(((Nearest(grid.Z, at.Z) * grid.X.Count) + Nearest(grid.X, at.X)) * grid.Y.Count)
                + Nearest(grid.Y, at.Y)]);
        }

        private static double Dot(double[] a, double[] b)
        {
            double sum = 0;
            for (int j = 0; j < a.Length; j++)
            {
                sum += a[j] * b[j];
            }

            return sum;
        }

        private static void Combine(double[] a, double own, double other, double[] b)
        {
            for (int j = 0; j < a.Length; j++)
            {
                a[j] = (own * a[j]) + (other * b[j]);
            }
        }

        /// <summary>The charge that holds each free node at these potentials.</summary>
        private double[] Apply(double[] v, double[] screening)
        {
            double[] charge = new double[v.Length];
            foreach (var (a, b, capacitance) in links)
            {
                double flux = capacitance * (v[a] - v[b]);
                (charge[a], charge[b]) = (charge[a] + flux, charge[b] - flux);
            }

            for (int j = 0; j < v.Length; j++)
            {
                charge[j] = gateOf[j] < 0 ? charge[j] + (screening[j] * v[j]) : 0;
            }

            return charge;
        }
    }
}
