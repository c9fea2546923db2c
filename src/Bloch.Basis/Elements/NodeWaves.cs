using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// The functions p that one sector's waves at one k bring to a node. In a complex chain they are the waves themselves.
/// In a real one they are the real and the imaginary parts of their coefficients, which span the waves at k and at −k;
/// at Γ and Z half of those are redundant. Thread-safe.
/// </summary>
internal sealed class NodeWaves(double[] along, TransverseBlock[] across, Dense[] blocks)
{
    // The Gram matrix of the parts has the eigenvalues 1 and 1/2, or else 0 for those that are redundant.
    private const double LeastEigenvalue = 0.125;

    private readonly Lock gate = new();
    private Dense[]? coefficients = blocks;

    /// <summary>The <see cref="Harmonics"/> along z, for z in periods.</summary>
    public double[] Along => along;

    /// <summary>
    /// The coefficients on each transverse block: a row for each harmonic and function across, a column for each p.
    /// </summary>
    public Dense[] Blocks
    {
        get
        {
            lock (gate)
            {
                return coefficients ??= CoefficientsOn(across);
            }
        }
    }

    /// <summary>At Γ and Z, where each p is a state, their energies in eV, ascending.</summary>
    public double[] Levels { get; private init; } = [];

    /// <summary>The means to form the same functions on other blocks, if they have been kept.</summary>
    public WaveParts? Source { get; init; }

    public int Count { get; } = blocks[0].Columns;

    public bool IsComplex { get; } = blocks[0].IsComplex;

    /// <summary>The same numbers with a row for each harmonic, so one product acts along z on all of them.</summary>
    public static Dense ByHarmonic(Dense a, int harmonics)
    {
        int length = a.Rows / harmonics * a.Stride;
        return new(a.Data, a.Offset, a.ImaginaryOffset, harmonics, length, length);
    }

    /// <summary>The functions of some waves, given all states of their set.</summary>
    public static NodeWaves From(TransverseBlock[] blocks, SectorWaves waves, BlochWaves states, bool complex)
    {
        double[] along = Harmonics.Along(waves.WaveVector, waves.LowestZ, waves.HighestZ);
        double[] waveEnergies = [.. waves.Functions.Select(state => states.Energies[state].ElectronVolts)];
        double[] partEnergies = complex ? waveEnergies : [.. waveEnergies, .. waveEnergies];
        int count = partEnergies.Length;
        var gram = Dense.Zeros(count, count, complex);
        var parts = new Dense[blocks.Length];
        for (int block = 0; block < blocks.Length; block++)
        {
            parts[block] = Dense.Zeros(along.Length * blocks[block].Functions.Length, count, complex);
            blocks[block].Add(waves, along, parts[block]);
            Blas.Multiply(parts[block], parts[block], gram, beta: 1, opA: Op.Adjoint);
        }

        var keep = states.IsAugmented ? KeepOfAugmented(gram) : Blas.CanonicalOrthogonaliser(gram, LeastEigenvalue);
        if (keep.Columns < count)
        {
            for (int block = 0; block < blocks.Length; block++)
            {
                parts[block] = Blas.Product(parts[block], keep);
            }
        }

        // Augmented waves are solved by parity, so each is a whole state.
        double[] levels = [];
        if (double.IsInteger(waves.WaveVector) && keep.Columns > 0)
        {
            levels = states.IsAugmented ? waveEnergies : LevelsOf(gram, keep, partEnergies);
        }

        return new(along, blocks, parts) { Levels = levels, Source = new WaveParts(waves, more: null, keep) };
    }

    /// <summary>The same functions on the blocks of a sector that holds theirs.</summary>
    public NodeWaves On(TransverseBlock[] wider) => new(along, wider, CoefficientsOn(wider)) { Source = Source };

    /// <summary>The same without the means to form them again, which keep all the waves in memory.</summary>
    public NodeWaves WithoutSource() => new(along, across, Blocks);

    /// <summary>Frees the coefficients until they are next needed, if they can be formed again.</summary>
    /// <remarks>They take three times the memory of the waves that they come from.</remarks>
    public void Release()
    {
        lock (gate)
        {
            coefficients = Source is null ? coefficients : null;
        }
    }

    /// <summary>
    /// The combinations of the parts of augmented waves that are not redundant. Such waves are not orthonormal, so they
    /// are made so first, which gives the Gram matrix of their parts its usual eigenvalues.
    /// </summary>
    private static Dense KeepOfAugmented(Dense gram)
    {
        var ofWaves = Blas.Clone(gram);
        if (!gram.IsComplex)
        {
            // For waves a + ib the Gram matrix is aᵀa + bᵀb + i (aᵀb − bᵀa). This is its real form.
            int n = gram.Rows / 2;
            Dense Quarter(Dense matrix, int row, int column) => matrix.Block(row * n, column * n, n, n);
            Blas.Add(1, Quarter(gram, 1, 1), Quarter(ofWaves, 0, 0));
            Blas.Add(1, Quarter(gram, 0, 0), Quarter(ofWaves, 1, 1));
            Blas.Add(-1, Quarter(gram, 1, 0), Quarter(ofWaves, 0, 1));
            Blas.Add(-1, Quarter(gram, 0, 1), Quarter(ofWaves, 1, 0));
        }

        var orthonormal = Blas.CanonicalOrthogonaliser(ofWaves, floor: 0);
        var usual = Blas.Product(orthonormal, Blas.Product(gram, orthonormal), Op.Adjoint);
        return Blas.Product(orthonormal, Blas.CanonicalOrthogonaliser(usual, LeastEigenvalue));
    }

    /// <summary>The eigenvalues of H on the combinations of parts that are kept.</summary>
    /// <remarks>A sector's waves may be parts of states that mix parities within one level, so some drop out.</remarks>
    private static double[] LevelsOf(Dense gram, Dense keep, double[] energies)
    {
        var weighted = Blas.Clone(keep);
        Blas.ScaleRows(weighted, energies);
        var h = Blas.Product(Blas.Product(gram, keep), weighted, Op.Adjoint);
        double[] levels = new double[keep.Columns];
        HermitianEigen.Values(h, levels);
        return levels;
    }

    private Dense[] CoefficientsOn(TransverseBlock[] functions) => Array.ConvertAll(functions, own =>
    {
        var block = Dense.Zeros(along.Length * own.Functions.Length, Count, IsComplex);
        Source!.Write(own, block);
        return block;
    });
}
