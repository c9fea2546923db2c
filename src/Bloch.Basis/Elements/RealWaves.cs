using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// The real functions p that one sector's waves at k and −k span: their real and imaginary parts. At Γ and Z half of
/// those are redundant. Immutable.
/// </summary>
internal sealed class RealWaves(double[] along, Dense[] blocks)
{
    /// <summary>The <see cref="Harmonics"/> along z, for z in periods.</summary>
    public double[] Along => along;

    /// <summary>
    /// The coefficients on each transverse block: a row for each harmonic and function across, a column for each p.
    /// </summary>
    public Dense[] Blocks => blocks;

    /// <summary>At Γ and Z, where each p is a state, their energies in eV, ascending.</summary>
    public double[] Levels { get; private init; } = [];

    /// <summary>The means to form the same functions on other blocks, if they have been kept.</summary>
    public WaveParts? Source { get; init; }

    public int Count => Blocks[0].Columns;

    /// <summary>The same numbers with a row for each harmonic, so one product acts along z on all of them.</summary>
    public static Dense ByHarmonic(Dense a, int harmonics) =>
        new(a.Data, a.Offset, -1, harmonics, a.Rows / harmonics * a.Stride, a.Rows / harmonics * a.Stride);

    public static RealWaves From(TransverseBlock[] blocks, SectorWaves waves, IReadOnlyList<Energy> energies)
    {
        double[] along = Harmonics.Along(waves.WaveVector, waves.LowestZ, waves.HighestZ);
        int n = 2 * waves.Functions.Length;
        var gram = Dense.Real(n, n);
        var parts = new Dense[blocks.Length];
        for (int s = 0; s < blocks.Length; s++)
        {
            parts[s] = Dense.Real(along.Length * blocks[s].Functions.Length, n);
            blocks[s].Add(waves, along, parts[s]);
            Blas.Multiply(parts[s], parts[s], gram, beta: 1, opA: Op.Transpose);
        }

        // The eigenvalues are 1 at Γ and Z, 1/2 between them, and half of that in an even complex form; or else 0.
        var keep = Blas.CanonicalOrthogonaliser(gram, 0.125);
        for (int s = 0; keep.Columns < n && s < blocks.Length; s++)
        {
            parts[s] = Blas.Product(parts[s], keep);
        }

        double[] own = [.. waves.Functions.Select(j => energies[j].ElectronVolts)];
        double[] levels = double.IsInteger(waves.WaveVector) && keep.Columns > 0 ? LevelsOf(gram, keep, own) : [];
        return new(along, parts) { Levels = levels, Source = new(waves, null, keep) };
    }

    /// <summary>The same functions on the blocks of a sector that holds theirs.</summary>
    public RealWaves On(TransverseBlock[] wider) => new(along, Array.ConvertAll(wider, across =>
    {
        var block = Dense.Real(along.Length * across.Functions.Length, Count);
        Source!.Write(across, block);
        return block;
    }))
    { Source = Source };

    // A sector's waves may be parts of states that mix parities within one level, so some drop out.
    private static double[] LevelsOf(Dense gram, Dense keep, double[] energies)
    {
        var weighted = Blas.Clone(keep);
        Blas.ScaleRows(weighted, [.. energies, .. energies]);
        double[] levels = new double[keep.Columns];
        HermitianEigen.Values(Blas.Product(Blas.Product(gram, keep), weighted, Op.Transpose), levels);
        return levels;
    }
}
