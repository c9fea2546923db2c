using Bloch.Numerics;

namespace Bloch;

/// <summary>Raises the empty bands of a wire, so that its gap widens by a given shift.</summary>
internal static class Scissor
{
    /// <summary>eV. The bands this near to the gap are checked against a rigid shift.</summary>
    public const double NearGap = 0.5;

    // eV. A larger error of those bands is warned of.
    private const double Tolerance = 0.01;

    /// <summary>The sectors with their empty bands raised, warning if those near the gap miss the shift.</summary>
    public static (BasisSector[] Sectors, ResultWarning[] Warnings) Apply(
        BasisSector[] sectors, BandEdges edges, Energy shift, RunControl control)
    {
        if (edges.Gap == default || edges.Gap + shift <= default(Energy))
        {
            throw Guard.Refusal(
                $"A scissor shift of {shift} needs a gap before and after it, but the wire has one of {edges.Gap}. " +
                $"Leave it out.");
        }

        Dense[][] fitted = control.Gather(
            sectors.Length, sector => [new ScissorFit(sectors[sector].Cell, edges).Shifted(shift.ElectronVolts).H]);
        BasisSector[] Scaled(double factor) => [.. sectors.Zip(fitted, (sector, h) => Blend(sector, h[0], factor))];

        // The gap matters most, so the fit is scaled to give that.
        double widening = Gap(sectors, Scaled(1), edges) - Gap(sectors, sectors, edges);
        var shifted = Scaled(shift.ElectronVolts / widening);
        double error = ErrorNearGap(sectors, shifted, edges, shift.ElectronVolts);
        if (error <= Tolerance)
        {
            return (shifted, []);
        }

        var warning = new ResultWarning(WarningKind.InexactScissor,
            $"The bands within {NearGap} eV of the gap miss a rigid scissor shift by up to {1000 * error:F0} meV. " +
            $"Look at them, or take a smaller shift.", ("error_eV", error));
        return (shifted, [warning]);
    }

    /// <summary>How far an energy lies inside the bands, eV.</summary>
    public static double Depth(double energy, BandEdges edges) =>
        Math.Max(energy - edges.Conduction.ElectronVolts, edges.Valence.ElectronVolts - energy);

    /// <summary>Whether an unshifted level, in eV, belongs to the bands that are raised.</summary>
    public static bool IsEmpty(double level, BandEdges edges) => level > edges.MidGap.ElectronVolts;

    /// <summary>The sector with the Hamiltonian factor · fitted + (1 − factor) · H.</summary>
    private static BasisSector Blend(BasisSector sector, Dense fitted, double factor)
    {
        var h = Blas.Clone(fitted);
        Blas.Combine(factor, h, 1 - factor, sector.Cell.H, h);
        return sector with { Cell = new(h, sector.Cell.M) };
    }

    /// <summary>The gap of some shifted sectors between the levels that were filled and empty before, eV.</summary>
    private static double Gap(BasisSector[] before, BasisSector[] after, BandEdges edges)
    {
        var byEmptiness = Levels(before, after).ToLookup(level => IsEmpty(level.Before, edges), level => level.After);
        return byEmptiness[true].Min() - byEmptiness[false].Max();
    }

    /// <summary>The most by which a level near the gap misses a rigid shift, eV.</summary>
    private static double ErrorNearGap(BasisSector[] before, BasisSector[] after, BandEdges edges, double shift)
    {
        double Error((double Before, double After) level)
        {
            double wanted = IsEmpty(level.Before, edges) ? shift : 0;
            return Math.Abs(level.After - level.Before - wanted);
        }

        return Levels(before, after).Where(level => Depth(level.Before, edges) < NearGap).Max(Error);
    }

    /// <summary>Every level on the coarse grid of k, before and after a shift, eV.</summary>
    private static IEnumerable<(double Before, double After)> Levels(BasisSector[] before, BasisSector[] after)
    {
        for (int sector = 0; sector < before.Length; sector++)
        {
            var oldBands = before[sector].Cell.Repeated.Bands;
            var newBands = after[sector].Cell.Repeated.Bands;
            foreach (double k in oldBands.WaveVectors(BandGrid.Coarse))
            {
                foreach (var level in oldBands[k].Zip(newBands[k]))
                {
                    yield return level;
                }
            }
        }
    }
}
