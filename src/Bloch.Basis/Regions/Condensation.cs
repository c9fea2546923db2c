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
        int first = cells[0].LeftSize, last = cells[^1].RightSize, size = h.Rows - first - last;
        double[] levels = new double[size];
        var states = Dense.Zeros(size, size, h.IsComplex);
        HermitianEigen.Solve(h.Block(first, first, size, size), m.Block(first, first, size, size), levels, states);
        int[] ends = [.. Enumerable.Range(0, first), .. Enumerable.Range(first + size, last)];
        Dense ToEnds(Dense a) => Blas.Product(states, Blas.Columns(a.RowRange(first, size), ends), Op.Adjoint);
        Dense hopping = ToEnds(h), overlap = ToEnds(m);

        Dense Driven(int from, int count)
        {
            double[] energies = [low, (low + high) / 2, high];
            var responses = Dense.Zeros(count, energies.Length * ends.Length, h.IsComplex);
            foreach (var (i, energy) in energies.Index())
            {
                var response = responses.ColumnRange(i * ends.Length, ends.Length);
                Blas.Combine(1, hopping.RowRange(from, count), -energy, overlap.RowRange(from, count), response);
                Blas.ScaleRows(response, [.. levels.Skip(from).Take(count).Select(level => 1 / (energy - level))]);
            }

            double[] singular = new double[Math.Min(count, responses.Columns)];
            var directions = Dense.Zeros(count, singular.Length, h.IsComplex);
            if (count > 0)
            {
                Svd.Left(responses, singular, directions);
            }

            return directions.ColumnRange(0, Math.Min(count, Math.Max(1, singular.Count(s => s > leastResponse))));
        }

        int below = StateComparison.Below(levels, low - Near), above = StateComparison.Below(levels, high + Near);
        return Blas.Product(
            states, Blas.BlockDiagonal([Driven(0, below), Blas.Identity(above - below), Driven(above, size - above)]));
    }
}
