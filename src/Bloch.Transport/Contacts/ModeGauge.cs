using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// Fixes the phase of each mode: it is real and positive at a fixed point of the contact's first cell. A
/// travelling wave has no node at a point of no symmetry, so that phase is continuous in energy. Modes of equal k and
/// velocity are combined so that their values at as many such points form a Hermitian positive matrix.
/// </summary>
internal sealed class ModeGauge(Crystal crystal, ChainCell cell, Contact side)
{
    // A spinor's value is that of spin up, plus this arbitrary factor times that of spin down.
    private static readonly Complex SpinDown = new(0.53, 0.29);

    /// <summary>The reference points: near the atom that comes first in the crystal, on no mirror plane.</summary>
    public static (double X, double Y, double Z) Point(Crystal crystal, int index)
    {
        var atom = crystal.Atoms.Count > 0 ? crystal.Atoms[index % crystal.Atoms.Count].Position : default;

        // Atoms may lie on one line along z, where degenerate modes differ by a factor alone; so the offset turns.
        // The numbers are arbitrary, but fixed: 2.4 and 0.618 are the golden angle and ratio, which never repeat.
        var offset = new Complex(0.31, 0.47) * Complex.FromPolarCoordinates(1, 2.4 * index);
        return (atom.X.Angstroms + offset.Real, atom.Y.Angstroms + offset.Imaginary,
            crystal.Period.Angstroms * ((0.37 + (0.618 * index)) % 1));
    }

    public void Fix(TravellingModes modes)
    {
        Span<double> steps = modes.Steps, velocities = modes.Velocities;
        for (int first = 0, count; first < modes.Count; first += count)
        {
            count = 1;
            while (first + count < modes.Count && steps[first + count] == steps[first]
                && Math.Abs((velocities[first + count] / velocities[first]) - 1) < 1e-8)
            {
                count++;
            }

            Fix(modes.Vectors.ColumnRange(first, count), Complex.FromPolarCoordinates(1, steps[first]));
        }
    }

    /// <summary>The cell's functions at a reference point. Without functions, fixed numbers stand in for them.</summary>
    private Complex[] ValuesAt(int point)
    {
        var rows = Enumerable.Range(0, cell.Size);
        if (cell.Coupling is not BasisFunctions functions)
        {
            return [.. rows.Select(row => (Complex)Math.Cos(0.7 * (row + 1) * (point + 1)))];
        }

        using var scratch = Scratch.Open();
        var (x, y, z) = Point(crystal, point);
        var values = functions.Sample([x], [y], z, scratch);
        var mixed = new Complex[cell.Size];
        for (int component = 0; component < values.Rows; component++)
        {
            foreach (int row in rows)
            {
                mixed[row] += Complex.Pow(SpinDown, component) * values.Get(component, row);
            }
        }

        return mixed;
    }

    private void Fix(Dense modes, Complex lambda)
    {
        int n = modes.Rows, m = modes.Columns;
        using var scratch = Scratch.Open();
        Dense probes = scratch.Complex(m, n), values = scratch.Complex(m, m);
        for (int j = 0; j < m; j++)
        {
            Complex[] functions = ValuesAt(j);
            for (int a = 0; a < n; a++)
            {
                var left = functions[a];
                var right = functions[n + a];
                probes.Set(j, a, side == Contact.Drain ? left + (lambda * right) : right + (lambda * left));
            }
        }

        Blas.Multiply(probes, modes, values);
        var svd = values.ToMatrix().Svd();
        var rotated = scratch.Complex(n, m);
        Blas.Multiply(modes, Dense.From((svd.U * svd.VT).ConjugateTranspose()), rotated);
        Blas.Copy(rotated, modes);
    }
}
