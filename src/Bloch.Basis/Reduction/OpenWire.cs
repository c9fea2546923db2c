using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>A real wire as the lead at either end of a chain, at one energy, for the checks of a basis.</summary>
internal sealed class OpenWire
{
    // eV. Decimation needs a damping well above its rounding errors. An open mode has a width well above that.
    private const double Damping = 1e-5, OpenWidth = 3e-4;

    private readonly Complex energy;

    // For each end: Σ, and the columns W of Γ = W Wᵀ.
    private readonly Dense[] selfEnergies;
    private readonly Lazy<Dense[]> channels;

    public OpenWire(ChainCell cell, double energy)
    {
        (Cell, this.energy) = (cell, new(energy, Damping));
        selfEnergies = [Dense.Complex(cell.LeftSize, cell.LeftSize), Dense.Complex(cell.LeftSize, cell.LeftSize)];
        Decimation.SelfEnergy(cell.Repeated, this.energy, selfEnergies[1], reversed: selfEnergies[0]);
        channels = new(() => Array.ConvertAll(selfEnergies, sigma =>
        {
            var width = Blas.Clone(sigma.ImaginaryPart);
            Blas.Scale(width, -2);
            return Blas.Product(width, Blas.CanonicalOrthogonaliser(width, OpenWidth));
        }));
    }

    public ChainCell Cell { get; }

    /// <summary>In a gap, <see cref="LevelCount.OfNode"/>.</summary>
    public int NodeCount => LevelCount.OfNode(Cell.Repeated, energy.Real, selfEnergies[0], selfEnergies[1]);

    /// <summary>In a gap, <see cref="LevelCount.Of"/> for a chain from this lead to another.</summary>
    public int Count(BlockChain chain, OpenWire last) =>
        LevelCount.Of(chain, energy.Real, selfEnergies[0], last.selfEnergies[1]);

    /// <summary>
    /// The transmission of a chain from this lead to another, and on each node the states that come in at either end.
    /// </summary>
    /// <remarks>
    /// All that is complex in A = E M − H − Σ is i W Wᵀ/2, of a few columns. So the standing waves X = (Re A)⁻¹ W take
    /// one real elimination, and the states are X (1 + i K/2)⁻¹, with the reactance matrix K = Wᵀ X.
    /// </remarks>
    public (double Transmission, Dense[] States) Scatter(BlockChain chain, OpenWire last)
    {
        Dense first = channels.Value[0], far = last.channels.Value[1];
        int m = first.Columns, all = m + far.Columns;
        if (m == 0 || m == all)
        {
            return (0, []);
        }

        // For each node g [−A(node, next) | source], where g is its block of the inverse with the nodes before it.
        using var scratch = Scratch.Open();
        var solved = new Dense[chain.Nodes];
        var matrix = new OpenChainMatrix(
            chain, energy.Real, selfEnergies[0].RealPart, last.selfEnergies[1].RealPart, symmetricEnds: true);
        Dense Waves(int node) => solved[node].ColumnRange(solved[node].Columns - all, all);
        for (int node = 0; node < chain.Nodes; node++)
        {
            int size = chain.Size(node), next = node + 1 < chain.Nodes ? chain.Size(node + 1) : 0;
            Blas.Clear(solved[node] = scratch.Real(size, next + all));
            using var inner = Scratch.Open();
            var block = inner.Real(size, size);
            matrix.Diagonal(node, block);
            if (node > 0)
            {
                var before = matrix.Upper(node - 1, inner);
                Blas.MultiplySymmetric(before, solved[node - 1].ColumnRange(0, size), block, 1, 1, Op.Transpose);
                Blas.Multiply(before, Waves(node - 1), Waves(node), -1, 0, Op.Transpose);
            }

            var (source, column) = node == 0 ? (first, 0) : (far, m);
            if (node == 0 || next == 0)
            {
                Blas.Copy(source, Waves(node).ColumnRange(column, source.Columns));
            }

            if (next > 0)
            {
                Blas.Add(-1, matrix.Upper(node, inner), solved[node].ColumnRange(0, next));
            }

            Lu.Solve(block, solved[node]);
        }

        for (int node = chain.Nodes - 2; node >= 0; node--)
        {
            Blas.Multiply(solved[node].ColumnRange(0, chain.Size(node + 1)), Waves(node + 1), Waves(node), 1, 1);
        }

        var mix = Dense.Complex(all, all);
        Blas.SetIdentity(mix);
        Blas.Multiply(first, Waves(0), mix.RowRange(0, m).ImaginaryPart, 0.5, 0, Op.Transpose);
        Blas.Multiply(far, Waves(chain.Nodes - 1), mix.RowRange(m, all - m).ImaginaryPart, 0.5, 0, Op.Transpose);
        Lu.Invert(mix);
        return (4 * Math.Pow(Blas.Norm(mix.Block(m, 0, all - m, m)), 2),
            [.. ((Dense[])[mix.ColumnRange(0, m), mix.ColumnRange(m, all - m)])
                .SelectMany(side => solved.Select((_, node) => Blas.Product(Waves(node), side)))]);
    }
}
