using Bloch.Numerics;

namespace Bloch;

/// <summary>The thermal wavelength h/√(2π m kT) of a lead's carriers along the current, at room temperature.</summary>
/// <remarks>
/// A parabola rises by kT at Δk = √(2 m kT)/ħ from its bottom, so the wavelength is 2√π/Δk. That form also suits a
/// valley that is no parabola.
/// </remarks>
internal static class ThermalWavelength
{
    // The bands are looked at on a grid with this many intervals between Γ and Z.
    private const int Intervals = 24;

    private const double ThermalEnergy = Constants.Boltzmann * Reservoirs.RoomTemperature;

    /// <summary>That of the lowest valley of the electrons or of the holes, in Å.</summary>
    public static double Of(CellBasis lead, bool electrons)
    {
        double midGap = lead.Edges.MidGap.ElectronVolts;
        double CarrierEnergy(PeriodicChain chain, int point)
        {
            double k = Math.IEEERemainder(point, 2 * Intervals) / Intervals;
            double[] levels = chain.Bands[chain.IsComplex ? k : Math.Abs(k)];
            var fromMidGap = levels.Select(level => electrons ? level - midGap : midGap - level);
            return fromMidGap.Where(energy => energy > 0).DefaultIfEmpty(double.PositiveInfinity).Min();
        }

        var places = from chain in lead.Chains
                     from point in Enumerable.Range(-Intervals, 2 * Intervals)
                     select (Chain: chain.Cells[0].Matrices.Repeated, Point: point);
        var (valley, bottom) = places.MinBy(place => CarrierEnergy(place.Chain, place.Point));

        // The steps of the grid after which the band has risen by kT. The root of a parabola's rise is linear in them.
        double Reach(int direction)
        {
            double before = 0;
            for (int step = 1; step <= Intervals; step++)
            {
                double rise = CarrierEnergy(valley, bottom + (direction * step)) - CarrierEnergy(valley, bottom);
                double root = Math.Sqrt(rise / ThermalEnergy);
                if (root > 1)
                {
                    return step - 1 + ((1 - before) / (root - before));
                }

                before = root;
            }

            return Intervals;
        }

        double halfWidth = (Reach(1) + Reach(-1)) / 2 * Math.PI / (Intervals * lead.Crystal.Period.Angstroms);
        return 2 * Math.Sqrt(Math.PI) / halfWidth;
    }
}
