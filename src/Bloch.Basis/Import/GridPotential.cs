using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>The potential on a run's grid as V(G). Immutable.</summary>
internal sealed class GridPotential(GroundState run)
{
    private readonly Dense spectrum = Spectrum(run);

    // 1/Å². No G beyond twice the sphere joins two plane waves, and grids differ in which of those they have.
    private double LargestSquare => 4 * run.Cutoff.ElectronVolts / Constants.Kinetic * (1 + 1e-9);

    /// <summary>By the run's own reciprocal lattice, which its stored waves have.</summary>
    public CrystalPotential InRun(RunCell cell)
    {
        int Reach(int axis) => (int)(Math.Sqrt(LargestSquare) * Cartesian.Of(run.Lattice[axis]).Norm / (2 * Math.PI));
        bool IsWithin(Cartesian waveVector) => waveVector.Dot(waveVector) <= LargestSquare;
        return new(
            new(Reach(0), Reach(1), Reach(2)),
            g => IsWithin(cell.WaveVector(g.X, g.Y, g.Z)) ? At(new(g.X, g.Y, g.Z)) : 0);
    }

    /// <summary>In the cell that lies along the run's wire.</summary>
    public CrystalPotential InCell(RunCell cell)
    {
        var lattice = cell.Lattice;
        var sides = cell.Sides;

        // The new cell's reciprocal vectors are these multiples of the run's, over the number of the run's cells in it.
        Triple[] duals = [sides[1].Cross(sides[2]), sides[2].Cross(sides[0]), sides[0].Cross(sides[1])];
        int cells = sides[0].Cross(sides[1]).Dot(sides[2]);

        var reach = lattice.Reach(4 * run.Cutoff.ElectronVolts);
        bool upright = cell.Tilt == default;
        Complex Component(PlaneWave g)
        {
            var inRun = (g.X * duals[0]) + (g.Y * duals[1]) + (g.Z * duals[2]);
            if (inRun.A % cells != 0 || inRun.B % cells != 0 || inRun.C % cells != 0)
            {
                return 0;
            }

            if (upright && lattice.Squared(g, 0) > LargestSquare)
            {
                return 0;
            }

            return At(new(inRun.A / cells, inRun.B / cells, inRun.C / cells)) * Lattice.Phase(g, -1 * cell.Origin);
        }

        if (upright)
        {
            return new(reach, Component);
        }

        var leaning = new CrystalPotential(new(2 * reach.X, 2 * reach.Y, reach.Z), Component);
        return SetUpright(leaning, cell.Tilt, reach);
    }

    /// <summary>The mean of V exp(−i G·r), at row a·B + b and column c. A run's grid may be of any size.</summary>
    private static Dense Spectrum(GroundState run)
    {
        var (na, nb, nc) = run.Grid;

        // Each product transforms the index that runs fastest, and makes it the slowest.
        int total = na * nb * nc;
        Dense Turn(Dense values, int n)
        {
            var result = new Dense(new double[2 * total], 0, total, n, total / n, total / n);
            var lines = new Dense(values.Data, 0, values.ImaginaryOffset, total / n, n, n);
            Blas.Multiply(FourierMatrix(n), lines, result, opB: Op.Transpose);
            return result;
        }

        var transformed = Dense.AsRow(run.Potential.ToArray());
        transformed = Turn(transformed, na);
        transformed = Turn(transformed, nb);
        transformed = Turn(transformed, nc);
        var spectrum = Dense.Complex(na * nb, nc);
        for (int c = 0; c < nc; c++)
        {
            for (int b = 0; b < nb; b++)
            {
                for (int a = 0; a < na; a++)
                {
                    spectrum.Set((a * nb) + b, c, transformed.Get(c, (b * na) + a));
                }
            }
        }

        return spectrum;
    }

    /// <summary>exp(−2πi jk/n) / n at row j and column k.</summary>
    private static Dense FourierMatrix(int n)
    {
        var matrix = Dense.Complex(n, n);
        for (int j = 0; j < n; j++)
        {
            for (int k = 0; k < n; k++)
            {
                matrix.Set(j, k, PeriodicChain.BlochFactor(-2.0 * (j * k % n) / n) / n);
            }
        }

        return matrix;
    }

    /// <summary>
    /// Where the box leans, the wire's images are shifted along it. Each line along z is shifted back, which changes
    /// only how the lines meet in the vacuum.
    /// </summary>
    private static CrystalPotential SetUpright(CrystalPotential leaning, (double X, double Y) tilt, PlaneWave reach)
    {
        int nx = Fft3D.GoodSize((2 * leaning.Reach.X) + 1);
        int ny = Fft3D.GoodSize((2 * leaning.Reach.Y) + 1);
        static int Signed(int i, int n) => 2 * i > n ? i - n : i;

        // The components of one Z are taken to real space across the wire, where a shift along z is a phase.
        Complex[] UprightPlane(int z)
        {
            var plane = new Complex[nx * ny];
            for (int i = 0; i < plane.Length; i++)
            {
                plane[i] = leaning[new(Signed(i / ny, nx), Signed(i % ny, ny), z)];
            }

            Fft3D.Transform(plane, nx, ny, 1, +1);
            for (int i = 0; i < plane.Length; i++)
            {
                double shift = (tilt.X * Signed(i / ny, nx) / nx) + (tilt.Y * Signed(i % ny, ny) / ny);
                plane[i] *= PeriodicChain.BlochFactor(-2 * z * shift) / plane.Length;
            }

            Fft3D.Transform(plane, nx, ny, 1, -1);
            return plane;
        }

        Complex[][] planes = [.. Enumerable.Range(0, reach.Z + 1).Select(UprightPlane)];
        Complex At(int x, int y, int z) => planes[z][((x + nx) % nx * ny) + ((y + ny) % ny)];
        return new(reach, g => g.Z >= 0 ? At(g.X, g.Y, g.Z) : Complex.Conjugate(At(-g.X, -g.Y, -g.Z)));
    }

    /// <summary>The component of a reciprocal vector of the run; zero if its grid does not hold that.</summary>
    private Complex At(Triple g)
    {
        var (na, nb, nc) = run.Grid;
        bool beyondGrid = 2 * Math.Abs(g.A) >= na || 2 * Math.Abs(g.B) >= nb || 2 * Math.Abs(g.C) >= nc;
        return beyondGrid ? 0 : spectrum.Get((((g.A + na) % na) * nb) + ((g.B + nb) % nb), (g.C + nc) % nc);
    }
}
