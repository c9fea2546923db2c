using System.Numerics;
using System.Runtime.CompilerServices;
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

    // How many rows ahead of the one in use a block is prefetched.
    private const int RowsAhead = 16;

    // The doubles of one transform's waves. No more than a vector holds, so that threads get even shares.
    private static readonly int Lanes = Math.Max(4, Kernels.Current.Bits / 64);

    private readonly SectorSpace input;
    private readonly SectorSpace output;

    // The complex waves in one transform: twice as many in single precision.
    private readonly int carried;

    /// <summary>The operator on a grid of at most <paramref name="fineness"/> times the width of the sphere.</summary>
    /// <remarks>
    /// On a grid that is not exact the far edges of the sphere mix. That, and single precision, serve early iterations.
    /// </remarks>
    public PackedHamiltonian(
        CrystalPotential potential, SectorSpace input, SectorSpace output, double fineness, bool single = false)
    {
        this.input = input;
        this.output = output;
        carried = single ? 2 * Lanes : Lanes;
        var (low, high) = PlaneWaveIndex.Bounds(input.Waves);
        var (first, last) = PlaneWaveIndex.Bounds(output.Waves);
        static int Good(int least, int factor) => factor * Fft3D.GoodSize((least + factor - 1) / factor);
        int Points(int largestStep) => (int)Math.Ceiling(fineness * largestStep) + 1;
        int nx = Good(Points(last.X - low.X), input.GridFactor);
        int ny = Good(Points(last.Y - low.Y), 1);

        // A step s is safe from the images of the components within ±reach once the grid has s + reach + 1 points.
        int step = Math.Max(last.Z - low.Z, high.Z - first.Z);
        int withoutAliases = Math.Max(step + potential.Reach.Z, last.Z - first.Z) + 1;
        int nz = Good(Math.Min(Points(step), withoutAliases), input.GridFactor);
        Convolution =
            new(nx, ny, nz, potential.OnGrid(nx, ny, nz), Triples(input.Waves), Triples(output.Waves), single);
    }

    /// <summary>What the ions' projectors add, on the rows of the input.</summary>
    public NonLocalPotential? NonLocal { get; init; }

    public SectorSpace Input => input;

    public GridConvolution Convolution { get; }

    // The vectors of floats in a packed row; none in double precision.
    private int SingleVectors => carried == Lanes ? 0 : 2 * Lanes / Vector<double>.Count;

    /// <summary>
    /// Writes H times the columns of each sector's block of waves. Each process writes its share of the columns.
    /// Thread-safe.
    /// </summary>
    public void Apply(Dense[] waves, Dense[] results, RunControl control)
    {
        int width = input.Centred[0][0].IsReal ? 2 * carried : carried;
        int chunks = (waves.Max(w => w.Columns) + width - 1) / width;
        control.ForOwn(chunks, chunk =>
        {
            using var scratch = Scratch.Open();
            Dense both = scratch.Real(input.Waves.Length, 2 * Lanes);
            Dense packed = SideBySide(both);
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
                    Unpack(output.Centred[s][spin].Terms, product, Chunk(results[s]));
                }
            }

            foreach (int s in present)
            {
                NonLocal?.AddTo(s, Chunk(waves[s]), Chunk(results[s]));
            }
        });
    }

    private static (int X, int Y, int Z)[] Triples(PlaneWave[] waves) => Array.ConvertAll(waves, g => (g.X, g.Y, g.Z));

    /// <summary>A complex block whose rows hold both their planes, which then share cache lines.</summary>
    private static Dense SideBySide(Dense rows) =>
        new(rows.Data, rows.Offset, rows.Offset + Lanes, rows.Rows, Lanes, rows.Stride);

    // Of a real block, the first columns travel as real parts and the rest as imaginary parts.
    private (Dense Real, Dense Imaginary) Planes(Dense block)
    {
        int first = Math.Min(carried, block.Columns);
        return block.IsComplex
            ? (block.RealPart, block.ImaginaryPart)
            : (block.ColumnRange(0, first), block.ColumnRange(first, block.Columns - first));
    }

    /// <summary>
    /// Adds each row of a block, times the weight of each of its terms, to that term's plane wave.
    /// </summary>
    private unsafe void Pack(WaveTerm[] terms, Dense block, Dense packed)
    {
        var (real, imaginary) = Planes(block);
        double* row = stackalloc double[2 * carried];
        var vectors = (Vector<double>*)row;
        int singleVectors = SingleVectors;
        fixed (double* data = block.Data, waves = packed.Row(0))
        {
            int t = 0;
            while (t < terms.Length)
            {
                int own = terms[t].Row;
                double* re = data + real.Offset + ((nint)own * block.Stride);
                double* im = re + imaginary.Offset - real.Offset;
                PrefetchAhead(re, im, block.Stride);
                Move(re, row, real.Columns, carried);
                Move(im, row + carried, imaginary.Columns, carried);
                for (int v = 0; v < singleVectors; v++)
                {
                    vectors[v] = Vector.Narrow(vectors[2 * v], vectors[(2 * v) + 1]).As<float, double>();
                }

                for (; t < terms.Length && terms[t].Row == own; t++)
                {
                    AddTimes(terms[t].Weight, row, waves + ((nint)terms[t].Wave * packed.Stride));
                }
            }
        }
    }

    /// <summary>
    /// The adjoint of <see cref="Pack"/>: overwrites each row of a block that has terms with the sum of their plane
    /// waves, times the conjugates of their weights.
    /// </summary>
    private unsafe void Unpack(WaveTerm[] terms, Dense packed, Dense block)
    {
        var (real, imaginary) = Planes(block);
        double* row = stackalloc double[2 * carried];
        var vectors = (Vector<double>*)row;
        int singleVectors = SingleVectors;
        fixed (double* data = block.Data, waves = packed.Row(0))
        {
            int t = 0;
            while (t < terms.Length)
            {
                int own = terms[t].Row;
                double* re = data + real.Offset + ((nint)own * block.Stride);
                double* im = re + imaginary.Offset - real.Offset;
                PrefetchAhead(re, im, block.Stride);

                // Copying nothing leaves the row zero.
                Move(re, row, 0, carried);
                Move(im, row + carried, 0, carried);
                for (; t < terms.Length && terms[t].Row == own; t++)
                {
                    AddTimes(Complex.Conjugate(terms[t].Weight), waves + ((nint)terms[t].Wave * packed.Stride), row);
                }

                // Widening in place runs backward, so that it overwrites only what it has read.
                for (int v = singleVectors - 1; v >= 0; v--)
                {
                    Vector.Widen(vectors[v].As<double, float>(), out vectors[2 * v], out vectors[(2 * v) + 1]);
                }

                Move(row, re, real.Columns, real.Columns);
                Move(row + carried, im, imaginary.Columns, imaginary.Columns);
            }
        }
    }

    /// <summary>Rows lie so far apart that the processor does not fetch them ahead by itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private unsafe void PrefetchAhead(double* re, double* im, int stride)
    {
        for (int line = 0; line < carried; line += Dense.Alignment)
        {
            Kernels.Prefetch(re + (RowsAhead * stride) + line);
            Kernels.Prefetch(im + (RowsAhead * stride) + line);
        }
    }

    /// <summary>Copies so many numbers, and then writes zeros up to a length of whole vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe void Move(double* from, double* to, int count, int length)
    {
        for (int at = 0; at + Vector<double>.Count <= length; at += Vector<double>.Count)
        {
            Vector<double> values = at + Vector<double>.Count > count ? default : Vector.Load(from + at);
            values.Store(to + at);
        }

        // The numbers beyond the last whole vector.
        for (int at = count & -Vector<double>.Count; at < count; at++)
        {
            to[at] = from[at];
        }
    }

    /// <summary>to += weight × from, for rows of <see cref="SideBySide"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private unsafe void AddTimes(Complex weight, double* from, double* to)
    {
        if (carried == Lanes)
        {
            AddTimes(weight.Real, weight.Imaginary, from, to);
        }
        else
        {
            AddTimes((float)weight.Real, (float)weight.Imaginary, from, to);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe void AddTimes<T>(T real, T imaginary, double* from, double* to)
    {
        for (int at = 0; at < Lanes; at += Vector<double>.Count)
        {
            Vector<T> re = *(Vector<T>*)(from + at);
            Vector<T> im = *(Vector<T>*)(from + Lanes + at);
            *(Vector<T>*)(to + at) += (real * re) - (imaginary * im);
            *(Vector<T>*)(to + Lanes + at) += (real * im) + (imaginary * re);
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
