using Bloch.Numerics;

namespace Bloch;

internal sealed partial class CellIntegrals
{
    // A product of two hats is a polynomial in the rising hat f with so many terms: 1, f and f².
    private const int Powers = 3;

    // The hats of the two nodes, 1 − f and f, by their coefficients in that polynomial.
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
    private (int First, int Count) WavesOf(int node) => node == 0 ? (0, LeftSize) : (LeftSize, starts[^1] - LeftSize);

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

        // Add the true term, ⟨f′p′|β⟩ d ⟨β|f p⟩.
        var withOwnHat = Overlaps(columnNode, HatPolynomials[columnNode]);
        Blas.ScaleRows(withOwnHat, strengths);
        var rowsWithOwnHat = Overlaps(rowNode, HatPolynomials[rowNode]);
        Blas.Multiply(rowsWithOwnHat, withOwnHat, block, alpha: 1, beta: 1, Op.Adjoint);

        // Take off the term that came with H p, ⟨f′f p′|β⟩ d ⟨β|p⟩.
        var withoutHat = Overlaps(columnNode, 1);
        Blas.ScaleRows(withoutHat, strengths);
        var rowsWithBothHats = Overlaps(rowNode, HatProducts[rowNode + columnNode]);
        Blas.Multiply(rowsWithBothHats, withoutHat, block, alpha: -1, beta: 1, Op.Adjoint);
    }

    /// <summary>⟨β| fⁿ p⟩ for the rising hat f and n = 0, 1, 2: a row for each β and a column for each p.</summary>
    /// <param name="ion">The ion.</param>
    /// <param name="count">The number of its β.</param>
    /// <param name="centre">Its z in the cell, Å.</param>
    /// <param name="sector">The functions across the wire, and their parity.</param>
    private Dense[] Moments(
        PlacedIon ion, int count, double centre, (TransverseBlock[] Blocks, Mirrors Mirrors, Mirrors Odd) sector)
    {
        int projectorCount = ion.Ion.Strengths.Length;
        var projectors = new SectorWaves(ion.Projectors(), k: 0, sector.Mirrors, sector.Odd, projectorCount);
        double[] along = Harmonics.Along(0, projectors.LowestZ, projectors.HighestZ);
        Dense[] integrals = Array.ConvertAll(groups, group => IntegralsAlongZ(along, ion.Span, centre, group));
        Dense[] moments = [.. Enumerable.Range(0, Powers).Select(_ => Dense.Zeros(count, starts[^1], h.IsComplex))];

        // A real matrix holds the real parts of the projectors' coefficients, and then their imaginary parts.
        int partCount = h.IsComplex ? projectorCount : 2 * projectorCount;
        foreach (var (block, across) in sector.Blocks.Index())
        {
            using var scratch = Scratch.Open();
            var parts = scratch.Take(along.Length * across.Functions.Length, partCount, h.IsComplex);
            Blas.Clear(parts);
            across.Add(projectors, along, parts);
            for (int group = 0; group < groups.Length; group++)
            {
                var waves = groups[group].Waves;
                var byHarmonic = NodeWaves.ByHarmonic(waves.Blocks[block], waves.Along.Length);
                var integrated = scratch.Take(Powers * parts.Rows, waves.Count, h.IsComplex);
                Blas.Multiply(integrals[group], byHarmonic, NodeWaves.ByHarmonic(integrated, Powers * along.Length));
                for (int power = 0; power < Powers; power++)
                {
                    var ofPower = integrated.RowRange(power * parts.Rows, parts.Rows);
                    var sum = moments[power].ColumnRange(starts[group], waves.Count);
                    Blas.Multiply(parts.ColumnRange(0, count), ofPower, sum, alpha: 1, beta: 1, Op.Adjoint);
                }
            }
        }

        return moments;
    }

    /// <summary>
    /// The integrals between an ion's harmonics and a group's, under each power of the rising hat, one below the other.
    /// </summary>
    /// <param name="along">The ion's harmonics.</param>
    /// <param name="span">Their period, Å.</param>
    /// <param name="centre">The ion's z in the cell, Å.</param>
    /// <param name="group">The waves.</param>
    private Dense IntegralsAlongZ(double[] along, double span, double centre, PlacedWaves group)
    {
        double halfWavesPerLength = (along.Max() / span) + (group.Waves.Along.Max() / group.Period);
        var rule = new HatQuadrature(element, centre - (span / 2), centre + (span / 2), halfWavesPerLength);
        var ofWaves = rule.Tabulate(group.Waves.Along, group.Value);
        var ofIon = rule.Tabulate(along, (n, z) => Harmonics.Value(n, (z - centre) / span) / Math.Sqrt(span));
        var stacked = Dense.Real(Powers * along.Length, ofWaves.Rows);
        for (int power = 0; power < Powers; power++)
        {
            var integrals = rule.Integrate(ofIon, z => Math.Pow(element.Hat(1, z), power), ofWaves);
            Blas.Copy(integrals, stacked.RowRange(power * along.Length, along.Length));
        }

        return stacked;
    }
}
