using System.Numerics;
using System.Runtime.CompilerServices;
using Bloch.Numerics;
using Lanes = System.Numerics.Vector<double>;

namespace Bloch;

/// <summary>
/// The elimination of <see cref="BlockSweep"/> for several real energies at once, one in each lane of a vector. Small
/// blocks cannot fill a vector by their rows. Lanes cannot pivot apart, so this is a plain L D Lᵀ that watches its
/// multipliers; an energy at which they grow large must be solved with pivoting.
/// </summary>
internal unsafe ref struct LaneSweep
{
    /// <summary>Beyond this block size the blocked kernels are faster.</summary>
    public const int LargestBlock = 24;

    // Multipliers up to this lose no more than four digits.
    private const double LargestMultiplier = 1e4;

    private readonly DeviceChain chain;
    private readonly Contact start;
    private readonly int n;

    // For each cell, row j < 2n of L: its elements in the n columns of the cell's first node.
    private readonly Packed* multipliers;

    // The lower triangle that the eliminated nodes add to the next one.
    private readonly Packed* schur;
    private readonly Packed* work;
    private Lanes energies;
    private Lanes growth;
    private Lanes logMagnitude;
    private Packed phase;

    /// <param name="scratch">Holds the factors. Its memory is pinned.</param>
    /// <param name="chain">The system.</param>
    /// <param name="start">The end that is eliminated first.</param>
    public LaneSweep(Scratch scratch, DeviceChain chain, Contact start)
    {
        (this.chain, this.start, n) = (chain, start, chain.Size);
        multipliers = Take(scratch, chain.Cells * 2 * n * n);
        schur = Take(scratch, n * n);
        work = Take(scratch, 2 * n * (n + 1));
        new Span<Packed>(schur, n * n).Clear();
        phase = new Packed { Re = Lanes.One };
    }

    public static int Width => Lanes.Count;

    /// <summary>Gives a lane its energy and the −Σ of the end that is eliminated first.</summary>
    public void Load(int lane, double energy, Dense boundary)
    {
        energies = energies.WithElement(lane, energy);
        for (int at = 0; at < n * n; at++)
        {
            Set(schur + at, lane, boundary.Get(at / n, at % n));
        }
    }

    /// <summary>Eliminates every node but the last.</summary>
    public void Factorise()
    {
        for (int step = 0; step < chain.Cells; step++)
        {
            Eliminate(step);
        }
    }

    public readonly bool IsAccurate(int lane) =>
        growth[lane] <= LargestMultiplier && double.IsFinite(logMagnitude[lane]);

    /// <summary>Adds a lane's Schur complement to the last node's block, and returns log det of the other nodes.</summary>
    public readonly Complex AddToLastNode(int lane, Dense block)
    {
        for (int at = 0; at < n * n; at++)
        {
            var (i, j) = Math.DivRem(at, n);
            block.Set(i, j, block.Get(i, j) + Get(schur + (Math.Max(i, j) * n) + Math.Min(i, j), lane));
        }

        return new Complex(logMagnitude[lane], Math.Atan2(phase.Im[lane], phase.Re[lane]));
    }

    /// <summary>Carries one channel of each lane's states from the last node back to all the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public readonly void Substitute(InjectedStates?[] states, int channel)
    {
        Packed* wave = work;
        new Span<Packed>(wave, 2 * n).Clear();
        Exchange(states, channel, chain.Cells, wave, toStates: false);
        for (int step = chain.Cells - 1; step >= 0; step--)
        {
            new Span<Packed>(wave, n).CopyTo(new Span<Packed>(wave + n, n));
            new Span<Packed>(wave, n).Clear();
            for (int j = (2 * n) - 1; j > 0; j--)
            {
                Packed* row = multipliers + ((((long)step * 2 * n) + j) * n);
                var x = wave[j];
                for (int k = Math.Min(j, n) - 1; k >= 0; k--)
                {
                    wave[k].Re -= (row[k].Re * x.Re) - (row[k].Im * x.Im);
                    wave[k].Im -= (row[k].Re * x.Im) + (row[k].Im * x.Re);
                }
            }

            Exchange(states, channel, step, wave, toStates: true);
        }
    }

    private static Packed* Take(Scratch scratch, int count) =>
        (Packed*)Unsafe.AsPointer(ref scratch.Numbers(checked(2 * Width * count))[0]);

    private static Complex Get(Packed* from, int lane) => new(((double*)from)[lane], ((double*)from)[Width + lane]);

    private static void Set(Packed* to, int lane, Complex value) =>
        (((double*)to)[lane], ((double*)to)[Width + lane]) = (value.Real, value.Imaginary);

    /// <summary>start − Σ a[k] b[k].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Packed Reduce(Packed start, Packed* a, Packed* b, int count)
    {
        Lanes rr = default, ii = default, ri = default, ir = default;
        for (Packed* end = a + count; a < end; a++, b++)
        {
            Lanes re = a->Re, im = a->Im;
            rr = Vector.MultiplyAddEstimate(re, b->Re, rr);
            ii = Vector.MultiplyAddEstimate(im, b->Im, ii);
            ri = Vector.MultiplyAddEstimate(re, b->Im, ri);
            ir = Vector.MultiplyAddEstimate(im, b->Re, ir);
        }

        return new Packed { Re = start.Re - rr + ii, Im = start.Im - ri - ir };
    }

    private readonly int Node(int step) => start == Contact.Source ? step : chain.Cells - step;

    /// <summary>Crout's order on the cell's two nodes: with U = L D, U[j,i] = A[j,i] − Σ_k L[i,k] U[j,k].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Eliminate(int step)
    {
        int n = this.n;
        var wire = chain.Sector.Wire;
        Dense s0 = wire.S0, s1 = wire.S1, onsite = chain.Onsite(Node(step));
        Dense hopping = chain.Hopping(Math.Min(Node(step), Node(step + 1)));
        Packed* l = multipliers + ((long)step * 2 * n * n), u = work, next = schur;
        Lanes energy = energies, largest = growth;
        Packed product = phase;
        bool forward = start == Contact.Source;
        for (int i = 0; i < n; i++)
        {
            for (int j = i; j < n; j++)
            {
                var element = next[(j * n) + i];
                element.Re += (energy * s0[i, j]) - new Lanes(onsite[i, j]);
                u[(j * n) + i] = Reduce(element, l + (i * n), u + (j * n), i);
            }

            for (int j = 0; j < n; j++)
            {
                var (a, b) = forward ? (i, j) : (j, i);
                var element = new Packed { Re = (energy * s1[a, b]) - new Lanes(hopping[a, b]) };
                u[((n + j) * n) + i] = Reduce(element, l + (i * n), u + ((n + j) * n), i);
            }

            var pivot = u[(i * n) + i];
            Lanes scale = Lanes.One / ((pivot.Re * pivot.Re) + (pivot.Im * pivot.Im));
            var inverse = new Packed { Re = pivot.Re * scale, Im = -pivot.Im * scale };
            product *= pivot;
            for (int j = i + 1; j < 2 * n; j++)
            {
                var multiplier = l[(j * n) + i] = u[(j * n) + i] * inverse;
                largest = Vector.MaxNative(largest, Vector.Abs(multiplier.Re) + Vector.Abs(multiplier.Im));
            }
        }

        for (int j = 0; j < n; j++)
        {
            for (int i = 0; i <= j; i++)
            {
                next[(j * n) + i] = Reduce(default, l + ((n + i) * n), u + ((n + j) * n), n);
            }
        }

        Lanes size = Vector.Abs(product.Re) + Vector.Abs(product.Im);
        (growth, phase) = (largest, new Packed { Re = product.Re / size, Im = product.Im / size });
        logMagnitude += Vector.Log(size);
        if (step == chain.Cells - 1)
        {
            logMagnitude += Vector.Log((phase.Re * phase.Re) + (phase.Im * phase.Im)) / 2;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void Exchange(InjectedStates?[] states, int channel, int step, Packed* wave, bool toStates)
    {
        for (int lane = 0; lane < states.Length; lane++)
        {
            if (states[lane] is not { } own || channel >= own.Channels)
            {
                continue;
            }

            var re = own.Waves.Row(channel).Slice(Node(step) * n, n);
            var im = own.Waves.ImaginaryRow(channel).Slice(Node(step) * n, n);
            for (int a = 0; a < n; a++)
            {
                if (toStates)
                {
                    var value = Get(wave + a, lane);
                    (re[a], im[a]) = (value.Real, value.Imaginary);
                }
                else
                {
                    Set(wave + a, lane, new Complex(re[a], im[a]));
                }
            }
        }
    }

    /// <summary>A complex number in each lane.</summary>
    private struct Packed
    {
        public Lanes Re;
        public Lanes Im;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Packed operator *(Packed a, Packed b) =>
            new() { Re = (a.Re * b.Re) - (a.Im * b.Im), Im = (a.Re * b.Im) + (a.Im * b.Re) };
    }
}
