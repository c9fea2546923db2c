using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// The real functions p that one sector's waves at k and −k span: their real and imaginary parts. At Γ and Z half of
/// those are redundant. Immutable.
/// </summary>
internal sealed class RealWaves(double[] along, Dense[] strips)
{
    /// <summary>The <see cref="Harmonics"/> along z, for z in periods.</summary>
    public double[] Along => along;

    /// <summary>
    /// The coefficients on each strip: a row for each harmonic and function across, a column for each p.
    /// </summary>
    public Dense[] Strips => strips;

    public int Count => Strips[0].Columns;

    /// <summary>
    /// The same numbers with a row for each harmonic, so that one product acts along z on all of them.
    /// </summary>
    public static Dense ByHarmonic(Dense a, int harmonics) =>
        new(a.Data, a.Offset, -1, harmonics, a.Rows / harmonics * a.Stride, a.Rows / harmonics * a.Stride);

    /// <summary>
    /// The functions, and the means to form H p from the energies and, if there are any, the residuals.
    /// </summary>
    public static (RealWaves Waves, Images Images) From(
        Strip[] strips, SectorWaves waves, IReadOnlyList<Energy> energies, SectorWaves? residuals)
    {
        double[] along = Harmonics.Along(waves.WaveVector, waves.LowestZ, waves.HighestZ);
        int n = 2 * waves.Functions.Length;
        var gram = Dense.Real(n, n);
        var parts = new Dense[strips.Length];
        for (int s = 0; s < strips.Length; s++)
        {
            parts[s] = Dense.Real(along.Length * strips[s].Functions.Length, n);
            strips[s].Add(waves, along, parts[s]);
            Blas.Multiply(parts[s], parts[s], gram, beta: 1, opA: Op.Transpose);
        }

        // The eigenvalues are 1 at Γ and Z and 1/2 between them, or else 0.
        var keep = Tall.Whiten(gram, 0.25, out _);
        for (int s = 0; keep.Columns < n && s < strips.Length; s++)
        {
            parts[s] = Tall.Product(parts[s], keep);
        }

        var scaled = Blas.Clone(waves.Values);
        double[] factors = [.. waves.Functions.Select(j => energies[j].ElectronVolts)];
        Tall.ScaleColumns(scaled, factors);
        return (new(along, parts), new Images(waves with { Values = scaled }, residuals, keep));
    }

    /// <summary>H p = e p + r, which is large and so is formed one strip at a time.</summary>
    internal sealed class Images(SectorWaves scaled, SectorWaves? residuals, Dense keep)
    {
        public double[] Along { get; } = Harmonics.Along(scaled.WaveVector,
            Math.Min(scaled.LowestZ, (residuals ?? scaled).LowestZ),
                Math.Max(scaled.HighestZ, (residuals ?? scaled).HighestZ));

        public Dense On(Strip strip, Scratch scratch)
        {
            var parts = scratch.Real(Along.Length * strip.Functions.Length, keep.Rows);
            Blas.Clear(ByHarmonic(parts, 1));
            strip.Add(scaled, Along, parts);
            if (residuals is not null)
            {
                strip.Add(residuals, Along, parts);
            }

            if (keep.Columns == keep.Rows)
            {
                return parts;
            }

            var kept = scratch.Real(parts.Rows, keep.Columns);
            Blas.Clear(ByHarmonic(kept, 1));
            Blas.Multiply(parts, keep, kept);
            return kept;
        }
    }
}
