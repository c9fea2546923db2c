using Bloch.Numerics;

namespace Bloch;

internal sealed partial class CellIntegrals
{
    /// <summary>
    /// The block of H and M between two groups of waves: p′ of the rows and p of the columns. It holds the integrals
    /// along z between their harmonics, which are the same for every transverse block.
    /// </summary>
    private sealed class GroupPair
    {
        private readonly NodeWaves rowWaves;
        private readonly NodeWaves columnWaves;

        // The pair's blocks of the cell's sums.
        private readonly Dense h;
        private readonly Dense m;

        // ∫ f′f p′p, with the cell's weight.
        private readonly Dense overlap;

        // ∫ f′_z f_z p′p + ½ ∫ (f′_z f − f′f_z)(p′p_z − p′_z p).
        private readonly Dense kinetic;

        // ∫ f′f p′ Hp, for the harmonics of H p.
        private readonly Dense withH;

        private readonly bool addsToH;
        private readonly double overlapFactor;

        /// <param name="cell">The cell whose sums are added to.</param>
        /// <param name="rowGroup">The number of the group p′.</param>
        /// <param name="columnGroup">The number of the group p.</param>
        /// <param name="harmonicsOfH">The harmonics of H p; null if only M is wanted.</param>
        public GroupPair(CellIntegrals cell, int rowGroup, int columnGroup, double[]? harmonicsOfH)
        {
            var row = cell.groups[rowGroup];
            var column = cell.groups[columnGroup];
            rowWaves = row.Waves;
            columnWaves = column.Waves;
            h = cell.h.Block(cell.starts[rowGroup], cell.starts[columnGroup], rowWaves.Count, columnWaves.Count);
            m = cell.m.Block(cell.starts[rowGroup], cell.starts[columnGroup], rowWaves.Count, columnWaves.Count);
            addsToH = harmonicsOfH is not null;
            overlapFactor = OverlapFactor(rowGroup, columnGroup);

            var element = cell.element;
            double Hats(double z) => element.Hat(row.Node, z) * element.Hat(column.Node, z);
            double Slopes(double z) => element.Slope(row.Node, z) * element.Slope(column.Node, z);
            double HalfWronskian(double z)
            {
                double rowSloped = element.Slope(row.Node, z) * element.Hat(column.Node, z);
                double columnSloped = element.Hat(row.Node, z) * element.Slope(column.Node, z);
                return 0.5 * (rowSloped - columnSloped);
            }

            harmonicsOfH ??= columnWaves.Along;
            double halfWavesPerLength = (rowWaves.Along.Max() / row.Period) + (harmonicsOfH.Max() / column.Period);
            var rule = new HatQuadrature(element, 0, element.Length, halfWavesPerLength);
            var rowValues = rule.Tabulate(rowWaves.Along, row.Value);
            var rowSlopes = rule.Tabulate(rowWaves.Along, row.Slope);
            var columnValues = rule.Tabulate(columnWaves.Along, column.Value);
            var columnSlopes = rule.Tabulate(columnWaves.Along, column.Slope);

            overlap = rule.Integrate(rowValues, z => Hats(z) * cell.weight(z), columnValues);
            withH = rule.Integrate(rowValues, Hats, rule.Tabulate(harmonicsOfH, column.Value));
            kinetic = rule.Integrate(rowValues, Slopes, columnValues);
            Blas.Add(1, rule.Integrate(rowValues, HalfWronskian, columnSlopes), kinetic);
            Blas.Add(-1, rule.Integrate(rowSlopes, HalfWronskian, columnValues), kinetic);
        }

        /// <summary>Adds the terms of one transverse block, given H p on it with a row for each harmonic.</summary>
        public void Add(int block, Dense timesH)
        {
            using var scratch = Scratch.Open();
            var rows = rowWaves.Blocks[block];
            var columns = NodeWaves.ByHarmonic(columnWaves.Blocks[block], columnWaves.Along.Length);

            // The integrals along z act on p first. The product with p′ then sums over harmonics and functions across.
            var integrated = scratch.Take(rows.Rows, columnWaves.Count, rows.IsComplex);
            var byHarmonic = NodeWaves.ByHarmonic(integrated, rowWaves.Along.Length);
            if (addsToH)
            {
                Blas.Multiply(kinetic, columns, byHarmonic, Constants.Kinetic);
                Blas.Multiply(withH, timesH, byHarmonic, beta: 1);
                Blas.Multiply(rows, integrated, h, alpha: 1, beta: 1, Op.Adjoint);
            }

            if (overlapFactor > 0)
            {
                Blas.Multiply(overlap, columns, byHarmonic);
                Blas.Multiply(rows, integrated, m, overlapFactor, beta: 1, Op.Adjoint);
            }
        }

        /// <summary>
        /// M is symmetrised at the end. So of a block and its adjoint only one is formed, twice over: the cheaper one,
        /// whose rows have fewer harmonics.
        /// </summary>
        private double OverlapFactor(int rowGroup, int columnGroup)
        {
            if (rowGroup == columnGroup)
            {
                return 1;
            }

            bool isCheaper = (rowWaves.Along.Length, rowGroup).CompareTo((columnWaves.Along.Length, columnGroup)) < 0;
            return isCheaper ? 2 : 0;
        }
    }
}
