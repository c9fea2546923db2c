using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// Drives the ghost bands of a small basis far from the gap, and leaves the carriers' bands as they are.
/// </summary>
/// <remarks>
/// On a cell, the carriers' states ψ = (u, λu) fill only about half the space of its two nodes. The other directions y
/// are orthogonal to them all. Adding ±P y y† to H for each, with a large P, therefore moves no such state, but every
/// other. The cell still joins only neighbouring nodes. It is no longer a projection of the true H, so it cannot be
/// trusted with a current.
/// </remarks>
internal static class GhostPenalty
{
    // eV. P.
    private const double Penalty = 100;

    // A direction gets half of P if the states have this share of their largest weight there. That moves a state by
    // about the product of the two.
    private const double HalfPenaltyWeight = 1e-6;

    // A direction that would get less than this share of P gets none.
    private const double LeastShare = 0.02;

    /// <summary>The cell with the penalty, for each choice of its signs that is likely to clear the gap.</summary>
    /// <param name="cell">The projected cell.</param>
    /// <param name="weights">Σ ψ ψ† over the carriers' states. It is destroyed.</param>
    /// <param name="midGap">In eV.</param>
    public static IEnumerable<CellMatrices> Cells(CellMatrices cell, Dense weights, double midGap)
    {
        var (sizes, vectors) = Eigenvectors(weights);
        double[] shares = Array.ConvertAll(sizes, size => 1 / (1 + (Math.Abs(size) / (HalfPenaltyWeight * sizes[^1]))));
        int count = shares.TakeWhile(share => share > LeastShare).Count();
        if (count == 0)
        {
            return [cell];
        }

        // The directions are ordered by their energy. Those below mid-gap most likely belong further down.
        var unused = vectors.ColumnRange(0, count);
        var shifted = Blas.Clone(cell.H);
        Blas.Add(-midGap, cell.M, shifted);
        var (energies, rotation) = Eigenvectors(Blas.Product(unused, Blas.Product(shifted, unused), Op.Adjoint));
        Blas.ScaleColumns(unused, Array.ConvertAll(shares[..count], Math.Sqrt));
        var directions = Blas.Product(unused, rotation);

        int below = energies.Count(energy => energy < 0);
        int[] lowered = [below, 0, count, Math.Max(below - 1, 0), Math.Min(below + 1, count)];
        return lowered.Distinct().Select(first => Penalised(cell, directions, first));
    }

    /// <summary>The cell with so many of the first directions lowered, and the others raised.</summary>
    private static CellMatrices Penalised(CellMatrices cell, Dense directions, int lowered)
    {
        var scaled = Blas.Clone(directions);
        double[] shifts = [.. Enumerable.Range(0, directions.Columns).Select(j => j < lowered ? -Penalty : Penalty)];
        Blas.ScaleColumns(scaled, shifts);
        var h = Blas.Clone(cell.H);
        Blas.MultiplySymmetric(scaled, directions, h, alpha: 1, beta: 1, opB: Op.Adjoint);
        return new(h, cell.M);
    }

    private static (double[] Values, Dense Vectors) Eigenvectors(Dense matrix)
    {
        double[] values = new double[matrix.Rows];
        var vectors = Dense.Zeros(matrix.Rows, matrix.Rows, matrix.IsComplex);
        HermitianEigen.Solve(matrix, values, vectors);
        return (values, vectors);
    }
}
