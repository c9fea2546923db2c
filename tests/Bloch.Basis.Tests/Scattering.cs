using System.Numerics;
using Bloch.Numerics;

namespace Bloch.Basis.Tests;

/// <summary>
/// A plain Green's-function transmission, to compare bases by: contacts by decimation, one potential a cell.
/// </summary>
internal static class Scattering
{
    public static double Transmission(CellBasis basis, double fromMidGap, double[] potential) =>
        basis.Chains.Sum(chain =>
            Transmission(chain.Cells[0].Matrices, basis.Edges.MidGap.ElectronVolts + fromMidGap, potential));

    private static double Transmission(CellMatrices chain, double energy, double[] potential)
    {
        int n = chain.LeftSize;
        Dense Block(int cell, int i, int j)
        {
            var block = Dense.Complex(n, n);
            Blas.Combine(new Complex(energy - potential[cell], 1e-9), chain.M.Block(i * n, j * n, n, n), -1,
                chain.H.Block(i * n, j * n, n, n), block);
            return block;
        }

        int last = potential.Length - 1;
        var left = SelfEnergy(Sum(Block(0, 0, 0), 1, Block(0, 1, 1)), Block(0, 1, 0));
        var right = SelfEnergy(Sum(Block(last, 0, 0), 1, Block(last, 1, 1)), Block(last, 0, 1));
        Dense sigma = left, corner = Dense.Complex(n, n);
        Blas.SetIdentity(corner);
        for (int node = 0; node <= last; node++)
        {
            var g = Inverse(Sum(Sum(Block(Math.Max(node - 1, 0), 1, 1), 1, Block(node, 0, 0)), -1, sigma));
            (sigma, corner) = (Product(Block(node, 1, 0), g, Block(node, 0, 1)), Product(Block(node, 1, 0), g, corner));
        }

        corner = Product(Inverse(Sum(Sum(Sum(Block(last, 0, 0), 1, Block(last, 1, 1)), -1, sigma), -1, right)), corner);
        return 4 * Blas.Dot(corner, Product(right.ImaginaryPart, corner, left.ImaginaryPart)).Real;
    }

    private static Dense SelfEnergy(Dense node, Dense outward)
    {
        Dense surface = node, bulk = node, a = outward, b = Blas.Clone(outward, Op.Transpose);
        while (Blas.MaxAbs(a) > 1e-12)
        {
            var g = Inverse(bulk);
            surface = Sum(surface, -1, Product(a, g, b));
            (bulk, a, b) = (Sum(Sum(bulk, -1, Product(a, g, b)), -1, Product(b, g, a)), Product(a, g, a),
                Product(b, g, b));
        }

        return Product(outward, Inverse(surface), Blas.Clone(outward, Op.Transpose));
    }

    private static Dense Product(params Dense[] factors) => factors.Aggregate((a, b) => Blas.Product(a, b));

    private static Dense Sum(Dense a, double factor, Dense b)
    {
        var sum = Blas.Clone(a);
        Blas.Add(factor, b, sum);
        return sum;
    }

    private static Dense Inverse(Dense a)
    {
        var inverse = Blas.Clone(a);
        Lu.Invert(inverse);
        return inverse;
    }
}
