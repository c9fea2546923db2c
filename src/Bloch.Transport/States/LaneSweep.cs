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
    private readonly Dense hopping;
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
        work = Take(scratch, 2 * n * n);
        hopping = scratch.Real(n, n);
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

    /// <summary>For each of some rows b, n apart: target −= Σ a[k] b[k], with the targets n apart too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Reduce(Packed* target, Packed* a, Packed* b, int count, int rows, int n)
    {
        // Two rows at a time share the loads of a. An odd last row is simply taken twice.
        for (; rows > 0; rows -= 2, target += 2 * n, b += 2 * n)
        {
            int second = rows > 1 ? n : 0;
            Lanes re0 = target->Re, im0 = target->Im, re1 = target[second].Re, im1 = target[second].Im;
            Lanes ii0 = default, ir0 = default, ii1 = default, ir1 = default;
            for (Packed* x = a, y = b, z = b + second, end = a + count; x < end; x++, y++, z++)
            {
                Lanes re = -x->Re, im = x->Im;
                re0 = Vector.MultiplyAddEstimate(re, y->Re, re0);
                ir0 = Vector.MultiplyAddEstimate(im, y->Re, ir0);
                im0 = Vector.MultiplyAddEstimate(re, y->Im, im0);
                ii0 = Vector.MultiplyAddEstimate(im, y->Im, ii0);
                re1 = Vector.MultiplyAddEstimate(re, z->Re, re1);
                ir1 = Vector.MultiplyAddEstimate(im, z->Re, ir1);
                im1 = Vector.MultiplyAddEstimate(re, z->Im, im1);
                ii1 = Vector.MultiplyAddEstimate(im, z->Im, ii1);
            }

            target->Re = re0 + ii0;
            target->Im = im0 - ir0;
            target[second].Re = re1 + ii1;
            target[second].Im = im1 - ir1;
        }
    }

    private readonly int Node(int step) => start == Contact.Source ? step : chain.Cells - step;

    /// <summary>Crout's order on the cell's two nodes: with U = L D, U[j,i] = A[j,i] − Σ_k L[i,k] U[j,k].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Eliminate(int step)
    {
        int n = this.n;

        // The last end's lead runs the way of the sweep.
        var outer = chain.Lead(ScatteringSolver.Other(start));
        Dense s0 = outer.S0, s1 = outer.S1, onsite = chain.Onsite(Node(step)), hopping = this.hopping;
        Blas.Copy(chain.Hopping(Math.Min(Node(step), Node(step + 1))), hopping,
            start == Contact.Source ? Op.None : Op.Transpose);
        Packed* l = multipliers + ((long)step * 2 * n * n), u = work, next = schur;
        Lanes energy = energies, largest = growth;
        Packed product = phase;
        for (int i = 0; i < n; i++)
        {
            Span<double> overlap = s0.Row(i), diagonal = onsite.Row(i);
            for (int j = i; j < n; j++)
            {
                u[(j * n) + i].Re = next[(j * n) + i].Re + (energy * overlap[j]) - new Lanes(diagonal[j]);
                u[(j * n) + i].Im = next[(j * n) + i].Im;
            }

            Span<double> outward = s1.Row(i), coupling = hopping.Row(i);
            for (int j = 0; j < n; j++)
            {
                u[((n + j) * n) + i].Re = (energy * outward[j]) - new Lanes(coupling[j]);
                u[((n + j) * n) + i].Im = default;
            }

            Reduce(u + (i * n) + i, l + (i * n), u + (i * n), i, (2 * n) - i, n);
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

        new Span<Packed>(next, n * n).Clear();
        for (int i = 0; i < n; i++)
        {
            Reduce(next + (i * n) + i, l + ((n + i) * n), u + ((n + i) * n), n, n - i, n);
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
