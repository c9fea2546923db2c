using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// The lowest states of one sector by Knyazev's LOBPCG: the best waves that the waves X, their last steps P and their
/// preconditioned residuals W can form. The caller applies H between Propose and Accept.
/// </summary>
/// <remarks>
/// Products of these tall blocks are most of the cost. So only X is orthonormal, the matrices of [X P] are carried from
/// step to step, and the lowest waves are locked once they have converged.
/// </remarks>
internal sealed class Lobpcg(double[] kinetic, bool complex, int seed)
{
    // Kinetic energies in eV: of a valence state, and that below which the highest wave's preconditioner is flat.
    private const double Valence = 15, LeastFlat = 8;

    private readonly Random random = new(seed);

    // [X P W] and H [X P W], on the first rows while the cutoff is lowered.
    private Dense basis = Dense.Zeros(0, 0, complex), image = Dense.Zeros(0, 0, complex);

    // H and the overlap between the columns of [X P].
    private Dense projected, overlap;
    private int locked, proposed;

    // Whether H is applied in single precision.
    private bool rough;

    // Whether the tall products are too. With few waves, converting them would cost more than it saves.
    private bool Paired => rough && Values.Length * (complex ? 2 : 1) >= 64;

    // A combination of the unit columns of P and W is dropped if its part outside X has a squared norm below this.
    private double Dependent => rough ? 2e-5 : 1e-8;

    // Rounding builds up in the carried matrices. A wave whose squared norm is this far from 1 shows too much of it.
    private double Drift => rough ? 1e-4 : 1e-10;

    /// <summary>The Ritz values in eV, ascending.</summary>
    public double[] Values { get; private set; } = [];

    /// <summary>The norm of (H − e) x for each, eV; infinite if rounding calls for a restart.</summary>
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
        Values = Errors = [];
        projected = overlap = Dense.Zeros(0, 0, complex);
        Propose(0, kept > 0 ? 0 : count, control);
        proposed += kept;
    }

    /// <summary>Proposes the preconditioned residuals from one wave on, and random directions for new waves.</summary>
    public void Propose(int first, int extra, RunControl control)
    {
        Reserve(basis.Rows, Values.Length + extra);
        locked = first;
        proposed = Values.Length - first + extra;
        // The deeper a state lies, the more plane waves have about the same H − e. All directions get norms near 1,
        // since waves that share a transform also share its rounding.
        float[] scales = [.. Errors[locked..].Select(error => (float)(Valence / Math.Max(error, 1e-12)))];
        float[] flats = [.. Values[locked..].Select(e => (float)Math.Pow(LeastFlat + Values[^1] - e, 2))];
        ForResiduals(control, (row, residual, all) =>
            Precondition(residual, (float)(kinetic[row] * kinetic[row]), flats, scales, all[overlap.Rows..]));
        foreach (var plane in Blas.Planes(Directions.ColumnRange(proposed - extra, extra)))
        {
            for (int i = 0; extra > 0 && i < plane.Rows; i++)
            {
                double smooth = 1 / (1 + (kinetic[i] * kinetic[i] / (Valence * Valence)));
                foreach (ref double value in plane.Row(i))
                {
                    value = smooth * (random.NextDouble() - 0.5);
                }
            }
        }
    }

    /// <summary>The Rayleigh-Ritz step: keeps so many of the lowest waves that X, P and W can form.</summary>
    public void Accept(int count, RunControl control)
    {
        if (proposed == 0)
        {
            return;
        }

        Dense h = Extended(projected, Products, control), m = Extended(overlap, Directions, control);
        var (values, mix) = RitzVectors(h, m, count);
        if (locked > 0 && values[0] < Values[locked - 1])
        {
            locked = 0;
            (values, mix) = RitzVectors(h, m, count);
        }

        // The new P is the part of the new waves that comes from the old P and W. A start has no step.
        int old = Values.Length, rest = m.Rows - old, steps = old == 0 ? 0 : values.Length;
        Values = [.. Values[..locked], .. values];
        var all = Dense.Zeros(m.Rows, Values.Length + steps, complex);
        Blas.SetIdentity(all.Block(0, 0, locked, locked));
        Blas.Copy(mix, all.ColumnRange(locked, values.Length));
        Blas.Copy(mix.Block(old, 0, rest, steps), all.Block(old, Values.Length, rest, steps));
        using var room = Scratch.Open();
        bool single = Paired;
        Dense ofRest = single ? Blas.Paired(mix.RowRange(old, rest), rows: true, room) : mix.RowRange(old, rest);
        Dense ofOld = single ? Blas.Paired(mix.RowRange(0, old), rows: true, room) : mix.RowRange(0, old);
        control.For(2 * TallMatrix.Slabs(basis.Rows), i =>
        {
            using var scratch = Scratch.Open();
            var slab = TallMatrix.Slab(i % 2 == 0 ? basis : image, i / 2);
            Dense step = scratch.Take(slab.Rows, mix.Columns, complex);
            Dense wave = scratch.Take(slab.Rows, mix.Columns, complex);
            Dense others = slab.ColumnRange(old, rest), waves = slab.ColumnRange(0, old);
            Blas.Multiply(single ? Blas.Paired(others, rows: false, scratch) : others, ofRest, step, Op.None, single);
            Blas.Multiply(single ? Blas.Paired(waves, rows: false, scratch) : waves, ofOld, wave, Op.None, single);
            Blas.Combine(1, wave, 1, step, slab.ColumnRange(locked, mix.Columns));
            Blas.Copy(step.ColumnRange(0, steps), slab.ColumnRange(Values.Length, steps));
        });
        projected = Blas.Product(all, Blas.Product(h, all), Op.Adjoint);
        overlap = Blas.Product(all, Blas.Product(m, all), Op.Adjoint);
        proposed = 0;
        MeasureErrors(control);
    }

    /// <summary>result = x scale / √(a + flat), element by element, to the precision that this needs.</summary>
    private static void Precondition(Span<double> x, float a, float[] flats, float[] scales, Span<double> result)
    {
        int j = 0;
        for (int half = Vector<double>.Count; j <= x.Length - (2 * half); j += 2 * half)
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

    /// <summary>The lowest Ritz values outside the locked waves, and their coefficients in [X P W].</summary>
    private (double[] Values, Dense Mix) RitzVectors(Dense h, Dense m, int count)
    {
        // With Z = [P W] and C = X† Z, the part of Z outside X is Z − X C, and has the overlap Z† Z − C† C.
        int n = Values.Length, rest = m.Rows - n, free = n - locked;
        Dense inside = m.Block(0, n, n, rest), outside = Blas.Clone(m.Block(n, n, rest, rest));
        double[] scale = [.. Enumerable.Range(0, rest).Select(j => 1 / Math.Sqrt(Math.Max(outside[j, j], 1e-200)))];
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
        var sums = Dense.Real(TallMatrix.Slabs(basis.Rows), 2 * free);
        ForResiduals(control, (row, residual, waves) =>
        {
            var sum = sums.Row(row / TallMatrix.SlabRows);
            TallMatrix.AddProducts(residual, residual, sum[..free]);
            TallMatrix.AddProducts(waves[locked..], waves[locked..], sum[free..]);
        });
        double Sum(int j) => Enumerable.Range(0, sums.Rows).Sum(i => sums[i, j]);
        Errors = [.. Errors[..locked], .. Enumerable.Range(0, free)
            .Select(j => Math.Abs(Sum(free + j) - 1) < Drift ? Math.Sqrt(Sum(j)) : double.PositiveInfinity)];
    }

    /// <summary>Visits each row of (H − e) x for the unlocked waves, with that row of [X P W].</summary>
    private void ForResiduals(RunControl control, Action<int, Span<double>, Span<double>> visit)
    {
        double[] shifts = Array.ConvertAll(Values[locked..], e => -e);
        control.ForStretches(shifts.Length == 0 ? 0 : basis.Rows, TallMatrix.SlabRows, (first, end) =>
        {
            Span<double> residual = new double[shifts.Length];
            foreach (var (x, hx) in Blas.Planes(basis).Zip(Blas.Planes(image)))
            {
                for (int i = first; i < end; i++)
                {
                    hx.Row(i).Slice(locked, shifts.Length).CopyTo(residual);
                    TallMatrix.AddProducts(shifts, x.Row(i)[locked..], residual);
                    visit(i, residual, x.Row(i));
                }
            }
        });
    }

    private void Reserve(int rows, int count)
    {
        if (rows == basis.Rows && 3 * count <= basis.Columns)
        {
            return;
        }

        // Rows of an odd number of cache lines spread over all the sets of the cache.
        int room = Dense.Padded(3 * (count + 4 + (count / 16))) | Dense.Alignment;
        Dense Widen(Dense old)
        {
            var (wider, kept) = (Dense.Zeros(rows, room, complex), Math.Min(old.Columns, room));
            Blas.Copy(old.ColumnRange(0, kept), wider.Block(0, 0, old.Rows, kept));
            return wider;
        }

        basis = Widen(basis);
        image = Widen(image);
    }
}
