using System.Numerics;

namespace Bloch.Numerics;

/// <summary>An end of an open chain at a real energy, whose self-energy is Σ = Λ − i W W†/2.</summary>
/// <param name="Shift">The Hermitian Λ.</param>
/// <param name="Channels">The rows of W†, one for each open channel.</param>
internal readonly record struct HermitianEnd(Dense Shift, Dense Channels)
{
    /// <summary>Writes Λ and Γ = W W† of a self-energy. They may be real if it equals its transpose.</summary>
    public static void Split(Dense selfEnergy, Dense shift, Dense broadening)
    {
        if (!shift.IsComplex)
        {
            Blas.Copy(selfEnergy.RealPart, shift);
            Blas.Copy(selfEnergy.ImaginaryPart, broadening);
            Blas.Scale(broadening, -2);
            return;
        }

        Blas.Copy(selfEnergy, broadening, Op.Adjoint);
        Blas.Combine(0.5, selfEnergy, 0.5, broadening, shift);
        Blas.Combine(new(0, 1), selfEnergy, new(0, -1), broadening, broadening);
    }
}

/// <summary>The waves that the channels of both leads drive in a chain at a real energy, in scratch memory.</summary>
/// <remarks>
/// All of A = E M − H − Σ that is not Hermitian is i W W†/2, with a column of W for each channel. So the standing waves
/// X = (A − i W W†/2)⁻¹ W take one Hermitian elimination, which in a real chain is real. With the reactance matrix
/// K = W† X, the retarded waves are A⁻¹ W = X (1 + i K/2)⁻¹, and the advanced ones have the other sign of i.
/// </remarks>
internal readonly struct StandingWaves
{
    // The transpose of X: a row for each channel of the first end, and then of the last.
    private readonly Dense rows;

    // (1 + i K/2)⁻¹.
    private readonly Dense mix;

    private readonly int firstChannels;

    public StandingWaves(BlockChain chain, double energy, HermitianEnd first, HermitianEnd last, Scratch room)
    {
        firstChannels = first.Channels.Rows;
        int channels = firstChannels + last.Channels.Rows;
        rows = room.Take(channels, chain.Dimension, chain.IsComplex);
        mix = room.Complex(channels, channels);

        using var scratch = Scratch.Open();
        var matrix = new OpenChainMatrix(chain, energy, first.Shift, last.Shift, symmetricEnds: true);
        var factors = BlockFactors.OfHermitian(matrix, chain.IsComplex, scratch);
        Substitute(chain, factors, first.Channels, last.Channels, scratch);

        var reactance = scratch.Take(channels, channels, chain.IsComplex);
        var ofFirst = reactance.ColumnRange(0, firstChannels);
        var ofLast = reactance.ColumnRange(firstChannels, last.Channels.Rows);
        Blas.Multiply(OnNode(chain, 0), first.Channels, ofFirst, opB: Op.Adjoint);
        Blas.Multiply(OnNode(chain, chain.Nodes - 1), last.Channels, ofLast, opB: Op.Adjoint);
        Blas.SetIdentity(mix);
        Blas.Add(new Complex(0, 0.5), reactance, mix);
        double largest = Blas.MaxAbs(mix);
        LogDeterminant = factors.LogDeterminant + Lu.Invert(mix);

        // The substitution gave X†.
        if (rows.IsComplex)
        {
            Blas.Scale(rows.ImaginaryPart, -1);
        }

        double multiplier = factors.Inverses.Max(Blas.Norm) * Blas.MaxAbs(matrix.Upper(0, scratch));
        Growth = Complex.IsFinite(LogDeterminant) ? Math.Max(largest, multiplier) : double.PositiveInfinity;
    }

    /// <summary>log det A.</summary>
    public Complex LogDeterminant { get; }

    /// <summary>The factor by which rounding may have grown. Such errors still conserve the flux.</summary>
    public double Growth { get; }

    /// <summary>Writes the solutions of A ψ = W c, or of A† ψ = W c, for sources on one end.</summary>
    /// <param name="end">That end.</param>
    /// <param name="amplitudes">c: a row for each of its channels, and a column for each source.</param>
    /// <param name="waves">Gets a row for each source: the coefficients on node 0, on node 1, and so on.</param>
    /// <param name="advanced">Whether the matrix is A†.</param>
    public void Write(End end, Dense amplitudes, Dense waves, bool advanced = false)
    {
        using var scratch = Scratch.Open();
        var whole = advanced ? scratch.Copy(mix, Op.Adjoint) : mix;
        var own = whole.ColumnRange(end == End.First ? 0 : firstChannels, amplitudes.Rows);
        Blas.Multiply(scratch.Product(own, amplitudes), rows, waves, opA: Op.Transpose);
    }

    private Dense OnNode(BlockChain chain, int node) => rows.ColumnRange(chain.Start(node), chain.Size(node));

    /// <summary>Finds X†: carries the first end's sources to the last node, and then all waves back from it.</summary>
    private void Substitute(BlockChain chain, BlockFactors factors, Dense first, Dense last, Scratch scratch)
    {
        Blas.Clear(rows);
        var source = first;
        for (int node = 0; node < chain.Nodes; node++)
        {
            if (node > 0)
            {
                source = scratch.Product(source, factors.Propagators[node - 1]);
            }

            Blas.Multiply(source, factors.Inverses[node], OnNode(chain, node).RowRange(0, first.Rows));
        }

        Blas.Multiply(last, factors.Inverses[^1], OnNode(chain, chain.Nodes - 1).RowRange(first.Rows, last.Rows));
        for (int node = chain.Nodes - 2; node >= 0; node--)
        {
            var next = OnNode(chain, node + 1);
            Blas.Multiply(next, factors.Propagators[node], OnNode(chain, node), 1, 1, opB: Op.Adjoint);
        }
    }
}
