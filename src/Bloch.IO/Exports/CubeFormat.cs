using System.Globalization;
using System.Text;
using static System.FormattableString;

namespace Bloch.IO;

/// <summary>Gaussian's cube: two comment lines, the origin, three steps, the atoms, then values, z fastest.</summary>
internal static class CubeFormat
{
    public static void Write(string path, GridField field, IEnumerable<Atom> shown)
    {
        var grid = field.Grid;
        double dx = Step(grid.X, 'x', nameof(field)), dy = Step(grid.Y, 'y', nameof(field));
        double dz = Step(grid.Z, 'z', nameof(field));
        string[] atoms = [.. shown.Select(Line)];
        AtomicFile.Write(path, stream =>
        {
            using var writer = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };

            // Readers look for the order of the axes in the second line, so the user's name stays out of it.
            writer.WriteLine($"{OneLine(field.Name)} ({field.AtomicUnit})");
            writer.WriteLine("OUTER LOOP: X, MIDDLE LOOP: Y, INNER LOOP: Z");
            writer.WriteLine(
                Invariant($"{atoms.Length,5}{Bohr(grid.X[0].Angstroms, grid.Y[0].Angstroms, grid.Z[0].Angstroms)}"));
            writer.WriteLine(Invariant($"{grid.X.Count,5}{Bohr(dx, 0, 0)}"));
            writer.WriteLine(Invariant($"{grid.Y.Count,5}{Bohr(0, dy, 0)}"));
            writer.WriteLine(Invariant($"{grid.Z.Count,5}{Bohr(0, 0, dz)}"));
            Array.ForEach(atoms, writer.WriteLine);
            WriteValues(writer, field);
        });
    }

    /// <summary>
    /// The atoms from one z to another, both included; for a grid shorter than a period, those of one period around it.
    /// </summary>
    public static IEnumerable<Atom> Atoms(Crystal crystal, double from, double to)
    {
        const double Slack = 1e-6;
        double period = crystal.Period.Angstroms;
        (from, to) = to - from >= period - Slack
            ? (from, to) : ((from + to - period) / 2, ((from + to + period) / 2) - (2 * Slack));
        foreach (var (element, at) in crystal.Atoms)
        {
            double first = at.Z.Angstroms + (period * Math.Ceiling((from - Slack - at.Z.Angstroms) / period));
            for (double z = first; z <= to + Slack; z += period)
            {
                yield return new(element, at with { Z = Length.FromAngstroms(z) });
            }
        }
    }

    private static string Line(Atom atom)
    {
        var (number, (x, y, z)) = (Elements.AtomicNumber(atom.Element), Cartesian.Of(atom.Position));
        return Invariant($"{number,5} {number,11:F6}{Bohr(x, y, z)}");
    }

    private static void WriteValues(StreamWriter writer, GridField field)
    {
        int plane = field.Grid.X.Count * field.Grid.Y.Count, planes = field.Grid.Z.Count;
        for (int line = 0; line < plane; line++)
        {
            for (int k = 0; k < planes; k++)
            {
                // A third digit of exponent would break the columns that Fortran reads.
                double value = field.InAtomicUnits * field.Values[(k * plane) + line];
                writer.Write(' ');
                writer.Write((Math.Abs(value) < 1e-99 ? 0 : value)
                    .ToString("0.00000E+00", CultureInfo.InvariantCulture).PadLeft(12));
                if (k % 6 == 5 || k == planes - 1)
                {
                    writer.WriteLine();
                }
            }
        }
    }

    private static string Bohr(params double[] angstroms) =>
        string.Concat(angstroms.Select(v => Invariant($" {v / Constants.Bohr,11:F6}")));

    private static string OneLine(string name) =>
        string.Concat(name.EnumerateRunes()
            .Select(c => Rune.IsControl(c) || c.Value is 0x2028 or 0x2029 ? new Rune(' ') : c));

    /// <summary>The step of an axis, Å, even to a part in 10⁴. One point counts as a layer 1 Å thick.</summary>
    private static double Step(IReadOnlyList<Length> axis, char letter, string name)
    {
        double step = axis.Count == 1 ? 1 : (axis[^1] - axis[0]).Angstroms / (axis.Count - 1);
        for (int i = 1; i < axis.Count; i++)
        {
            if (Math.Abs((axis[i] - axis[0]).Angstroms - (i * step)) > 1e-4 * step)
            {
                throw Guard.Bad(name,
                    $"A cube file needs evenly spaced points, but {letter} = {axis[i]} is off the step of {step:G6} " +
                    $"Å. Use an even grid, or write VTU.");
            }
        }

        return step;
    }
}
