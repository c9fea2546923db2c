using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// Some of a sector's real functions across the wire: products of <see cref="Harmonics"/> in X and in Y, for a range
/// of |X|. Every integral over the cross-section is a sum over strips, each small enough to stay in the cache.
/// </summary>
internal sealed class Strip
{
    private const int SmallestSize = 64;

    private readonly PlaneWaveIndex index;
    private readonly int first;
    private readonly int last;

    private Strip(PlaneWave[] functions) => (Functions, index, first, last) =
        (functions, new PlaneWaveIndex(functions), Math.Abs(functions[0].X), Math.Abs(functions[^1].X));

    /// <summary>The harmonic numbers in X and Y of each function.</summary>
    public PlaneWave[] Functions { get; }

    /// <summary>The strips that span the part of some plane waves that has one parity.</summary>
    public static Strip[] Cover(IEnumerable<(int X, int Y)> magnitudes, Mirrors mirrors, Mirrors odd)
    {
        IEnumerable<int> Kinds(int n, Mirrors axis) => ((int[])[n, -n]).Distinct()
            .Where(kind => (mirrors & axis) == 0 || (kind < 0) == ((odd & axis) != 0));
        var strips = new List<Strip>();
        var pending = new List<PlaneWave>();
        foreach (var column in magnitudes.Order().GroupBy(g => g.X))
        {
            if (pending.Count >= SmallestSize)
            {
                strips.Add(new Strip([.. pending]));
                pending.Clear();
            }

            pending.AddRange(from g in column
                             from x in Kinds(g.X, Mirrors.X)
                             from y in Kinds(g.Y,
                Mirrors.Y)
                             select new PlaneWave(x, y, 0));
        }

        return pending.Count > 0 ? [.. strips, new Strip([.. pending])] : [.. strips];
    }

    /// <summary>
    /// Adds the real parts of some waves to the left half of the columns, and their imaginary parts to the right half.
    /// Row j · Functions.Length + t of the target belongs to harmonic j along z and function t across.
    /// </summary>
    public void Add(SectorWaves waves, double[] along, Dense target)
    {
        int n = waves.Values.Columns;
        Dense real = target.ColumnRange(0, n), imaginary = target.ColumnRange(n, n);
        var places = along.Index().ToDictionary(p => p.Item, p => p.Index * Functions.Length);
        foreach (var (row, g, weight) in waves.Terms(first, last))
        {
            // exp(inθ) = (√2 cos(|n|θ) ± i √2 sin(|n|θ)) / √2 along each axis.
            double z = waves.WaveVector + (2 * g.Z);
            for (int sines = 0; sines < 4; sines++)
            {
                Complex across = weight * Share(g.X, sines & 1) * Share(g.Y, sines & 2);
                int t = across == 0
                    ? -1 : index[new(Math.Abs(g.X) * (1 - (2 * (sines & 1))), Math.Abs(g.Y) * (1 - (sines & 2)), 0)];
                for (int sine = 0; t >= 0 && sine < (z == 0 ? 1 : 2); sine++)
                {
                    int to = places[sine == 0 ? Math.Abs(z) : -Math.Abs(z)] + t;
                    AddRow(across * Share(z, sine), waves.Values, row, real.Row(to), imaginary.Row(to));
                }
            }
        }
    }

    private static Complex Share(double n, int sine) => sine == 0
        ? (n == 0 ? 1 : Math.Sqrt(0.5))
        : new Complex(0, Math.Sign(n) * Math.Sqrt(0.5));

    private static void AddRow(Complex factor, Dense source, int row, Span<double> real, Span<double> imaginary)
    {
        static void Add(double factor, Span<double> x, Span<double> y)
        {
            if (factor != 0)
            {
                Blas.Axpy(factor, x, y);
            }
        }

        Add(factor.Real, source.Row(row), real);
        Add(factor.Imaginary, source.Row(row), imaginary);
        if (source.IsComplex)
        {
            Add(-factor.Imaginary, source.ImaginaryRow(row), real);
            Add(factor.Real, source.ImaginaryRow(row), imaginary);
        }
    }
}
