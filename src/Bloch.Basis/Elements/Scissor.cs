using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// Raises the empty bands. The projector on them joins all nodes, so the nearest operator X that joins only neighbours
/// is fitted by least squares: between the states at each k it should be 1 on the diagonal of the empty ones, else 0.
/// </summary>
internal sealed class Scissor
{
    private const int Intervals = 16, Rounds = 5, Iterations = 80;

    // eV. The bands this near to the gap are checked, against this error.
    private const double Near = 0.5, Tolerance = 0.01;

    // For each k: the states on the cell's orthonormal functions, the weight of each pair, and the diagonal aimed at.
    private readonly (Dense States, Dense Weights, double[] Aims)[] samples;
    private readonly CellMatrices cell;
    private readonly BandEdges edges;

    // The overlaps of the cell's functions with those orthonormal ones.
    private readonly Dense overlaps;

    private Scissor(CellMatrices cell, BandEdges edges)
    {
        this.cell = cell;
        this.edges = edges;
        overlaps = Blas.Product(cell.M, Blas.CanonicalOrthogonaliser(cell.M, 1e-10));
        int n = cell.LeftSize;
        samples = Array.ConvertAll(cell.Repeated.Bands.WaveVectors(Intervals), k =>
        {
            var (levels, vectors, _) = cell.Repeated.States(k);
            var both = PeriodicChain.OnBothNodes(vectors, k);
            var weights = Dense.Real(n, n);

            // States count less the farther they are from the gap, and so does their mixing with distant ones.
            double[] own = Array.ConvertAll(levels, e => 1e-3 + Math.Pow(1 + Math.Pow(Depth(e, edges), 2), -2));
            for (int pair = 0; pair < n * n; pair++)
            {
                var (i, j) = Math.DivRem(pair, n);
                weights[i, j] = Math.Max(own[i], own[j]) / (1 + (10 * Math.Min(10, Math.Abs(levels[i] - levels[j]))));
            }

            return (Blas.Product(overlaps, both, Op.Adjoint), weights,
                Array.ConvertAll(levels, e => e > edges.MidGap.ElectronVolts ? 1.0 : 0));
        });
    }

    /// <summary>The sectors with their empty bands raised, warning if those near the gap miss the shift.</summary>
    public static (BasisSector[] Sectors, ResultWarning[] Warnings) Apply(
        BasisSector[] sectors, BandEdges edges, Energy shift, RunControl control)
    {
        if (edges.Gap == default || edges.Gap + shift <= default(Energy))
        {
            throw Guard.Refusal(
                $"A scissor shift of {shift} needs a gap before and after it, but the wire has one of {edges.Gap}. " +
                $"Leave it out.");
        }

        var operators = control.Gather(
            sectors.Length, s => [new Scissor(sectors[s].Cell, edges).Shifted(shift.ElectronVolts).H]);
        BasisSector[] Scaled(double factor) => [.. sectors.Zip(operators, (sector, h) =>
        {
            var sum = Blas.Clone(h[0]);
            Blas.Combine(factor, sum, 1 - factor, sector.Cell.H, sum);
            return sector with { Cell = new(sum, sector.Cell.M) };
        })];
        double Gap(BasisSector[] own)
        {
            var levels = (
                from pair in sectors.Zip(own, (a, b) => (Old: a.Cell.Repeated.Bands, New: b.Cell.Repeated.Bands))
                from k in pair.Old.WaveVectors(BandGrid.Coarse)
                from band in pair.Old[k].Zip(pair.New[k])
                select band).ToLookup(band => band.First > edges.MidGap.ElectronVolts, band => band.Second);
            return levels[true].Min() - levels[false].Max();
        }

        // The gap matters most, so the fit is scaled to give that.
        var shifted = Scaled(shift.ElectronVolts / (Gap(Scaled(1)) - Gap(sectors)));
        double error = (
            from pair in sectors.Zip(shifted, (a, b) => (Old: a.Cell.Repeated.Bands, New: b.Cell.Repeated.Bands))
            from k in pair.Old.WaveVectors(BandGrid.Coarse)
            from band in pair.Old[k].Zip(pair.New[k])
            where Depth(band.First, edges) < Near
            let wanted = band.First > edges.MidGap.ElectronVolts ? shift.ElectronVolts : 0
            select Math.Abs(band.Second - band.First - wanted)).Max();
        return (shifted, error <= Tolerance ? [] :
        [
            new(WarningKind.InexactScissor,
                $"The bands within {Near} eV of the gap miss a rigid scissor shift by up to {1000 * error:F0} meV. " +
                $"Look at them, or take a smaller shift.", ("error_eV", error)),
        ]);
    }

    /// <summary>How far an energy lies inside the bands, eV.</summary>
    private static double Depth(double energy, BandEdges edges) =>
        Math.Max(energy - edges.Conduction.ElectronVolts, edges.Valence.ElectronVolts - energy);

    /// <summary>What X has off the diagonal moves the bands too, so each round aims by what the last missed.</summary>
    private CellMatrices Shifted(double shift)
    {
        var x = Dense.Zeros(overlaps.Columns, overlaps.Columns, cell.IsComplex);
        var shifted = cell;
        var bands = cell.Repeated.Bands;
        for (int round = 0; round < Rounds; round++)
        {
            Fit(x);
            var h = Blas.Clone(cell.H);
            Blas.MultiplySymmetric(Blas.Product(overlaps, x), overlaps, h, shift, 1, opB: Op.Adjoint);
            shifted = new(h, cell.M);
            foreach (var (k, aims) in bands.WaveVectors(Intervals).Zip(samples.Select(sample => sample.Aims)))
            {
                foreach (var (i, level) in bands[k].Index().Where(band => Depth(band.Item, edges) < 2 * Near))
                {
                    aims[i] += (level > edges.MidGap.ElectronVolts ? 1 : 0)
                        - ((shifted.Repeated.Bands[k][i] - level) / shift);
                }
            }
        }

        return shifted;
    }

    /// <summary>Improves X on the orthonormal functions, by conjugate gradients on the normal equations.</summary>
    private void Fit(Dense x)
    {
        var residual = Weighted(null);
        Blas.Add(-1, Weighted(x), residual);
        var direction = Blas.Clone(residual);
        double square = Blas.Dot(residual, residual).Real, least = 1e-16 * square;
        for (int i = 0; i < Iterations && square > least; i++)
        {
            var product = Weighted(direction);
            double step = square / Blas.Dot(direction, product).Real, before = square;
            Blas.Add(step, direction, x);
            Blas.Add(-step, product, residual);
            square = Blas.Dot(residual, residual).Real;
            Blas.Combine(1, residual, square / before, direction, direction);
        }
    }

    /// <summary>Σ U (weights ∘ U† X U) U† over k, with the wanted elements in place of U† X U if X is null.</summary>
    private Dense Weighted(Dense? x)
    {
        var sum = Dense.Zeros(overlaps.Columns, overlaps.Columns, cell.IsComplex);
        foreach (var (states, weights, aims) in samples)
        {
            using var scratch = Scratch.Open();
            int n = states.Columns;
            Dense half = scratch.Complex(states.Rows, n), elements = scratch.Complex(n, n);
            Blas.SetIdentity(elements);
            Blas.ScaleRows(elements, aims);
            if (x is { } given)
            {
                Blas.Multiply(given, states, half);
                Blas.Multiply(states, half, elements, opA: Op.Adjoint);
            }

            for (int i = 0; i < n; i++)
            {
                Span<double> weight = weights.Row(i), real = elements.Row(i), imaginary = elements.ImaginaryRow(i);
                for (int j = 0; j < n; j++)
                {
                    real[j] *= weight[j];
                    imaginary[j] *= weight[j];
                }
            }

            Blas.Multiply(states, elements, half);
            if (cell.IsComplex)
            {
                Blas.Multiply(half, states, sum, 1, 1, opB: Op.Adjoint);
                continue;
            }

            // In a real chain, the states at −k cancel the imaginary part.
            Blas.Multiply(half.RealPart, states.RealPart, sum, 1, 1, opB: Op.Transpose);
            Blas.Multiply(half.ImaginaryPart, states.ImaginaryPart, sum, 1, 1, opB: Op.Transpose);
        }

        return sum;
    }
}
