using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>The weight of one component of a plane wave in a row of some coefficients.</summary>
internal readonly record struct PlaneWaveTerm(int Row, PlaneWave Wave, int Spin, Complex Weight);

/// <summary>Those functions of an expansion that have a part of one parity, with their terms sorted by |X|.</summary>
internal sealed record SectorWaves
{
    private readonly List<PlaneWaveTerm>[] terms;

    /// <summary>Takes the given functions, or all below <paramref name="count"/> that can have the parity.</summary>
    public SectorWaves(
        PlaneWaveExpansion expansion, double k, Mirrors mirrors, Mirrors odd, int count, int[]? functions = null)
    {
        var block = BlockOf(expansion, mirrors, odd, functions);
        Functions = functions ?? [.. block.Functions.Where(n => n < count)];
        Values = ColumnsOf(block, Functions);
        WaveVector = k;
        Mirrors = mirrors;
        Odd = odd;

        var (low, high) = PlaneWaveIndex.Bounds(expansion.PlaneWaves);
        LowestZ = low.Z;
        HighestZ = high.Z;
        int largestX = Math.Max(high.X, -low.X);
        terms = [.. Enumerable.Range(0, largestX + 1).Select(_ => new List<PlaneWaveTerm>())];
        bool foldX = block.Sector.Mirrors.HasFlag(Mirrors.X);
        bool foldY = block.Sector.Mirrors.HasFlag(Mirrors.Y);
        foreach (var (row, component, weight) in block.Sector.Terms)
        {
            var (wave, spin) = Math.DivRem(component, expansion.Components);
            var g = expansion.PlaneWaves[wave];

            int copies = Copies(g.X, foldX) * Copies(g.Y, foldY);
            if (copies > 0)
            {
                terms[Math.Abs(g.X)].Add(new(row, g, spin, copies * weight));
            }
        }
    }

    public double WaveVector { get; }

    public Mirrors Mirrors { get; }

    /// <summary>Those of the mirrors under which the part that is wanted changes sign.</summary>
    public Mirrors Odd { get; }

    /// <summary>The place of each column in the expansion.</summary>
    public int[] Functions { get; }

    public Dense Values { get; init; }

    public int LowestZ { get; }

    public int HighestZ { get; }

    /// <summary>The terms whose |X| lies in a range, both ends included.</summary>
    public IEnumerable<PlaneWaveTerm> Terms(int firstX, int lastX) =>
        terms.Take(firstX..(lastX + 1)).SelectMany(list => list);

    /// <summary>
    /// How often a plane wave counts, given its number along an axis. A mirror image adds as much to its own parity as
    /// the plane wave itself. So under a mirror, a positive number counts twice, 0 once, and a negative one not at all.
    /// </summary>
    private static int Copies(int number, bool hasMirror) => hasMirror ? Math.Sign(number) + 1 : 1;

    /// <summary>The columns of some of a block's functions. Its leading ones need no copy.</summary>
    private static Dense ColumnsOf(WaveBlock block, int[] functions)
    {
        if (block.Functions.Take(functions.Length).SequenceEqual(functions))
        {
            return block.Values.ColumnRange(0, functions.Length);
        }

        int[] columns = Array.ConvertAll(functions, function => Array.IndexOf(block.Functions, function));
        return Blas.Columns(block.Values, columns);
    }

    /// <summary>The block of an expansion that holds a parity; if there is none, all of it as one block.</summary>
    private static WaveBlock BlockOf(PlaneWaveExpansion expansion, Mirrors mirrors, Mirrors odd, int[]? functions)
    {
        foreach (var block in expansion.Blocks)
        {
            bool hasParity = mirrors.HasFlag(block.Sector.Mirrors) && block.Sector.Odd == (odd & block.Sector.Mirrors);
            if (hasParity && (functions is null || functions.All(block.Functions.Contains)))
            {
                return block;
            }
        }

        if (expansion.Blocks is [var only])
        {
            return only;
        }

        var all = expansion.Unfold();
        return new(WaveSector.Whole(all.Rows), all, [.. Enumerable.Range(0, expansion.Count)]);
    }
}
