using Bloch.Numerics;
using MathNet.Numerics.Integration;

namespace Bloch;

/// <summary>
/// The Galerkin matrices of one cell, for hats f and node-centred real waves p, with K = ħ²/2m:
/// M = ∫ f′f p′p and H = ½ ∫ f′f (p′ Hp + Hp′ p) + K ∫ f′_z f_z p′p + K/2 ∫ (f′_z f − f′f_z)(p′p_z − p′_z p).
/// Across the wire the functions are orthonormal, so only small integrals along z remain.
/// </summary>
internal sealed class CellIntegrals
{
    private const int NodePairs = 4;

    private static readonly GaussLegendreRule Gauss = new(0, 1, 32);

    private readonly RealWaves[] waves;
    private readonly RealWaves.Images[] images;
    private readonly (Dense Overlap, Dense Kinetic, Dense Image)[,] along;
    private readonly int[] starts;
    private readonly int size;

    public CellIntegrals(RealWaves[] waves, RealWaves.Images[] images, double period)
    {
        (this.waves, this.images, size) = (waves, images, waves.Sum(w => w.Count));
        starts = [.. waves.Select((_, g) => waves.Take(g).Sum(w => w.Count))];
        along = new (Dense, Dense, Dense)[waves.Length, waves.Length];
        for (int a = 0; a < waves.Length; a++)
        {
            for (int b = 0; b < waves.Length; b++)
            {
                var (overlap, kinetic) = Integrate(waves[a].Along, waves[b].Along);
                Blas.Scale(kinetic, Constants.Kinetic / (period * period));
                along[a, b] = (overlap, kinetic, Integrate(waves[a].Along, images[b].Along).Overlap);
            }
        }
    }

    /// <summary>The hat of node 0 or 1 at a fraction t of the cell.</summary>
    public static double Hat(int node, double t) => node == 0 ? 1 - t : t;

    /// <summary>H and M, summed over the strips in a fixed number of independent runs.</summary>
    public (Dense H, Dense M) Sum(Strip[] strips, int runs, RunControl control)
    {
        var sums = new (Dense H, Dense M)[Math.Min(runs, strips.Length)];
        control.For(sums.Length, run =>
        {
            sums[run] = (Dense.Real(2 * size, 2 * size), Dense.Real(2 * size, 2 * size));
            for (int s = run; s < strips.Length; s += sums.Length)
            {
                for (int b = 0; b < waves.Length; b++)
                {
                    AddStrip(strips[s], s, b, sums[run].H, sums[run].M);
                }
            }
        });

        Dense h = Dense.Real(2 * size, 2 * size), m = Dense.Real(2 * size, 2 * size);
        foreach (var sum in sums)
        {
            foreach (var op in (Op[])[Op.None, Op.Transpose])
            {
                Blas.Add(0.5, sum.H, h, op);
                Blas.Add(0.5, sum.M, m, op);
            }
        }

        return (h, m);
    }

    // One block of rows for each pair of nodes. A panel of 32 Gauss points is exact to rounding over 16 half-waves.
    private static (Dense Overlap, Dense Kinetic) Integrate(double[] left, double[] right)
    {
        int panels = 1 + (int)((left.Max() + right.Max()) / 16), points = panels * Gauss.Order;
        double[] t = [.. Enumerable.Range(0, points)
            .Select(q => ((q / Gauss.Order) + Gauss.GetAbscissa(q % Gauss.Order)) / panels)];
        Dense Table(double[] harmonics, int node, Func<double, double, double> function)
        {
            var table = Dense.Real(harmonics.Length, points);
            for (int j = 0; j < harmonics.Length * points; j++)
            {
                table[j / points, j % points] = function(harmonics[j / points], t[j % points] - node);
            }

            return table;
        }

        (Dense Value, Dense Slope)[] Tables(double[] harmonics) =>
            [.. ((int[])[0, 1])
                .Select(node => (Table(harmonics, node, Harmonics.Value), Table(harmonics, node, Harmonics.Slope)))];
        var (lefts, rights) = (Tables(left), Tables(right));
        Dense overlap = Dense.Real(NodePairs * left.Length, right.Length);
        Dense kinetic = Dense.Real(overlap.Rows, right.Length);
        for (int pair = 0; pair < NodePairs; pair++)
        {
            int i = pair / 2, j = pair % 2, slopeI = (2 * i) - 1, slopeJ = (2 * j) - 1;
            void Add(Dense sum, Dense p, Func<double, double> weight, Dense q)
            {
                var weighted = Blas.Clone(p);
                Tall.ScaleColumns(weighted,
                    [.. t.Select((z, n) => weight(z) * Gauss.GetWeight(n % Gauss.Order) / panels)]);
                Blas.Multiply(weighted, q, sum.RowRange(pair * left.Length, left.Length), beta: 1, opB: Op.Transpose);
            }

            double Wronskian(double z) => 0.5 * ((slopeI * Hat(j, z)) - (Hat(i, z) * slopeJ));
            Add(overlap, lefts[i].Value, z => Hat(i, z) * Hat(j, z), rights[j].Value);
            Add(kinetic, lefts[i].Value, _ => slopeI * slopeJ, rights[j].Value);
            Add(kinetic, lefts[i].Value, Wronskian, rights[j].Slope);
            Add(kinetic, lefts[i].Slope, z => -Wronskian(z), rights[j].Value);
        }

        return (overlap, kinetic);
    }

    // The sums are symmetrised afterwards, so of the two halves of M only the cheaper is formed, twice over.
    private void AddStrip(Strip strip, int s, int b, Dense h, Dense m)
    {
        using var outer = Scratch.Open();
        var image = RealWaves.ByHarmonic(images[b].On(strip, outer), images[b].Along.Length);
        var right = RealWaves.ByHarmonic(waves[b].Strips[s], waves[b].Along.Length);
        for (int a = 0; a < waves.Length; a++)
        {
            using var scratch = Scratch.Open();
            var left = waves[a].Strips[s];
            var weighted = scratch.Real(NodePairs * left.Rows, waves[b].Count);
            var byHarmonic = RealWaves.ByHarmonic(weighted, along[a, b].Overlap.Rows);
            void Contract(Dense sum, double factor)
            {
                for (int pair = 0; pair < NodePairs; pair++)
                {
                    var block = sum.Block((pair / 2 * size) + starts[a], (pair % 2 * size) + starts[b], left.Columns,
                        weighted.Columns);
                    Blas.Multiply(left, weighted.RowRange(pair * left.Rows, left.Rows), block, factor, 1, Op.Transpose);
                }
            }

            Blas.Multiply(along[a, b].Kinetic, right, byHarmonic);
            Blas.Multiply(along[a, b].Image, image, byHarmonic, beta: 1);
            Contract(h, 1);
            if ((waves[a].Along.Length, a).CompareTo((waves[b].Along.Length, b)) <= 0)
            {
                Blas.Multiply(along[a, b].Overlap, right, byHarmonic);
                Contract(m, a == b ? 1 : 2);
            }
        }
    }
}
