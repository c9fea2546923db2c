using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// Block Gaussian elimination of A = E M − H − Σ, from one end of a chain to the other. A is complex symmetric, and so
/// is every g below. Steps count from the end where the elimination starts.
/// </summary>
internal readonly struct BlockSweep
{
    private readonly DeviceChain chain;
    private readonly Contact start;
    private readonly Dense propagators;
    private readonly Dense inverses;

    /// <param name="scratch">Holds the factors.</param>
    /// <param name="chain">The system.</param>
    /// <param name="start">The end that is eliminated first.</param>
    /// <param name="keepInverses">Whether every g is kept, as the Green's function needs, or only the last.</param>
    public BlockSweep(Scratch scratch, DeviceChain chain, Contact start, bool keepInverses)
    {
        (this.chain, this.start) = (chain, start);

        // Each block keeps its two planes together, for the cache.
        propagators = scratch.Real(2 * chain.Cells * chain.Size, chain.Size);
        inverses = scratch.Real(2 * (keepInverses ? chain.Cells + 1 : 1) * chain.Size, chain.Size);
    }

    public int Node(int step) => start == Contact.Source ? step : chain.Cells - step;

    /// <summary>g: the Green's function of a node with only the nodes before it attached.</summary>
    public Dense Inverse(int step) => Block(inverses, inverses.Rows == 2 * chain.Size ? 0 : step);

    /// <summary>X = −g b: with no source behind it, a wave obeys ψ(step) = X ψ(step + 1).</summary>
    public Dense Propagator(int step) => Block(propagators, step);

    /// <summary>Eliminates all nodes, given −Σ of the first and of the last. Returns log det A.</summary>
    public Complex Factorise(Complex energy, Dense first, Dense last)
    {
        int n = chain.Size;
        var wire = chain.Sector.Wire;
        using var scratch = Scratch.Open();
        var b = scratch.Take(n, n, complex: energy.Imaginary != 0);
        var (forward, back) = start == Contact.Source ? (Op.None, Op.Transpose) : (Op.Transpose, Op.None);
        Complex logDeterminant = 0;
        for (int step = 0; step <= chain.Cells; step++)
        {
            var g = Inverse(step);
            Blas.Combine(energy, wire.S0, -1, chain.Onsite(Node(step)), g);
            if (step == 0)
            {
                Blas.Add(1, first, g);
            }
            else
            {
                Blas.MultiplySymmetric(b, Propagator(step - 1), g, 1, 1, back);
            }

            if (step == chain.Cells)
            {
                Blas.Add(1, last, g);
            }

            logDeterminant += Lu.InvertSymmetric(g);
            if (step < chain.Cells)
            {
                Blas.Combine(energy, wire.S1, -1, chain.Hopping(Math.Min(Node(step), Node(step + 1))), b);
                Blas.Multiply(g, b, Propagator(step), -1, opB: forward);
            }
        }

        return logDeterminant;
    }

    private Dense Block(Dense store, int index)
    {
        int plane = chain.Size * store.Stride, offset = store.Offset + (2 * index * plane);
        return new Dense(store.Data, offset, offset + plane, chain.Size, chain.Size, store.Stride);
    }
}
