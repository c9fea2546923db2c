using System.Numerics;
using System.Runtime.CompilerServices;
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

    private const int RowsAhead = 16;

    // The complex waves in one transform. No more than a vector holds, so that threads get even shares.
    private static readonly int Lanes = Vector512.IsHardwareAccelerated ? 8 : 4;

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
        static int Good(int least, int factor) => factor * Fft3D.GoodSize((least + factor - 1) / factor);
        int Points(int largestStep) => (int)Math.Ceiling(fineness * largestStep) + 1;
        int nx = Good(Points(last.X - low.X), input.GridFactor), ny = Good(Points(last.Y - low.Y), 1);

        // A step s is safe from the images of the components within ±reach once the grid has s + reach + 1 points.
        int step = Math.Max(last.Z - low.Z, high.Z - first.Z);
        int nz = Good(
            Math.Min(Points(step), Math.Max(step + potential.Reach.Z, last.Z - first.Z) + 1), input.GridFactor);
        Convolution = new(nx, ny, nz, potential.OnGrid(nx, ny, nz), Triples(input.Waves), Triples(output.Waves));
    }

    /// <summary>What the ions' projectors add, on the rows of the input.</summary>
    public NonLocalPotential? NonLocal { get; init; }

    public SectorSpace Input => input;

    public GridConvolution Convolution { get; }

    /// <summary>
    /// Writes H times the columns of each sector's block of waves. Each process writes its share of the columns.
    /// Thread-safe.
    /// </summary>
    public void Apply(Dense[] waves, Dense[] results, RunControl control)
    {
        int width = input.Centred[0][0].IsReal ? 2 * Lanes : Lanes;
        control.ForOwn((waves.Max(w => w.Columns) + width - 1) / width, chunk =>
        {
            using var scratch = Scratch.Open();
            Dense both = scratch.Real(input.Waves.Length, 2 * Lanes), packed = SideBySide(both);
            Dense product = SideBySide(scratch.Real(output.Waves.Length, 2 * Lanes));
            int first = chunk * width;
            Dense Chunk(Dense block) => block.ColumnRange(first, Math.Min(width, block.Columns - first));
            int[] present = [.. Enumerable.Range(0, waves.Length).Where(s => first < waves[s].Columns)];
            for (int spin = 0; spin < input.Spins; spin++)
            {
                Blas.Clear(both);
                foreach (int s in present)
                {
                    Pack(input.Centred[s][spin].Terms, Chunk(waves[s]), packed);
                }

                Convolution.Apply(packed, product);
                AddKinetic(packed, product);
                foreach (int s in present)
                {
                    Pack(output.Centred[s][spin].Terms, Chunk(results[s]), product, adjoint: true);
                }
            }

            Array.ForEach(present, s => NonLocal?.AddTo(s, Chunk(waves[s]), Chunk(results[s])));
        });
    }

    private static (int X, int Y, int Z)[] Triples(PlaneWave[] waves) => Array.ConvertAll(waves, g => (g.X, g.Y, g.Z));

    /// <summary>A complex block whose rows hold both their planes, which then share cache lines.</summary>
    private static Dense SideBySide(Dense rows) =>
        new(rows.Data, rows.Offset, rows.Offset + Lanes, rows.Rows, Lanes, rows.Stride);

    // Of a real block, the first columns travel as real parts and the rest as imaginary parts.
    private static (Dense Real, Dense Imaginary) Planes(Dense block)
    {
        int first = Math.Min(Lanes, block.Columns);
        return block.IsComplex
            ? (block.RealPart, block.ImaginaryPart)
            : (block.ColumnRange(0, first), block.ColumnRange(first, block.Columns - first));
    }

    /// <summary>
    /// Adds each row of a block, times the weight of each of its terms, to that term's plane wave. The adjoint
    /// overwrites the block instead.
    /// </summary>
    private static unsafe void Pack(WaveTerm[] terms, Dense block, Dense packed, bool adjoint = false)
    {
        var (real, imaginary) = Planes(block);
        double* row = stackalloc double[2 * Lanes];
        fixed (double* data = block.Data, first = packed.Row(0))
        {
            for (int t = 0; t < terms.Length;)
            {
                // Rows lie so far apart that the processor does not fetch them ahead by itself.
                int own = terms[t].Row;
                double* re = data + real.Offset + ((nint)own * block.Stride), im = re + imaginary.Offset - real.Offset;
                Kernels.Prefetch(re + (RowsAhead * block.Stride));
                Kernels.Prefetch(im + (RowsAhead * block.Stride));
                Move(re, row, adjoint ? 0 : real.Columns, Lanes);
                Move(im, row + Lanes, adjoint ? 0 : imaginary.Columns, Lanes);
                for (; t < terms.Length && terms[t].Row == own; t++)
                {
                    double* wave = first + ((nint)terms[t].Wave * packed.Stride);
                    AddTimes(adjoint ? Complex.Conjugate(terms[t].Weight) : terms[t].Weight, adjoint ? wave : row,
                        adjoint ? row : wave);
                }

                if (adjoint)
                {
                    Move(row, re, real.Columns, real.Columns);
                    Move(row + Lanes, im, imaginary.Columns, imaginary.Columns);
                }
            }
        }
    }

    /// <summary>Copies so many numbers, and then writes zeros up to a length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe void Move(double* from, double* to, int count, int length)
    {
        int at = 0;
        for (; at + Vector<double>.Count <= length && (count == 0 || count == length); at += Vector<double>.Count)
        {
            (count == 0 ? default : Vector.Load(from + at)).Store(to + at);
        }

        for (; at < length; at++)
        {
            to[at] = at < count ? from[at] : 0;
        }
    }

    /// <summary>to += weight × from, for rows of <see cref="SideBySide"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe void AddTimes(Complex weight, double* from, double* to)
    {
        for (int at = 0; at < Lanes; at += Vector<double>.Count)
        {
            Vector<double> re = Vector.Load(from + at), im = Vector.Load(from + Lanes + at);
            *(Vector<double>*)(to + at) += (weight.Real * re) - (weight.Imaginary * im);
            *(Vector<double>*)(to + Lanes + at) += (weight.Real * im) + (weight.Imaginary * re);
        }
    }

    private unsafe void AddKinetic(Dense packed, Dense product)
    {
        fixed (double* from = packed.Row(0), to = product.Row(0))
        {
            for (nint i = 0; i < input.Kinetic.Length; i++)
            {
                AddTimes(input.Kinetic[i], from + (i * packed.Stride), to + (i * product.Stride));
            }
        }
    }
}
