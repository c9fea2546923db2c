using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// Condenses the nodes between two end nodes into one of few functions. With the ends held at zero they have levels of
/// their own. Those in or near the window are kept. Of those below and those above, separately, only the combinations
/// that the ends drive are kept, so no level can stray into the window.
/// </summary>
internal static class Condensation
{
    // eV. How far beyond the window every level is kept.
    private const double Near = 0.5;

    /// <summary>The new functions as columns, with a row for each function of the inner nodes in turn.</summary>
    /// <param name="cells">The cells from one end node to the other.</param>
    /// <param name="low">The window's lower end, eV.</param>
    /// <param name="high">Its upper end.</param>
    /// <param name="leastResponse">The smallest amplitude that is kept, for an amplitude of 1 on an end.</param>
    public static Dense Functions(CellMatrices[] cells, double low, double high, double leastResponse)
    {
        var (h, m) = CellMatrices.Assemble(cells);
        int firstSize = cells[0].LeftSize;
        int lastSize = cells[^1].RightSize;
        int size = h.Rows - firstSize - lastSize;

        double[] levels = new double[size];
        var states = Dense.Zeros(size, size, h.IsComplex);
        Dense Interior(Dense matrix) => matrix.Block(firstSize, firstSize, size, size);
        HermitianEigen.Solve(Interior(h), Interior(m), levels, states);

        // The elements between the interior's states and the functions of both end nodes.
        int[] ends = [.. Enumerable.Range(0, firstSize), .. Enumerable.Range(firstSize + size, lastSize)];
        Dense ToEnds(Dense matrix)
        {
            var coupling = Blas.Columns(matrix.RowRange(firstSize, size), ends);
            return Blas.Product(states, coupling, Op.Adjoint);
        }

        var hopping = ToEnds(h);
        var overlap = ToEnds(m);
        double[] energies = [low, (low + high) / 2, high];
        Dense Driven(int first, int count)
        {
            if (count == 0)
            {
                return Dense.Zeros(0, 0, h.IsComplex);
            }

            double[] ownLevels = levels[first..(first + count)];
            var ownHopping = hopping.RowRange(first, count);
            var ownOverlap = overlap.RowRange(first, count);
            return LeadingDirections(Responses(ownLevels, ownHopping, ownOverlap, energies), leastResponse);
        }

        int firstKept = StateComparison.Below(levels, low - Near);
        int firstAbove = StateComparison.Below(levels, high + Near);
        var below = Driven(0, firstKept);
        var kept = Blas.Identity(firstAbove - firstKept);
        var above = Driven(firstAbove, size - firstAbove);
        return Blas.Product(states, Blas.BlockDiagonal([below, kept, above]));
    }

    /// <summary>
    /// The amplitude (H − E M) / (E − e) that each function of the ends drives in each level e. There is a row for each
    /// level, and the columns of the energies E stand side by side.
    /// </summary>
    private static Dense Responses(double[] levels, Dense hopping, Dense overlap, double[] energies)
    {
        var responses = Dense.Zeros(levels.Length, energies.Length * hopping.Columns, hopping.IsComplex);
        foreach (var (i, energy) in energies.Index())
        {
            var response = responses.ColumnRange(i * hopping.Columns, hopping.Columns);
            Blas.Combine(1, hopping, -energy, overlap, response);
            Blas.ScaleRows(response, Array.ConvertAll(levels, level => 1 / (energy - level)));
        }

        return responses;
    }

    /// <summary>The left singular vectors whose values are above a threshold, and at least one.</summary>
    private static Dense LeadingDirections(Dense responses, double leastResponse)
    {
        double[] singular = new double[Math.Min(responses.Rows, responses.Columns)];
        var directions = Dense.Zeros(responses.Rows, singular.Length, responses.IsComplex);
        Svd.Left(responses, singular, directions);
        int large = singular.Count(value => value > leastResponse);
        return directions.ColumnRange(0, Math.Max(1, large));
    }
}
