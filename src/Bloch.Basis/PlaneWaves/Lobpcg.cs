using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// The lowest states of one sector by Knyazev's LOBPCG: the best waves that the waves X, their last steps P and their
/// preconditioned residuals W can form. The caller applies H between Propose and Accept.
/// </summary>
/// <remarks>
/// Products of these tall blocks are most of the cost. So only X is orthonormal, the matrices of [X P] are carried from
/// step to step, and the lowest waves are locked once they have converged. With an overlap S the problem is
/// H x = e S x, and norms are those of S. It differs from 1 in few directions, so it needs no tall block but S X.
/// </remarks>
internal sealed class Lobpcg(double[] kinetic, bool complex, OverlapOperator? augmentation, int seed)
{
    // The typical kinetic energy of a valence state, eV.
    private const double Valence = 15;

    // The kinetic energy below which the preconditioner of the highest wave is flat, eV.
    private const double LeastFlat = 8;

    // Single precision pays in the tall products only from so many real columns on.
    private const int FewestPairedColumns = 64;

    // eV. Keeps a residual that vanishes from being divided by its norm.
    private const double LeastError = 1e-12;

    // Keeps a direction that vanishes from being divided by its norm.
    private const double LeastSquaredNorm = 1e-200;

    // The blocks of the basis: X, P and W.
    private const int Blocks = 3;

    private readonly Random random = new(seed);

    // [X P W], on the first rows while the cutoff is lowered.
    private Dense basis = Dense.Zeros(0, 0, complex);

    // H [X P W].
    private Dense image = Dense.Zeros(0, 0, complex);

    // [X P]† H [X P].
    private Dense projected;

    // [X P]† [X P].
    private Dense overlap;

    // Q† [X P], if there is an overlap S = 1 + Q s Q†.
    private Dense amplitudes;

    // S X, which without an overlap is X itself.
    private Dense weighted = Dense.Zeros(0, 0, complex);

    // The number of the lowest waves that have converged, and are left as they are.
    private int locked;

    // The number of columns of W.
    private int proposed;

    // Whether H is applied in single precision.
    private bool rough;

    // Whether the tall products are in single precision too. With few waves, converting costs more than it saves.
    private bool Paired => rough && Values.Length * (complex ? 2 : 1) >= FewestPairedColumns;

    // A combination of the unit columns of P and W is dropped if its part outside X has a squared norm below this.
    private double Dependent => rough ? 2e-5 : 1e-8;

    // Rounding builds up in the carried matrices. A wave whose squared norm is this far from 1 shows too much of it.
    private double Drift => rough ? 1e-4 : 1e-10;

    /// <summary>The Ritz values in eV, ascending.</summary>
    public double[] Values { get; private set; } = [];

    /// <summary>The norm of (H − e S) x for each, eV; infinite if rounding calls for a restart.</summary>
    public double[] Errors { get; private set; } = [];

    public Dense Waves => basis.ColumnRange(0, Values.Length);

    /// <summary>The directions that H is to be applied to.</summary>
    public Dense Directions => basis.ColumnRange(overlap.Rows, proposed);

    /// <summary>Where H times the directions is to be written.</summary>
    public Dense Products => image.ColumnRange(overlap.Rows, proposed);

    /// <summary>Starts again for another operator on no fewer rows, by proposing the lowest waves so far.</summary>
    public void Restart(int rows, int count, bool single, RunControl control)
    {
        rough = single;
        int kept = Math.Min(count, Values.Length);
        Reserve(rows, count);
        Values = [];
        Errors = [];
        overlap = Dense.Zeros(0, 0, complex);
        projected = overlap;
        amplitudes = Dense.Zeros(augmentation?.Columns.Columns ?? 0, 0, complex);
        Propose(0, kept > 0 ? 0 : count, control);
        proposed += kept;
    }

    /// <summary>
    /// Starts from some blocks of guesses, and from random directions for those waves that they lack.
    /// </summary>
    public void Start(int count, Dense[] guesses, bool single, RunControl control)
    {
        int lacking = Math.Max(0, count - guesses.Max(block => block.Columns));
        Reserve(guesses[0].Rows, Math.Max(count, guesses.Sum(block => block.Columns) / 2));
        Restart(guesses[0].Rows, lacking, single, control);
        foreach (var block in guesses)
        {
            Blas.Copy(block, basis.ColumnRange(proposed, block.Columns));
            proposed += block.Columns;
        }
    }

    /// <summary>Proposes the preconditioned residuals from one wave on, and random directions for new waves.</summary>
    public void Propose(int first, int extra, RunControl control)
    {
        Reserve(basis.Rows, Values.Length + extra);
        locked = first;
        proposed = Values.Length - first + extra;

        // The deeper a state lies, the more plane waves have about the same H − e. All directions get norms near 1,
        // since waves that share a transform also share its rounding.
        float[] scales = [.. Errors[locked..].Select(error => (float)(Valence / Math.Max(error, LeastError)))];
        float[] flats = [.. Values[locked..].Select(e => (float)Math.Pow(LeastFlat + Values[^1] - e, 2))];
        ForResiduals(control, (row, residual, all, _) =>
            Precondition(residual, (float)(kinetic[row] * kinetic[row]), flats, scales, all[overlap.Rows..]));
        if (extra > 0)
        {
            FillWithSmoothNoise(Directions.ColumnRange(proposed - extra, extra));
        }
    }

    /// <summary>The Rayleigh-Ritz step: keeps so many of the lowest waves that X, P and W can form.</summary>
    public void Accept(int count, RunControl control)
    {
        if (proposed == 0)
        {
            return;
        }

        var h = Extended(projected, Products, control);
        var plain = Extended(overlap, Directions, control);
        var m = Augmented(plain, control);
        var (values, mix) = RitzVectors(h, m, count);
        if (locked > 0 && values[0] < Values[locked - 1])
        {
            // A state has turned up below a locked one, so the locked waves are not the lowest.
            locked = 0;
            (values, mix) = RitzVectors(h, m, count);
        }

        // The new P is the part of the new waves that comes from the old P and W. A start has no step.
        int old = Values.Length;
        int rest = m.Rows - old;
        int steps = old == 0 ? 0 : values.Length;
        Values = [.. Values[..locked], .. values];
        Rotate(mix, old, steps, control);

        // The new [X P] in terms of the old [X P W], which carries the small matrices over.
        var transform = Dense.Zeros(m.Rows, Values.Length + steps, complex);
        Blas.SetIdentity(transform.Block(0, 0, locked, locked));
        Blas.Copy(mix, transform.ColumnRange(locked, values.Length));
        Blas.Copy(mix.Block(old, 0, rest, steps), transform.Block(old, Values.Length, rest, steps));
        projected = Blas.Product(transform, Blas.Product(h, transform), Op.Adjoint);
        overlap = Blas.Product(transform, Blas.Product(plain, transform), Op.Adjoint);
        proposed = 0;
        ApplyOverlap(transform, control);
        MeasureErrors(control);
    }

    /// <summary>result = x scale / √(a + flat), element by element, to the precision that this needs.</summary>
    private static void Precondition(Span<double> x, float a, float[] flats, float[] scales, Span<double> result)
    {
        // One vector of floats serves two of doubles.
        int half = Vector<double>.Count;
        int j = 0;
        for (; j <= x.Length - (2 * half); j += 2 * half)
        {
            var squares = new Vector<float>(a) + new Vector<float>(flats, j);
            var factors = new Vector<float>(scales, j) / Vector.SquareRoot(squares);
            (new Vector<double>(x[j..]) * Vector.WidenLower(factors)).CopyTo(result[j..]);
            (new Vector<double>(x[(j + half)..]) * Vector.WidenUpper(factors)).CopyTo(result[(j + half)..]);
        }

        for (; j < x.Length; j++)
        {
            result[j] = x[j] * (scales[j] / MathF.Sqrt(a + flats[j]));
        }
    }

    /// <summary>Random coefficients, which fall off with the kinetic energy as those of a valence state do.</summary>
    private void FillWithSmoothNoise(Dense directions)
    {
        foreach (var plane in Blas.Planes(directions))
        {
            for (int i = 0; i < plane.Rows; i++)
            {
                double smooth = 1 / (1 + (kinetic[i] * kinetic[i] / (Valence * Valence)));
                foreach (ref double value in plane.Row(i))
                {
                    value = smooth * (random.NextDouble() - 0.5);
                }
            }
        }
    }

    /// <summary>Overwrites X and P, and H times them, with the new waves and their steps, slab by slab.</summary>
    /// <param name="mix">The coefficients of the new unlocked waves in [X P W].</param>
    /// <param name="old">The number of columns of the old X.</param>
    /// <param name="steps">The number of columns of the new P.</param>
    /// <param name="control">The threads.</param>
    private void Rotate(Dense mix, int old, int steps, RunControl control)
    {
        using var room = Scratch.Open();
        int rest = mix.Rows - old;
        bool single = Paired;
        Dense Operand(Dense block, bool rows, Scratch scratch) => single ? Blas.Paired(block, rows, scratch) : block;
        var ofRest = Operand(mix.RowRange(old, rest), rows: true, room);
        var ofOld = Operand(mix.RowRange(0, old), rows: true, room);
        control.For(2 * TallMatrix.Slabs(basis.Rows), i =>
        {
            using var scratch = Scratch.Open();
            var slab = TallMatrix.Slab(i % 2 == 0 ? basis : image, i / 2);
            var step = scratch.Take(slab.Rows, mix.Columns, complex);
            var wave = scratch.Take(slab.Rows, mix.Columns, complex);
            Blas.Multiply(Operand(slab.ColumnRange(old, rest), rows: false, scratch), ofRest, step, Op.None, single);
            Blas.Multiply(Operand(slab.ColumnRange(0, old), rows: false, scratch), ofOld, wave, Op.None, single);
            Blas.Combine(1, wave, 1, step, slab.ColumnRange(locked, mix.Columns));
            Blas.Copy(step.ColumnRange(0, steps), slab.ColumnRange(Values.Length, steps));
        });
    }

    /// <summary>A matrix of [X P], with the columns and rows that W adds, given its operator times W.</summary>
    private Dense Extended(Dense known, Dense applied, RunControl control)
    {
        int size = known.Rows + proposed;
        var whole = Dense.Zeros(size, size, complex);
        Blas.Copy(known, whole.Block(0, 0, known.Rows, known.Rows), Op.Adjoint);
        TallMatrix.Inner(basis.ColumnRange(0, size), applied, whole.ColumnRange(known.Rows, proposed), control,
            endsHermitian: true, Paired);
        whole = Blas.Clone(whole, Op.Adjoint);
        Blas.Mirror(whole, hermitian: true);
        return whole;
    }

    /// <summary>[X P W]† S [X P W], from the same without S. The amplitudes gain the columns of W.</summary>
    private Dense Augmented(Dense plain, RunControl control)
    {
        if (augmentation is not var (columns, weights))
        {
            return plain;
        }

        var all = Dense.Zeros(columns.Columns, plain.Columns, complex);
        Blas.Copy(amplitudes, all.ColumnRange(0, amplitudes.Columns));
        var ofDirections = all.ColumnRange(amplitudes.Columns, proposed);
        TallMatrix.Inner(columns.RowRange(0, basis.Rows), Directions, ofDirections, control);
        amplitudes = all;
        var whole = Blas.Clone(plain);
        Blas.Multiply(all, Blas.Product(weights, all), whole, alpha: 1, beta: 1, Op.Adjoint);
        return whole;
    }

    /// <summary>Carries the amplitudes over to the new [X P], and writes S X for the waves that have changed.</summary>
    private void ApplyOverlap(Dense transform, RunControl control)
    {
        if (augmentation is not var (columns, weights))
        {
            return;
        }

        amplitudes = Blas.Product(amplitudes, transform);
        int free = Values.Length - locked;
        var charges = Blas.Product(weights, amplitudes.ColumnRange(locked, free));
        control.For(TallMatrix.Slabs(basis.Rows), i =>
        {
            var slab = TallMatrix.Slab(weighted, i).ColumnRange(locked, free);
            Blas.Copy(TallMatrix.Slab(basis, i).ColumnRange(locked, free), slab);
            Blas.Multiply(TallMatrix.Slab(columns.RowRange(0, basis.Rows), i), charges, slab, beta: 1);
        });
    }

    /// <summary>The lowest Ritz values outside the locked waves, and their coefficients in [X P W].</summary>
    private (double[] Values, Dense Mix) RitzVectors(Dense h, Dense m, int count)
    {
        // With Z = [P W] and C = X† Z, the part of Z outside X is Z − X C, and has the overlap Z† Z − C† C.
        int n = Values.Length;
        int rest = m.Rows - n;
        int free = n - locked;
        var inside = m.Block(0, n, n, rest);
        var outside = Blas.Clone(m.Block(n, n, rest, rest));
        double InverseNorm(int column) => 1 / Math.Sqrt(Math.Max(outside[column, column], LeastSquaredNorm));
        double[] scale = [.. Enumerable.Range(0, rest).Select(InverseNorm)];
        Blas.Multiply(inside, inside, outside, -1, 1, Op.Adjoint);
        Blas.ScaleRows(outside, scale);
        Blas.ScaleColumns(outside, scale);
        var transform = Blas.CanonicalOrthogonaliser(outside, Dependent);
        Blas.ScaleRows(transform, scale);

        var orthonormal = Dense.Zeros(m.Rows, free + transform.Columns, complex);
        Blas.SetIdentity(orthonormal.Block(locked, 0, free, free));
        Blas.Multiply(inside, transform, orthonormal.Block(0, free, n, transform.Columns), -1);
        Blas.Copy(transform, orthonormal.Block(n, free, rest, transform.Columns));
        double[] values = new double[orthonormal.Columns];
        var vectors = Dense.Zeros(values.Length, values.Length, complex);
        HermitianEigen.Solve(Blas.Product(orthonormal, Blas.Product(h, orthonormal), Op.Adjoint), values, vectors);
        int kept = Math.Min(count - locked, values.Length);
        return (values[..kept], Blas.Product(orthonormal, vectors.ColumnRange(0, kept)));
    }

    private void MeasureErrors(RunControl control)
    {
        int free = Values.Length - locked;

        // A row for each slab: |(H − e S) x|² of each unlocked wave, and then x† S x of each.
        var sums = Dense.Real(TallMatrix.Slabs(basis.Rows), 2 * free);
        ForResiduals(control, (row, residual, waves, timesOverlap) =>
        {
            var sum = sums.Row(row / TallMatrix.SlabRows);
            TallMatrix.AddProducts(residual, residual, sum[..free]);
            TallMatrix.AddProducts(waves[locked..], timesOverlap[locked..], sum[free..]);
        });
        double Sum(int j) => Enumerable.Range(0, sums.Rows).Sum(i => sums[i, j]);
        double Error(int wave)
        {
            bool isNormalised = Math.Abs(Sum(free + wave) - 1) < Drift;
            return isNormalised ? Math.Sqrt(Sum(wave)) : double.PositiveInfinity;
        }

        Errors = [.. Errors[..locked], .. Enumerable.Range(0, free).Select(Error)];
    }

    /// <summary>Visits each row of (H − e S) x for the unlocked waves, with that row of [X P W] and of S X.</summary>
    private void ForResiduals(RunControl control, Action<int, Span<double>, Span<double>, Span<double>> visit)
    {
        double[] shifts = Array.ConvertAll(Values[locked..], e => -e);
        int rows = shifts.Length == 0 ? 0 : basis.Rows;
        control.ForStretches(rows, TallMatrix.SlabRows, (first, end) =>
        {
            Span<double> residual = new double[shifts.Length];
            foreach (var (x, hx, sx) in Blas.Planes(basis).Zip(Blas.Planes(image), Blas.Planes(weighted)))
            {
                for (int i = first; i < end; i++)
                {
                    hx.Row(i).Slice(locked, shifts.Length).CopyTo(residual);
                    TallMatrix.AddProducts(shifts, sx.Row(i)[locked..], residual);
                    visit(i, residual, x.Row(i), sx.Row(i));
                }
            }
        });
    }

    private void Reserve(int rows, int count)
    {
        if (rows == basis.Rows && Blocks * count <= basis.Columns)
        {
            return;
        }

        // Rows of an odd number of cache lines spread over all the sets of the cache.
        int room = Dense.Padded(Blocks * BandSolver.WithSpares(count)) | Dense.Alignment;
        Dense Widen(Dense old, int columns)
        {
            var wider = Dense.Zeros(rows, columns, complex);
            int kept = Math.Min(old.Columns, columns);
            Blas.Copy(old.ColumnRange(0, kept), wider.Block(0, 0, old.Rows, kept));
            return wider;
        }

        basis = Widen(basis, room);
        image = Widen(image, room);
        weighted = augmentation is null ? basis : Widen(weighted, room / Blocks);
    }
}
