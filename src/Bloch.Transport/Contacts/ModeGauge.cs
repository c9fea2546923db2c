using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// Fixes the phase of each mode: it is real and positive at a fixed point of the contact's first cell. A
/// travelling wave has no node at a point of no symmetry, so that phase is continuous in energy. Modes of equal k and
/// velocity are combined so that their values at as many such points form a Hermitian positive matrix.
/// </summary>
/// <remarks>The constants that place the points are arbitrary, but changing one changes the phases users see.</remarks>
internal sealed class ModeGauge(Crystal crystal, ChainCell cell, Contact side)
{
    // Modes of equal k are degenerate if their velocities differ by less than this share.
    private const double SameVelocity = 1e-8;

    // Radians. From one point to the next, the offset from the atom turns by the golden angle, which never repeats.
    private const double GoldenAngle = 2.4;

    // The first point lies this share of a period along z.
    private const double FirstShareOfPeriod = 0.37;

    // Each point lies this share of a period beyond the one before: the golden ratio, which never repeats.
    private const double GoldenRatio = 0.618;

    // Radians. In a cell without functions in space, function a has the value cos(this × (a + 1)(p + 1)) at point p.
    private const double StandInFrequency = 0.7;

    // Å. The offset x + iy of the first point from its atom.
    private static readonly Complex FirstOffset = new(0.31, 0.47);

    // Component c of a wave counts with this factor to the power c: spin up with one, and spin down with the factor.
    private static readonly Complex ComponentFactor = new(0.53, 0.29);

    /// <summary>A reference point, in Å. The points lie near the crystal's atoms in turn, on no mirror plane.</summary>
    public static (double X, double Y, double Z) Point(Crystal crystal, int index)
    {
        var atom = crystal.Atoms.Count > 0 ? crystal.Atoms[index % crystal.Atoms.Count].Position : default;

        // Atoms may lie on one line along z, where degenerate modes differ by a factor alone. So the offset turns.
        var offset = FirstOffset * Complex.FromPolarCoordinates(1, GoldenAngle * index);
        double shareOfPeriod = (FirstShareOfPeriod + (GoldenRatio * index)) % 1;
        double x = atom.X.Angstroms + offset.Real;
        double y = atom.Y.Angstroms + offset.Imaginary;
        double z = crystal.Period.Angstroms * shareOfPeriod;
        return (x, y, z);
    }

    /// <summary>Brings modes into this gauge. Degenerate ones must be neighbours.</summary>
    public void Fix(TravellingModes modes)
    {
        int first = 0;
        while (first < modes.Count)
        {
            int count = CountDegenerate(modes, first);
            var blochFactor = Complex.FromPolarCoordinates(1, modes.Steps[first]);
            FixDegenerate(modes.Vectors.ColumnRange(first, count), blochFactor);
            first += count;
        }
    }

    /// <summary>How many modes in a row, from this one on, have its k and its velocity.</summary>
    private static int CountDegenerate(TravellingModes modes, int first)
    {
        int end = first + 1;
        while (end < modes.Count && AreDegenerate(modes, first, end))
        {
            end++;
        }

        return end - first;
    }

    private static bool AreDegenerate(TravellingModes modes, int first, int second)
    {
        double velocityRatio = modes.Velocities[second] / modes.Velocities[first];
        return modes.Steps[second] == modes.Steps[first] && Math.Abs(velocityRatio - 1) < SameVelocity;
    }

    private void FixDegenerate(Dense modes, Complex blochFactor)
    {
        int nodeSize = modes.Rows;
        int count = modes.Columns;
        using var scratch = Scratch.Open();

        // A row of probes turns a mode's coefficients on the end node into its value at one point. On the cell's
        // other node, the coefficients are the Bloch factor times those.
        var probes = scratch.Complex(count, nodeSize);
        for (int point = 0; point < count; point++)
        {
            Complex[] functions = FunctionsAt(point);
            for (int function = 0; function < nodeSize; function++)
            {
                var left = functions[function];
                var right = functions[nodeSize + function];
                var probe = side == Contact.Drain ? left + (blochFactor * right) : right + (blochFactor * left);
                probes.Set(point, function, probe);
            }
        }

        // If the values are U σ V†, the rotation (U V†)† makes them U σ U†, which is Hermitian and positive.
        var values = scratch.Complex(count, count);
        Blas.Multiply(probes, modes, values);
        var svd = values.ToMatrix().Svd();
        var rotation = Dense.From((svd.U * svd.VT).ConjugateTranspose());
        var rotated = scratch.Complex(nodeSize, count);
        Blas.Multiply(modes, rotation, rotated);
        Blas.Copy(rotated, modes);
    }

    /// <summary>The values of the cell's functions at a reference point.</summary>
    private Complex[] FunctionsAt(int point)
    {
        if (cell.Coupling is not BasisFunctions functions)
        {
            return StandInsAt(point);
        }

        using var scratch = Scratch.Open();
        var (x, y, z) = Point(crystal, point);
        var components = functions.Sample([x], [y], z, scratch);
        var values = new Complex[cell.Size];
        for (int component = 0; component < components.Rows; component++)
        {
            var factor = Complex.Pow(ComponentFactor, component);
            for (int function = 0; function < values.Length; function++)
            {
                values[function] += factor * components.Get(component, function);
            }
        }

        return values;
    }

    /// <summary>Fixed numbers that stand in for those values, in a cell that has matrices but no functions.</summary>
    private Complex[] StandInsAt(int point)
    {
        var values = new Complex[cell.Size];
        for (int function = 0; function < values.Length; function++)
        {
            values[function] = Math.Cos(StandInFrequency * (function + 1) * (point + 1));
        }

        return values;
    }
}
