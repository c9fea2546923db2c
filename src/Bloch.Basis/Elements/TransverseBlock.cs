using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>A function across the current, in one component of a wave.</summary>
/// <param name="X">
/// One of the <see cref="Harmonics"/> along x; or, if the waves have exponentials there, the number of the plane wave.
/// </param>
/// <param name="Y">One of the harmonics along y.</param>
/// <param name="Spin">The component: 0, or 1 for spin down.</param>
internal readonly record struct TransverseFunction(int X, int Y, int Spin);

/// <summary>
/// Some of a sector's orthonormal functions across the current: those of a range of |X|. Every integral over the
/// cross-section is a sum over blocks, each small enough to stay in the cache.
/// </summary>
internal sealed class TransverseBlock
{
    // A block takes in further values of |X| until it has at least so many functions.
    private const int SmallestSize = 64;

    private readonly WaveForm form;

    // The range of |X|, both ends included.
    private readonly int firstX;
    private readonly int lastX;

    // By component, X + lastX and Y + lastY: the place of each function plus one, or 0 where there is none.
    private readonly int[,,] places;
    private readonly int lastY;

    private TransverseBlock(TransverseFunction[] functions, WaveForm form)
    {
        this.form = form;
        Functions = functions;
        firstX = functions.Min(function => Math.Abs(function.X));
        lastX = functions.Max(function => Math.Abs(function.X));
        lastY = functions.Max(function => Math.Abs(function.Y));
        places = new int[form.Spins, (2 * lastX) + 1, (2 * lastY) + 1];
        foreach (var (place, function) in functions.Index())
        {
            places[function.Spin, function.X + lastX, function.Y + lastY] = place + 1;
        }
    }

    public TransverseFunction[] Functions { get; }

    public WaveForm Form => form;

    /// <summary>The blocks that span the part of some waves that has one parity.</summary>
    public static TransverseBlock[] Cover(IReadOnlyList<WaveSet> sets, Mirrors mirrors, Mirrors odd)
    {
        var form = sets[0].Form;
        var waves = sets.SelectMany(set => set.States.Waves.PlaneWaves);

        // Each line of plane waves along z has one X and Y. Cosines and sines make no use of their signs.
        var lines = waves.Select(g => (X: form.HasExponentials ? g.X : Math.Abs(g.X), Y: Math.Abs(g.Y))).Distinct();
        var ordered = lines.OrderBy(line => (Math.Abs(line.X), line.X, line.Y));

        List<TransverseBlock> blocks = [];
        List<TransverseFunction> pending = [];
        foreach (var column in ordered.GroupBy(line => Math.Abs(line.X)))
        {
            if (pending.Count >= SmallestSize)
            {
                blocks.Add(new([.. pending], form));
                pending.Clear();
            }

            pending.AddRange(column.SelectMany(line => FunctionsOf(line, form, mirrors, odd)));
        }

        if (pending.Count > 0)
        {
            blocks.Add(new([.. pending], form));
        }

        return [.. blocks];
    }

    /// <summary>Adds the coefficients of some waves on these functions, times real harmonics along z.</summary>
    /// <param name="waves">The waves.</param>
    /// <param name="along">The harmonics.</param>
    /// <param name="target">
    /// Row j · Functions.Length + t belongs to harmonic j and function t. A complex target has a column for each wave.
    /// A real one has their real parts in its left half, and their imaginary parts in its right half.
    /// </param>
    public void Add(SectorWaves waves, double[] along, Dense target)
    {
        int count = waves.Values.Columns;
        var real = target.IsComplex ? target.RealPart : target.ColumnRange(0, count);
        var imaginary = target.IsComplex ? target.ImaginaryPart : target.ColumnRange(count, count);
        var firstRows = along.Index()
            .ToDictionary(harmonic => harmonic.Item, harmonic => harmonic.Index * Functions.Length);
        foreach (var term in waves.Terms(firstX, lastX))
        {
            double z = waves.WaveVector + (2 * term.Wave.Z);
            var parity = WaveForm.Parity(term.Spin, waves.Mirrors, waves.Odd);

            // A function has sines along the axes under whose mirrors it is odd.
            for (var sines = Mirrors.None; sines <= Mirrors.Both; sines++)
            {
                if ((sines & waves.Mirrors) != parity)
                {
                    continue;
                }

                var (place, across) = Project(term, sines);
                if (place < 0)
                {
                    continue;
                }

                int cosine = firstRows[Math.Abs(z)] + place;
                AddRow(across * Share(z, sine: false), waves.Values, term.Row, real.Row(cosine), imaginary.Row(cosine));
                if (z != 0)
                {
                    int sine = firstRows[-Math.Abs(z)] + place;
                    AddRow(across * Share(z, sine: true), waves.Values, term.Row, real.Row(sine), imaginary.Row(sine));
                }
            }
        }
    }

    /// <summary>The functions of one parity that make up the plane waves of one line along z.</summary>
    private static IEnumerable<TransverseFunction> FunctionsOf(
        (int X, int Y) line, WaveForm form, Mirrors mirrors, Mirrors odd)
    {
        // The cosine and the sine of a number, or under a mirror the one of them that has the parity.
        IEnumerable<int> HarmonicsOf(int number, Mirrors axis, Mirrors parity)
        {
            int[] both = number == 0 ? [0] : [number, -number];
            bool wantsSine = parity.HasFlag(axis);
            return mirrors.HasFlag(axis) ? both.Where(harmonic => (harmonic < 0) == wantsSine) : both;
        }

        for (int spin = 0; spin < form.Spins; spin++)
        {
            var parity = WaveForm.Parity(spin, mirrors, odd);
            IEnumerable<int> alongX = form.HasExponentials ? [line.X] : HarmonicsOf(line.X, Mirrors.X, parity);
            foreach (int x in alongX)
            {
                foreach (int y in HarmonicsOf(line.Y, Mirrors.Y, parity))
                {
                    yield return new TransverseFunction(x, y, spin);
                }
            }
        }
    }

    /// <summary>The coefficient of a harmonic in exp(inθ) = (√2 cos(|n|θ) ± i √2 sin(|n|θ)) / √2.</summary>
    private static Complex Share(double n, bool sine)
    {
        if (n == 0)
        {
            return sine ? 0 : 1;
        }

        return sine ? new Complex(0, Math.Sign(n) * Math.Sqrt(0.5)) : Math.Sqrt(0.5);
    }

    /// <summary>Adds a multiple of a row of a real or complex matrix to the two parts of a complex row.</summary>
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

    /// <summary>
    /// The place of the function that has sines along some axes, or −1 for none, and a term's coefficient there.
    /// </summary>
    private (int Place, Complex Coefficient) Project(PlaneWaveTerm term, Mirrors sines)
    {
        var g = term.Wave;
        bool sineX = (sines & Mirrors.X) != 0;
        bool sineY = (sines & Mirrors.Y) != 0;
        var alongX = form.HasExponentials ? Share(0, sineX) : Share(g.X, sineX);
        var coefficient = term.Weight * alongX * Share(g.Y, sineY);
        if (coefficient == 0 || Math.Abs(g.Y) > lastY)
        {
            return (-1, 0);
        }

        int harmonicX = sineX ? -Math.Abs(g.X) : Math.Abs(g.X);
        int x = form.HasExponentials ? g.X : harmonicX;
        int y = sineY ? -Math.Abs(g.Y) : Math.Abs(g.Y);
        return (places[term.Spin, x + lastX, y + lastY] - 1, coefficient);
    }
}
