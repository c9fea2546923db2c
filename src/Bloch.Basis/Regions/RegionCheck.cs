using Bloch.Numerics;

namespace Bloch;

/// <summary>How one sector of a condensed region compares with its full basis.</summary>
/// <param name="BoundLevels">Its levels in the gap that both leads share, eV.</param>
/// <param name="Error">The largest error of a transmission.</param>
/// <param name="RelativeError">The same over the transmission, or over 0.01 if that is more.</param>
/// <param name="SpuriousLevels">The number of its bound levels that the full basis has not.</param>
internal sealed record RegionCheck(double[] BoundLevels, double Error, double RelativeError, int SpuriousLevels)
{
    /// <summary>The largest error of a transmission that passes.</summary>
    public const double TransmissionTolerance = 0.005;

    /// <summary>eV. A bound level is spurious unless the full basis has one this near to it.</summary>
    public const double LevelTolerance = 2e-3;

    // The error of a smaller transmission is taken relative to this one.
    private const double SmallestTransmission = 0.01;

    // True levels are counted at energies of so many decimals in eV, so that the leads solved there can be used again.
    private const int EnergyDecimals = 3;

    // eV. How far inside the bands of both leads transmissions are compared.
    private static readonly double[] CarrierEnergies = [0.07, 0.25];

    public bool Passes => Error <= TransmissionTolerance && SpuriousLevels == 0;

    /// <param name="span">The region in its full basis.</param>
    /// <param name="sector">The sector, by its number in the stretch.</param>
    /// <param name="cells">The sector's condensed cells.</param>
    /// <param name="leads">The reduced cell of each lead in that sector.</param>
    /// <param name="edges">The band edges of both leads.</param>
    /// <param name="window">In eV from the vacuum level.</param>
    /// <param name="control">Threads and cancellation.</param>
    public static RegionCheck Of(
        RegionSpan span, int sector, CellMatrices[] cells, (CellMatrices Before, CellMatrices After) leads,
        BandEdges[] edges, (double Low, double High) window, RunControl control)
    {
        var chain = new BlockChain(cells, leadCells: leads);
        double[] energies = TrialEnergies(edges, window);
        double[] errors = new double[energies.Length];
        double[] relativeErrors = new double[energies.Length];
        control.For(energies.Length, i =>
        {
            var before = new OpenWire(leads.Before, energies[i]);
            var after = new OpenWire(leads.After, energies[i]);
            double transmission = before.Scatter(chain, after).Transmission;

            // Where a lead has no open mode, the costly full basis is not asked.
            errors[i] = transmission == 0 ? 0 : Math.Abs(transmission - span.Transmission(sector, energies[i]));
            relativeErrors[i] = errors[i] / Math.Max(transmission, SmallestTransmission);
        });

        double TrueCount(double energy) => span.Levels(sector, Math.Round(energy, EnergyDecimals));
        bool IsSpurious(double level) => TrueCount(level + LevelTolerance) <= TrueCount(level - LevelTolerance);
        double[] levels = LevelsInGap(chain, edges, window);
        return new(levels, errors.Append(0).Max(), relativeErrors.Append(0).Max(), levels.Count(IsSpurious));
    }

    /// <summary>The energies of electrons and holes that travel in both leads, as far as the window has them.</summary>
    private static double[] TrialEnergies(BandEdges[] edges, (double Low, double High) window)
    {
        double conduction = edges.Max(lead => lead.Conduction).ElectronVolts;
        double valence = edges.Min(lead => lead.Valence).ElectronVolts;
        List<double> energies = [];
        foreach (double depth in CarrierEnergies)
        {
            energies.Add(conduction + depth);
            energies.Add(valence - depth);
        }

        return [.. energies.Where(energy => energy > window.Low && energy < window.High)];
    }

    /// <summary>A chain's bound levels in the window and in the gaps of both leads, clear of their ends.</summary>
    private static double[] LevelsInGap(BlockChain chain, BandEdges[] edges, (double Low, double High) window)
    {
        double valence = edges.Max(lead => lead.Valence).ElectronVolts;
        double conduction = edges.Min(lead => lead.Conduction).ElectronVolts;
        double low = Math.Max(window.Low, valence) + (2 * LevelTolerance);
        double high = Math.Min(window.High, conduction) - (2 * LevelTolerance);
        return high > low ? [.. LevelCount.BoundLevels(chain, low, high).Select(level => level.Energy)] : [];
    }
}
