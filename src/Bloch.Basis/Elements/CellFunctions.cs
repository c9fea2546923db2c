using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>What the functions of all sectors of a cell have in common.</summary>
/// <param name="Crystal">The lead, whose box they live in.</param>
/// <param name="Form">The kind of their waves.</param>
/// <param name="Element">Their hats.</param>
/// <param name="LargestWaveNumber">The largest wave number in their waves, 1/Å.</param>
internal sealed record CellSpace(Crystal Crystal, WaveForm Form, Element Element, double LargestWaveNumber)
{
    /// <summary>The ultrasoft and PAW ions that add to their overlap, with z counted from the cell's start.</summary>
    public PlacedIon[] Ions { get; init; } = [];
}

/// <summary>
/// A cell's functions of one parity, as sums of waves times hats. They are evaluated one axis at a time, z, y and x,
/// by matrix products.
/// </summary>
internal sealed class CellFunctions : BasisFunctions
{
    // In widths of the box. A point on its side counts as inside, however its coordinate was rounded.
    private const double Edge = 0.5 + 1e-12;

    private readonly CellSpace space;
    private readonly Lattice lattice;
    private readonly TransverseBlock[] blocks;

    // Each group of waves, its coefficients in the functions of its node, and the number of the first of those.
    private readonly List<(PlacedWaves Waves, Dense Mix, int Column)> terms = [];

    private readonly Lazy<Augmentation[]> augmentations;

    /// <param name="space">The cell.</param>
    /// <param name="blocks">The functions across the current.</param>
    /// <param name="groups">The waves.</param>
    /// <param name="left">A row for each wave of the left node, and a column for each of its functions.</param>
    /// <param name="right">The same for the right node, if there is one.</param>
    /// <param name="merge">Whether column j of both makes one function, of a node that spans the cell.</param>
    [SetsRequiredMembers]
    public CellFunctions(
        CellSpace space, TransverseBlock[] blocks, PlacedWaves[] groups, Dense left, Dense? right, bool merge)
    {
        this.space = space;
        this.blocks = blocks;
        lattice = Lattice.Of(space.Crystal);
        Box = space.Crystal.CrossSection;
        Length = space.Element.Length;
        LargestWaveNumber = space.LargestWaveNumber;
        LeftSize = left.Columns;
        RightSize = merge ? 0 : right?.Columns ?? 0;
        IsComplex = space.Form.HasExponentials;
        Components = space.Form.Spins;

        int[] rowsTaken = [0, 0];
        foreach (var group in groups)
        {
            bool isLeft = group.Node == 0;
            var ofNode = isLeft ? left : right!.Value;
            var mix = ofNode.RowRange(rowsTaken[group.Node], group.Waves.Count);
            rowsTaken[group.Node] += group.Waves.Count;
            int firstColumn = isLeft || merge ? 0 : left.Columns;
            terms.Add((group, mix, firstColumn));
        }

        augmentations = new(Augment);
    }

    public override IReadOnlyList<Augmentation> Augmentations => augmentations.Value;

    public override IEnumerable<(double From, double To)> SmoothPieces => space.Element.Pieces(0, Length);

    public override void Sample(ReadOnlySpan<double> x, ReadOnlySpan<double> y, double z, Dense values)
    {
        if (x.IsEmpty || y.IsEmpty)
        {
            return;
        }

        using var scratch = Scratch.Open();
        var across = blocks.SelectMany(block => block.Functions);
        (int X, int Spin)[] xs = [.. across.Select(function => (function.X, function.Spin)).Distinct()];
        int[] ys = [.. across.Select(function => function.Y).Distinct()];
        var plane = scratch.Take(ys.Length * xs.Length, Size, space.Form.IsComplex);
        Blas.Clear(NodeWaves.ByHarmonic(plane, 1));
        SumAlongZ(z, xs, ys, plane);

        var lines = scratch.Take(y.Length * xs.Length, Size, plane.IsComplex);
        var alongY = AlongY(y, ys, scratch);
        Blas.Multiply(alongY, NodeWaves.ByHarmonic(plane, ys.Length), NodeWaves.ByHarmonic(lines, y.Length));

        var alongX = scratch.Take(Components * x.Length, xs.Length, IsComplex);
        for (int line = 0; line < y.Length; line++)
        {
            // Only in a sheared box do the functions along x change from line to line.
            if (line == 0 || lattice.Shear != 0)
            {
                TabulateAlongX(x, lattice.Shear * y[line] / lattice.Height, xs, alongX);
            }

            // The points of one y lie y.Length rows apart.
            var first = values.RowRange(line, 1);
            int stride = y.Length * values.Stride;
            var rows = new Dense(first.Data, first.Offset, first.ImaginaryOffset, alongX.Rows, Size, stride);
            Blas.Multiply(alongX, lines.RowRange(line * xs.Length, xs.Length), rows);
        }
    }

    public override void Release() => terms.ForEach(term => term.Waves.Waves.Release());

    private Augmentation[] Augment()
    {
        if (space.Ions.Length == 0)
        {
            return [];
        }

        // The functions as columns, with a row for each wave of either node.
        var functions = Dense.Zeros(terms.Sum(term => term.Mix.Rows), Size, space.Form.IsComplex);
        int row = 0;
        foreach (var (_, mix, column) in terms)
        {
            Blas.Copy(mix, functions.Block(row, column, mix.Rows, mix.Columns));
            row += mix.Rows;
        }

        PlacedWaves[] groups = [.. terms.Select(term => term.Waves)];
        IEnumerable<Augmentation> Of(PlacedIon ion) =>
            CellAugmentation.Of(ion, space.Element, new(ion, space.Element, groups, blocks));
        return [.. space.Ions.SelectMany(Of).Select(atom => atom.Between(functions))];
    }

    /// <summary>The harmonics along y, with a row for each point.</summary>
    private Dense AlongY(ReadOnlySpan<double> points, int[] harmonics, Scratch scratch)
    {
        var table = scratch.Real(points.Length, harmonics.Length);
        for (int i = 0; i < points.Length; i++)
        {
            double v = points[i] / lattice.Height;
            for (int j = 0; j < harmonics.Length; j++)
            {
                table[i, j] = Math.Abs(v) > Edge ? 0 : Harmonics.Value(harmonics[j], 2 * v);
            }
        }

        return table;
    }

    /// <summary>Writes the functions along x, with a row for each component and point, about a centre in Å.</summary>
    private void TabulateAlongX(ReadOnlySpan<double> points, double centre, (int X, int Spin)[] functions, Dense table)
    {
        Blas.Clear(table);
        for (int i = 0; i < points.Length; i++)
        {
            double u = (points[i] - centre) / lattice.Width;
            if (Math.Abs(u) > Edge && !lattice.IsSheet)
            {
                continue;
            }

            for (int j = 0; j < functions.Length; j++)
            {
                int row = (functions[j].Spin * points.Length) + i;
                if (IsComplex)
                {
                    double halfWaves = (2 * functions[j].X) + (space.Form.Across ?? 0);
                    var (sine, cosine) = double.SinCosPi(halfWaves * u);
                    table.Set(row, j, new Complex(cosine, sine));
                }
                else
                {
                    table[row, j] = Harmonics.Value(functions[j].X, 2 * u);
                }
            }
        }
    }

    /// <summary>Writes the coefficients at z of each function across into the row iy · xs.Length + ix.</summary>
    private void SumAlongZ(double z, (int X, int Spin)[] xs, int[] ys, Dense plane)
    {
        double scale = 1 / Math.Sqrt(lattice.Width * lattice.Height);
        Dense Weights(PlacedWaves placed)
        {
            double factor = scale * space.Element.Hat(placed.Node, z);
            return Dense.AsRow(Array.ConvertAll(placed.Waves.Along, harmonic => factor * placed.Value(harmonic, z)));
        }

        Dense[] weights = [.. terms.Select(term => Weights(term.Waves))];
        foreach (var (block, across) in blocks.Index())
        {
            using var scratch = Scratch.Open();
            var mixed = scratch.Take(across.Functions.Length, Size, plane.IsComplex);
            Blas.Clear(mixed);
            foreach (var (term, weight) in terms.Zip(weights))
            {
                var waves = term.Waves.Waves;
                var summed = scratch.Take(across.Functions.Length, waves.Count, plane.IsComplex);
                var byHarmonic = NodeWaves.ByHarmonic(waves.Blocks[block], waves.Along.Length);
                Blas.Multiply(weight, byHarmonic, NodeWaves.ByHarmonic(summed, 1));
                Blas.Multiply(summed, term.Mix, mixed.ColumnRange(term.Column, term.Mix.Columns), beta: 1);
            }

            foreach (var (row, function) in across.Functions.Index())
            {
                int ix = Array.IndexOf(xs, (function.X, function.Spin));
                int iy = Array.IndexOf(ys, function.Y);
                Blas.Copy(mixed.RowRange(row, 1), plane.RowRange((iy * xs.Length) + ix, 1));
            }
        }
    }
}
