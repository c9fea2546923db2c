using System.Numerics;

namespace Bloch;

/// <summary>Combines plane waves into functions of definite parity, between which H is real if it can be.</summary>
internal static class Sectors
{
    private static readonly Mirrors[] AllParities = [Mirrors.None, Mirrors.X, Mirrors.Y, Mirrors.Both];

    /// <summary>Every subset of the mirrors: the ways in which a function can be odd.</summary>
    public static Mirrors[] Parities(Mirrors mirrors) =>
        Array.FindAll(AllParities, odd => (odd & ~mirrors) == 0);

    /// <summary>
    /// The sectors of a list that the symmetries map onto itself. Rows follow the order of the list, so that the rows
    /// of a list that begins another are the first rows of the other. Positions count from the symmetry's origin.
    /// </summary>
    public static WaveSector[] Split(PlaneWave[] waves, CrystalSymmetry symmetry, double k, RunControl control)
    {
        var index = new PlaneWaveIndex(waves);
        var parities = Parities(symmetry.Mirrors);
        var sectors = new WaveSector[parities.Length];
        control.For(sectors.Length, s =>
            sectors[s] = new Builder(index, symmetry.Mirrors, parities[s]).Build(waves, symmetry.Conjugation(k)));
        return sectors;
    }

    private sealed class Builder(PlaneWaveIndex index, Mirrors mirrors, Mirrors odd)
    {
        // Null during the pass that only counts.
        private WaveTerm[]? terms;
        private int rows;
        private int count;

        /// <summary>The terms are many, so a first pass only counts them.</summary>
        public WaveSector Build(PlaneWave[] waves, Func<PlaneWave, PlaneWave>? conjugation)
        {
            AddRows(waves, conjugation);
            terms = new WaveTerm[count];
            rows = 0;
            count = 0;
            AddRows(waves, conjugation);
            return new(rows, terms, mirrors, odd, conjugation is not null);
        }

        // With A|o⟩ = s|o′⟩, the combinations |o⟩ + s|o′⟩ and i(|o⟩ − s|o′⟩) are unchanged by the antiunitary A.
        private void AddRows(PlaneWave[] waves, Func<PlaneWave, PlaneWave>? conjugation)
        {
            for (int i = 0; i < waves.Length; i++)
            {
                var g = waves[i];
                bool vanishes = (g.X == 0 && (odd & Mirrors.X) != 0) || (g.Y == 0 && (odd & Mirrors.Y) != 0);
                if (Leader(g) != g || vanishes)
                {
                    continue;
                }

                var image = conjugation?.Invoke(g) ?? g;
                var partner = Leader(image);
                if (partner == g)
                {
                    AddOrbit(rows, g, Sign(image) > 0 ? 1 : Complex.ImaginaryOne);
                    rows++;
                }
                else if (index[partner] > i)
                {
                    double half = Math.Sqrt(0.5);
                    AddOrbit(rows, g, half);
                    AddOrbit(rows, partner, half * Sign(image));
                    AddOrbit(rows + 1, g, new(0, half));
                    AddOrbit(rows + 1, partner, new(0, -half * Sign(image)));
                    rows += 2;
                }
            }
        }

        /// <summary>The mirror image of a plane wave that stands for its orbit: that with no negative index.</summary>
        private PlaneWave Leader(PlaneWave g) =>
            new((mirrors & Mirrors.X) != 0 ? Math.Abs(g.X) : g.X,
                (mirrors & Mirrors.Y) != 0 ? Math.Abs(g.Y) : g.Y, g.Z);

        /// <summary>The sign of a plane wave in its orbit: −1 for each odd mirror that leads to it.</summary>
        private int Sign(PlaneWave g) =>
            (g.X < 0 && (odd & Mirrors.X) != 0) ^ (g.Y < 0 && (odd & Mirrors.Y) != 0) ? -1 : 1;

        /// <summary>Adds the normalised sum of a plane wave's mirror images, times a weight, to a row.</summary>
        private void AddOrbit(int row, PlaneWave leader, Complex weight)
        {
            int xs = (mirrors & Mirrors.X) != 0 && leader.X != 0 ? 2 : 1;
            int ys = (mirrors & Mirrors.Y) != 0 && leader.Y != 0 ? 2 : 1;
            if (terms is null)
            {
                count += xs * ys;
                return;
            }

            weight /= Math.Sqrt(xs * ys);
            for (int x = 0; x < xs; x++)
            {
                for (int y = 0; y < ys; y++)
                {
                    var g = new PlaneWave(x == 0 ? leader.X : -leader.X, y == 0 ? leader.Y : -leader.Y, leader.Z);
                    terms[count++] = new(row, index[g], Sign(g) * weight);
                }
            }
        }
    }
}
