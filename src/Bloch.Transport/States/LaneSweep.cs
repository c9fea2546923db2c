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
/// <remarks>
/// The arithmetic is real. All that is complex before the last node is the first contact's i W Wᵀ, with a column of W
/// for each channel. It becomes a border of extra unknowns y, which wait until the last node:
/// (A + i W Wᵀ) ψ = s is A ψ + W y = s, Wᵀ ψ + i y = 0.
/// </remarks>
internal unsafe ref struct LaneSweep
{
    /// <summary>Beyond this block size the blocked kernels are faster.</summary>
    public const int LargestBlock = 24;

    // Multipliers up to this lose no more than four digits.
    private const double LargestMultiplier = 1e4;

    // Rows that are updated together. A column is padded so that its last group stays inside it.
    private const int Group = 4;

    private readonly DeviceChain chain;
    private readonly Contact start;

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
    public LaneSweep(Scratch scratch, DeviceChain chain, Contact start, int channels)
    {
        (this.chain, this.start, n, border) = (chain, start, chain.Size, channels);
        (rows, stride) = ((2 * n) + border, (2 * n) + border + Group - 1);
        multipliers = Take(scratch, checked(chain.Cells * n * rows));
        front = Take(scratch, rows * stride);
        wave = Take(scratch, 2 * rows);
        closures = scratch.Complex(Width * border, n);
        new Span<Lanes>(front, rows * stride).Clear();
        sign = Lanes.One;
    }

    public static int Width => Lanes.Count;

    /// <summary>
    /// Gives a lane its energy and the end that is eliminated first. Returns false if that end's channels do not account
    /// for the imaginary part of its self-energy.
    /// </summary>
    public bool TryLoad(int lane, double energy, ContactState first)
    {
        energies = energies.WithElement(lane, energy);
        using var scratch = Scratch.Open();
        Dense rest = scratch.Real(n, n), w = scratch.Real(1, n);
        Blas.Copy(first.Boundary.ImaginaryPart, rest);
        double whole = Blas.MaxAbs(rest);
        for (int j = 0; j < n; j++)
        {
            for (int i = j; i < n; i++)
            {
                Schur(lane, i, j) = first.Boundary[i, j];
            }
        }

        // Cholesky's method, with the largest diagonal element first.
        for (int channel = 0; channel < first.Channels; channel++)
        {
            int pivot = 0;
            for (int i = 1; i < n; i++)
            {
                pivot = rest[i, i] > rest[pivot, pivot] ? i : pivot;
            }

            for (int j = 0; j < n; j++)
            {
                Schur(lane, n + channel, j) = w[0, j] = rest[pivot, j] / Math.Sqrt(rest[pivot, pivot]);
            }

            Blas.Multiply(w, w, rest, -1, 1, Op.Transpose);
        }

        return Blas.Norm(rest) <= ScatteringSolver.Strict * whole;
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
    public readonly void Substitute(InjectedStates?[] states, int channel)
    {
        LoadLastNode(states, channel);
        Lanes* re = wave, im = wave + rows;
        for (int step = chain.Cells - 1; step >= 0; step--)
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

    /// <summary>Column i of the front, from its diagonal down, loses Σ L[i,k] (L D)[·,k] over the first columns.</summary>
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

    private readonly int Node(int step) => start == Contact.Source ? step : chain.Cells - step;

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
        // The last end's lead runs the way of the sweep.
        var outer = chain.Lead(ScatteringSolver.Other(start));
        Dense s0 = outer.S0, s1 = outer.S1, onsite = chain.Onsite(Node(step)),
            hopping = chain.Hopping(Math.Min(Node(step), Node(step + 1)));
        var (down, across) = start == Contact.Source ? (hopping.Stride, 1) : (1, hopping.Stride);
        int n = this.n;
        Lanes energy = energies;
        for (int i = 0; i < n; i++)
        {
            Lanes* column = front + (i * stride), schur = front + ((n + i) * stride) + n;
            Span<double> overlap = s0.Row(i), diagonal = onsite.Row(i), outward = s1.Row(i);
            for (int j = i; j < n; j++)
            {
                column[j] = schur[j] + (energy * overlap[j]) - new Lanes(diagonal[j]);
                schur[j] = default;
            }

            for (int j = 0, at = hopping.Offset + (i * down); j < n; j++, at += across)
            {
                column[n + j] = (energy * outward[j]) - new Lanes(hopping.Data[at]);
            }

            for (int j = n; j < n + border; j++)
            {
                (column[n + j], schur[j]) = (schur[j], default);
            }
        }
    }

    private readonly void LoadLastNode(InjectedStates?[] states, int channel)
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

            Dense last = own.AtContact(own.From).RowRange(channel, 1);
            Blas.Clear(known);
            Blas.Copy(last, known.ColumnRange(0, n));
            Blas.Multiply(
                last, closures.RowRange(lane * border, border), known.ColumnRange(2 * n, border), -1, opB: Op.Transpose);
            for (int j = 0; j < rows; j++)
            {
                (Element(wave + j, lane), Element(wave + rows + j, lane)) = (known[0, j], known.ImaginaryPart[0, j]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void Store(InjectedStates?[] states, int channel, int node)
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
