using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>Turns the waves at nearby wave vectors into a start for the iteration at another.</summary>
/// <remarks>
/// The periodic part of a Bloch wave changes slowly with the wave vector, so each coefficient is simply kept on its
/// plane wave. Together, the waves from either side span those between them to second order.
/// </remarks>
internal static class NeighbourWaves
{
    // A wave belongs to a sector if it has more than this norm there. That of any other is next to none.
    private const double LeastNorm = 0.5;

    /// <summary>For each sector of a space, the columns that each neighbour gives it.</summary>
    public static Dense[][] In(SectorSpace space, IReadOnlyList<BlochWaves> neighbours, RunControl control)
    {
        WaveSector[] sectors = space.Sectors;
        Dense[][] columns = Array.ConvertAll(sectors, _ => new Dense[neighbours.Count]);
        control.For(neighbours.Count, neighbour =>
        {
            var waves = neighbours[neighbour].Waves;
            // Augmented waves are normalised in their overlap, so their own norms may be far from 1.
            var coefficients = waves.Unfold();
            if (neighbours[neighbour].IsAugmented)
            {
                Blas.NormaliseColumns(coefficients);
            }

            var index = new PlaneWaveIndex(waves.PlaneWaves);
            foreach (var (s, sector) in sectors.Index())
            {
                columns[s][neighbour] = OwnColumns(Project(coefficients, index, space, sector), sector);
            }
        });
        return columns;
    }

    /// <summary>The parts in one sector of some waves, whose plane waves an index finds.</summary>
    private static Dense Project(Dense coefficients, PlaneWaveIndex index, SectorSpace space, WaveSector sector)
    {
        var parts = Dense.Complex(sector.Rows, coefficients.Columns);
        foreach (var (row, component, weight) in sector.Terms)
        {
            var (wave, spin) = Math.DivRem(component, space.Spins);
            if (index[space.Waves[wave]] is >= 0 and var place)
            {
                var from = coefficients.RowRange((place * space.Spins) + spin, 1);
                Blas.Add(Complex.Conjugate(weight), from, parts.RowRange(row, 1));
            }
        }

        return parts;
    }

    /// <summary>The parts that are not small. In a real sector a wave may have come with a factor of i.</summary>
    private static Dense OwnColumns(Dense parts, WaveSector sector)
    {
        var candidates = parts;
        if (sector.IsReal)
        {
            candidates = Dense.Real(parts.Rows, 2 * parts.Columns);
            Blas.Copy(parts.RealPart, candidates.ColumnRange(0, parts.Columns));
            Blas.Copy(parts.ImaginaryPart, candidates.ColumnRange(parts.Columns, parts.Columns));
        }

        double[] squares = new double[candidates.Columns];
        foreach (var plane in Blas.Planes(candidates))
        {
            for (int row = 0; row < plane.Rows; row++)
            {
                TallMatrix.AddProducts(plane.Row(row), plane.Row(row), squares);
            }
        }

        int[] own = [.. Enumerable.Range(0, squares.Length).Where(column => squares[column] > LeastNorm * LeastNorm)];
        return Blas.Columns(candidates, own);
    }
}
