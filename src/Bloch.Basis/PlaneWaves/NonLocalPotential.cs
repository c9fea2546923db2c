using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// Σ |β⟩ D ⟨β| over all ions, at one k. In each sector it is Q K Q†, with as few orthonormal columns Q as the
/// symmetry allows. What the ions add to the overlap has the same form. Immutable.
/// </summary>
internal sealed class NonLocalPotential
{
    // Combinations of projectors with less than this share of the largest weight vanish by symmetry.
    private const double NullWeight = 1e-13;

    private readonly Lattice lattice;
    private readonly double k;

    // The projectors of one atom of each orbit, and that atom's place and the number of atoms that it stands for.
    private readonly IonTerms terms;
    private readonly (Fractional Place, int Atoms)[] orbits;

    // For each sector: Q, K, and what turns Q† x into the amplitudes D ⟨β|x⟩ of the projectors themselves.
    private readonly (Dense Columns, Dense Strengths, Dense Amplitudes)[] sectors;

    // For each sector, the overlap; null if all ions conserve the norm.
    private readonly OverlapOperator?[] overlaps;

    public NonLocalPotential(Lattice lattice, CrystalSymmetry symmetry, double k, SectorSpace space, RunControl control)
    {
        this.lattice = lattice;
        this.k = k;

        // Within a sector, atoms that a symmetry relates act alike. Those of one species are listed together.
        var bySpecies = symmetry.Orbits(lattice).GroupBy(orbit => orbit.Site.Element).SelectMany(own => own).ToArray();
        terms = new([.. bySpecies.Select(orbit => orbit.Site.Ion!)]);
        orbits = [.. bySpecies.Select(orbit => (orbit.Site.Place, orbit.Atoms))];
        sectors = new (Dense, Dense, Dense)[space.Centred.Length];
        overlaps = new OverlapOperator?[sectors.Length];
        var inner = control.Local;
        control.For(sectors.Length, s => Compress(space, s, inner));
    }

    /// <summary>The overlap of a sector's waves; null if it is the identity.</summary>
    public OverlapOperator? OverlapOf(int sector) => overlaps[sector];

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

    /// <summary>With the projectors as the columns of B: Q = B X is orthonormal, and K = (B† Q)† D (B† Q).</summary>
    private void Compress(SectorSpace space, int sector, RunControl control)
    {
        // Where H is real, the real and the imaginary part of a projector each count as a projector.
        bool real = space.Centred[sector][0].IsReal;
        Dense ForAllColumns(Dense matrix) => real ? Blas.BlockDiagonal([matrix, matrix]) : matrix;
        var strengths = ForAllColumns(terms.Strengths(atom => orbits[atom].Atoms));
        var charges = ForAllColumns(terms.Charges(atom => orbits[atom].Atoms));
        Dense all = Dense.Zeros(space.Rows(sector), strengths.Rows, !real);
        Dense gram = Dense.Zeros(strengths.Rows, strengths.Rows, !real);
        control.For(TallMatrix.Slabs(all.Rows),
            i => Write(space, sector, i * TallMatrix.SlabRows, TallMatrix.Slab(all, i)));
        TallMatrix.Inner(all, all, gram, control, endsHermitian: true);
        if (terms.HasHubbard)
        {
            // The projectors of the Hubbard terms are B (1 + N), so among the B they have (1 + N) D (1 + N)†.
            var hubbard = terms.HubbardOverlaps(charges, gram);
            Blas.Add(1, Blas.Identity(gram.Rows), hubbard);
            strengths = Blas.Product(hubbard, Blas.Product(strengths, Blas.Clone(hubbard, Op.Adjoint)));
        }

        var mix = Blas.CanonicalOrthogonaliser(gram, NullWeight * Blas.MaxAbs(gram));
        var columns = Blas.Product(all, mix);
        var onProjectors = Blas.Product(gram, mix);
        var amplitudes = Blas.Product(strengths, onProjectors);
        sectors[sector] = (columns, Blas.Product(onProjectors, amplitudes, Op.Adjoint), amplitudes);
        if (terms.IsAugmented)
        {
            var charged = Blas.Product(charges, onProjectors);
            overlaps[sector] = new(columns, Blas.Product(onProjectors, charged, Op.Adjoint));
        }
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
        int count = terms.Terms.Sum(term => term.Ion.Projectors.AngularMomenta.Length);
        var orbitals = scratch.Complex(projectors.Rows, count);
        foreach (var (spin, part) in space.Centred[sector].Index())
        {
            WriteOrbitals(space, part.Terms, firstRow, orbitals);
            int orbital = 0;
            int projector = 0;
            foreach (var mix in terms.Terms.Select(term => term.Ion.Projectors.Spinors[spin]))
            {
                // The first spin overwrites an atom's projectors, and the second adds to them.
                var ofAtom = projectors.ColumnRange(projector, mix.Columns);
                Blas.Multiply(orbitals.ColumnRange(orbital, mix.Rows), mix, ofAtom, beta: spin);
                orbital += mix.Rows;
                projector += mix.Columns;
            }
        }
    }

    private void WriteOrbitals(SectorSpace space, WaveTerm[] waveTerms, int firstRow, Dense projectors)
    {
        Blas.Clear(projectors);
        var real = projectors.IsComplex ? projectors.RealPart : projectors.ColumnRange(0, terms.Count);
        var imaginary =
            projectors.IsComplex ? projectors.ImaginaryPart : projectors.ColumnRange(terms.Count, terms.Count);
        Span<double> values = new double[terms.Terms.Max(term => term.Ion.Projectors.AngularMomenta.Length)];
        double norm = 1 / Math.Sqrt(lattice.Volume);

        // No term compares as equal, so the search ends at the first one of the first row.
        var beforeFirstRow = Comparer<WaveTerm>.Create((term, _) => term.Row < firstRow ? -1 : 1);
        int first = ~Array.BinarySearch(waveTerms, default, beforeFirstRow);
        for (int t = first; t < waveTerms.Length && waveTerms[t].Row < firstRow + projectors.Rows; t++)
        {
            var (row, wave, weight) = waveTerms[t];
            Span<double> re = real.Row(row - firstRow);
            Span<double> im = imaginary.Row(row - firstRow);
            int column = 0;
            IonProjectors? evaluated = null;
            foreach (var (atom, ion) in terms.Terms)
            {
                var species = ion.Projectors;
                if (species != evaluated)
                {
                    species.Evaluate(lattice.WaveVector(space.Waves[wave], k), values);
                    evaluated = species;
                }

                var phase = norm * Complex.Conjugate(weight) * Lattice.Phase(space.Waves[wave], orbits[atom].Place);
                for (int orbital = 0; orbital < species.AngularMomenta.Length; orbital++, column++)
                {
                    var factor = IonProjectors.TimesPhaseOf(species.AngularMomenta[orbital], phase);
                    re[column] += factor.Real * values[orbital];
                    im[column] += factor.Imaginary * values[orbital];
                }
            }
        }
    }
}
