using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// The local potential's V(G), for every G that can join two plane waves within the cutoff. It is cut off along z alike
/// at every k, so that waves and residuals all belong to one Hermitian operator. Immutable.
/// </summary>
internal sealed class CrystalPotential
{
    private readonly PlaneWave reach;

    // For each X ≥ 0, a row for each Y and a column for each Z; V(−G) is the conjugate.
    private readonly Dense[] planes;

    /// <summary>A real potential from its components, up to some |X|, |Y| and |Z|.</summary>
    public CrystalPotential(PlaneWave reach, Func<PlaneWave, Complex> component)
    {
        this.reach = reach;
        planes = new Dense[reach.X + 1];
        for (int x = 0; x <= reach.X; x++)
        {
            planes[x] = Dense.Complex((2 * reach.Y) + 1, (2 * reach.Z) + 1);
            for (int y = -reach.Y; y <= reach.Y; y++)
            {
                for (int z = -reach.Z; z <= reach.Z; z++)
                {
                    planes[x].Set(y + reach.Y, z + reach.Z, component(new(x, y, z)));
                }
            }
        }
    }

    /// <summary>That of spherical atoms: V(G) = Σ v(|G|) exp(−i G·R) / volume.</summary>
    public CrystalPotential(
        Lattice lattice, IReadOnlyList<Site> sites, PseudopotentialSet potentials, double cutoff, RunControl control)
    {
        var half = lattice.Reach(cutoff);
        var whole = lattice.Reach(4 * cutoff);
        reach = new(lattice.IsSheet ? whole.X : 2 * half.X, 2 * half.Y, whole.Z);
        planes = new Dense[reach.X + 1];
        var species = sites
            .GroupBy(site => site.Element)
            .OrderBy(group => group.Key, StringComparer.Ordinal)
            .Select(group => (Potential: potentials.Potentials[group.Key], Sites: group.ToArray()))
            .ToArray();
        control.For(planes.Length, x =>
        {
            planes[x] = Dense.Complex((2 * reach.Y) + 1, (2 * reach.Z) + 1);
            foreach (var (potential, atoms) in species)
            {
                AddSpecies(lattice, x, potential, atoms);
            }
        });
    }

    /// <summary>The largest |X|, |Y| and |Z| of any component.</summary>
    public PlaneWave Reach => reach;

    /// <summary>A component, eV.</summary>
    public Complex this[PlaneWave g]
    {
        get
        {
            if (g.X < 0)
            {
                return Complex.Conjugate(this[new(-g.X, -g.Y, -g.Z)]);
            }

            bool beyondReach = g.X > reach.X || Math.Abs(g.Y) > reach.Y || Math.Abs(g.Z) > reach.Z;
            return beyondReach ? 0 : planes[g.X].Get(g.Y + reach.Y, g.Z + reach.Z);
        }
    }

    /// <summary>The potential in eV on a grid, from the components that the grid can hold.</summary>
    public double[] OnGrid(int nx, int ny, int nz)
    {
        var grid = new Complex[checked(nx * ny * nz)];
        int mx = Math.Min(reach.X, (nx - 1) / 2);
        int my = Math.Min(reach.Y, (ny - 1) / 2);
        int mz = Math.Min(reach.Z, (nz - 1) / 2);
        for (int x = 0; x <= mx; x++)
        {
            for (int y = -my; y <= my; y++)
            {
                int forward = ((x * ny) + ((y + ny) % ny)) * nz;
                int backward = (((nx - x) % nx * ny) + ((ny - y) % ny)) * nz;
                for (int z = -mz; z <= mz; z++)
                {
                    var value = planes[x].Get(y + reach.Y, z + reach.Z);
                    grid[forward + (z < 0 ? z + nz : z)] = value;
                    grid[backward + (z > 0 ? nz - z : -z)] = Complex.Conjugate(value);
                }
            }
        }

        Fft3D.Transform(grid, nx, ny, nz, +1);
        return Array.ConvertAll(grid, value => value.Real);
    }

    // The structure factor is a product of phases across the wire and phases along it.
    private void AddSpecies(Lattice lattice, int x, Pseudopotential potential, Site[] atoms)
    {
        using var scratch = Scratch.Open();
        var plane = planes[x];
        var across = scratch.Complex(plane.Rows, atoms.Length);
        var along = scratch.Complex(atoms.Length, plane.Columns);
        for (int a = 0; a < atoms.Length; a++)
        {
            for (int y = -reach.Y; y <= reach.Y; y++)
            {
                across.Set(y + reach.Y, a, Lattice.Phase(new(x, y, 0), atoms[a].Place));
            }

            for (int z = -reach.Z; z <= reach.Z; z++)
            {
                along.Set(a, z + reach.Z, Lattice.Phase(new(0, 0, z), atoms[a].Place));
            }
        }

        var structure = scratch.Complex(plane.Rows, plane.Columns);
        Blas.Multiply(across, along, structure);
        for (int y = 0; y < plane.Rows; y++)
        {
            for (int z = 0; z <= reach.Z; z++)
            {
                // ±Z share a form factor. At Z = 0 they are one column, so both are read before either is written.
                double v = potential.FormFactor(Math.Sqrt(lattice.Squared(new(x, y - reach.Y, z), 0))) / lattice.Volume;
                int up = reach.Z + z;
                int down = reach.Z - z;
                Complex upper = plane.Get(y, up) + (v * structure.Get(y, up));
                plane.Set(y, down, plane.Get(y, down) + (v * structure.Get(y, down)));
                plane.Set(y, up, upper);
            }
        }
    }
}
