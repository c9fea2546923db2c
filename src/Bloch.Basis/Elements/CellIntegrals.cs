using Bloch.Numerics;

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
    // H p is held on so many transverse blocks at a time.
    private const int BatchSize = 4;

    private readonly Element element;
    private readonly PlacedWaves[] groups;
    private readonly Func<double, double> weight;

    // The first row of each group in the matrices, and at the end the number of all rows.
    private readonly int[] starts;

    // The sums so far, not yet symmetrised.
    private readonly Dense h;
    private readonly Dense m;

    /// <param name="element">The hats.</param>
    /// <param name="groups">The waves of the left node, then those of the right.</param>
    /// <param name="weight">A factor, of z, under the integral for M.</param>
    public CellIntegrals(Element element, PlacedWaves[] groups, Func<double, double>? weight = null)
    {
        this.element = element;
        this.groups = groups;
        this.weight = weight ?? (_ => 1);
        starts = new int[groups.Length + 1];
        for (int group = 0; group < groups.Length; group++)
        {
            starts[group + 1] = starts[group] + groups[group].Waves.Count;
        }

        h = Dense.Zeros(starts[^1], starts[^1], groups[0].Waves.IsComplex);
        m = Dense.Zeros(starts[^1], starts[^1], h.IsComplex);
    }

    /// <summary>The number of the left node's waves.</summary>
    private int LeftSize => starts[groups.Count(group => group.Node == 0)];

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
        GroupPair[] pairs = PairsWith(waves, cells, hWaves?.Along, control);
        if (pairs.Length == 0)
        {
            return;
        }

        foreach (int[] batch in Enumerable.Range(0, blocks.Length).Chunk(BatchSize))
        {
            using var scratch = Scratch.Open();
            var timesH = new Dense[batch.Length];
            if (hWaves is not null)
            {
                for (int i = 0; i < batch.Length; i++)
                {
                    int rows = hWaves.Along.Length * blocks[batch[i]].Functions.Length;
                    timesH[i] = scratch.Take(rows, waves.Count, waves.IsComplex);
                }

                control.For(batch.Length, i =>
                {
                    hWaves.Write(blocks[batch[i]], timesH[i]);
                    timesH[i] = NodeWaves.ByHarmonic(timesH[i], hWaves.Along.Length);
                });
            }

            // Each pair adds to a block of its own, so the pairs can run side by side.
            control.For(pairs.Length, pair =>
            {
                for (int i = 0; i < batch.Length; i++)
                {
                    pairs[pair].Add(batch[i], timesH[i]);
                }
            });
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

        return new(Symmetrised(h), Symmetrised(m), LeftSize);
    }

    /// <summary>In all cells, the pairs of groups whose columns are some waves.</summary>
    private static GroupPair[] PairsWith(
        NodeWaves waves, IEnumerable<CellIntegrals> cells, double[]? harmonicsOfH, RunControl control)
    {
        List<(CellIntegrals Cell, int Row, int Column)> places = [];
        foreach (var cell in cells)
        {
            for (int column = 0; column < cell.groups.Length; column++)
            {
                if (cell.groups[column].Waves != waves)
                {
                    continue;
                }

                for (int row = 0; row < cell.groups.Length; row++)
                {
                    places.Add((cell, row, column));
                }
            }
        }

        // The largest come first, so that the threads end at about the same time.
        var largestFirst = places.OrderByDescending(place => place.Cell.groups[place.Row].Waves.Count).ToArray();
        var pairs = new GroupPair[largestFirst.Length];
        control.For(pairs.Length, i =>
        {
            var (cell, row, column) = largestFirst[i];
            pairs[i] = new GroupPair(cell, row, column, harmonicsOfH);
        });
        return pairs;
    }
}
