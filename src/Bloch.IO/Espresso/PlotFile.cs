using System.Text.RegularExpressions;

namespace Bloch.IO;

/// <summary>The file that pp.x writes as its filplot: a header about the run, and values on its grid.</summary>
internal sealed partial class PlotFile
{
    private const int MostPoints = 4096;

    private readonly DataText header, values;
    private readonly int[] padded;
    private readonly double cutoff;

    // The header's lattice constant in Å, and the vectors and places in units of it.
    private readonly double unit;
    private readonly Cartesian[] lattice, atoms;

    public PlotFile(string path)
    {
        // The first line is a title, and usually blank.
        var (lines, rest) = DataText.Read(path).Lines(3, skipBlank: false);
        header = lines[1];
        double[] sizes = header.Numbers(8, "the grid"), cell = lines[2].Numbers(7, "the cell");
        padded = [.. sizes[..6].Select(size => header.Count(size, 1, MostPoints, "a side of the grid"))];
        unit = cell[1] * Constants.Bohr;
        static Cartesian Vector(DataText line, int first)
        {
            double[] numbers = line.Numbers(first + 3, "a vector");
            return new(numbers[first], numbers[first + 1], numbers[first + 2]);
        }

        (lines, rest) = rest.Lines(cell[0] == 0 ? 4 : 1);
        lattice = [.. lines[..^1].Select(line => Vector(line, 0))];
        double[] settings = lines[^1].Numbers(4, "the cutoffs and plot_num");
        cutoff = settings[2];
        Quantity = settings[3];
        (_, rest) = rest.Lines(header.Count(sizes[7], 1, 1000, "the number of species"));
        (lines, values) = rest.Lines(header.Count(sizes[6], 1, Crystal.MostAtoms, "the number of atoms"));
        atoms = [.. lines.Select(line => Vector(line, 1))];
    }

    public string Path => header.Path;

    /// <summary>Its plot_num.</summary>
    public double Quantity { get; }

    /// <summary>Whether a file starts as one of these does.</summary>
    public static bool IsOne(string path)
    {
        using var reader = new StreamReader(path);
        char[] start = new char[400];
        return Start().IsMatch(start.AsSpan(0, reader.ReadBlock(start)));
    }

    /// <summary>What shows that it is not from a run; null if nothing does.</summary>
    public string? DifferenceFrom(RunSummary run)
    {
        if ((padded[3], padded[4], padded[5]) != run.Grid || padded[0] < padded[3] || padded[1] < padded[4])
        {
            return "grid";
        }

        if (Math.Abs(cutoff - run.Cutoff.Rydbergs) > 1e-6)
        {
            return "cutoff";
        }

        // Once a cell has been relaxed, the header has its new lattice constant, but the lengths count in the old one.
        bool Agree(Cartesian[] own, IEnumerable<Cartesian> others) => ((double[])[unit, run.LatticeConstant])
            .Any(length => own.Zip(others).All(pair => ((length * pair.First) - pair.Second).Norm <= 1e-4));
        if (!Agree(lattice, run.Lattice))
        {
            return "cell";
        }

        return atoms.Length == run.Atoms.Length && Agree(atoms, run.Atoms.Select(atom => atom.Place)) ? null : "atoms";
    }

    /// <summary>The values in eV, first index fastest, without the grid's padding.</summary>
    public double[] Potential()
    {
        long count = (long)padded[0] * padded[1] * padded[5];
        double[] all = values.Numbers((int)Math.Min(count, int.MaxValue), "the potential");
        if (!WholeExponent().IsMatch(values.Text.TrimEnd() is var text ? text[Math.Max(0, text.Length - 8)..] : []))
        {
            throw values.Part(values.End, values.End).Error($"The last number is truncated. Run pp.x again.");
        }

        return [.. all.Where((_, i) => i % padded[0] < padded[3] && i / padded[0] % padded[1] < padded[4])
            .Select(value => value * Constants.Rydberg)];
    }

    [GeneratedRegex(@"^[^\r\n]*\r?\n([ \t]*\d+\b){8}[ \t]*\r?\n")]
    private static partial Regex Start();

    [GeneratedRegex(@"[-+]\d{2,3}$")]
    private static partial Regex WholeExponent();
}
