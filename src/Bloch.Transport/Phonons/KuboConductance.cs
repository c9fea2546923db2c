using Bloch.Numerics;

namespace Bloch;

/// <summary>Kubo's conductance of a link between two nodes, which is about the number of modes that cross it.</summary>
internal static class KuboConductance
{
    /// <summary>
    /// tr(A H A' H†) − Re tr(B H† B H†) for the link that follows a cell, per spin. A and A' are the spectral
    /// function's blocks on the two nodes, B is its block between them, and H is the link's H − E M.
    /// </summary>
    public static double OfLink(BlockChain chain, int cell, double energy, CellGreensFunction green)
    {
        int node = chain.LeftNode(cell);
        int size = chain.Size(node);
        int nextSize = chain.Size(node + 1);
        var link = chain.Cells[chain.FirstCell(node + 1) - 1];

        // The spectral function of a symmetric G is real.
        bool isComplex = green.Lower is not null;
        using var scratch = Scratch.Open();
        var hopping = scratch.Take(size, nextSize, isComplex);
        Blas.Combine(1, chain.Hopping(node), -energy, chain.HoppingOverlap(node), hopping);

        var spectral = scratch.Take(size + nextSize, size + nextSize, isComplex);
        var greenOfLink = green with { Cell = link };
        Blas.Clear(spectral);
        greenOfLink.AddSpectralPart(-2, spectral);

        // tr(A H A' H†) is the inner product of H A' with A H.
        var leftProduct = scratch.Take(size, nextSize, isComplex);
        var rightProduct = scratch.Take(size, nextSize, isComplex);
        Blas.Multiply(link.Left(spectral), hopping, leftProduct);
        Blas.Multiply(hopping, link.Right(spectral), rightProduct);
        var onNodes = Blas.Dot(rightProduct, leftProduct);

        // tr(B H† B H†) is the inner product of the adjoint of B H† with B H†.
        var crossProduct = scratch.Take(size, size, isComplex);
        var crossAdjoint = scratch.Take(size, size, isComplex);
        Blas.Multiply(link.Between(spectral), hopping, crossProduct, opB: Op.Adjoint);
        Blas.Copy(crossProduct, crossAdjoint, Op.Adjoint);
        var betweenNodes = Blas.Dot(crossAdjoint, crossProduct);

        return (onNodes - betweenNodes).Real;
    }
}
