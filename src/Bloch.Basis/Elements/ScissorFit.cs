using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// The operator that raises the empty bands of one sector. The projector on them joins all nodes, so the nearest
/// operator X that joins only neighbours is fitted by least squares: between the states at each k it should be 1 on the
/// diagonal of the empty ones, else 0.
/// </summary>
internal sealed class ScissorFit
{
    // X is fitted at the ends of so many intervals between Γ and Z.
    private const int Intervals = 16;

    // The fit is made so many times, each with aims that are corrected by the last.
    private const int Rounds = 5;

    // eV. The aims are corrected for the bands this near to the gap.
    private const double CorrectedDepth = 2 * Scissor.NearGap;

    // The most steps of conjugate gradients in one fit.
    private const int MostIterations = 80;

    // A fit ends once its squared residual has fallen to this share of the first.
    private const double SquaredResidualTolerance = 1e-16;

    // The functions of both nodes are nearly dependent on one cell. Directions below this squared norm are dropped.
    private const double NullOverlap = 1e-10;

    // The weight that a state keeps however far it is from the gap.
    private const double LeastWeight = 1e-3;

    // 1/eV. The weight of a pair of states is divided by 1 plus this times their distance.
    private const double MixingFalloff = 10;

    // eV. Beyond this distance, the weight of a pair falls no further.
    private const double FarthestMixing = 10;

    private readonly CellMatrices cell;
    private readonly BandEdges edges;
    private readonly Sample[] samples;

    // The overlaps of the cell's functions with an orthonormal set on the cell. X is written in that set.
    private readonly Dense overlaps;

    public ScissorFit(CellMatrices cell, BandEdges edges)
    {
        this.cell = cell;
        this.edges = edges;
        overlaps = Blas.Product(cell.M, Blas.CanonicalOrthogonaliser(cell.M, NullOverlap));
        samples = Array.ConvertAll(cell.Repeated.Bands.WaveVectors(Intervals), SampleAt);
    }

    /// <summary>The cell with a shift in eV times X added to its H.</summary>
    public CellMatrices Shifted(double shift)
    {
        var x = Dense.Zeros(overlaps.Columns, overlaps.Columns, cell.IsComplex);
        var shifted = cell;
        for (int round = 0; round < Rounds; round++)
        {
            Fit(x);
            var h = Blas.Clone(cell.H);
            Blas.MultiplySymmetric(Blas.Product(overlaps, x), overlaps, h, alpha: shift, beta: 1, opB: Op.Adjoint);
            shifted = new(h, cell.M);
            CorrectAims(shifted, shift);
        }

        return shifted;
    }

    private static void MultiplyElementwise(Dense elements, Dense weights)
    {
        for (int i = 0; i < elements.Rows; i++)
        {
            Span<double> weight = weights.Row(i);
            Span<double> real = elements.Row(i);
            Span<double> imaginary = elements.ImaginaryRow(i);
            for (int j = 0; j < weight.Length; j++)
            {
                real[j] *= weight[j];
                imaginary[j] *= weight[j];
            }
        }
    }

    /// <summary>The share of the shift by which a level should rise.</summary>
    private double WantedRise(double level) => Scissor.IsEmpty(level, edges) ? 1 : 0;

    private Sample SampleAt(double k)
    {
        var (levels, vectors, _) = cell.Repeated.States(k);
        var states = Blas.Product(overlaps, PeriodicChain.OnBothNodes(vectors, k), Op.Adjoint);
        return new(k, states, PairWeights(levels), Array.ConvertAll(levels, WantedRise));
    }

    /// <summary>States count less the farther they are from the gap, and so does mixing with distant ones.</summary>
    private Dense PairWeights(double[] levels)
    {
        // 1/(1 + d²)², for a depth d in eV.
        double StateWeight(double level) => LeastWeight + Math.Pow(1 + Math.Pow(Scissor.Depth(level, edges), 2), -2);

        double[] stateWeights = Array.ConvertAll(levels, StateWeight);
        var weights = Dense.Real(cell.LeftSize, cell.LeftSize);
        for (int i = 0; i < weights.Rows; i++)
        {
            for (int j = 0; j < weights.Columns; j++)
            {
                double distance = Math.Min(FarthestMixing, Math.Abs(levels[i] - levels[j]));
                weights[i, j] = Math.Max(stateWeights[i], stateWeights[j]) / (1 + (MixingFalloff * distance));
            }
        }

        return weights;
    }

    /// <summary>What X has off the diagonal moves the bands too, so each aim moves by what its band missed.</summary>
    private void CorrectAims(CellMatrices shifted, double shift)
    {
        foreach (var sample in samples)
        {
            foreach (var (band, level) in cell.Repeated.Bands[sample.K].Index())
            {
                if (Scissor.Depth(level, edges) < CorrectedDepth)
                {
                    double rise = (shifted.Repeated.Bands[sample.K][band] - level) / shift;
                    sample.Aims[band] += WantedRise(level) - rise;
                }
            }
        }
    }

    /// <summary>Improves X on the orthonormal functions, by conjugate gradients on the normal equations.</summary>
    private void Fit(Dense x)
    {
        var residual = WeightedSum(null);
        Blas.Add(-1, WeightedSum(x), residual);
        var direction = Blas.Clone(residual);
        double square = Blas.Dot(residual, residual).Real;
        double convergedSquare = SquaredResidualTolerance * square;
        for (int i = 0; i < MostIterations && square > convergedSquare; i++)
        {
            var product = WeightedSum(direction);
            double step = square / Blas.Dot(direction, product).Real;
            Blas.Add(step, direction, x);
            Blas.Add(-step, product, residual);

            double previousSquare = square;
            square = Blas.Dot(residual, residual).Real;
            Blas.Combine(1, residual, square / previousSquare, direction, direction);
        }
    }

    /// <summary>Σ U (weights ∘ U† X U) U† over k, with the wanted elements in place of U† X U if X is null.</summary>
    private Dense WeightedSum(Dense? x)
    {
        var sum = Dense.Zeros(overlaps.Columns, overlaps.Columns, cell.IsComplex);
        foreach (var (_, states, weights, aims) in samples)
        {
            using var scratch = Scratch.Open();
            var half = scratch.Complex(states.Rows, states.Columns);
            var elements = scratch.Complex(states.Columns, states.Columns);
            Blas.SetIdentity(elements);
            Blas.ScaleRows(elements, aims);
            if (x is { } given)
            {
                Blas.Multiply(given, states, half);
                Blas.Multiply(states, half, elements, opA: Op.Adjoint);
            }

            MultiplyElementwise(elements, weights);
            Blas.Multiply(states, elements, half);
            if (cell.IsComplex)
            {
                Blas.Multiply(half, states, sum, alpha: 1, beta: 1, opB: Op.Adjoint);
            }
            else
            {
                // In a real chain, the states at −k cancel the imaginary part.
                Blas.Multiply(half.RealPart, states.RealPart, sum, alpha: 1, beta: 1, opB: Op.Transpose);
                Blas.Multiply(half.ImaginaryPart, states.ImaginaryPart, sum, alpha: 1, beta: 1, opB: Op.Transpose);
            }
        }

        return sum;
    }

    /// <summary>What X is fitted to at one wave vector.</summary>
    /// <param name="K">The wave vector.</param>
    /// <param name="States">U: its states on the cell's orthonormal functions, as columns.</param>
    /// <param name="Weights">The weight of each pair of states.</param>
    /// <param name="Aims">The diagonal that U† X U should have.</param>
    private sealed record Sample(double K, Dense States, Dense Weights, double[] Aims);
}
