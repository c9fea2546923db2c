using Bloch.Numerics;
using MathNet.Numerics.Integration;

namespace Bloch;

/// <summary>
/// The Galerkin matrices of one cell, for hats f and waves p, with K = ħ²/2m and p′ conjugated:
/// M = ∫ f′f p′p and H = ½ ∫ f′f (p′ Hp + Hp′ p) + K ∫ f′_z f_z p′p + K/2 ∫ (f′_z f − f′f_z)(p′p_z − p′_z p).
/// Across the wire the functions are orthonormal, so only small integrals along z remain.
/// </summary>
/// <remarks>
/// Each wave brings its own Hp, so the two nodes may belong to crystals that agree only on this cell. Each group of
/// waves adds its own columns, and the sums are symmetrised at the end.
/// </remarks>
internal sealed partial class CellIntegrals
{
    // A panel of this rule is exact to rounding over so many half-waves.
    private const int HalfWaves = 16;

    // H p is held on so many transverse blocks at a time.
    private const int Batch = 4;

    private static readonly GaussLegendreRule Gauss = new(0, 1, 2 * HalfWaves);

    private readonly Element element;
    private readonly PlacedWaves[] groups;
    private readonly int[] starts;
    private readonly Func<double, double> weight;
    private readonly Dense h, m;

    /// <param name="element">The hats.</param>
    /// <param name="groups">The waves of the left node, then those of the right.</param>
    /// <param name="weight">A factor, of z, under the integral for M.</param>
    public CellIntegrals(Element element, PlacedWaves[] groups, Func<double, double>? weight = null)
    {
        this.element = element;
        this.groups = groups;
        this.weight = weight ?? (_ => 1);
        starts = [.. Enumerable.Range(0, groups.Length + 1)
            .Select(g => groups.Take(g).Sum(placed => placed.Waves.Count))];
        h = Dense.Zeros(starts[^1], starts[^1], groups[0].Waves.IsComplex);
        m = Dense.Zeros(starts[^1], starts[^1], h.IsComplex);
    }

    /// <summary>Adds the columns of some waves to every cell that has them.</summary>
    /// <param name="cells">The cells.</param>
    /// <param name="blocks">The functions across the wire.</param>
    /// <param name="waves">The waves p.</param>
    /// <param name="hWaves">H p; null if only M is wanted.</param>
    /// <param name="control">Threads and cancellation.</param>
    public static void Add(
        IEnumerable<CellIntegrals> cells, TransverseBlock[] blocks, NodeWaves waves, WaveParts? hWaves,
        RunControl control)
    {
        (CellIntegrals Cell, int A, int B)[] pairs =
        [
            .. from cell in cells
               from b in Enumerable.Range(0, cell.groups.Length)
               where cell.groups[b].Waves == waves
               from a in Enumerable.Range(0, cell.groups.Length)
               orderby cell.groups[a].Waves.Count descending
               select (cell, a, b),
        ];
        var adders = new Action<int, Dense>[pairs.Length];
        control.For(pairs.Length, i => adders[i] = pairs[i].Cell.Adder(pairs[i].A, pairs[i].B, hWaves?.Along));
        foreach (int[] batch in Enumerable.Range(0, pairs.Length == 0 ? 0 : blocks.Length).Chunk(Batch))
        {
            using var scratch = Scratch.Open();
            var products = new Dense[batch.Length];
            for (int i = 0; hWaves is not null && i < batch.Length; i++)
            {
                int rows = hWaves.Along.Length * blocks[batch[i]].Functions.Length;
                products[i] = scratch.Take(rows, waves.Count, waves.IsComplex);
            }

            control.For(hWaves is null ? 0 : batch.Length, i =>
            {
                hWaves!.Write(blocks[batch[i]], products[i]);
                products[i] = NodeWaves.ByHarmonic(products[i], hWaves.Along.Length);
            });
            control.For(adders.Length, pair => Array.ForEach(batch, s => adders[pair](s, products[s - batch[0]])));
        }
    }

    /// <summary>The matrices, once all waves have been added.</summary>
    public CellMatrices Result()
    {
        static Dense Symmetrised(Dense a)
        {
            var mean = Blas.Clone(a, Op.Adjoint);
            Blas.Combine(0.5, a, 0.5, mean, mean);
            return mean;
        }

        return new(Symmetrised(h), Symmetrised(m), starts[groups.Count(group => group.Node == 0)]);
    }

    /// <summary>Functions along z, with a row for each harmonic and a column for each point.</summary>
    private static Dense Tabulate(double[] harmonics, double[] z, Func<double, double, double> function)
    {
        var table = Dense.Real(harmonics.Length, z.Length);
        for (int j = 0; j < harmonics.Length * z.Length; j++)
        {
            table[j / z.Length, j % z.Length] = function(harmonics[j / z.Length], z[j % z.Length]);
        }

        return table;
    }

    /// <summary>∫ p factor q dz between the rows of two such tables.</summary>
    private static Dense Integrate(Dense p, Func<double, double> factor, Dense q, (double[] Z, double[] Steps) rule)
    {
        Dense weighted = Blas.Clone(p), sum = Dense.Real(p.Rows, q.Rows);
        Blas.ScaleColumns(weighted, [.. rule.Z.Zip(rule.Steps, (at, step) => factor(at) * step)]);
        Blas.Multiply(weighted, q, sum, opB: Op.Transpose);
        return sum;
    }

    /// <summary>What adds the terms of one transverse block between two groups, given H p on it.</summary>
    private Action<int, Dense> Adder(int a, int b, double[]? hAlong)
    {
        var (left, right) = (groups[a], groups[b]);
        double[] rows = left.Waves.Along, columns = right.Waves.Along;
        var (z, dz) = Rule(0, element.Length, (rows.Max() / left.Period) + ((hAlong ?? columns).Max() / right.Period));
        Dense Table(double[] harmonics, Func<double, double, double> function) => Tabulate(harmonics, z, function);
        Dense Integral(Dense p, Func<double, double> factor, Dense q) => Integrate(p, factor, q, (z, dz));
        double Hats(double at) => element.Hat(left.Node, at) * element.Hat(right.Node, at);
        double Slopes(double at) => element.Slope(left.Node, at) * element.Slope(right.Node, at);
        double Wronskian(double at) => 0.5 * ((element.Slope(left.Node, at) * element.Hat(right.Node, at))
            - (element.Hat(left.Node, at) * element.Slope(right.Node, at)));
        Dense p = Table(rows, left.Value), q = Table(columns, right.Value);
        Dense overlap = Integral(p, at => Hats(at) * weight(at), q), kinetic = Integral(p, Slopes, q);
        Dense withH = Integral(p, Hats, Table(hAlong ?? columns, right.Value));
        Blas.Add(1, Integral(p, Wronskian, Table(columns, right.Slope)), kinetic);
        Blas.Add(-1, Integral(Table(rows, left.Slope), Wronskian, q), kinetic);

        // Of the two halves of M only the cheaper is formed, twice over.
        double overlapFactor = a == b ? 1 : (rows.Length, a).CompareTo((columns.Length, b)) < 0 ? 2 : 0;
        return (s, hWave) =>
        {
            using var scratch = Scratch.Open();
            Dense waves = left.Waves.Blocks[s], other = NodeWaves.ByHarmonic(right.Waves.Blocks[s], columns.Length);
            Dense weighted = scratch.Take(waves.Rows, right.Waves.Count, waves.IsComplex);
            Dense byHarmonic = NodeWaves.ByHarmonic(weighted, rows.Length);
            void Contract(Dense sum, double factor) => Blas.Multiply(
                waves, weighted, sum.Block(starts[a], starts[b], waves.Columns, weighted.Columns), factor, 1,
                Op.Adjoint);
            if (hAlong is not null)
            {
                Blas.Multiply(kinetic, other, byHarmonic, Constants.Kinetic);
                Blas.Multiply(withH, hWave, byHarmonic, beta: 1);
                Contract(h, 1);
            }

            if (overlapFactor > 0)
            {
                Blas.Multiply(overlap, other, byHarmonic);
                Contract(m, overlapFactor);
            }
        };
    }

    private (double[] Points, double[] Weights) Rule(double from, double to, double halfWavesPerLength)
    {
        var panels = element.Pieces(from, to).SelectMany(piece =>
        {
            int count = 1 + (int)(halfWavesPerLength * (piece.To - piece.From) / HalfWaves);
            double width = (piece.To - piece.From) / count;
            return Enumerable.Range(0, count).Select(i => (Start: piece.From + (i * width), Width: width));
        }).ToArray();
        return ([.. panels.SelectMany(panel => Gauss.Abscissas.Select(x => panel.Start + (x * panel.Width)))],
            [.. panels.SelectMany(panel => Gauss.Weights.Select(w => w * panel.Width))]);
    }
}
