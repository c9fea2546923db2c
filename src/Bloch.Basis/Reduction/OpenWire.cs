using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>A wire as the lead at either end of a chain, at one energy, for the checks of a basis.</summary>
internal sealed class OpenWire
{
    // eV. Decimation needs a damping well above its rounding errors.
    private const double Damping = 1e-5;

    // eV. A channel is open if its width is above this, which the damping alone cannot give it.
    private const double OpenWidth = 3e-4;

    // eV. Under a metal every function has a width, and those below this are rounding.
    private const double LeastMetalWidth = 1e-10;

    private readonly double energy;

    // Σ of the wire as the lead before a chain, and as the lead after it.
    private readonly Dense before;
    private readonly Dense after;

    // The same, split into a Hermitian part and the open channels.
    private readonly Lazy<(HermitianEnd Before, HermitianEnd After)> ends;

    /// <param name="cell">The wire.</param>
    /// <param name="energy">In eV.</param>
    /// <param name="broadening">That of a metal over the leads, eV; zero if they are bare.</param>
    public OpenWire(CellMatrices cell, double energy, double broadening = 0)
    {
        this.energy = energy;
        Cell = cell;
        before = Dense.Complex(cell.LeftSize, cell.LeftSize);
        after = Dense.Complex(cell.LeftSize, cell.LeftSize);
        if (broadening == 0)
        {
            Decimation.SelfEnergy(cell.Repeated, new Complex(energy, Damping), after, reversed: before, rough: true);
        }
        else
        {
            AbsorbingLead.SelfEnergy(cell.Repeated.Reversed(), cell.Right(cell.M), energy, broadening, before);
            AbsorbingLead.SelfEnergy(cell.Repeated, cell.Left(cell.M), energy, broadening, after);
        }

        double leastWidth = broadening == 0 ? OpenWidth : LeastMetalWidth;
        ends = new(() => (Split(before, leastWidth), Split(after, leastWidth)));
    }

    public CellMatrices Cell { get; }

    /// <summary>In a gap, <see cref="LevelCount.OfNode"/>.</summary>
    public int NodeCount => LevelCount.OfNode(Cell.Repeated, energy, before, after);

    /// <summary>In a gap, <see cref="LevelCount.Of"/> for a chain from this lead to another.</summary>
    public int Count(BlockChain chain, OpenWire last) =>
        LevelCount.Of(chain, energy, before, last.after);

    /// <summary>The transmission from this lead to another, and on each node the states from either end.</summary>
    public (double Transmission, Dense[] States) Scatter(BlockChain chain, OpenWire last)
    {
        var near = ends.Value.Before;
        var far = last.ends.Value.After;
        if (near.Channels.Rows == 0 || far.Channels.Rows == 0)
        {
            return (0, []);
        }

        using var scratch = Scratch.Open();
        var standing = new StandingWaves(chain, energy, near, far, scratch);
        Dense[] From(End end, int channels)
        {
            var waves = Dense.Complex(channels, chain.Dimension);
            standing.Write(end, Blas.Identity(channels), waves);
            var onNodes = new Dense[chain.Nodes];
            for (int node = 0; node < chain.Nodes; node++)
            {
                onNodes[node] = Blas.Clone(waves.ColumnRange(chain.Start(node), chain.Size(node)), Op.Transpose);
            }

            return onNodes;
        }

        // The amplitudes of transmission are W_far† G W_near.
        Dense[] forward = From(End.First, near.Channels.Rows);
        var amplitudes = Blas.Product(far.Channels, forward[^1]);
        double transmission = Math.Pow(Blas.Norm(amplitudes), 2);
        Dense[] backward = From(End.Last, far.Channels.Rows);
        return (transmission, [.. forward, .. backward]);
    }

    /// <summary>The Hermitian part of a self-energy, and the channels whose width is above some eV.</summary>
    private HermitianEnd Split(Dense selfEnergy, double leastWidth)
    {
        var shift = Dense.Zeros(selfEnergy.Rows, selfEnergy.Rows, Cell.IsComplex);
        var width = Dense.Zeros(selfEnergy.Rows, selfEnergy.Rows, Cell.IsComplex);
        HermitianEnd.Split(selfEnergy, shift, width);

        // With Γ = U γ U†, the orthogonaliser is U/√γ, so the channels W = √γ U† have W† W = Γ.
        var orthogonaliser = Blas.CanonicalOrthogonaliser(width, leastWidth);
        return new(shift, Blas.Product(orthogonaliser, width, Op.Adjoint));
    }
}
