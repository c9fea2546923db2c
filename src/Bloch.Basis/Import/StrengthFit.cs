using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// Finds the strengths D that the files of a run do not give: those of ultrasoft and PAW atoms, and of a Hubbard U.
/// H ψ = e S ψ is linear in D, so it is fitted to the run's own states. Some of them are held back to test the result.
/// </summary>
internal sealed class StrengthFit
{
    // No more wave vectors than this are read. They are spread evenly over the run's list.
    private const int MostWaveVectors = 24;

    // One of every so many states is held back.
    private const int HoldingStride = 5;

    // eV. States are tested up to this far above the highest filled one.
    private const double TestedRange = 4;

    // Of what is wrong with a state, about this share falls on any one projector.
    private const double NoiseShare = 0.1;

    // eV. No state counts as if its leftover were less, which is that of the projectors' tables.
    private const double LeastLeftover = 1e-3;

    // eV. Where the states say nothing of D, it is that of the pseudopotential's file, and uncertain by this much.
    private const double PriorSpread = 100;

    // Combinations of an atom's projectors with less than this share of the largest weight count as none.
    private const double NullWeight = 1e-10;

    private readonly IonTerms terms;
    private readonly List<(StateSample Sample, int Point)> samples = [];
    private readonly bool isComplex;

    /// <param name="run">The run, or one of its spins.</param>
    /// <param name="bare">The ion of each of its atoms, with the strengths of its file.</param>
    /// <param name="sampler">Reads its states.</param>
    /// <param name="filledLevel">The highest energy that holds electrons, eV.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    public StrengthFit(GroundState run, Ion[] bare, StateSampler sampler, double filledLevel, RunControl control)
    {
        terms = new(bare);
        isComplex = run.SpinOrbit;
        int points = Math.Min(run.Levels.Count, MostWaveVectors);
        for (int i = 0; i < points; i++)
        {
            int point = i * run.Levels.Count / points;
            var batches = sampler.Sample(point, run.Levels[point].Energies.Count, control);
            samples.AddRange(batches.Select(batch => (batch, i)));
        }

        // The terms list each atom's own projectors first.
        var fitted = new Ion[terms.Terms.Length];
        control.For(fitted.Length, term =>
        {
            var ion = terms.Terms[term].Ion;
            bool isKnown = term < bare.Length && ion.Projectors.Charges is null;
            fitted[term] = isKnown ? ion : Fitted(term);
        });
        Ions = fitted[..bare.Length];
        for (int term = bare.Length; term < fitted.Length; term++)
        {
            int atom = terms.Terms[term].Atom;
            Ions[atom] = Ions[atom] with { Hubbard = fitted[term] };
        }

        HeldOutError = ErrorOfHeldOut(filledLevel + TestedRange);
        var filled =
            from own in samples
            from state in own.Sample.States
            where state.Energy <= filledLevel || state.Band == 0
            group state.Leftover by own.Sample.File;
        LeftoverByFile = filled.ToDictionary(file => file.Key, file => file.Average());
    }

    /// <summary>The ion of each of the run's atoms.</summary>
    public Ion[] Ions { get; }

    /// <summary>The largest error of a level that was held back, eV; null if the run has too few for that.</summary>
    public double? HeldOutError { get; }

    /// <summary>The mean <see cref="SampledState.Leftover"/> of the filled states in each file, eV.</summary>
    public IReadOnlyDictionary<string, double> LeftoverByFile { get; }

    /// <summary>The mean of that over the files.</summary>
    public double Leftover => LeftoverByFile.Values.Average();

    // From one wave vector to the next, other bands are held back.
    private static bool IsHeldOut(SampledState state, int point) => (state.Band + (2 * point)) % HoldingStride == 2;

    private double? ErrorOfHeldOut(double highest)
    {
        var strengths = new IonTerms(Ions).Strengths(_ => 1);
        List<double?> errors = [];
        foreach (var (sample, point) in samples)
        {
            var applied = Blas.Product(strengths, sample.Amplitudes);
            double[] predicted = StateSampler.ColumnProducts(sample.Amplitudes, applied);
            foreach (var (state, energy) in sample.States.Zip(predicted))
            {
                if (IsHeldOut(state, point) && state.Energy <= highest)
                {
                    errors.Add(Math.Abs(energy - state.NonLocalEnergy));
                }
            }
        }

        return errors.Max();
    }

    /// <summary>
    /// The Hermitian D that minimises Σ w |c − D p|² over the states. It solves D A + A D = M + M†, with A = Σ w p p†
    /// and M = Σ w c p†, which is a division between the eigenvectors of A.
    /// </summary>
    private Ion Fitted(int term)
    {
        // On orthonormal combinations of the projectors, the noise is the same in every direction.
        var ion = terms.Terms[term].Ion;
        int count = ion.Projectors.Count;
        var gram = OfKind(samples[0].Sample.Gram.Block(terms.Start(term), terms.Start(term), count, count));
        var orthonormal = Blas.CanonicalOrthogonaliser(gram, NullWeight * Blas.MaxAbs(gram));
        var (a, m) = Sums(term, orthonormal, Blas.Product(gram, orthonormal));

        int size = a.Rows;
        double[] weights = new double[size];
        var eigenvectors = Dense.Zeros(size, size, isComplex);
        HermitianEigen.Solve(OfKind(a), weights, eigenvectors);
        var turned = Blas.Product(eigenvectors, Blas.Product(OfKind(m), eigenvectors), Op.Adjoint);
        var change = Blas.Clone(turned);
        Blas.Add(1, turned, change, Op.Adjoint);
        var variances = Dense.Real(size, size);
        for (int row = 0; row < size; row++)
        {
            for (int column = 0; column < size; column++)
            {
                double information = Math.Max(weights[row] + weights[column], 0) + (1 / (PriorSpread * PriorSpread));
                variances[row, column] = 1 / information;
                foreach (var plane in Blas.Planes(change))
                {
                    plane[row, column] /= information;
                }
            }
        }

        var directions = Blas.Product(orthonormal, eigenvectors);
        var strengths = Blas.Product(directions, Blas.Product(change, Blas.Clone(directions, Op.Adjoint)));
        Blas.Add(1, ion.Strengths, strengths);
        return ion with { Strengths = strengths, Doubt = new(directions, variances) };
    }

    /// <summary>A and M for what the strengths of the file leave unexplained.</summary>
    /// <param name="term">The projectors.</param>
    /// <param name="orthonormal">Their orthonormal combinations.</param>
    /// <param name="overlaps">The overlaps of the projectors (rows) with those.</param>
    private (Dense A, Dense M) Sums(int term, Dense orthonormal, Dense overlaps)
    {
        var a = Dense.Complex(orthonormal.Columns, orthonormal.Columns);
        var m = Dense.Complex(orthonormal.Columns, orthonormal.Columns);
        foreach (var (sample, point) in samples)
        {
            var amplitudes = terms.RowsOf(term, sample.Amplitudes);
            var unexplained = Blas.Clone(terms.RowsOf(term, sample.Forces));
            Blas.Multiply(terms.Terms[term].Ion.Strengths, amplitudes, unexplained, alpha: -1, beta: 1);

            // A state counts by the inverse square of its noise. Runs converge their empty states only roughly.
            double Weight(SampledState state) =>
                IsHeldOut(state, point) ? 0 : Math.Pow(NoiseShare * double.Hypot(state.Leftover, LeastLeftover), -2);
            var p = Blas.Product(orthonormal, amplitudes, Op.Adjoint);
            var weighted = Blas.Clone(p);
            Blas.ScaleColumns(weighted, Array.ConvertAll(sample.States, Weight));
            Blas.Multiply(p, weighted, a, alpha: 1, beta: 1, opB: Op.Adjoint);
            var projected = Blas.Product(overlaps, unexplained, Op.Adjoint);
            Blas.Multiply(projected, weighted, m, alpha: 1, beta: 1, opB: Op.Adjoint);
        }

        return (a, m);
    }

    /// <summary>Without spin-orbit coupling D is real, and the real part of a sum adds the states at −k.</summary>
    private Dense OfKind(Dense matrix) => Blas.Clone(isComplex ? matrix : matrix.RealPart);
}
