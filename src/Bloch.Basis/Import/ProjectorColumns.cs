using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// The projectors of all atoms of a cell as the columns B of a matrix over some plane waves. That matrix can be larger
/// than the waves of a run, so it is never held: it is formed a panel of rows at a time. One thread uses it at a time.
/// </summary>
/// <param name="terms">The projectors.</param>
/// <param name="places">Those of the atoms, Å.</param>
/// <param name="waveVectors">Those of the plane waves, 1/Å.</param>
/// <param name="volume">That of the cell, Å³.</param>
internal sealed class ProjectorColumns(IonTerms terms, Cartesian[] places, Cartesian[] waveVectors, double volume)
{
    // The plane waves of a panel.
    private const int PanelWaves = 2048;

    // Combinations of projectors with less than this share of the largest weight count as none.
    private const double NullWeight = 1e-13;

    private Dense? gram;
    private Dense? orthonormal;

    /// <summary>B† B. It is found along with the first overlaps.</summary>
    public Dense Gram => gram!.Value;

    /// <summary>Orthonormal combinations of the projectors, as columns.</summary>
    public Dense Orthonormal => orthonormal ??= Blas.CanonicalOrthogonaliser(Gram, NullWeight * Blas.MaxAbs(Gram));

    /// <summary>The N of <see cref="IonTerms.HubbardOverlaps"/>.</summary>
    public Dense HubbardOverlaps => terms.HubbardOverlaps(terms.Charges(_ => 1), Gram);

    /// <summary>B† times some complex waves.</summary>
    public Dense Overlaps(Dense waves, RunControl control)
    {
        int components = waves.Rows / waveVectors.Length;
        var overlaps = Dense.Complex(terms.Count, waves.Columns);
        Dense? newGram = gram is null ? Dense.Complex(terms.Count, terms.Count) : null;
        for (int first = 0; first < waveVectors.Length; first += PanelWaves)
        {
            using var scratch = Scratch.Open();
            var own = waveVectors.AsMemory(first, Math.Min(PanelWaves, waveVectors.Length - first));
            var panel = scratch.Complex(components * own.Length, terms.Count);
            control.For(terms.Terms.Length, term =>
            {
                var (atom, ion) = terms.Terms[term];
                var columns = panel.ColumnRange(terms.Start(term), ion.Projectors.Count);
                ion.Projectors.Write(own.Span, places[atom], volume, columns);
            });

            var part = scratch.Complex(overlaps.Rows, overlaps.Columns);
            TallMatrix.Inner(panel, waves.RowRange(components * first, panel.Rows), part, control);
            Blas.Add(1, part, overlaps);
            if (newGram is { } sum)
            {
                var square = scratch.Complex(terms.Count, terms.Count);
                TallMatrix.Inner(panel, panel, square, control, endsHermitian: true);
                Blas.Add(1, square, sum);
            }
        }

        gram ??= newGram;
        return overlaps;
    }

    /// <summary>Overlaps with the projectors of the Hamiltonian, which has S φ for each Hubbard orbital φ.</summary>
    public Dense Amplitudes(Dense overlaps)
    {
        var amplitudes = Blas.Clone(overlaps);
        if (terms.HasHubbard)
        {
            Blas.Multiply(HubbardOverlaps, overlaps, amplitudes, alpha: 1, beta: 1, Op.Adjoint);
        }

        return amplitudes;
    }
}
