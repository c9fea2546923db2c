using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>Turns the potential on a run's grid into V(G) of the cell that lies along its wire.</summary>
internal static class GridPotential
{
    public static CrystalPotential Transform(GroundState run, RunCell cell)
    {
        var (na, nb, nc) = run.Grid;
        var spectrum = Spectrum(run);
        var (lattice, sides) = (cell.Lattice, cell.Sides);
        int cells = sides[0].Cross(sides[1]).Dot(sides[2]);
        Triple[] duals = [.. Enumerable.Range(0, 3).Select(i => sides[(i + 1) % 3].Cross(sides[(i + 2) % 3]))];

        // No G beyond twice the sphere joins two plane waves, and grids differ in which of those they have.
        double most = 4 * run.Cutoff.ElectronVolts / Constants.Kinetic * (1 + 1e-9);
        var reach = lattice.Reach(4 * run.Cutoff.ElectronVolts);
        bool upright = cell.Tilt == default;
        reach = upright ? reach : new(2 * reach.X, 2 * reach.Y, reach.Z);
        var potential = new CrystalPotential(reach, g =>
        {
            var (a, b, c) = (g.X * duals[0]) + (g.Y * duals[1]) + (g.Z * duals[2]);
            if (a % cells != 0 || b % cells != 0 || c % cells != 0)
            {
                return 0;
            }

            (a, b, c) = (a / cells, b / cells, c / cells);
            return 2 * Math.Abs(a) >= na || 2 * Math.Abs(b) >= nb || 2 * Math.Abs(c) >= nc
                || (upright && lattice.Squared(g, 0) > most) ? 0
                : spectrum.Get((((a + na) % na) * nb) + ((b + nb) % nb), (c + nc) % nc)
                    * Lattice.Phase(g, -1 * cell.Origin);
        });
        return upright ? potential : SetUpright(potential, cell.Tilt, lattice.Reach(4 * run.Cutoff.ElectronVolts));
    }

    /// <summary>The mean of V exp(−i G·r), at row a·B + b and column c. A run's grid may be of any size.</summary>
    private static Dense Spectrum(GroundState run)
    {
        var (na, nb, nc) = run.Grid;
        static Dense Fourier(int n)
        {
            var matrix = Dense.Complex(n, n);
            for (int i = 0; i < n * n; i++)
            {
                matrix.Set(i / n, i % n, PeriodicChain.BlochFactor(-2.0 * (i / n * (i % n) % n) / n) / n);
            }

            return matrix;
        }

        // Each product transforms the index that runs fastest, and makes it the slowest.
        int total = na * nb * nc;
        Dense Turn(Dense values, int n)
        {
            var result = new Dense(new double[2 * total], 0, total, n, total / n, total / n);
            Blas.Multiply(Fourier(n), new(values.Data, 0, values.ImaginaryOffset, total / n, n, n), result,
                opB: Op.Transpose);
            return result;
        }

        var turned = Turn(Turn(Turn(Dense.AsRow(run.Potential.ToArray()), na), nb), nc);
        var spectrum = Dense.Complex(na * nb, nc);
        for (int i = 0; i < total; i++)
        {
            spectrum.Set((i % na * nb) + (i / na % nb), i / (na * nb), turned.Get(i / (na * nb), i % (na * nb)));
        }

        return spectrum;
    }

    /// <summary>
    /// Where the box leans, the wire's images are shifted along it. Each line along z is shifted back, which changes
    /// only how the lines meet in the vacuum.
    /// </summary>
    private static CrystalPotential SetUpright(CrystalPotential leaning, (double X, double Y) tilt, PlaneWave reach)
    {
        int nx = Fft3D.GoodSize((2 * leaning.Reach.X) + 1), ny = Fft3D.GoodSize((2 * leaning.Reach.Y) + 1);
        static int Signed(int i, int n) => 2 * i > n ? i - n : i;
        Complex[][] planes = [.. Enumerable.Range(0, reach.Z + 1).Select(z =>
        {
            Complex[] plane =
                [.. Enumerable.Range(0, nx * ny).Select(i => leaning[new(Signed(i / ny, nx), Signed(i % ny, ny), z)])];
            Fft3D.Transform(plane, nx, ny, 1, +1);
            for (int i = 0; i < plane.Length; i++)
            {
                double shift = (tilt.X * Signed(i / ny, nx) / nx) + (tilt.Y * Signed(i % ny, ny) / ny);
                plane[i] *= PeriodicChain.BlochFactor(-2 * z * shift) / plane.Length;
            }

            Fft3D.Transform(plane, nx, ny, 1, -1);
            return plane;
        })];
        Complex At(int x, int y, int z) => planes[z][((x + nx) % nx * ny) + ((y + ny) % ny)];
        return new(reach, g => g.Z >= 0 ? At(g.X, g.Y, g.Z) : Complex.Conjugate(At(-g.X, -g.Y, -g.Z)));
    }
}
