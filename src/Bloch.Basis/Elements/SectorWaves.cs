using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>Those functions of an expansion that have a part of one parity, with their terms sorted by |X|.</summary>
internal sealed record SectorWaves
{
    private readonly List<(int Row, PlaneWave Wave, Complex Weight)>[] terms;

    /// <summary>Takes the given functions, or all below <paramref name="count"/> that can have the parity.</summary>
    public SectorWaves(PlaneWaveExpansion expansion, double k, Mirrors mirrors, Mirrors odd, int count,
        int[]? functions = null)
    {
        var block = expansion.Blocks.FirstOrDefault(b => mirrors.HasFlag(b.Sector.Mirrors)
            && b.Sector.Odd == (odd & b.Sector.Mirrors) && (functions is null || !functions.Except(b.Functions).Any()));
        block ??= expansion.Blocks.Count == 1 ? expansion.Blocks[0] : new WaveBlock(
            WaveSector.Whole(expansion.PlaneWaves.Count), expansion.Unfold(),
                [.. Enumerable.Range(0, expansion.Count)]);
        Functions = functions ?? [.. block.Functions.Where(n => n < count)];
        Values = block.Functions.Take(Functions.Length).SequenceEqual(Functions)
            ? block.Values.ColumnRange(0, Functions.Length)
            : Blas.Columns(block.Values, [.. Functions.Select(n => Array.IndexOf(block.Functions, n))]);
        (WaveVector, Mirrors, Odd) = (k, mirrors, odd);
        var (low, high) = PlaneWaveIndex.Bounds(expansion.PlaneWaves);
        (LowestZ, HighestZ) = (low.Z, high.Z);
        terms = [.. Enumerable.Range(0, Math.Max(high.X, -low.X) + 1)
            .Select(_ => new List<(int, PlaneWave, Complex)>())];
        bool foldX = block.Sector.Mirrors.HasFlag(Mirrors.X), foldY = block.Sector.Mirrors.HasFlag(Mirrors.Y);
        foreach (var (row, wave, weight) in block.Sector.Terms)
        {
            // A mirror image adds as much to its own parity as the plane wave itself.
            var g = expansion.PlaneWaves[wave];
            int copies = (foldX ? Math.Sign(g.X) + 1 : 1) * (foldY ? Math.Sign(g.Y) + 1 : 1);
            if (copies > 0)
            {
                terms[Math.Abs(g.X)].Add((row, g, copies * weight));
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

    public IEnumerable<(int Row, PlaneWave Wave, Complex Weight)> Terms(int firstX, int lastX) =>
        terms.Take(firstX..(lastX + 1)).SelectMany(list => list);
}
