using System.Numerics;
using System.Runtime.CompilerServices;
using Lanes = System.Numerics.Vector<double>;

namespace Bloch.Numerics;

/// <summary>
/// The elimination of <see cref="BlockSweep"/> for several real energies at once, one in each lane of a vector. Small
/// blocks cannot fill a vector by their rows. Lanes cannot pivot apart, so this is a plain L D Lᵀ that watches its
/// multipliers; an energy at which they grow large must be solved with pivoting.
/// </summary>
/// <remarks>
/// The arithmetic is real. All that is complex before the last node is the first lead's i W Wᵀ, with a column of W
/// for each channel. It becomes a border of extra unknowns y, which wait until the last node:
/// (A + i W Wᵀ) ψ = s is A ψ + W y = s, Wᵀ ψ + i y = 0.
/// </remarks>
internal unsafe ref struct LaneSweep
{
    // Beyond this block size the blocked kernels are faster.
    private const int LargestBlock = 24;

    // Multipliers up to this lose no more than four digits.
    private const double LargestMultiplier = 1e4;

    // Rows that are updated together. A column is padded so that its last group stays inside it.
    private const int Group = 4;

    private readonly BlockChain chain;
    private readonly End start;

    // A cell's front has its first node, its second node and the border: rows = 2 n + border.
    private readonly int n, border, rows, stride;

    // For each cell, the n columns of L.
    private readonly Lanes* multipliers;

    // The lower triangle of the front, by columns: L D in the first n, then the Schur complement.
    private readonly Lanes* front;

    // A wave on the front: its real part, then its imaginary part.
    private readonly Lanes* wave;

    // For each lane, the rows X that give its border from the last node: y = −X ψ.
    private readonly Dense closures;
    private Lanes energies, growth, logMagnitude, sign;

    /// <param name="scratch">Holds the factors. Its memory is pinned.</param>
    /// <param name="chain">The system.</param>
    /// <param name="start">The end that is eliminated first.</param>
    /// <param name="channels">The most channels that this end has in any lane.</param>
    private LaneSweep(Scratch scratch, BlockChain chain, End start, int channels)
    {
        (this.chain, this.start) = (chain, start);
        n = chain.Size(0);
        border = channels;
        rows = (2 * n) + border;
        stride = rows + Group - 1;
        multipliers = Take(scratch, checked(Steps * n * rows));
        front = Take(scratch, rows * stride);
        wave = Take(scratch, 2 * rows);
        closures = scratch.Complex(Width * border, n);
        new Span<Lanes>(front, rows * stride).Clear();
        sign = Lanes.One;
    }

    public static int Width => Lanes.Count;

    private readonly int Steps => chain.Nodes - 1;

    /// <summary>Whether lanes can solve a chain, and faster than one energy at a time.</summary>
    public static bool Suits(BlockChain chain) =>
        Vector.IsHardwareAccelerated && chain.IsRealAndUniform && chain.Size(0) <= LargestBlock;

    /// <summary>Solves for the states of each lane, and sets to null those that need pivoting.</summary>
    /// <param name="chain">The system.</param>
    /// <param name="from">The end that injects.</param>
    /// <param name="ends">For each lane, the lead at that end and at the other.</param>
    /// <param name="states">For each lane, where its states go; null for a lane that is not used.</param>
    public static void Solve(BlockChain chain, End from, (OpenLead Near, OpenLead Far)[] ends,
        ScatteringStates?[] states)
    {
        using var scratch = Scratch.Open();
        var sweep = new LaneSweep(scratch, chain, BlockChain.Other(from), ends.Max(lane => lane.Far.Channels));
        for (int lane = 0; lane < states.Length; lane++)
        {
            states[lane] = states[lane] is { } own && sweep.TryLoad(lane, own.Energy, ends[lane].Far) ? own : null;
        }

        for (int step = 0; step < sweep.Steps; step++)
        {
            sweep.Eliminate(step);
        }

        int node = chain.Node(from);
        Dense last = scratch.Complex(sweep.n, sweep.n);
        for (int lane = 0; lane < states.Length; lane++)
        {
            if ((states[lane] = sweep.IsAccurate(lane) ? states[lane] : null) is { } own)
            {
                Dense source = ends[lane].Near.Injection.ColumnRange(0, own.Channels);
                Blas.Combine(own.Energy, chain.Overlap(node), -1, chain.Onsite(node), last);
                Blas.Add(-1, ends[lane].Near.SelfEnergy, last);
                own.LogDeterminant = sweep.AddToLastNode(lane, last) + Lu.Solve(last, source);
                Blas.Copy(source, own.OnNode(node), Op.Transpose);
            }
        }

        for (int channel = 0; channel < states.Max(own => own?.Channels ?? 0); channel++)
        {
            sweep.Substitute(states, channel);
        }

        foreach (var (own, (near, far)) in states.Zip(ends))
        {
            own?.ProjectOnChannels(near, far);
        }
    }

    /// <summary>Gives a lane its energy and the end that is eliminated first, if that has real channels.</summary>
    private bool TryLoad(int lane, double energy, OpenLead first)
    {
        energies = energies.WithElement(lane, energy);
        using var scratch = Scratch.Open();
        var channels = first.Split(complex: false, scratch)?.Channels;
        for (int j = 0; j < n && channels is { } w; j++)
        {
            for (int i = j; i < n + w.Rows; i++)
            {
                Schur(lane, i, j) = i < n ? -first.SelfEnergy[i, j] : Math.Sqrt(0.5) * w[i - n, j];
            }
        }

        return channels is not null;
    }

    private readonly bool IsAccurate(int lane) =>
        growth[lane] <= LargestMultiplier && double.IsFinite(logMagnitude[lane]);

    /// <summary>Adds a lane's Schur complement to the last node's block, and returns log det of the others.</summary>
    private readonly Complex AddToLastNode(int lane, Dense block)
    {
        using var scratch = Scratch.Open();
        var schur = scratch.Real(n + border, n + border);
        for (int j = 0; j < n + border; j++)
        {
            for (int i = j; i < n + border; i++)
            {
                schur[i, j] = schur[j, i] = Schur(lane, i, j);
            }
        }

        Blas.Add(1, schur.Block(0, 0, n, n), block);
        var logDeterminant = new Complex(logMagnitude[lane], sign[lane] < 0 ? Math.PI : 0);
        if (border == 0)
        {
            return logDeterminant;
        }

        // The border's block is real symmetric plus i, so it is never singular.
        Dense corner = scratch.Complex(border, border), closure = closures.RowRange(lane * border, border);
        Blas.Copy(schur.Block(n, n, border, border), corner);
        Blas.SetIdentity(corner.ImaginaryPart);
        Blas.Copy(schur.Block(n, 0, border, n), closure);
        logDeterminant += Lu.Solve(corner, closure) - new Complex(0, border * Math.PI / 2);
        Blas.Multiply(schur.Block(0, n, n, border), closure, block, -1, 1);
        return logDeterminant;
    }

    /// <summary>Carries one channel of each lane's states from the last node back to all the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void Substitute(ScatteringStates?[] states, int channel)
    {
        LoadLastNode(states, channel);
        Lanes* re = wave, im = wave + rows;
        for (int step = Steps - 1; step >= 0; step--)
        {
            for (int k = 0; k < n; k++)
            {
                (re[n + k], im[n + k]) = (re[k], im[k]);
            }

            for (int k = n - 1; k >= 0; k--)
            {
                Lanes* l = multipliers + ((((long)step * n) + k) * rows);
                Lanes sumRe = default, sumIm = default;
                for (int j = rows - 1; j > k; j--)
                {
                    sumRe = Vector.MultiplyAddEstimate(l[j], re[j], sumRe);
                    sumIm = Vector.MultiplyAddEstimate(l[j], im[j], sumIm);
                }

                (re[k], im[k]) = (-sumRe, -sumIm);
            }

            Store(states, channel, Node(step));
        }
    }

    private static Lanes* Take(Scratch scratch, int count) =>
        (Lanes*)Unsafe.AsPointer(ref scratch.Numbers(checked(Width * count))[0]);

    private static ref double Element(Lanes* vector, int lane) => ref ((double*)vector)[lane];

    /// <summary>Column i of the front, from the diagonal on, loses Σ L[i,k] (L D)[·,k] over the first ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly void Reduce(Lanes* l, int i, int columns)
    {
        nint rows = this.rows, stride = this.stride;
        Lanes* target = front + (i * stride), end = l + i + (columns * rows);
        for (nint j = i; j < rows; j += Group)
        {
            Lanes a = default, b = default, c = default, d = default;
            for (Lanes* x = l + i, u = front + j; x < end; x += rows, u += stride)
            {
                Lanes factor = *x;
                a = Vector.MultiplyAddEstimate(factor, u[0], a);
                b = Vector.MultiplyAddEstimate(factor, u[1], b);
                c = Vector.MultiplyAddEstimate(factor, u[2], c);
                d = Vector.MultiplyAddEstimate(factor, u[3], d);
            }

            target[j] -= a;
            target[j + 1] -= b;
            target[j + 2] -= c;
            target[j + 3] -= d;
        }
    }

    private readonly int Node(int step) => start == End.First ? step : Steps - step;

    /// <summary>What the eliminated nodes add to the next node and the border, for i ≥ j.</summary>
    private readonly ref double Schur(int lane, int i, int j) => ref Element(front + ((n + j) * stride) + n + i, lane);

    /// <summary>Eliminates a cell's first node, in Crout's order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Eliminate(int step)
    {
        Assemble(step);
        int n = this.n, rows = this.rows;
        Lanes* l = multipliers + ((long)step * n * rows);
        Lanes largest = growth, product = sign;
        for (int i = 0; i < n; i++)
        {
            Reduce(l, i, i);
            Lanes* column = front + (i * stride), scaled = l + (i * rows);
            Lanes inverse = Lanes.One / column[i], most = default;
            product *= column[i];
            for (int j = i + 1; j < rows; j++)
            {
                most = Vector.MaxNative(most, Vector.Abs(scaled[j] = column[j] * inverse));
            }

            largest = Vector.MaxNative(largest, most);
        }

        for (int i = n; i < rows; i++)
        {
            Reduce(l, i, n);
        }

        (growth, sign) = (largest, Vector.CopySign(Lanes.One, product));
        logMagnitude += Vector.Log(Vector.Abs(product));
    }

    /// <summary>Moves the last cell's Schur complement to the first node, and adds this cell's E M − H.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void Assemble(int step)
    {
        int link = Math.Min(Node(step), Node(step + 1));
        Dense s0 = chain.Overlap(Node(step)), onsite = chain.Onsite(Node(step));
        Dense s1 = chain.HoppingOverlap(link), hopping = chain.Hopping(link);

        // Going backward, a row of the block to the next node is a column of the stored one.
        var (down, across) = start == End.First ? (hopping.Stride, 1) : (1, hopping.Stride);
        var (overlapDown, overlapAcross) = start == End.First ? (s1.Stride, 1) : (1, s1.Stride);
        int n = this.n;
        Lanes energy = energies;
        for (int i = 0; i < n; i++)
        {
            Lanes* column = front + (i * stride), schur = front + ((n + i) * stride) + n;
            Span<double> overlap = s0.Row(i), diagonal = onsite.Row(i);
            for (int j = i; j < n; j++)
            {
                column[j] = schur[j] + (energy * overlap[j]) - new Lanes(diagonal[j]);
                schur[j] = default;
            }

            int h = hopping.Offset + (i * down), m = s1.Offset + (i * overlapDown);
            for (int j = 0; j < n; j++, h += across, m += overlapAcross)
            {
                column[n + j] = (energy * s1.Data[m]) - new Lanes(hopping.Data[h]);
            }

            for (int j = n; j < n + border; j++)
            {
                (column[n + j], schur[j]) = (schur[j], default);
            }
        }
    }

    private readonly void LoadLastNode(ScatteringStates?[] states, int channel)
    {
        using var scratch = Scratch.Open();
        var known = scratch.Complex(1, rows);
        new Span<Lanes>(wave, 2 * rows).Clear();
        for (int lane = 0; lane < states.Length; lane++)
        {
            if (states[lane] is not { } own || channel >= own.Channels)
            {
                continue;
            }

            Dense last = own.OnNode(Node(Steps)).RowRange(channel, 1);
            Blas.Clear(known);
            Blas.Copy(last, known.ColumnRange(0, n));
            var closure = closures.RowRange(lane * border, border);
            Blas.Multiply(last, closure, known.ColumnRange(2 * n, border), -1, opB: Op.Transpose);
            for (int j = 0; j < rows; j++)
            {
                (Element(wave + j, lane), Element(wave + rows + j, lane)) = (known[0, j], known.ImaginaryPart[0, j]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void Store(ScatteringStates?[] states, int channel, int node)
    {
        for (int lane = 0; lane < states.Length; lane++)
        {
            if (states[lane] is not { } own || channel >= own.Channels)
            {
                continue;
            }

            var re = own.Waves.Row(channel).Slice(node * n, n);
            var im = own.Waves.ImaginaryRow(channel).Slice(node * n, n);
            for (int a = 0; a < re.Length; a++)
            {
                (re[a], im[a]) = (Element(wave + a, lane), Element(wave + rows + a, lane));
            }
        }
    }
}
