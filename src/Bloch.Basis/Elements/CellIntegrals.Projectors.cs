using Bloch.Numerics;

namespace Bloch;

internal sealed partial class CellIntegrals
{
    // The hats of the two nodes, as polynomials in the rising one.
    private static readonly double[][] HatPolynomials = [[1, -1], [0, 1]];

    // The products of two hats likewise, by the sum of their nodes' numbers.
    private static readonly double[][] HatProducts = [[1, -2, 1], [0, 1, -1], [0, 0, 1]];

    /// <summary>
    /// A projector does not commute with a hat. For each that meets the ramp, this replaces the ⟨f′f p′|β⟩ d ⟨β|p⟩ that
    /// came with H p by the true ⟨f′p′|β⟩ d ⟨β|f p⟩.
    /// </summary>
    /// <param name="crystal">The operator that some nodes' waves belong to.</param>
    /// <param name="nodes">Those nodes.</param>
    /// <param name="sector">The functions across the wire, and their parity under some mirrors.</param>
    /// <param name="control">Threads and cancellation.</param>
    public void AddProjectors(IKnownOperator? crystal, int[] nodes,
        (TransverseBlock[] Blocks, Mirrors Mirrors, Mirrors Odd) sector, RunControl control)
    {
        if (crystal is null || element.RampEnd == element.RampStart)
        {
            return;
        }

        double origin = groups.First(group => group.Node == nodes[0]).Origin;
        PlacedIon[] ions = [.. crystal.IonsReaching(element.RampStart - origin, element.RampEnd - origin)];
        double[][] strengths = Array.ConvertAll(ions, ion => StrengthsOf(ion, crystal.Form));
        var moments = new Dense[ions.Length][];
        control.For(ions.Length, i => moments[i] = Moments(ions[i], strengths[i].Length, ions[i].Z + origin, sector));
        for (int ion = 0; ion < ions.Length; ion++)
        {
            foreach (int node in nodes)
            {
                AddIon(moments[ion], strengths[ion], rowNode: 0, node);
                AddIon(moments[ion], strengths[ion], rowNode: 1, node);
            }
        }
    }

    /// <summary>
    /// d of each projector. Where a mirror makes the chain real, an ion and its image together act as the real and the
    /// imaginary parts of their projectors' coefficients, so each projector counts as two.
    /// </summary>
    private static double[] StrengthsOf(PlacedIon ion, WaveForm form) =>
        form.Reality == Reality.MirrorAcross ? [.. ion.Ion.Strengths, .. ion.Ion.Strengths] : ion.Ion.Strengths;

    /// <summary>The first of a node's waves among all, and their number.</summary>
    private (int First, int Count) WavesOf(int node)
    {
        int left = starts[groups.Count(group => group.Node == 0)];
        return node == 0 ? (0, left) : (left, starts[^1] - left);
    }

    /// <summary>Corrects the block of H between the waves of two nodes for one ion.</summary>
    private void AddIon(Dense[] moments, double[] strengths, int rowNode, int columnNode)
    {
        // ⟨β| w p⟩ for the waves of a node, where w is a polynomial in the rising hat.
        Dense Overlaps(int node, params double[] polynomial)
        {
            var (first, count) = WavesOf(node);
            var sum = Dense.Zeros(strengths.Length, count, h.IsComplex);
            foreach (var (factor, moment) in polynomial.Zip(moments))
            {
                Blas.Add(factor, moment.ColumnRange(first, count), sum);
            }

            return sum;
        }

        var rows = WavesOf(rowNode);
        var columns = WavesOf(columnNode);
        var block = h.Block(rows.First, columns.First, rows.Count, columns.Count);
        var exact = Overlaps(columnNode, HatPolynomials[columnNode]);
        var plain = Overlaps(columnNode, 1);
        Blas.ScaleRows(exact, strengths);
        Blas.ScaleRows(plain, strengths);
        Blas.Multiply(Overlaps(rowNode, HatPolynomials[rowNode]), exact, block, 1, 1, Op.Adjoint);
        Blas.Multiply(Overlaps(rowNode, HatProducts[rowNode + columnNode]), plain, block, -1, 1, Op.Adjoint);
    }

    /// <summary>⟨β| fⁿ p⟩ for the rising hat f and n = 0, 1, 2: a row for each β and a column for each p.</summary>
    /// <param name="ion">The ion.</param>
    /// <param name="count">The number of its β.</param>
    /// <param name="centre">Its z in the cell, Å.</param>
    /// <param name="sector">The functions across the wire, and their parity.</param>
    private Dense[] Moments(
        PlacedIon ion, int count, double centre, (TransverseBlock[] Blocks, Mirrors Mirrors, Mirrors Odd) sector)
    {
        const int Powers = 3;
        int own = ion.Ion.Strengths.Length;
        var projectors = new SectorWaves(ion.Projectors(), 0, sector.Mirrors, sector.Odd, own);
        double[] along = Harmonics.Along(0, projectors.LowestZ, projectors.HighestZ);

        // The integrals along z between the ion's harmonics and a group's, for each power of the hat in turn.
        Dense Weights(PlacedWaves group)
        {
            double halfWavesPerLength = (along.Max() / ion.Span) + (group.Waves.Along.Max() / group.Period);
            var rule = Rule(centre - (ion.Span / 2), centre + (ion.Span / 2), halfWavesPerLength);
            var ofWaves = Tabulate(group.Waves.Along, rule.Points, group.Value);
            var ofIon = Tabulate(
                along, rule.Points, (n, z) => Harmonics.Value(n, (z - centre) / ion.Span) / Math.Sqrt(ion.Span));
            var stacked = Dense.Real(Powers * along.Length, ofWaves.Rows);
            for (int power = 0; power < Powers; power++)
            {
                var integrals = Integrate(ofIon, z => Math.Pow(element.Hat(1, z), power), ofWaves, rule);
                Blas.Copy(integrals, stacked.RowRange(power * along.Length, along.Length));
            }

            return stacked;
        }

        Dense[] weights = Array.ConvertAll(groups, Weights);
        Dense[] moments = [.. Enumerable.Range(0, Powers).Select(_ => Dense.Zeros(count, starts[^1], h.IsComplex))];
        foreach (var (block, across) in sector.Blocks.Index())
        {
            using var scratch = Scratch.Open();
            var parts = scratch.Take(along.Length * across.Functions.Length, h.IsComplex ? own : 2 * own, h.IsComplex);
            Blas.Clear(parts);
            across.Add(projectors, along, parts);
            foreach (var (group, waves) in groups.Select(placed => placed.Waves).Index())
            {
                var weighted = scratch.Take(Powers * parts.Rows, waves.Count, h.IsComplex);
                Blas.Multiply(weights[group], NodeWaves.ByHarmonic(waves.Blocks[block], waves.Along.Length),
                    NodeWaves.ByHarmonic(weighted, Powers * along.Length));
                for (int power = 0; power < Powers; power++)
                {
                    Blas.Multiply(parts.ColumnRange(0, count), weighted.RowRange(power * parts.Rows, parts.Rows),
                        moments[power].ColumnRange(starts[group], waves.Count), 1, 1, Op.Adjoint);
                }
            }
        }

        return moments;
    }
}
