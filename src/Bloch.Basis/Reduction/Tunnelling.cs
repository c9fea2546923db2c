using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>Scattering off a symmetric barrier in a chain, at one energy, with one potential for each cell.</summary>
internal sealed class Tunnelling
{
    // eV. Decimation needs a damping well above its rounding errors. An open mode has a level width well above that.
    private const double Damping = 1e-5;
    private const double OpenWidth = 3e-4;
    private const int MostDoublings = 60;

    private readonly Chain chain;
    private readonly Complex energy;

    // For the left and the right contact: Σ, and the columns W of Γ = W Wᵀ.
    private readonly Dense[] selfEnergies;
    private readonly Dense[] modes;

    public Tunnelling(Chain chain, double energy)
    {
        (this.chain, this.energy) = (chain, new(energy, Damping));
        selfEnergies = Decimate();
        modes = Array.ConvertAll(selfEnergies, sigma =>
        {
            var width = Blas.Clone(sigma.ImaginaryPart);
            Blas.Scale(width, -2);
            return Tall.Product(width, Tall.Whiten(width, OpenWidth, out _));
        });
    }

    public double Transmission(double[] barrier) =>
        Math.Pow(Blas.Norm(Tall.Product(modes[1], Solve(barrier, 0)[^1], Op.Transpose)), 2);

    /// <summary>The states that come in from either side, on each node, scaled to norm 1 there.</summary>
    public IEnumerable<Dense> States(double[] barrier)
    {
        foreach (var state in Solve(barrier, 0).Concat(Solve(barrier, 1)))
        {
            Blas.Scale(state, 1 / Math.Max(Blas.Norm(state), 1e-100));
            yield return state;
        }
    }

    // Eliminates the nodes from the far contact back to the one on the given side, and then substitutes forward.
    private Dense[] Solve(double[] barrier, int side)
    {
        using var scratch = Scratch.Open();
        int far = 1 - side, last = barrier.Length, n = chain.Size;
        double Potential(int cell) => cell >= 0 && cell < last ? barrier[cell] : 0;
        Dense greens = scratch.Complex((last + 1) * n, n), hop = scratch.Complex(n, n), work = scratch.Complex(n, n);
        for (int node = last; node >= 0; node--)
        {
            var g = Block(Potential(node), side, side, greens.RowRange(node * n, n));
            Blas.Add(1, Block(Potential(node - 1), far, far, work), g);
            Blas.Add(node == 0 ? -1 : 0, selfEnergies[side], g);
            Blas.Add(node == last ? -1 : 0, selfEnergies[far], g);
            if (node < last)
            {
                Blas.Multiply(Block(Potential(node), side, far, hop), greens.RowRange((node + 1) * n, n), work);
                Blas.Multiply(work, hop, g, -1, 1, opB: Op.Transpose);
            }

            Lu.Invert(g);
        }

        var states = new Dense[last + 1];
        for (int node = 0; node <= last; node++)
        {
            // The signs of the nodes alternate, which neither use of them can tell.
            var source = node == 0
                ? modes[side]
                : Tall.Product(Block(Potential(node - 1), far, side, hop), states[node - 1]);
            states[node] = Tall.Product(greens.RowRange(node * n, n), source);
        }

        return states;
    }

    // Each step removes every other node (López Sancho et al., J. Phys. F 15, 851).
    private Dense[] Decimate()
    {
        using var scratch = Scratch.Open();
        int n = chain.Size;
        Dense node = scratch.Complex(n, n), hop = scratch.Complex(n, n);
        Dense g = scratch.Complex(n, n), work = scratch.Complex(n, n);
        Blas.Add(1, Block(0, 1, 1, work), Block(0, 0, 0, node));
        Block(0, 0, 1, hop);
        Dense[] sums = [Dense.Complex(n, n), Dense.Complex(n, n)];
        for (int step = 0; !(Blas.MaxAbs(hop) < 1e-9); step++)
        {
            if (step == MostDoublings)
            {
                throw Guard.Refusal(
                    $"The contacts of the basis did not converge at {energy.Real:G6} eV. Move the window a little, or do not reduce.");
            }

            Blas.Combine(1, node, -1, sums[0], g);
            Blas.Add(-1, sums[1], g);
            Lu.Invert(g);

            // The hop back is taken as the transpose, which holds only while g is exactly symmetric.
            Blas.Copy(g, work, Op.Transpose);
            Blas.Combine(0.5, g, 0.5, work, g);
            Blas.Multiply(g, hop, work);
            Blas.Multiply(hop, work, sums[0], beta: 1, opA: Op.Transpose);
            Blas.Multiply(hop, g, work);
            Blas.Multiply(work, hop, sums[1], beta: 1, opB: Op.Transpose);
            Blas.Multiply(work, hop, g);
            (hop, g) = (g, hop);
        }

        return sums;
    }

    // Writes and returns a block of (E − U) M − H.
    private Dense Block(double potential, int i, int j, Dense block)
    {
        int n = chain.Size;
        Dense m = chain.M.Block(i * n, j * n, n, n), h = chain.H.Block(i * n, j * n, n, n);
        Blas.Combine(energy - potential, m, -1, h, block);
        return block;
    }
}
