using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// Σ |β⟩ d ⟨β| over all ions, at one k. In each sector it is Q K Q†, with as few orthonormal columns Q as the
/// symmetry allows. Immutable.
/// </summary>
internal sealed class NonLocalPotential
{
    // Combinations of projectors with less than this share of the largest weight vanish by symmetry.
    private const double NullWeight = 1e-13;

    private readonly Lattice lattice;
    private readonly double k;
    private readonly (IonProjectors Ion, Fractional[] Places)[] species;

    // The strength of each projector of each atom in the species, times the number of atoms in that atom's orbit.
    private readonly double[] strengths;

    // For each sector: Q, K, and what turns Q† x into the amplitudes d ⟨β|x⟩ of the projectors themselves.
    private readonly (Dense Columns, Dense Strengths, Dense Amplitudes)[] sectors;

    public NonLocalPotential(Lattice lattice, CrystalSymmetry symmetry, IReadOnlyDictionary<string, IonProjectors> ions,
        double k, SectorSpace space, RunControl control)
    {
        this.lattice = lattice;
        this.k = k;

        // Within a sector, atoms that a symmetry relates act alike.
        var orbits = symmetry.Orbits(lattice).GroupBy(orbit => ions[orbit.Site.Element]).ToArray();
        species = [.. orbits.Select(own => (own.Key, own.Select(orbit => orbit.Site.Place).ToArray()))];
        strengths =
        [
            .. from own in orbits
               from orbit in own
               from strength in own.Key.Strengths
               select orbit.Atoms * strength,
        ];
        sectors = new (Dense, Dense, Dense)[space.Centred.Length];
        var inner = control.Local;
        control.For(sectors.Length, s => sectors[s] = Compressed(space, s, inner));
    }

    /// <summary>Adds the potential times some waves of a sector, which may have only its first rows.</summary>
    public void AddTo(int sector, Dense waves, Dense result)
    {
        using var scratch = Scratch.Open();
        var (all, small, _) = sectors[sector];
        Dense columns = all.RowRange(0, waves.Rows);
        Dense overlaps = scratch.Take(all.Columns, waves.Columns, all.IsComplex);
        Dense weighted = scratch.Take(all.Columns, waves.Columns, all.IsComplex);
        Blas.Multiply(columns, waves, overlaps, opA: Op.Adjoint);
        Blas.Multiply(small, overlaps, weighted);
        Blas.Multiply(columns, weighted, result.RowRange(0, waves.Rows), beta: 1);
    }

    /// <summary>Adds the part of the same that lies in the further rows of a larger space.</summary>
    public void AddBeyond(int sector, Dense waves, SectorSpace larger, Dense result, RunControl control)
    {
        var overlaps = Blas.Product(sectors[sector].Columns, waves, Op.Adjoint);
        var amplitudes = Blas.Product(sectors[sector].Amplitudes, overlaps);
        var beyond = result.RowRange(waves.Rows, result.Rows - waves.Rows);
        int slabs = waves.Columns == 0 ? 0 : TallMatrix.Slabs(beyond.Rows);
        control.For(slabs, i =>
        {
            using var scratch = Scratch.Open();
            var slab = TallMatrix.Slab(beyond, i);
            var projectors = scratch.Take(slab.Rows, amplitudes.Rows, slab.IsComplex);
            Write(larger, sector, waves.Rows + (i * TallMatrix.SlabRows), projectors);
            Blas.Multiply(projectors, amplitudes, slab, beta: 1);
        });
    }

    /// <summary>With the projectors as the columns of B: Q = B X is orthonormal, and K = (B† Q)† d (B† Q).</summary>
    private (Dense Columns, Dense Strengths, Dense Amplitudes) Compressed(
        SectorSpace space, int sector, RunControl control)
    {
        // Where H is real, the real and the imaginary part of a projector each count as a projector.
        bool real = space.Centred[sector][0].IsReal;
        double[] own = real ? [.. strengths, .. strengths] : strengths;
        Dense all = Dense.Zeros(space.Rows(sector), own.Length, !real);
        Dense gram = Dense.Zeros(own.Length, own.Length, !real);
        control.For(TallMatrix.Slabs(all.Rows),
            i => Write(space, sector, i * TallMatrix.SlabRows, TallMatrix.Slab(all, i)));
        TallMatrix.Inner(all, all, gram, control);
        var mix = Blas.CanonicalOrthogonaliser(gram, NullWeight * Blas.MaxAbs(gram));
        var overlaps = Blas.Product(gram, mix);
        var amplitudes = Blas.Clone(overlaps);
        Blas.ScaleRows(amplitudes, own);
        return (Blas.Product(all, mix), Blas.Product(overlaps, amplitudes, Op.Adjoint), amplitudes);
    }

    /// <summary>Writes ⟨row|β⟩ for the rows of a sector from one on. A factor common to an atom is left out.</summary>
    private void Write(SectorSpace space, int sector, int firstRow, Dense projectors)
    {
        if (space.Centred[sector] is [var only])
        {
            WriteOrbitals(space, only.Terms, firstRow, projectors);
            return;
        }

        using var scratch = Scratch.Open();
        var orbitals = scratch.Complex(
            projectors.Rows, species.Sum(own => own.Places.Length * own.Ion.AngularMomenta.Length));
        foreach (var (spin, part) in space.Centred[sector].Index())
        {
            WriteOrbitals(space, part.Terms, firstRow, orbitals);
            int orbital = 0;
            int projector = 0;
            foreach (var mix in species.SelectMany(own => own.Places.Select(_ => own.Ion.Spinors[spin])))
            {
                // The first spin overwrites an atom's projectors, and the second adds to them.
                var ofAtom = projectors.ColumnRange(projector, mix.Columns);
                Blas.Multiply(orbitals.ColumnRange(orbital, mix.Rows), mix, ofAtom, beta: spin);
                orbital += mix.Rows;
                projector += mix.Columns;
            }
        }
    }

    private void WriteOrbitals(SectorSpace space, WaveTerm[] terms, int firstRow, Dense projectors)
    {
        Blas.Clear(projectors);
        int count = strengths.Length;
        var real = projectors.IsComplex ? projectors.RealPart : projectors.ColumnRange(0, count);
        var imaginary = projectors.IsComplex ? projectors.ImaginaryPart : projectors.ColumnRange(count, count);
        Span<double> values = new double[species.Max(own => own.Ion.AngularMomenta.Length)];
        double norm = 1 / Math.Sqrt(lattice.Volume);

        // No term compares as equal, so the search ends at the first one of the first row.
        var beforeFirstRow = Comparer<WaveTerm>.Create((term, _) => term.Row < firstRow ? -1 : 1);
        int first = ~Array.BinarySearch(terms, default, beforeFirstRow);
        for (int t = first; t < terms.Length && terms[t].Row < firstRow + projectors.Rows; t++)
        {
            var (row, wave, weight) = terms[t];
            Span<double> re = real.Row(row - firstRow);
            Span<double> im = imaginary.Row(row - firstRow);
            int column = 0;
            foreach (var (ion, places) in species)
            {
                ion.Evaluate(lattice.WaveVector(space.Waves[wave], k), values);
                foreach (var place in places)
                {
                    var factor = norm * Complex.Conjugate(weight) * Lattice.Phase(space.Waves[wave], place);
                    foreach (double value in values[..ion.AngularMomenta.Length])
                    {
                        re[column] += factor.Real * value;
                        im[column] += factor.Imaginary * value;
                        column++;
                    }
                }
            }
        }
    }
}
