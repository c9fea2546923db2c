using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>A real wire as the lead at either end of a chain, at one energy, for the checks of a basis.</summary>
internal sealed class OpenWire
{
    // eV. Decimation needs a damping well above its rounding errors. An open mode has a width well above that.
    private const double Damping = 1e-5, OpenWidth = 3e-4;

    // eV. Under a metal every function has a width, and those below this are rounding.
    private const double LeastMetalWidth = 1e-10;

    private readonly Complex energy;

    // For each end: Σ, and the rows Wᵀ of Γ = W Wᵀ.
    private readonly Dense[] selfEnergies;
    private readonly Lazy<Dense[]> channels;

    /// <param name="cell">The wire.</param>
    /// <param name="energy">In eV.</param>
    /// <param name="broadening">That of a metal over the leads, eV; zero if they are bare.</param>
    public OpenWire(CellMatrices cell, double energy, double broadening = 0)
    {
        (Cell, this.energy) = (cell, new(energy, Damping));
        selfEnergies = [Dense.Complex(cell.LeftSize, cell.LeftSize), Dense.Complex(cell.LeftSize, cell.LeftSize)];
        if (broadening == 0)
        {
            Decimation.SelfEnergy(cell.Repeated, this.energy, selfEnergies[1], reversed: selfEnergies[0], rough: true);
        }
        else
        {
            AbsorbingLead.SelfEnergy(cell.Repeated.Reversed(), cell.Right(cell.M), energy, broadening, selfEnergies[0]);
            AbsorbingLead.SelfEnergy(cell.Repeated, cell.Left(cell.M), energy, broadening, selfEnergies[1]);
        }

        double leastWidth = broadening == 0 ? OpenWidth : LeastMetalWidth;
        channels = new(() => Array.ConvertAll(selfEnergies, sigma =>
        {
            var width = Blas.Clone(sigma.ImaginaryPart);
            Blas.Scale(width, -2);
            return Blas.Product(Blas.CanonicalOrthogonaliser(width, leastWidth), width, Op.Transpose);
        }));
    }

    public CellMatrices Cell { get; }

    /// <summary>In a gap, <see cref="LevelCount.OfNode"/>.</summary>
    public int NodeCount => LevelCount.OfNode(Cell.Repeated, energy.Real, selfEnergies[0], selfEnergies[1]);

    /// <summary>In a gap, <see cref="LevelCount.Of"/> for a chain from this lead to another.</summary>
    public int Count(BlockChain chain, OpenWire last) =>
        LevelCount.Of(chain, energy.Real, selfEnergies[0], last.selfEnergies[1]);

    /// <summary>The transmission from this lead to another, and on each node the states from either end.</summary>
    public (double Transmission, Dense[] States) Scatter(BlockChain chain, OpenWire last)
    {
        Dense first = channels.Value[0], far = last.channels.Value[1];
        int m = first.Rows;
        if (m == 0 || far.Rows == 0)
        {
            return (0, []);
        }

        using var scratch = Scratch.Open();
        Dense waves = scratch.Complex(m + far.Rows, chain.Dimension), passed = scratch.Complex(m, far.Rows);
        var matrix = new OpenChainMatrix(
            chain, energy.Real, selfEnergies[0].RealPart, last.selfEnergies[1].RealPart, symmetricEnds: true);
        BlockSweep.SolveChannels(matrix, first, far, waves, out _);
        Dense On(int node, Dense rows) => rows.ColumnRange(chain.Start(node), chain.Size(node));
        Blas.Multiply(On(chain.Nodes - 1, waves.RowRange(0, m)), far, passed, opB: Op.Transpose);
        return (Math.Pow(Blas.Norm(passed), 2), [.. ((Dense[])[waves.RowRange(0, m), waves.RowRange(m, far.Rows)])
            .SelectMany(side => Enumerable.Range(0, chain.Nodes).Select(n => Blas.Clone(On(n, side), Op.Transpose)))]);
    }
}
