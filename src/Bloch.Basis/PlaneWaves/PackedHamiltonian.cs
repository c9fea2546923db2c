using System.Runtime.Intrinsics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// H at one k, from the sectors of one list of plane waves to those of a list that begins with it. V keeps sectors
/// apart, and real waves real, so one complex transform carries a wave of every sector, or two if they are real.
/// </summary>
internal sealed class PackedHamiltonian
{
    /// <summary>The fineness at which nothing aliases.</summary>
    public const double Exact = 2;

    private const int Lanes = 8;

    private readonly SectorSpace input;
    private readonly SectorSpace output;

    /// <summary>The operator on a grid of at most <paramref name="fineness"/> times the width of the sphere.</summary>
    /// <remarks>
    /// On a grid that is not exact the far edges of the sphere mix, which serves for early iterations.
    /// </remarks>
    public PackedHamiltonian(CrystalPotential potential, SectorSpace input, SectorSpace output, double fineness)
    {
        (this.input, this.output) = (input, output);
        var (low, high) = PlaneWaveIndex.Bounds(input.Waves);
        var (first, last) = PlaneWaveIndex.Bounds(output.Waves);
        int Points(int largestStep) => Fft3D.GoodSize((int)Math.Ceiling(fineness * largestStep) + 1);
        int nx = Points(last.X - low.X), ny = Points(last.Y - low.Y);

        // A step s is safe from the images of the components within ±reach once the grid has s + reach + 1 points.
        int step = Math.Max(last.Z - low.Z, high.Z - first.Z);
        int nz = Math.Min(Points(step), Fft3D.GoodSize(Math.Max(step + potential.ReachAlongZ, last.Z - first.Z) + 1));
        Convolution = new(nx, ny, nz, potential.OnGrid(nx, ny, nz), Triples(input.Waves), Triples(output.Waves));
    }

    public SectorSpace Input => input;

    public GridConvolution Convolution { get; }

    /// <summary>Writes H times the columns of each sector's block of waves. Thread-safe.</summary>
    public void Apply(Dense[] waves, Dense[] results, RunControl control)
    {
        int width = input.Centred[0].IsReal ? 2 * Lanes : Lanes;
        control.For((waves.Max(w => w.Columns) + width - 1) / width, chunk =>
        {
            using var scratch = Scratch.Open();
            Dense packed = scratch.Complex(input.Waves.Length, Lanes);
            Dense product = scratch.Complex(output.Waves.Length, Lanes);
            int first = chunk * width;
            Dense Chunk(Dense block) => block.ColumnRange(first, Math.Min(width, block.Columns - first));
            Blas.Clear(packed);
            for (int s = 0; s < waves.Length; s++)
            {
                if (first < waves[s].Columns)
                {
                    Pack(input.Centred[s].Terms, Chunk(waves[s]), packed);
                }
            }

            Convolution.Apply(packed, product);
            AddKinetic(packed, product);
            for (int s = 0; s < waves.Length; s++)
            {
                if (first < waves[s].Columns)
                {
                    Unpack(output.Centred[s].Terms, product, Chunk(results[s]));
                }
            }
        });
    }

    private static (int X, int Y, int Z)[] Triples(PlaneWave[] waves) => Array.ConvertAll(waves, g => (g.X, g.Y, g.Z));

    // Of a real block, the first eight columns travel as real parts and the next eight as imaginary parts.
    private static (Dense Real, Dense Imaginary) Planes(Dense block)
    {
        int first = Math.Min(Lanes, block.Columns);
        return block.IsComplex
            ? (block.RealPart, block.ImaginaryPart)
            : (block.ColumnRange(0, first), block.ColumnRange(first, block.Columns - first));
    }

    private static Vector512<double> Load(ReadOnlySpan<double> row, Span<double> padded)
    {
        if (row.Length == Lanes)
        {
            return Vector512.Create(row);
        }

        row.CopyTo(padded);
        return Vector512.Create<double>(padded);
    }

    private static void Store(Vector512<double> value, Span<double> row, Span<double> padded)
    {
        value.CopyTo(row.Length == Lanes ? row : padded);
        if (row.Length != Lanes)
        {
            padded[..row.Length].CopyTo(row);
        }
    }

    private static void Pack(WaveTerm[] terms, Dense block, Dense packed)
    {
        var (real, imaginary) = Planes(block);
        Span<double> padded = stackalloc double[2 * Lanes];
        padded.Clear();
        for (int t = 0; t < terms.Length;)
        {
            int row = terms[t].Row;
            Vector512<double> re = Load(real.Row(row), padded[..Lanes]), im = Load(imaginary.Row(row), padded[Lanes..]);
            for (; t < terms.Length && terms[t].Row == row; t++)
            {
                var (_, wave, weight) = terms[t];
                Span<double> toRe = packed.Row(wave), toIm = packed.ImaginaryRow(wave);
                (Vector512.Create<double>(toRe) + (weight.Real * re) - (weight.Imaginary * im)).CopyTo(toRe);
                (Vector512.Create<double>(toIm) + (weight.Real * im) + (weight.Imaginary * re)).CopyTo(toIm);
            }
        }
    }

    private static void Unpack(WaveTerm[] terms, Dense product, Dense block)
    {
        var (real, imaginary) = Planes(block);
        Span<double> padded = stackalloc double[Lanes];
        for (int t = 0; t < terms.Length;)
        {
            int row = terms[t].Row;
            Vector512<double> re = default, im = default;
            for (; t < terms.Length && terms[t].Row == row; t++)
            {
                var (_, wave, weight) = terms[t];
                Vector512<double> a = Vector512.Create<double>(product.Row(wave));
                Vector512<double> b = Vector512.Create<double>(product.ImaginaryRow(wave));
                re += (weight.Real * a) + (weight.Imaginary * b);
                im += (weight.Real * b) - (weight.Imaginary * a);
            }

            Store(re, real.Row(row), padded);
            Store(im, imaginary.Row(row), padded);
        }
    }

    private void AddKinetic(Dense packed, Dense product)
    {
        double[] kinetic = input.Kinetic;
        for (int i = 0; i < kinetic.Length; i++)
        {
            Span<double> re = product.Row(i), im = product.ImaginaryRow(i);
            (Vector512.Create<double>(re) + (kinetic[i] * Vector512.Create<double>(packed.Row(i)))).CopyTo(re);
            (Vector512.Create<double>(im) + (kinetic[i] * Vector512.Create<double>(packed.ImaginaryRow(i)))).CopyTo(im);
        }
    }
}
