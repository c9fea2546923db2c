using Bloch.Numerics;

namespace Bloch;

/// <summary>Functions that are too large to keep, and so are formed one transverse block at a time.</summary>
/// <param name="waves">Complex waves.</param>
/// <param name="more">Waves that are added to them, such as their residuals.</param>
/// <param name="keep">The combinations of the sum's parts that make the functions, as in a node's waves.</param>
internal sealed class WaveParts(SectorWaves waves, SectorWaves? more, Dense keep)
{
    public double WaveVector => waves.WaveVector;

    /// <summary>The <see cref="Harmonics"/> along z.</summary>
    public double[] Along { get; } = Harmonics.Along(
        waves.WaveVector,
        lowest: Math.Min(waves.LowestZ, (more ?? waves).LowestZ),
        highest: Math.Max(waves.HighestZ, (more ?? waves).HighestZ));

    /// <summary>H p = e p + r for these functions p, from the set that they were taken from.</summary>
    public WaveParts TimesH(WaveSet set)
    {
        double[] energies = Array.ConvertAll(waves.Functions, state => set.States.Energies[state].ElectronVolts);
        var timesEnergy = Blas.Clone(waves.Values);
        Blas.ScaleColumns(timesEnergy, energies);
        SectorWaves? residuals = null;
        if (set.Residuals is not null)
        {
            residuals = new(set.Residuals, waves.WaveVector, waves.Mirrors, waves.Odd, set.Count, waves.Functions);
        }

        return new(waves with { Values = timesEnergy }, residuals, keep);
    }

    /// <summary>Writes a block's functions into a whole matrix, as <see cref="NodeWaves.Blocks"/> has them.</summary>
    public void Write(TransverseBlock across, Dense result)
    {
        using var scratch = Scratch.Open();
        bool keepsAll = keep.Columns == keep.Rows;
        var parts = keepsAll ? result : scratch.Take(result.Rows, keep.Rows, result.IsComplex);
        Blas.Clear(NodeWaves.ByHarmonic(result, 1));
        Blas.Clear(NodeWaves.ByHarmonic(parts, 1));
        across.Add(waves, Along, parts);
        if (more is not null)
        {
            across.Add(more, Along, parts);
        }

        if (!keepsAll)
        {
            Blas.Multiply(parts, keep, result);
        }
    }
}
